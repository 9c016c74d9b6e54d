/*
 * weftd/shell/files.h - commands that move a whole configuration to or from a file.
 *
 * weftd opens only the startup file and its checkpoints. A file that the user names is read or
 * written by weftsh, so a member of group weft reaches no more than they could anyway.
 */
#pragma once

#include "weftd/shell/shell.h"

extern const struct action file_actions[];

/* Add a file's lines to the running configuration: all of them, or none. */
void files_merge(struct shell *shell, const Weft__ShellFile *file);
/* Why a call on the checkpoint store failed, from errno. */
const char *files_checkpoint_problem(void);
