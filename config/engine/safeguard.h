/*
 * config/engine/safeguard.h - leaving a line out must never let more through.
 *
 * Some lines narrow what their block does: a `match`, a `vrf member`, a `password`. If one of them
 * is skipped, its block is closed: it gets `shutdown`, or becomes `deny`. If an entry of a named
 * list is skipped, so is every block that names the list. All that waits for the end of the file,
 * so that no later line can open a block again.
 */
#pragma once

#include "config/engine/modes.h"

struct safeguards {
	VECTOR(struct safeguard) list;
	bool overflowed; /* Too many to honour, so the configuration must not be used. */
};

/* The line was skipped in the innermost of these blocks, which is itself applied. */
void safeguards_note(struct safeguards *safeguards, const struct mode_stack *modes,
		     const struct words *words, unsigned int line);
/* Close what was noted, say so, and empty the list. */
void safeguards_enforce(struct safeguards *safeguards, Weft__Config *config,
			struct findings *findings);
