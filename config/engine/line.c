#include "config/engine/line.h"

#include <string.h>

#include "config/engine/explain.h"
#include "config/engine/feature.h"
#include "config/engine/store.h"

static void note_skipped(const struct line_context *context, const struct words *words)
{
	const struct mode_stack *modes = context->modes;

	if (context->safeguards &&
	    modes->frames.items[modes->frames.count - 1].class == LINE_APPLIED)
		safeguards_note(context->safeguards, modes, words, context->origins->line);
}

/* A mistyped first line of a block must take that block's lines with it. */
static void refuse_unknown(const struct line_context *context, const struct words *words)
{
	struct mode_stack *modes = context->modes;
	struct frontier frontier = { 0 };
	const struct rule *meant;

	for (size_t level = modes->frames.count; level-- > 0;)
		if (modes->frames.items[level].mode)
			match_line(context->arena, modes->frames.items[level].mode, words,
				   &frontier);
	meant = explain_mismatch(context->arena, words, &frontier, context->findings);
	if (meant && meant->enters && !word_is(&words->items[0], "no")) {
		size_t level = modes->frames.count - 1;

		while (modes->frames.items[level].mode != meant->mode)
			level--;
		modes_settle(modes, level, words);
	} else {
		meant = NULL;
		modes_settle_by_indent(modes, words);
	}
	note_skipped(context, words);
	modes_open(modes, words->line, meant, LINE_ERROR);
}

static enum line_class store_everywhere(const struct line_context *context,
					const struct words *words, const struct match *match)
{
	struct store store = { context->config, context->origins, context->arena, NULL };
	message_vector targets = { 0 };

	if (!modes_find_targets(context->modes, context->config, &targets))
		store.failure = "its block has been removed";
	for (size_t i = 0; !store.failure && i < targets.count; i++)
		store_line(&store, targets.items[i], match);
	VECTOR_FREE(&targets);
	if (store.failure) {
		findings_add(context->findings, LINE_ERROR, "\"%s\": %s",
			     explain_quote(context->arena, words->line), store.failure);
		return LINE_ERROR;
	}
	feature_follow_line(context->config, match);
	return LINE_APPLIED;
}

static enum line_class judge(const struct line_context *context, const struct words *words,
			     const struct frame *block, const struct match *match)
{
	if (block->class != LINE_APPLIED) {
		if (!context->reports_blocks_once)
			findings_add(context->findings, block->class,
				     "\"%s\": it is part of \"%s\", which was skipped",
				     explain_quote(context->arena, words->line),
				     explain_quote(context->arena, block->line));
		return block->class;
	}
	if (context->refusal != LINE_APPLIED)
		return context->refusal;
	if (match->rival) {
		explain_ambiguous(context->arena, words, match, context->findings);
		return LINE_ERROR;
	}
	if (!rule_is_applied(match->rule)) {
		explain_skipped(context->arena, words, match->rule, context->findings);
		return match->rule->command->class;
	}
	if (explain_unreadable(context->arena, words, context->findings))
		return LINE_ERROR;
	return store_everywhere(context, words, match);
}

enum line_class line_apply(const struct line_context *context, const struct words *words)
{
	struct mode_stack *modes = context->modes;
	struct placement place;
	enum line_class class;

	if (!modes_place(context->arena, modes, words, context->next, &place)) {
		refuse_unknown(context, words);
		return LINE_ERROR;
	}
	modes_settle(modes, place.level, words);
	class = judge(context, words, &modes->frames.items[place.level], &place.match);
	if (class > LINE_IGNORED)
		note_skipped(context, words);
	if (!place.match.rule || place.match.is_negated)
		return class;
	if (place.match.rule->enters)
		modes_open(modes, words->line, place.match.rule, class);
	else if (place.match.rule->command->class == LINE_UNSUPPORTED)
		modes_open(modes, words->line, NULL, class); /* It may have lines of its own. */
	return class;
}

enum line_class config_apply_line(Weft__Config *config, struct mode_stack *modes, const char *line,
				  struct findings *findings)
{
	struct arena arena = { 0 };
	struct line_context context = { config, modes, findings, .arena = &arena };
	enum line_class class = LINE_APPLIED;
	struct words words;

	modes->just_opened = false;
	if (strlen(line) > CONFIG_LINE_LIMIT) {
		findings_add(findings, LINE_ERROR, CONFIG_LINE_TOO_LONG);
		return LINE_ERROR;
	}
	words = words_of_line(&arena, line);
	if (!words_end_at(&words, 0))
		class = line_apply(&context, &words);
	arena_free(&arena);
	return class;
}
