/*
 * config/engine/syntax.h - reading a row's syntax, and writing it as the manual shows it.
 */
#pragma once

#include "config/engine/grammar.h"

/* Fill in the elements of a rule that has its command and mode. */
void syntax_compile(struct arena *arena, struct rule *rule);
_Noreturn void syntax_fail(const struct command *command, const char *reason, const char *word);

/* What a user types: keywords, placeholders and brackets. */
void syntax_describe(const struct rule *rule, struct text *out);
