/*
 * fwdd/pipeline/drop.c - the words for drop reasons.
 */
#include "fwdd/pipeline/drop.h"

#define DROP_WORDS(constant, name, explanation) [constant] = { name, explanation },

static const struct {
	const char *name;
	const char *explanation;
} words[DROP_REASON_COUNT] = { [DROP_NONE] = { "none", "Not dropped" }, DROP_REASONS(DROP_WORDS) };

const char *drop_reason_name(enum drop_reason reason)
{
	return words[reason].name;
}

const char *drop_reason_explanation(enum drop_reason reason)
{
	return words[reason].explanation;
}
