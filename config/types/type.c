/*
 * config/types/type.c - finding a type by name, and what the parsers share.
 */
#include "config/types/type.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

const struct value_type *const value_type_tables[] = {
	address_types, interface_types, key_types,    routing_types, policy_types,
	several_types, string_types,	filter_types, NULL,
};

static const struct value_type *find_type(const char *name, size_t length)
{
	for (const struct value_type *const *table = value_type_tables; *table; table++)
		for (const struct value_type *type = *table; type->name; type++)
			if (strlen(type->name) == length && !memcmp(type->name, name, length))
				return type;
	return NULL;
}

bool argument_declare(struct argument *argument, const char *declaration)
{
	const char *at = declaration;

	if (!strncmp(at, "set:", strlen("set:"))) {
		argument->type = &number_set_type;
		at += strlen("set:");
	} else if (isdigit((unsigned char)*at)) {
		argument->type = &number_type;
	} else {
		size_t length = strcspn(at, "+");

		argument->is_list = at[length] == '+';
		argument->type = find_type(at, length);
		return argument->type != NULL;
	}
	if (!scan_number(&at, UINT64_MAX, &argument->minimum) || !scan_mark(&at, '-') ||
	    !scan_number(&at, UINT64_MAX, &argument->maximum))
		return false;
	argument->is_list = scan_mark(&at, '+');
	return !*at;
}

const char *argument_placeholder(struct arena *arena, const struct argument *argument)
{
	const char *more = argument->is_list || argument->type == &number_set_type ? ",..." : "";

	if (argument->type->placeholder)
		return arena_printf(arena, "%s%s", argument->type->placeholder, more);
	return arena_printf(arena, "<%" PRIu64 "-%" PRIu64 ">%s", argument->minimum,
			    argument->maximum, more);
}

bool argument_format(const struct argument *argument, const struct value *value, struct text *out)
{
	return argument->type->format(argument, value, out);
}

static bool values_add(struct values *values, struct value value)
{
	if (values->count == VALUES_LIMIT)
		return false;
	values->items = message_grow(values->arena, values->items, values->count, sizeof(value));
	values->items[values->count++] = value;
	return true;
}

bool values_add_number(struct values *values, uint64_t number)
{
	return values_add(values, (struct value){ .number = number });
}

bool values_add_bytes(struct values *values, const void *bytes, size_t size)
{
	void *copy = arena_allocate(values->arena, size + 1);

	if (size)
		memcpy(copy, bytes, size);
	return values_add(values, (struct value){ .bytes = copy, .size = size });
}

bool values_add_message(struct values *values, const ProtobufCMessage *message)
{
	ProtobufCBinaryData packed = message_pack(values->arena, message);

	return values_add(values, (struct value){ .bytes = packed.data, .size = packed.len });
}

bool scan_number(const char **text, uint64_t maximum, uint64_t *number)
{
	const char *at = *text;
	uint64_t sum = 0;

	for (; isdigit((unsigned char)*at); at++)
		if (__builtin_mul_overflow(sum, 10, &sum) ||
		    __builtin_add_overflow(sum, *at - '0', &sum))
			return false;
	if (at == *text || sum > maximum)
		return false;
	*text = at;
	*number = sum;
	return true;
}

bool scan_mark(const char **text, char mark)
{
	const char *at = *text + strspn(*text, " ");

	if (*at != mark)
		return false;
	at++;
	*text = at + strspn(at, " ");
	return true;
}
