/*
 * bgpd/wire/attributes.c - one table row for each path attribute, and the code that reads it.
 */
#include "bgpd/wire/attributes.h"

#include "bgpd/wire/as_path.h"

#define BIT(code)    (UINT64_C(1) << (code))
#define WELL_KNOWN   ATTRIBUTE_TRANSITIVE
#define OPTIONAL     ATTRIBUTE_OPTIONAL
#define TRANSITIVE   (ATTRIBUTE_OPTIONAL | ATTRIBUTE_TRANSITIVE)
#define HEADER_LIMIT 4

enum size_rule { EXACTLY, LIST_OF, AT_LEAST };
enum penalty { WITHDRAW, DISCARD, RESET };

struct attribute_class {
	const char *name;
	uint8_t flags;
	enum size_rule rule;
	uint8_t size;
	enum penalty penalty;
	bool internal; /* Ignored when it comes from another AS. */
	bool (*is_valid)(struct cursor value, size_t as_size);
};

/* An attribute as it stands in a list. */
struct field {
	uint8_t flags;
	uint8_t code;
	struct cursor value;
};

static bool origin_is_valid(struct cursor value, UNUSED size_t as_size)
{
	return cursor_uint(&value, 1) <= ORIGIN_INCOMPLETE;
}

static bool aggregator_is_valid(struct cursor value, size_t as_size)
{
	return value.left == as_size + 4;
}

static bool as4_path_is_valid(struct cursor value, UNUSED size_t as_size)
{
	return as_path_is_valid(value, 4);
}

/* To be held against RFC 7606, section 7. */
/* clang-format off */
static const struct attribute_class classes[ATTRIBUTE_CODE_END] = {
	[ATTRIBUTE_ORIGIN] =
		{ "ORIGIN",           WELL_KNOWN, EXACTLY,  1,  WITHDRAW, false, origin_is_valid },
	[ATTRIBUTE_AS_PATH] =
		{ "AS_PATH",          WELL_KNOWN, AT_LEAST, 0,  WITHDRAW, false, as_path_is_valid },
	[ATTRIBUTE_NEXT_HOP] = /* Discarding it withdraws just the routes that need it. */
		{ "NEXT_HOP",         WELL_KNOWN, EXACTLY,  4,  DISCARD,  false, NULL },
	[ATTRIBUTE_MED] =
		{ "MULTI_EXIT_DISC",  OPTIONAL,   EXACTLY,  4,  WITHDRAW, false, NULL },
	[ATTRIBUTE_LOCAL_PREFERENCE] =
		{ "LOCAL_PREF",       WELL_KNOWN, EXACTLY,  4,  WITHDRAW, true,  NULL },
	[ATTRIBUTE_ATOMIC_AGGREGATE] =
		{ "ATOMIC_AGGREGATE", WELL_KNOWN, EXACTLY,  0,  DISCARD,  false, NULL },
	[ATTRIBUTE_AGGREGATOR] =
		{ "AGGREGATOR",       TRANSITIVE, AT_LEAST, 6,  DISCARD,  false, aggregator_is_valid },
	[ATTRIBUTE_COMMUNITIES] =
		{ "COMMUNITIES",      TRANSITIVE, LIST_OF,  4,  WITHDRAW, false, NULL },
	[ATTRIBUTE_ORIGINATOR] =
		{ "ORIGINATOR_ID",    OPTIONAL,   EXACTLY,  4,  WITHDRAW, true,  NULL },
	[ATTRIBUTE_CLUSTER_LIST] =
		{ "CLUSTER_LIST",     OPTIONAL,   LIST_OF,  4,  WITHDRAW, true,  NULL },
	[ATTRIBUTE_MP_REACH] =
		{ "MP_REACH_NLRI",    OPTIONAL,   AT_LEAST, 5,  RESET,    false, NULL },
	[ATTRIBUTE_MP_UNREACH] =
		{ "MP_UNREACH_NLRI",  OPTIONAL,   AT_LEAST, 3,  RESET,    false, NULL },
	[ATTRIBUTE_EXTENDED_COMMUNITIES] =
		{ "EXTENDED_COMMUNITIES", TRANSITIVE, LIST_OF, 8, WITHDRAW, false, NULL },
	[ATTRIBUTE_AS4_PATH] =
		{ "AS4_PATH",         TRANSITIVE, AT_LEAST, 6,  DISCARD,  false, as4_path_is_valid },
	[ATTRIBUTE_AS4_AGGREGATOR] =
		{ "AS4_AGGREGATOR",   TRANSITIVE, EXACTLY,  8,  DISCARD,  false, NULL },
	[ATTRIBUTE_PMSI_TUNNEL] =
		{ "PMSI_TUNNEL",      TRANSITIVE, AT_LEAST, 5,  WITHDRAW, false, NULL },
	[ATTRIBUTE_LARGE_COMMUNITIES] =
		{ "LARGE_COMMUNITY",  TRANSITIVE, LIST_OF,  12, WITHDRAW, false, NULL },
};
/* clang-format on */

bool attribute_present(const struct bgp_attributes *attributes, enum attribute_code code)
{
	return attributes->present & BIT(code);
}

uint32_t attribute_number(const struct bgp_attributes *attributes, enum attribute_code code,
			  uint32_t if_absent)
{
	struct cursor value = attributes->values[code];

	return value.left > 0 ? cursor_uint(&value, MIN(value.left, 4)) : if_absent;
}

bool attribute_lists(const struct bgp_attributes *attributes, enum attribute_code code,
		     uint32_t item)
{
	for (struct cursor list = attributes->values[code]; list.left > 0;)
		if (cursor_uint(&list, 4) == item)
			return true;
	return false;
}

void attribute_put(struct bgp_attributes *attributes, enum attribute_code code, struct cursor value)
{
	attributes->present |= BIT(code);
	attributes->values[code] = value;
}

void attribute_put_origin(struct bgp_attributes *attributes, enum bgp_origin origin)
{
	static const uint8_t values[] = { ORIGIN_IGP, ORIGIN_EGP, ORIGIN_INCOMPLETE };

	attribute_put(attributes, ATTRIBUTE_ORIGIN, cursor_over(&values[origin], 1));
}

void attribute_put_least_preference(struct bgp_attributes *attributes)
{
	static const uint8_t zero[4];

	attribute_put(attributes, ATTRIBUTE_LOCAL_PREFERENCE, cursor_over(zero, sizeof(zero)));
}

void attribute_remove(struct bgp_attributes *attributes, enum attribute_code code)
{
	attributes->present &= ~BIT(code);
	attributes->values[code] = (struct cursor){ 0 };
}

/* A number of `size` bytes, and then `rest`. */
static struct cursor join(struct arena *arena, size_t size, uint32_t number, struct cursor rest)
{
	struct writer writer =
		writer_over(arena_allocate(arena, size + rest.left), size + rest.left);

	writer_uint(&writer, size, number);
	writer_bytes(&writer, rest.at, rest.left);
	return cursor_over(writer.start, writer.length);
}

void attribute_prepend(struct bgp_attributes *attributes, enum attribute_code code, uint32_t number,
		       struct arena *arena)
{
	attribute_put(attributes, code, join(arena, 4, number, attributes->values[code]));
}

static inline struct field take_field(struct cursor *list)
{
	struct field field;

	field.flags = cursor_uint(list, 1);
	field.code = cursor_uint(list, 1);
	field.value = cursor_take(list, field.flags & ATTRIBUTE_LONG ? cursor_uint(list, 2)
								     : cursor_uint(list, 1));
	return field;
}

static void write_field(struct writer *writer, uint8_t flags, uint8_t code, struct cursor value)
{
	bool is_long = value.left > UINT8_MAX;

	writer_uint(writer, 1, flags | (is_long ? ATTRIBUTE_LONG : 0));
	writer_uint(writer, 1, code);
	writer_uint(writer, is_long ? 2 : 1, value.left);
	writer_bytes(writer, value.at, value.left);
}

static bool is_known(uint8_t code)
{
	return code < ATTRIBUTE_CODE_END && classes[code].name;
}

static void keep_field(struct bgp_attributes *attributes, const struct field *field)
{
	attribute_put(attributes, field->code, field->value);
	if (field->flags & ATTRIBUTE_PARTIAL && classes[field->code].flags == TRANSITIVE)
		attributes->partial |= BIT(field->code);
}

static bool is_well_formed(const struct field *field, struct bgp_dialect dialect)
{
	const struct attribute_class *class = &classes[field->code];
	size_t size = field->value.left;

	if ((field->flags & TRANSITIVE) != class->flags || size < class->size)
		return false;
	if ((class->rule == EXACTLY && size != class->size) ||
	    (class->rule == LIST_OF && size % class->size != 0))
		return false;
	return !class->is_valid || class->is_valid(field->value, dialect.narrow_as ? 2 : 4);
}

static void decode_known(const struct field *field, struct bgp_dialect dialect,
			 struct bgp_attributes *attributes, struct attribute_verdict *verdict)
{
	const struct attribute_class *class = &classes[field->code];

	if (class->internal && dialect.external)
		return;
	if (is_well_formed(field, dialect))
		keep_field(attributes, field);
	else if (class->penalty == RESET)
		verdict->error.code = BGP_ERROR_OPTIONAL_ATTRIBUTE;
	else if (class->penalty == WITHDRAW)
		verdict->malformed = class->name;
	else
		verdict->discarded = class->name;
}

/* RFC 6793, section 4.2.3. */
static void widen(struct bgp_attributes *attributes, struct arena *arena)
{
	struct cursor *values = attributes->values;

	if (attribute_present(attributes, ATTRIBUTE_AS_PATH))
		values[ATTRIBUTE_AS_PATH] = as_path_widen(arena, values[ATTRIBUTE_AS_PATH]);
	if (attribute_present(attributes, ATTRIBUTE_AGGREGATOR)) {
		struct cursor address = values[ATTRIBUTE_AGGREGATOR];
		uint32_t as_number = cursor_uint(&address, 2);

		values[ATTRIBUTE_AGGREGATOR] = join(arena, 4, as_number, address);
		if (attribute_present(attributes, ATTRIBUTE_AS4_AGGREGATOR)) {
			/* A narrow speaker aggregated later, so the wide values are out of date. */
			if (as_number != AS_TRANS)
				return;
			values[ATTRIBUTE_AGGREGATOR] = values[ATTRIBUTE_AS4_AGGREGATOR];
		}
	}
	if (attribute_present(attributes, ATTRIBUTE_AS4_PATH))
		values[ATTRIBUTE_AS_PATH] =
			as_path_merge(arena, values[ATTRIBUTE_AS_PATH], values[ATTRIBUTE_AS4_PATH]);
}

/* RFC 6793, section 4.2.2. */
void attributes_narrow(struct bgp_attributes *attributes, struct arena *arena)
{
	struct cursor path = attributes->values[ATTRIBUTE_AS_PATH];
	struct cursor narrow = as_path_narrow(arena, path);

	attribute_put(attributes, ATTRIBUTE_AS_PATH, narrow);
	if (as_path_count(as_path_widen(arena, narrow), AS_TRANS) > 0)
		attribute_put(attributes, ATTRIBUTE_AS4_PATH, path);
	if (!attribute_present(attributes, ATTRIBUTE_AGGREGATOR))
		return;

	struct cursor aggregator = attributes->values[ATTRIBUTE_AGGREGATOR];
	struct cursor address = aggregator;
	uint32_t as_number = cursor_uint(&address, 4);

	attribute_put(attributes, ATTRIBUTE_AGGREGATOR,
		      join(arena, 2, as_number_narrow(as_number), address));
	if (as_number > UINT16_MAX)
		attribute_put(attributes, ATTRIBUTE_AS4_AGGREGATOR, aggregator);
}

struct attribute_verdict attributes_decode(struct cursor list, struct bgp_dialect dialect,
					   struct arena *arena, struct bgp_attributes *attributes)
{
	struct attribute_verdict verdict = { 0 };
	struct writer unknown = writer_over(NULL, list.left);
	uint64_t seen[4] = { 0 };

	*attributes = (struct bgp_attributes){ 0 };
	while (list.left > 0 && !verdict.error.code) {
		const uint8_t *start = list.at;
		struct field field = take_field(&list);
		bool has_routes = is_known(field.code) && classes[field.code].penalty == RESET;
		bool repeated = seen[field.code / 64] & BIT(field.code % 64);

		seen[field.code / 64] |= BIT(field.code % 64);
		if (has_routes && (list.failed || repeated)) {
			verdict.error.code = BGP_ERROR_ATTRIBUTE_LIST;
		} else if (list.failed) {
			verdict.malformed = "attribute length";
		} else if (repeated) {
			verdict.discarded = "repeated attribute";
		} else if (is_known(field.code)) {
			decode_known(&field, dialect, attributes, &verdict);
		} else if (!(field.flags & ATTRIBUTE_OPTIONAL)) {
			verdict.error.code = BGP_ERROR_WELL_KNOWN;
		} else if (field.flags & ATTRIBUTE_TRANSITIVE) {
			if (!unknown.start)
				unknown.start = arena_allocate(arena, unknown.capacity);
			write_field(&unknown, TRANSITIVE | ATTRIBUTE_PARTIAL, field.code,
				    field.value);
		}
		if (verdict.error.code && verdict.error.code != BGP_ERROR_ATTRIBUTE_LIST)
			verdict.error.data = cursor_over(start, list.at - start);
	}
	attributes->unknown = cursor_over(unknown.start, unknown.length);
	if (dialect.narrow_as)
		widen(attributes, arena);
	attribute_remove(attributes, ATTRIBUTE_AS4_PATH);
	attribute_remove(attributes, ATTRIBUTE_AS4_AGGREGATOR);
	return verdict;
}

struct cursor attributes_pack(const struct bgp_attributes *attributes, struct arena *arena)
{
	size_t size = attributes->unknown.left;

	for (uint64_t left = attributes->present; left; left &= left - 1)
		size += HEADER_LIMIT + attributes->values[__builtin_ctzll(left)].left;

	struct writer writer = writer_over(arena_allocate(arena, size), size);

	for (uint64_t left = attributes->present; left; left &= left - 1) {
		int code = __builtin_ctzll(left);
		uint8_t partial = attributes->partial & BIT(code) ? ATTRIBUTE_PARTIAL : 0;

		write_field(&writer, classes[code].flags | partial, code, attributes->values[code]);
	}
	writer_bytes(&writer, attributes->unknown.at, attributes->unknown.left);
	return cursor_over(writer.start, writer.length);
}

void attributes_unpack(struct cursor packed, struct bgp_attributes *attributes)
{
	*attributes = (struct bgp_attributes){ 0 };
	while (packed.left > 0) {
		struct cursor rest = packed;
		struct field field = take_field(&packed);

		if (!is_known(field.code)) {
			attributes->unknown = rest;
			return;
		}
		keep_field(attributes, &field);
	}
}

struct cursor attributes_find(struct cursor packed, enum attribute_code code)
{
	while (packed.left > 0) {
		struct field field = take_field(&packed);

		if (field.code == code)
			return field.value;
	}
	return (struct cursor){ 0 };
}
