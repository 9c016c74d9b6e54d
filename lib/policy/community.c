#include "lib/policy/community.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const struct {
	const char *name;
	uint32_t value;
} well_known[] = {
	{ "graceful-shutdown", 0xffff0000 }, { "blackhole", 0xffff029a },
	{ "no-export", 0xffffff01 },	     { "no-advertise", 0xffffff02 },
	{ "local-AS", 0xffffff03 },
};

/* `count` numbers of `size` bytes, parted by colons. */
static bool parse_numbers(const char *word, size_t count, size_t size, struct writer *out)
{
	char *copy = xstrdup(word), *rest = copy;
	uint64_t number;

	for (; count > 0 && rest && number_parse(strsep(&rest, ":"), UINT32_MAX, &number); count--)
		writer_uint(out, size, number);

	bool is_whole = count == 0 && !rest;

	free(copy);
	return is_whole && !out->failed;
}

bool standard_community_parse(const char *word, struct writer *out)
{
	for (size_t i = 0; i < ARRAY_SIZE(well_known); i++) {
		if (strcasecmp(word, well_known[i].name) == 0) {
			writer_uint(out, COMMUNITY_SIZE, well_known[i].value);
			return !out->failed;
		}
	}
	return parse_numbers(word, 2, 2, out);
}

bool large_community_parse(const char *word, struct writer *out)
{
	return parse_numbers(word, 3, 4, out);
}

static void print_standard(struct text *out, uint32_t community)
{
	for (size_t i = 0; i < ARRAY_SIZE(well_known); i++) {
		if (well_known[i].value == community) {
			text_append(out, well_known[i].name);
			return;
		}
	}
	text_printf(out, "%u:%u", community >> 16, community & UINT16_MAX);
}

void standard_communities_print(struct text *out, struct cursor list)
{
	while (list.left > 0) {
		print_standard(out, cursor_uint(&list, COMMUNITY_SIZE));
		text_append(out, list.left > 0 ? " " : "");
	}
}

void large_communities_print(struct text *out, struct cursor list)
{
	for (size_t i = 0; list.left > 0; i++) {
		text_append(out, i % 3 > 0 ? ":" : "");
		text_append(out, i % 3 == 0 && i > 0 ? " " : "");
		text_printf(out, "%u", (uint32_t)cursor_uint(&list, 4));
	}
}
