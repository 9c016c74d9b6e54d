/*
 * config/engine/modes.h - the blocks that are open, and which of them a line belongs to.
 *
 * Modes decide: a line belongs to the innermost block that knows it. Indentation and the line
 * after it matter only where two blocks know it, or where a block is being skipped.
 */
#pragma once

#include "config/edit.h"
#include "config/engine/store.h"

struct frame {
	const struct mode *mode; /* NULL for a skipped line that opens no known block. */
	enum line_class class;	 /* If not LINE_APPLIED, the block is skipped. */
	const struct rule *rule; /* That opened it, if that is known. */
	const char *line;
	struct match match; /* Of an applied block's line. */
	unsigned int indent;
	unsigned int body_indent; /* Of its first line, if that is deeper; or else 0. */
	struct arena arena;
};

struct mode_stack {
	VECTOR(struct frame) frames; /* The first is the top level. */
	bool is_file; /* A typed line goes by the prompt, where a file's may go by indentation. */
	bool just_opened; /* By the last line. */
};

/* Where a line belongs. It has no rule if it is only held by a skipped block, or is unknown. */
struct placement {
	size_t level;
	struct match match;
};

/* `next` is the following line, or NULL. False if no block knows or holds the line. */
bool modes_place(struct arena *arena, const struct mode_stack *modes, const struct words *words,
		 const struct words *next, struct placement *placement);
/* Close the blocks inside `level`, which takes this line. */
void modes_settle(struct mode_stack *modes, size_t level, const struct words *words);
/* Close the blocks that the line's indentation shows it to have left. */
void modes_settle_by_indent(struct mode_stack *modes, const struct words *words);
/* Open the line's block. A skipped one needs no rule. */
void modes_open(struct mode_stack *modes, const char *line, const struct rule *rule,
		enum line_class class);
/* The messages of the innermost block; a range has many. False if one has been removed. */
bool modes_find_targets(const struct mode_stack *modes, Weft__Config *config,
			message_vector *targets);
