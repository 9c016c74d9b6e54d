/*
 * weft/lab/words.h - the two things that containerlab borrows from the shell.
 */
#pragma once

#include <stdbool.h>

#include "lib/arena.h"

/*
 * Split a command at blanks, honouring quotes and backslashes. The result ends with NULL.
 * It is NULL itself if a quote is left open.
 */
char **words_split(struct arena *arena, const char *command);

/*
 * Replace $NAME, ${NAME} and ${NAME:-default} from the environment, and $$ with $. A variable
 * that is unset and has no default stays as written, for a shell in the node to expand.
 */
char *words_expand(struct arena *arena, const char *string);
