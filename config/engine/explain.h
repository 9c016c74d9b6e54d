/*
 * config/engine/explain.h - saying what is wrong with a line, and what was probably meant.
 */
#pragma once

#include "config/engine/match.h"

/* The line as a finding may quote it: short, printable and without secrets. */
const char *explain_quote(struct arena *arena, const char *line);

/* Add the error, if the line cannot even be read. */
bool explain_unreadable(struct arena *arena, const struct words *words, struct findings *findings);
void explain_ambiguous(struct arena *arena, const struct words *words, const struct match *match,
		       struct findings *findings);
/* A row that is ignored or unsupported matched. */
void explain_skipped(struct arena *arena, const struct words *words, const struct rule *rule,
		     struct findings *findings);
/* Nothing matched. Returns the row that was most likely meant, or NULL. */
const struct rule *explain_mismatch(struct arena *arena, const struct words *words,
				    const struct frontier *frontier, struct findings *findings);
