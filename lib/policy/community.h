/*
 * lib/policy/community.h - standard (RFC 1997) and large (RFC 8092) communities as text.
 */
#pragma once

#include "lib/cursor.h"
#include "lib/text.h"
#include "lib/writer.h"

#define COMMUNITY_SIZE		4
#define EXTENDED_COMMUNITY_SIZE 8
#define LARGE_COMMUNITY_SIZE	12

/* Each writes one community as it stands in an UPDATE, or is false. */
bool standard_community_parse(const char *word, struct writer *out);
bool large_community_parse(const char *word, struct writer *out);

/* Each prints a whole list, parted by spaces. */
void standard_communities_print(struct text *out, struct cursor list);
void large_communities_print(struct text *out, struct cursor list);
