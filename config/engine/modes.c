/*
 * config/engine/modes.c - see modes.h. Also the mode stack of config/edit.h.
 */
#include "config/engine/modes.h"

static struct frame *innermost(const struct mode_stack *modes)
{
	return &modes->frames.items[modes->frames.count - 1];
}

struct mode_stack *mode_stack_new(void)
{
	struct mode_stack *modes = NEW(struct mode_stack);

	VECTOR_APPEND(&modes->frames, (struct frame){ .mode = grammar_get()->global });
	return modes;
}

void modes_open(struct mode_stack *modes, const char *line, const struct rule *rule,
		enum line_class class)
{
	struct frame frame = { .mode = rule ? rule->enters : NULL, .class = class, .rule = rule };
	struct words words;

	frame.line = arena_string(&frame.arena, line);
	words = words_of_line(&frame.arena, frame.line);
	frame.indent = words.indent;
	if (rule && class == LINE_APPLIED)
		frame.match = match_line(&frame.arena, rule->mode, &words, NULL);
	VECTOR_APPEND(&modes->frames, frame);
	modes->just_opened = true;
}

struct mode_stack *mode_stack_copy(const struct mode_stack *modes)
{
	struct mode_stack *copy = mode_stack_new();

	for (size_t i = 1; i < modes->frames.count; i++) {
		const struct frame *frame = &modes->frames.items[i];

		modes_open(copy, frame->line, frame->rule, frame->class);
		innermost(copy)->body_indent = frame->body_indent;
	}
	copy->just_opened = modes->just_opened;
	return copy;
}

static void close_innermost(struct mode_stack *modes)
{
	arena_free(&innermost(modes)->arena);
	modes->frames.count--;
	modes->just_opened = false;
}

void mode_stack_free(struct mode_stack *modes)
{
	if (!modes)
		return;
	while (modes->frames.count)
		close_innermost(modes);
	VECTOR_FREE(&modes->frames);
	free(modes);
}

bool mode_stack_exit(struct mode_stack *modes)
{
	while (!innermost(modes)->mode)
		close_innermost(modes);
	if (modes->frames.count == 1)
		return false;
	close_innermost(modes);
	return true;
}

const char *mode_stack_prompt(const struct mode_stack *modes)
{
	const struct frame *frame = innermost(modes);

	while (!frame->mode)
		frame--;
	return frame->class <= LINE_IGNORED ? frame->mode->prompt : "config-skipped";
}

void mode_stack_refuse_line(struct mode_stack *modes)
{
	if (modes->just_opened)
		innermost(modes)->class = LINE_ERROR;
}

void modes_settle(struct mode_stack *modes, size_t level, const struct words *words)
{
	struct frame *frame = &modes->frames.items[level];

	while (modes->frames.count > level + 1)
		close_innermost(modes);
	if (level && !frame->body_indent && words->indent > frame->indent)
		frame->body_indent = words->indent;
	modes->just_opened = false;
}

/* Is the file indented around this block, with the line outside it? */
static bool indent_leaves(const struct mode_stack *modes, size_t level, const struct words *words)
{
	const struct frame *frame = &modes->frames.items[level];

	return words->indent <= frame->indent && (frame->body_indent || frame[-1].body_indent);
}

void modes_settle_by_indent(struct mode_stack *modes, const struct words *words)
{
	size_t level = modes->frames.count - 1;

	while (level && (!modes->frames.items[level].mode || indent_leaves(modes, level, words)))
		level--;
	modes_settle(modes, level, words);
}

static const struct mode *opened_mode(const struct match *match)
{
	return match->is_negated ? NULL : match->rule->enters;
}

/* Two blocks know the line. Does the outer one have the better claim? */
static bool outer_wins(struct arena *arena, const struct mode_stack *modes,
		       const struct placement *inner, const struct placement *outer,
		       const struct words *words, const struct words *next)
{
	const struct frame *frame = &modes->frames.items[inner->level];
	const struct mode *inner_opens = opened_mode(&inner->match);
	const struct mode *outer_opens = opened_mode(&outer->match);

	if (inner->match.starts_exactly != outer->match.starts_exactly)
		return outer->match.starts_exactly;
	if (outer->match.rule == frame->rule)
		return true;
	if (inner_opens && outer_opens && next) {
		bool inner_knows = match_line(arena, inner_opens, next, NULL).rule;
		bool outer_knows = match_line(arena, outer_opens, next, NULL).rule;

		if (inner_knows != outer_knows)
			return outer_knows;
	}
	if (!outer_opens && frame->class == LINE_APPLIED && rule_is_applied(inner->match.rule) &&
	    !(modes->is_file && rule_is_applied(outer->match.rule)))
		return false;
	return indent_leaves(modes, outer->level + 1, words);
}

/*
 * A skipped block's words are only partly known, so it also holds what is indented below it. A line
 * that is known outside still leaves an ignored block, which nothing would report. It leaves an
 * unsupported one if it is plainly a top-level command that is indented by mistake.
 */
static bool frame_holds(const struct frame *frame, const struct words *words,
			const struct placement *outside)
{
	const struct rule *rule = outside->match.rule;

	if (frame->class == LINE_APPLIED || words->indent <= frame->indent)
		return false;
	if (!rule || frame->class == LINE_ERROR)
		return true;
	if (frame->class == LINE_IGNORED)
		return false;
	return outside->level > 0 || words->indent == frame->body_indent ||
	       (frame->mode && !rule->enters && !rule_is_applied(rule));
}

/*
 * A skipped row may match a line by its first word alone. That must not take the lines after it out
 * of the block that they are indented in: a neighbour's `shutdown` would become the router's.
 */
static void stay_where_indented(const struct mode_stack *modes, const struct words *words,
				struct placement *placement)
{
	const struct rule *rule = placement->match.rule;

	if (!rule || rule_is_applied(rule) || rule->enters)
		return;
	while (placement->level + 1 < modes->frames.count) {
		const struct frame *inner = &modes->frames.items[placement->level + 1];

		if (inner->class != LINE_APPLIED || words->indent <= inner->indent)
			return;
		placement->level++;
	}
}

bool modes_place(struct arena *arena, const struct mode_stack *modes, const struct words *words,
		 const struct words *next, struct placement *placement)
{
	*placement = (struct placement){ 0 };
	for (size_t level = modes->frames.count; level-- > 0;) {
		const struct mode *mode = modes->frames.items[level].mode;
		struct placement outer = { .level = level };

		if (mode)
			outer.match = match_line(arena, mode, words, NULL);
		if (outer.match.rule && (!placement->match.rule ||
					 outer_wins(arena, modes, placement, &outer, words, next)))
			*placement = outer;
	}
	for (size_t level = modes->frames.count - 1; level > placement->level; level--) {
		if (frame_holds(&modes->frames.items[level], words, placement)) {
			*placement = (struct placement){ .level = level };
			return true;
		}
	}
	stay_where_indented(modes, words, placement);
	return placement->match.rule != NULL;
}

bool modes_find_targets(const struct mode_stack *modes, Weft__Config *config,
			message_vector *targets)
{
	bool exists = true;

	VECTOR_APPEND(targets, &config->base);
	for (size_t level = 1; level < modes->frames.count; level++) {
		const struct match *opening = &modes->frames.items[level].match;
		message_vector inner = { 0 };

		VECTOR_FOR_EACH(message, targets)
			exists &= store_find_block(*message, opening, &inner);
		VECTOR_FREE(targets);
		*targets = inner;
	}
	return exists;
}
