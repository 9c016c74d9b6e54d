/*
 * config/types/number.c - numbers, lists such as 10,20-29, and sets of numbers.
 */
#include "config/types/number.h"

#include <inttypes.h>
#include <strings.h>

#include "lib/vector.h"
#include "proto/config/interface.pb-c.h"

struct range {
	uint64_t first;
	uint64_t last;
};

typedef VECTOR(struct range) range_vector;

static bool scan_ranges(const struct argument *argument, const char *text, range_vector *ranges)
{
	do {
		struct range range;

		if (!scan_number(&text, argument->maximum, &range.first))
			return false;
		range.last = range.first;
		if (scan_mark(&text, '-') && !scan_number(&text, argument->maximum, &range.last))
			return false;
		if (range.first < argument->minimum || range.last < range.first)
			return false;
		VECTOR_APPEND(ranges, range);
	} while (scan_mark(&text, ','));
	return !*text;
}

static bool parse_list(const struct argument *argument, const char *text, struct values *values)
{
	range_vector ranges = { 0 };
	bool valid = scan_ranges(argument, text, &ranges);

	VECTOR_FOR_EACH(range, &ranges)
		for (uint64_t number = range->first; valid && number <= range->last; number++)
			valid = values_add_number(values, number);
	VECTOR_FREE(&ranges);
	return valid;
}

static bool parse_number(const struct argument *argument, const char *text, struct values *values)
{
	uint64_t number;

	if (argument->is_list)
		return parse_list(argument, text, values);
	return number_parse(text, argument->maximum, &number) && number >= argument->minimum &&
	       values_add_number(values, number);
}

static bool format_number(const struct argument *argument, const struct value *value,
			  struct text *out)
{
	if (value->number < argument->minimum || value->number > argument->maximum)
		return false;
	text_printf(out, "%" PRIu64, value->number);
	return true;
}

const struct value_type number_type = {
	.name = "number",
	.parse = parse_number,
	.format = format_number,
};

static int compare_ranges(const void *left, const void *right)
{
	return COMPARE(((const struct range *)left)->first, ((const struct range *)right)->first);
}

/* Sort, join and pack the ranges, and free them. */
static struct value pack_set(struct arena *arena, range_vector *ranges)
{
	Weft__NumberSet set = WEFT__NUMBER_SET__INIT;
	Weft__NumberRange *open = NULL;
	ProtobufCBinaryData packed;

	VECTOR_SORT(ranges, compare_ranges);
	VECTOR_FOR_EACH(range, ranges) {
		if (!open || range->first > (uint64_t)open->last + 1) {
			open = message_new(arena, &weft__number_range__descriptor);
			open->has_first = open->has_last = true;
			open->first = range->first;
			MESSAGE_APPEND(arena, &set, ranges, open);
		}
		open->last = MAX(open->last, range->last);
	}
	VECTOR_FREE(ranges);
	packed = message_pack(arena, &set.base);
	return (struct value){ .bytes = packed.data, .size = packed.len };
}

static void unpack_set(const struct value *value, range_vector *ranges)
{
	Weft__NumberSet *set = weft__number_set__unpack(NULL, value->size, value->bytes);

	must_allocate(set);
	for (size_t i = 0; i < set->n_ranges; i++)
		VECTOR_APPEND(ranges,
			      (struct range){ set->ranges[i]->first, set->ranges[i]->last });
	weft__number_set__free_unpacked(set, NULL);
}

struct value number_set_of_range(struct arena *arena, uint32_t first, uint32_t last)
{
	range_vector ranges = { 0 };

	VECTOR_APPEND(&ranges, (struct range){ first, last });
	return pack_set(arena, &ranges);
}

struct value number_set_union(struct arena *arena, const struct value *left,
			      const struct value *right)
{
	range_vector ranges = { 0 };

	unpack_set(left, &ranges);
	unpack_set(right, &ranges);
	return pack_set(arena, &ranges);
}

struct value number_set_difference(struct arena *arena, const struct value *left,
				   const struct value *right)
{
	range_vector ranges = { 0 }, holes = { 0 }, kept = { 0 };

	unpack_set(left, &ranges);
	unpack_set(right, &holes);
	VECTOR_FOR_EACH(range, &ranges) {
		VECTOR_FOR_EACH(hole, &holes) {
			if (hole->last < range->first || hole->first > range->last)
				continue;
			if (hole->first > range->first)
				VECTOR_APPEND(&kept,
					      (struct range){ range->first, hole->first - 1 });
			range->first = hole->last + 1;
		}
		if (range->first <= range->last)
			VECTOR_APPEND(&kept, *range);
	}
	VECTOR_FREE(&ranges);
	VECTOR_FREE(&holes);
	return pack_set(arena, &kept);
}

static bool parse_set(const struct argument *argument, const char *text, struct values *values)
{
	range_vector ranges = { 0 };
	bool valid = !strcasecmp(text, "none") || scan_ranges(argument, text, &ranges);
	struct value set = pack_set(values->arena, &ranges);

	return valid && values_add_bytes(values, set.bytes, set.size);
}

static bool format_set(const struct argument *argument UNUSED, const struct value *value,
		       struct text *out)
{
	range_vector ranges = { 0 };

	unpack_set(value, &ranges);
	if (!ranges.count)
		text_append(out, "none");
	VECTOR_FOR_EACH(range, &ranges) {
		text_printf(out, "%s%" PRIu64, range == ranges.items ? "" : ",", range->first);
		if (range->last > range->first)
			text_printf(out, "-%" PRIu64, range->last);
	}
	VECTOR_FREE(&ranges);
	return true;
}

const struct value_type number_set_type = {
	.name = "set",
	.parse = parse_set,
	.format = format_set,
};
