/*
 * config/complete.h - what can be typed next: the answer to Tab and to `?`.
 */
#pragma once

#include "config/edit.h"
#include "lib/arena.h"

struct completion {
	const char
		*word; /* A keyword or a configured name; else "<1-4094>", "<CR>" and the like. */
	const char *help;
	bool is_literal; /* Tab may insert it. */
};

struct completions {
	struct completion *items;
	size_t count;
};

/*
 * The choices for the last word of `line`, which is empty if the line ends in a space. They are
 * sorted, and live in the arena. `modes` is NULL outside configuration mode. `config` supplies
 * the names of interfaces, and may be NULL.
 */
struct completions config_complete(struct arena *arena, const Weft__Config *config,
				   const struct mode_stack *modes, const char *line);
