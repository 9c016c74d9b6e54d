/*
 * bgpd/wire/as_path.c - the value of AS_PATH: segments of a type, a count and AS numbers.
 */
#include "bgpd/wire/as_path.h"

#include "lib/writer.h"

/* The segments of confederations are malformed here, as we are in none (RFC 5065, section 5). */
enum segment_type { AS_SET = 1, AS_SEQUENCE = 2 };

struct segment {
	enum segment_type type;
	size_t count;
	struct cursor numbers;
};

static struct segment take_segment(struct cursor *path, size_t as_size)
{
	struct segment segment;

	segment.type = cursor_uint(path, 1);
	segment.count = cursor_uint(path, 1);
	segment.numbers = cursor_take(path, segment.count * as_size);
	return segment;
}

static void write_segment_header(struct writer *writer, enum segment_type type, size_t count)
{
	writer_uint(writer, 1, type);
	writer_uint(writer, 1, count);
}

bool as_path_is_valid(struct cursor path, size_t as_size)
{
	while (path.left > 0) {
		struct segment segment = take_segment(&path, as_size);

		if ((segment.type != AS_SET && segment.type != AS_SEQUENCE) || segment.count == 0)
			return false;
		/* RFC 7607 */
		while (segment.numbers.left > 0)
			if (cursor_uint(&segment.numbers, as_size) == 0)
				return false;
	}
	return !path.failed;
}

uint32_t as_path_length(struct cursor path)
{
	uint32_t length = 0;

	while (path.left > 0) {
		struct segment segment = take_segment(&path, 4);

		length += segment.type == AS_SET ? 1 : segment.count;
	}
	return length;
}

uint32_t as_path_first(struct cursor path)
{
	struct segment segment = take_segment(&path, 4);

	return segment.type == AS_SEQUENCE ? cursor_uint(&segment.numbers, 4) : 0;
}

uint32_t as_path_count(struct cursor path, uint32_t as_number)
{
	uint32_t count = 0;

	while (path.left > 0) {
		struct segment segment = take_segment(&path, 4);

		while (segment.numbers.left > 0)
			count += cursor_uint(&segment.numbers, 4) == as_number;
	}
	return count;
}

void as_path_print(struct text *out, struct cursor path)
{
	while (path.left > 0) {
		struct segment segment = take_segment(&path, 4);

		text_append(out, segment.type == AS_SET ? "{" : "");
		for (size_t i = 0; i < segment.count; i++)
			text_printf(out, "%s%u", i > 0 ? " " : "",
				    (uint32_t)cursor_uint(&segment.numbers, 4));
		text_append(out, segment.type == AS_SET ? "}" : "");
		text_append(out, path.left > 0 ? " " : "");
	}
}

static struct writer new_path(struct arena *arena, size_t capacity)
{
	return writer_over(arena_allocate(arena, capacity), capacity);
}

struct cursor as_path_prepend(struct arena *arena, struct cursor path, uint32_t as_number)
{
	struct writer writer = new_path(arena, path.left + 6);
	struct cursor rest = path;
	struct segment first = take_segment(&rest, 4);
	bool joins = first.type == AS_SEQUENCE && first.count < UINT8_MAX;

	write_segment_header(&writer, AS_SEQUENCE, joins ? first.count + 1 : 1);
	writer_uint(&writer, 4, as_number);
	if (joins)
		cursor_take(&path, 2);
	writer_bytes(&writer, path.at, path.left);
	return cursor_over(writer.start, writer.length);
}

struct cursor as_path_replace(struct arena *arena, struct cursor path, uint32_t old, uint32_t new)
{
	struct writer writer = new_path(arena, path.left + 1);

	while (path.left > 0) {
		struct segment segment = take_segment(&path, 4);

		write_segment_header(&writer, segment.type, segment.count);
		while (segment.numbers.left > 0) {
			uint32_t as_number = cursor_uint(&segment.numbers, 4);

			writer_uint(&writer, 4, as_number == old ? new : as_number);
		}
	}
	return cursor_over(writer.start, writer.length);
}

static struct cursor resize(struct arena *arena, struct cursor path, size_t from, size_t to)
{
	struct writer writer = new_path(arena, 2 * path.left + 1);

	while (path.left > 0) {
		struct segment segment = take_segment(&path, from);

		write_segment_header(&writer, segment.type, segment.count);
		while (segment.numbers.left > 0)
			writer_uint(&writer, to,
				    as_number_narrow(cursor_uint(&segment.numbers, from)));
	}
	return cursor_over(writer.start, writer.length);
}

struct cursor as_path_widen(struct arena *arena, struct cursor narrow)
{
	return resize(arena, narrow, 2, 4);
}

struct cursor as_path_narrow(struct arena *arena, struct cursor path)
{
	return resize(arena, path, 4, 2);
}

struct cursor as_path_merge(struct arena *arena, struct cursor path, struct cursor tail)
{
	if (as_path_length(path) < as_path_length(tail))
		return path;

	struct writer writer = new_path(arena, path.left + tail.left + 1);
	size_t wanted = as_path_length(path) - as_path_length(tail);

	while (wanted > 0) {
		struct segment segment = take_segment(&path, 4);
		size_t count = segment.type == AS_SET ? segment.count : MIN(segment.count, wanted);

		write_segment_header(&writer, segment.type, count);
		writer_bytes(&writer, segment.numbers.at, 4 * count);
		wanted -= segment.type == AS_SET ? 1 : count;
	}
	writer_bytes(&writer, tail.at, tail.left);
	return cursor_over(writer.start, writer.length);
}

/* When the set is full the lowest numbers stay, so the order of the paths does not matter. */
static void add_member(struct as_set *set, uint32_t as_number)
{
	size_t place = 0;

	while (place < set->count && set->numbers[place] < as_number)
		place++;
	if (place < set->count && set->numbers[place] == as_number)
		return;
	if (set->count == ARRAY_SIZE(set->numbers))
		set->overflowed = true;
	else
		set->count++;
	if (place == set->count)
		return;
	memmove(&set->numbers[place + 1], &set->numbers[place],
		(set->count - 1 - place) * sizeof(as_number));
	set->numbers[place] = as_number;
}

void as_set_add(struct as_set *set, struct cursor path)
{
	while (path.left > 0) {
		struct segment segment = take_segment(&path, 4);

		while (segment.numbers.left > 0)
			add_member(set, cursor_uint(&segment.numbers, 4));
	}
}

struct cursor as_set_path(struct arena *arena, const struct as_set *set)
{
	struct writer writer = new_path(arena, 2 + 4 * set->count);

	if (set->count > 0)
		write_segment_header(&writer, AS_SET, set->count);
	for (size_t i = 0; i < set->count; i++)
		writer_uint(&writer, 4, set->numbers[i]);
	return cursor_over(writer.start, writer.length);
}
