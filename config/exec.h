/*
 * config/exec.h - commands that act at once, such as `show`, and configure nothing.
 */
#pragma once

#include "config/edit.h"
#include "lib/arena.h"
#include "proto/control.pb-c.h"

struct exec_command {
	/* Who runs it, as its row says: "weftsh", "weftd" or a daemon. */
	const char *owner;
	/* Named after the row's keywords. `json` is set by that word at the end of a `show`. */
	Weft__Operation *operation;
};

/* Parse a line whose pipes are already cut off. It may start with `do`. False with a finding. */
bool exec_parse(struct arena *arena, const char *line, struct exec_command *command,
		struct findings *findings);

/* Is this line, typed in a configuration mode, one for exec_parse()? `exit` and `end` are. */
bool exec_claims(const struct mode_stack *modes, const char *line);
