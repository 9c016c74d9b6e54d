/*
 * config/edit.h - changing a configuration one line at a time.
 *
 * A mode stack remembers the blocks that a user has entered by their names, never by pointers,
 * so it can be used with any configuration, however that was changed in between.
 */
#pragma once

#include "config/config.h"

struct mode_stack;

/* At the top level, as after `configure terminal`. */
struct mode_stack *mode_stack_new(void);
struct mode_stack *mode_stack_copy(const struct mode_stack *modes);
void mode_stack_free(struct mode_stack *modes);
/* Leave the innermost block. False if there was none. */
bool mode_stack_exit(struct mode_stack *modes);
/* What a prompt shows in brackets: "config", "config-if". */
const char *mode_stack_prompt(const struct mode_stack *modes);

/*
 * Apply a line in the innermost mode that knows it, and move to the mode that follows. Every class
 * but LINE_APPLIED comes with a finding. Blank lines and comments count as applied.
 *
 * Work on a copy and run config_validate() before using it. A refused line may have changed part
 * of a range, so drop the copy; but keep the stack, which now holds back the lines of a refused
 * block.
 */
enum line_class config_apply_line(Weft__Config *config, struct mode_stack *modes, const char *line,
				  struct findings *findings);
/* The line was applied, but its result was refused. If it opened a block, hold back its lines. */
void mode_stack_refuse_line(struct mode_stack *modes);
