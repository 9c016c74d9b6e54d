/*
 * config/diff.c - comparing two configurations by their canonical forms.
 */
#include <string.h>

#include "config/config.h"

/* A printed line, with the lines that are indented below it. */
struct block {
	const char *start;
	const char *body;
	const char *end;
};

typedef VECTOR(struct block) block_vector;

static const char *next_line(const char *line)
{
	return strchr(line, '\n') + 1;
}

static block_vector inner_blocks(const struct block *outer)
{
	block_vector blocks = { 0 };

	for (const char *at = outer->body; at < outer->end;) {
		struct block block = { at, next_line(at), next_line(at) };

		while (block.end < outer->end && strspn(block.end, " ") > strspn(at, " "))
			block.end = next_line(block.end);
		if (*at != '\n')
			VECTOR_APPEND(&blocks, block);
		at = block.end;
	}
	return blocks;
}

/* By first lines alone. Each ends in a newline, so neither can be the start of the other. */
static int compare_headings(const void *left, const void *right)
{
	const struct block *one = left, *other = right;

	return memcmp(one->start, other->start,
		      MIN(one->body - one->start, other->body - other->start));
}

static block_vector sorted_blocks(const struct block *outer)
{
	block_vector blocks = inner_blocks(outer);

	VECTOR_SORT(&blocks, compare_headings);
	return blocks;
}

static const struct block *find(const block_vector *sorted, const struct block *block)
{
	if (!sorted->count)
		return NULL;
	return bsearch(block, sorted->items, sorted->count, sizeof(*block), compare_headings);
}

static bool same_text(const struct block *left, const struct block *right)
{
	return left->end - left->start == right->end - right->start &&
	       !memcmp(left->start, right->start, left->end - left->start);
}

static void mark_lines(char mark, const char *at, const char *end, struct text *out)
{
	for (; at < end; at = next_line(at))
		text_printf(out, "%c%.*s", mark, (int)(next_line(at) - at), at);
}

static void diff_bodies(const struct block *from, const struct block *to, struct text *out)
{
	block_vector old = inner_blocks(from), old_sorted = sorted_blocks(from);
	block_vector new = inner_blocks(to), new_sorted = sorted_blocks(to);

	VECTOR_FOR_EACH(block, &old)
		if (!find(&new_sorted, block))
			mark_lines('-', block->start, block->end, out);
	VECTOR_FOR_EACH(block, &new) {
		const struct block *before = find(&old_sorted, block);

		if (!before) {
			mark_lines('+', block->start, block->end, out);
		} else if (!same_text(before, block)) {
			mark_lines(' ', block->start, block->body, out);
			diff_bodies(before, block, out);
		}
	}
	VECTOR_FREE(&old);
	VECTOR_FREE(&old_sorted);
	VECTOR_FREE(&new);
	VECTOR_FREE(&new_sorted);
}

static struct block print_whole(const Weft__Config *config, struct text *text)
{
	config_print(config, text);
	return (struct block){ .body = text_string(text), .end = text_string(text) + text->length };
}

void config_diff(const Weft__Config *from, const Weft__Config *to, struct text *out)
{
	struct text from_text = { 0 }, to_text = { 0 };
	struct block old = print_whole(from, &from_text), new = print_whole(to, &to_text);

	diff_bodies(&old, &new, out);
	text_free(&from_text);
	text_free(&to_text);
}
