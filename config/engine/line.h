/*
 * config/engine/line.h - applying one line, whether typed or read from a file.
 */
#pragma once

#include "config/engine/modes.h"
#include "config/engine/origins.h"
#include "config/engine/safeguard.h"

struct line_context {
	Weft__Config *config;
	struct mode_stack *modes;
	struct findings *findings;
	struct arena *arena; /* For whatever is needed only during the call. */

	/* The rest is for files. */
	const struct words *next;
	struct origins *origins;
	struct safeguards *safeguards;
	enum line_class refusal; /* Skip the line as this class: validation has reported it. */
	bool reports_blocks_once;
};

/* The line must be more than a comment. */
enum line_class line_apply(const struct line_context *context, const struct words *words);
