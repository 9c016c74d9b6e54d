/*
 * config/complete.c - see complete.h. The choices are what the matcher expected next.
 */
#include "config/complete.h"

#include <string.h>

#include "config/engine/modes.h"

#define FOLLOWERS_SHOWN 5

struct offer {
	struct completion completion;
	const struct element *element;
	size_t order;
};

struct completer {
	struct arena *arena;
	const Weft__Config *config;
	struct words typed;  /* The whole words. */
	struct word partial; /* What follows them; it may be empty. */
	VECTOR(struct offer) offers;
};

static void offer(struct completer *completer, struct completion completion,
		  const struct element *element)
{
	if (!completion.is_literal || word_abbreviates(&completer->partial, completion.word))
		VECTOR_APPEND(&completer->offers,
			      (struct offer){ completion, element, completer->offers.count });
}

static void offer_interfaces(struct completer *completer, const struct argument *argument)
{
	for (size_t i = 0; completer->config && i < completer->config->n_interfaces; i++) {
		const Weft__InterfaceConfig *interface = completer->config->interfaces[i];
		const char *help = interface->description ? interface->description : "";

		if (argument->type->parse(argument, interface->name,
					  &(struct values){ .arena = completer->arena }))
			offer(completer,
			      (struct completion){ arena_string(completer->arena, interface->name),
						   arena_string(completer->arena, help), true },
			      NULL);
	}
}

static void offer_expected(struct completer *completer, const struct expectation *expected)
{
	const struct element *element = expected->element;
	const char *help = expected->rule->command->help;
	const struct argument *argument;

	if (!element) {
		if (!completer->partial.length)
			offer(completer, (struct completion){ "<CR>", help, false }, NULL);
		return;
	}
	if (element->kind == ELEMENT_KEYWORD) {
		offer(completer, (struct completion){ element->name, help, true }, element);
		return;
	}
	argument = &element->argument;
	offer(completer,
	      (struct completion){ argument_placeholder(completer->arena, argument),
				   argument->type->help ? argument->type->help : help, false },
	      NULL);
	if (argument->type->is_interface)
		offer_interfaces(completer, argument);
}

static void offer_mode(struct completer *completer, const struct mode *mode)
{
	struct frontier frontier = { 0 };

	match_line(completer->arena, mode, &completer->typed, &frontier);
	for (size_t i = 0; frontier.word == completer->typed.count && i < frontier.count; i++)
		if (rule_is_applied(frontier.expectations[i].rule))
			offer_expected(completer, &frontier.expectations[i]);
}

/* As on NX-OS, an outer block's commands are offered only if no inner one fits. */
static void offer_blocks(struct completer *completer, const struct mode_stack *modes)
{
	for (size_t level = modes->frames.count; level-- > 0 && !completer->offers.count;)
		if (modes->frames.items[level].mode)
			offer_mode(completer, modes->frames.items[level].mode);
	if (!completer->offers.count)
		offer_mode(completer, grammar_get()->exec);
	if (completer->typed.count)
		return;
	offer(completer, (struct completion){ "no", "Undo a command", true }, NULL);
	offer(completer, (struct completion){ "do", "Run a command such as show", true }, NULL);
	offer(completer, (struct completion){ "exit", "Leave this block", true }, NULL);
	offer(completer, (struct completion){ "end", "Leave configuration mode", true }, NULL);
}

static void offer_exec(struct completer *completer)
{
	bool can_end = false;

	offer_mode(completer, grammar_get()->exec);
	if (!completer->typed.count)
		offer(completer, (struct completion){ "no", "Undo a command", true }, NULL);
	VECTOR_FOR_EACH(each, &completer->offers)
		can_end |= !strcmp(each->completion.word, "<CR>");
	if (completer->partial.length && completer->typed.count)
		can_end = match_line(completer->arena, grammar_get()->exec, &completer->typed, NULL)
				  .rule;
	if (can_end && word_abbreviates(&completer->typed.items[0], "show"))
		offer(completer, (struct completion){ "json", "Give the result as JSON", true },
		      NULL);
}

static int compare_offers(const void *left, const void *right)
{
	const struct offer *one = left, *other = right;
	int order = strverscmp(one->completion.word, other->completion.word);

	return order ? order : COMPARE(one->order, other->order);
}

/* The keyword that must come next, or NULL. */
static const char *follower(const struct element *element)
{
	for (element = element->next; element; element = element->next)
		if (element->kind != ELEMENT_SCOPE && element->kind != ELEMENT_CONSTANT)
			return element->kind == ELEMENT_KEYWORD ? element->name : NULL;
	return NULL;
}

/* A keyword that many rows share has the help of the one that ends there, or lists the others. */
static const char *shared_help(struct arena *arena, const struct offer *offers, size_t count)
{
	const char *names[FOLLOWERS_SHOWN];
	const char *help = "";
	size_t shown = 0;

	for (size_t i = 0; i < count; i++)
		if (count == 1 || !offers[i].element || !follower(offers[i].element))
			return offers[i].completion.help;
	for (size_t i = 0; i < count; i++) {
		const char *name = follower(offers[i].element);
		size_t seen = 0;

		while (seen < shown && strcmp(names[seen], name) != 0)
			seen++;
		if (seen < shown)
			continue;
		if (shown == FOLLOWERS_SHOWN)
			return arena_printf(arena, "%s, ...", help);
		help = arena_printf(arena, "%s%s%s", help, shown ? ", " : "Then: ", name);
		names[shown++] = name;
	}
	return help;
}

static struct completions merge_offers(struct completer *completer)
{
	struct offer *offers = completer->offers.items;
	size_t total = completer->offers.count;
	struct completions result = {
		.items = arena_allocate(completer->arena, total * sizeof(struct completion)),
	};

	VECTOR_SORT(&completer->offers, compare_offers);
	for (size_t first = 0, end = 0; first < total; first = end) {
		struct completion completion = offers[first].completion;

		while (end < total && !strcmp(offers[end].completion.word, completion.word))
			end++;
		completion.help = shared_help(completer->arena, offers + first, end - first);
		result.items[result.count++] = completion;
	}
	VECTOR_FREE(&completer->offers);
	return result;
}

struct completions config_complete(struct arena *arena, const Weft__Config *config,
				   const struct mode_stack *modes, const char *line)
{
	struct completer completer = {
		.arena = arena,
		.config = config,
		.typed = words_of_line(arena, line),
		.partial = { .text = "" },
	};

	if (!completer.typed.ends_in_space)
		completer.partial = completer.typed.items[--completer.typed.count];
	if (completer.typed.count && word_is(&completer.typed.items[0], "do")) {
		completer.typed = words_rest(&completer.typed);
		modes = NULL;
	}
	if (modes)
		offer_blocks(&completer, modes);
	else
		offer_exec(&completer);
	return merge_offers(&completer);
}
