#include "config/exec.h"

#include <string.h>

#include "config/engine/explain.h"
#include "config/engine/modes.h"

static void add_argument(struct arena *arena, Weft__Operation *operation, const struct step *step)
{
	Weft__Operation__Argument *argument =
		message_new(arena, &weft__operation__argument__descriptor);
	struct text value = { 0 };

	for (size_t i = 0; i < step->value_count; i++) {
		text_append(&value, i ? "," : "");
		argument_format(&step->element->argument, &step->values[i], &value);
	}
	argument->name = arena_string(arena, step->element->name);
	argument->value = arena_string(arena, text_string(&value));
	MESSAGE_APPEND(arena, operation, arguments, argument);
	text_free(&value);
}

/* In `[vlan <vlan:1-4094>]`, the keyword must not hide the argument of its name. */
static bool is_operation_argument(const struct match *match, const struct element *element)
{
	if (element->kind == ELEMENT_KEYWORD)
		return element->is_in_choice && !match_value(match, element->name);
	return element->kind == ELEMENT_ARGUMENT;
}

static Weft__Operation *build_operation(struct arena *arena, const struct match *match)
{
	Weft__Operation *operation = message_new(arena, &weft__operation__descriptor);
	const char *given_name = match->rule->command->operation;
	struct text name = { 0 };

	text_append(&name, match->rule->starts_with_no ? "no" : "");
	for (const struct step *step = match->steps; step < match->steps + match->step_count;
	     step++) {
		if (is_operation_argument(match, step->element))
			add_argument(arena, operation, step);
		else if (step->element->kind == ELEMENT_KEYWORD && !step->element->is_in_choice)
			text_printf(&name, "%s%s", name.length ? " " : "", step->element->name);
	}
	operation->name = arena_string(arena, given_name ? given_name : text_string(&name));
	text_free(&name);
	return operation;
}

static bool starts_with_do(const struct words *words)
{
	return words->count > 1 && word_is(&words->items[0], "do");
}

static bool asks_for_json(const struct words *words)
{
	return words->count > 2 && word_abbreviates(&words->items[0], "show") &&
	       word_is(&words->items[words->count - 1], "json");
}

bool exec_parse(struct arena *arena, const char *line, struct exec_command *command,
		struct findings *findings)
{
	struct words words = words_of_line(arena, line);
	struct frontier frontier = { 0 };
	struct match match;
	bool json;

	if (!words.count) {
		findings_add(findings, LINE_ERROR, "the line is empty");
		return false;
	}
	if (explain_unreadable(arena, &words, findings))
		return false;
	if (starts_with_do(&words))
		words = words_rest(&words);
	json = asks_for_json(&words);
	words.count -= json;
	match = match_line(arena, grammar_get()->exec, &words, &frontier);
	if (!match.rule) {
		explain_mismatch(arena, &words, &frontier, findings);
	} else if (match.rival) {
		explain_ambiguous(arena, &words, &match, findings);
	} else if (!rule_is_applied(match.rule)) {
		explain_skipped(arena, &words, match.rule, findings);
	} else {
		command->owner = match.rule->command->owner;
		command->operation = build_operation(arena, &match);
		command->operation->json = json;
		return true;
	}
	return false;
}

/* Does a block know the line as a command that it applies? */
static bool configures(struct arena *arena, const struct mode_stack *modes,
		       const struct words *words, struct frontier *frontier)
{
	VECTOR_FOR_EACH(frame, &modes->frames) {
		struct match match = { 0 };

		if (frame->mode)
			match = match_line(arena, frame->mode, words, frontier);
		if (match.rule && rule_is_applied(match.rule))
			return true;
	}
	return false;
}

/* A line that neither side can run goes to the one that gets further, to be explained there. */
static bool is_exec_line(struct arena *arena, const struct mode_stack *modes,
			 const struct words *words)
{
	struct frontier as_exec = { 0 }, as_config = { 0 };
	bool runs = match_line(arena, grammar_get()->exec, words, &as_exec).rule;
	size_t reach = word_is(&words->items[0], "no");

	if (configures(arena, modes, words, &as_config))
		return false;
	for (size_t i = 0; i < as_config.count; i++)
		if (rule_is_applied(as_config.expectations[i].rule))
			reach = as_config.word;
	return runs || as_exec.word > reach;
}

bool exec_claims(const struct mode_stack *modes, const char *line)
{
	struct arena arena = { 0 };
	struct words words = words_of_line(&arena, line);
	bool claims = starts_with_do(&words) ||
		      (!words_end_at(&words, 0) && is_exec_line(&arena, modes, &words));

	arena_free(&arena);
	return claims;
}
