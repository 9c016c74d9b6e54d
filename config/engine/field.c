/*
 * config/engine/field.c - see field.h.
 *
 * protobuf-c marks presence in three ways: a count for a repeated field, a pointer that is not the
 * default for a string or message, and a flag for the rest.
 */
#include "config/engine/field.h"

#include <string.h>

#include "lib/interface.h"

static size_t item_size(const field_descriptor *field)
{
	switch (field->type) {
	case PROTOBUF_C_TYPE_UINT64:
		return sizeof(uint64_t);
	case PROTOBUF_C_TYPE_STRING:
	case PROTOBUF_C_TYPE_MESSAGE:
		return sizeof(void *);
	case PROTOBUF_C_TYPE_BYTES:
		return sizeof(ProtobufCBinaryData);
	default:
		return sizeof(uint32_t);
	}
}

static bool is_pointer(const field_descriptor *field)
{
	return field->type == PROTOBUF_C_TYPE_STRING || field->type == PROTOBUF_C_TYPE_MESSAGE;
}

bool field_is_repeated(const field_descriptor *field)
{
	return field->label == PROTOBUF_C_LABEL_REPEATED;
}

static void *member(const ProtobufCMessage *message, const field_descriptor *field)
{
	return (char *)message + field->offset;
}

static void *quantifier(const ProtobufCMessage *message, const field_descriptor *field)
{
	return (char *)message + field->quantifier_offset;
}

static void *item_at(const ProtobufCMessage *message, const field_descriptor *field, size_t index)
{
	if (!field_is_repeated(field))
		return member(message, field);
	return *(char **)member(message, field) + index * item_size(field);
}

size_t field_count(const ProtobufCMessage *message, const field_descriptor *field)
{
	const void *pointer;

	if (field_is_repeated(field))
		return *(size_t *)quantifier(message, field);
	if (!is_pointer(field))
		return *(protobuf_c_boolean *)quantifier(message, field) != 0;
	pointer = *(void **)member(message, field);
	return pointer && pointer != field->default_value;
}

struct value field_get(struct arena *arena, const ProtobufCMessage *message,
		       const field_descriptor *field, size_t index)
{
	void *item = item_at(message, field, index);
	ProtobufCBinaryData data;

	switch (field->type) {
	case PROTOBUF_C_TYPE_UINT64:
		return (struct value){ .number = *(uint64_t *)item };
	case PROTOBUF_C_TYPE_STRING:
		return (struct value){ .bytes = *(char **)item, .size = strlen(*(char **)item) };
	case PROTOBUF_C_TYPE_MESSAGE:
		data = message_pack(arena, *(ProtobufCMessage **)item);
		return (struct value){ .bytes = data.data, .size = data.len };
	case PROTOBUF_C_TYPE_BYTES:
		data = *(ProtobufCBinaryData *)item;
		return (struct value){ .bytes = data.data, .size = data.len };
	default:
		return (struct value){ .number = *(uint32_t *)item };
	}
}

static void write_item(void *item, const field_descriptor *field, const struct value *value)
{
	switch (field->type) {
	case PROTOBUF_C_TYPE_UINT64:
		*(uint64_t *)item = value->number;
		break;
	case PROTOBUF_C_TYPE_STRING:
		*(char **)item = xstrdup(value->bytes);
		break;
	case PROTOBUF_C_TYPE_MESSAGE:
		*(void **)item = must_allocate(protobuf_c_message_unpack(
			field->descriptor, NULL, value->size, value->bytes));
		break;
	case PROTOBUF_C_TYPE_BYTES:
		*(ProtobufCBinaryData *)item =
			(ProtobufCBinaryData){ value->size, xmemdup(value->bytes, value->size) };
		break;
	default:
		*(uint32_t *)item = value->number;
	}
}

static void free_item(void *item, const field_descriptor *field)
{
	if (field->type == PROTOBUF_C_TYPE_STRING)
		free(*(char **)item);
	else if (field->type == PROTOBUF_C_TYPE_MESSAGE)
		protobuf_c_message_free_unpacked(*(ProtobufCMessage **)item, NULL);
	else if (field->type == PROTOBUF_C_TYPE_BYTES)
		free(((ProtobufCBinaryData *)item)->data);
}

int field_compare(const field_descriptor *field, const struct value *left,
		  const struct value *right)
{
	int order;

	if (field->type == PROTOBUF_C_TYPE_STRING) {
		order = interface_name_compare(left->bytes, right->bytes);
		return order ? order : strcmp(left->bytes, right->bytes);
	}
	if (left->size != right->size)
		return COMPARE(left->size, right->size);
	if (left->size)
		return memcmp(left->bytes, right->bytes, left->size);
	return COMPARE(left->number, right->number);
}

static int compare_item(const ProtobufCMessage *message, const field_descriptor *field,
			size_t index, const void *value)
{
	struct arena arena = { 0 };
	struct value item = field_get(&arena, message, field, index);
	int order = field_compare(field, &item, value);

	arena_free(&arena);
	return order;
}

static int compare_child(const ProtobufCMessage *message, const field_descriptor *field,
			 size_t index, const void *wanted)
{
	const ProtobufCMessage *child = field_child(message, field, index);
	const struct key *key = wanted;
	int order = 0;

	for (size_t i = 0; !order && i < key->count; i++) {
		const field_descriptor *part = &child->descriptor->fields[i];
		bool is_set = field_count(child, part);

		order = is_set && key->values[i] ? compare_item(child, part, 0, key->values[i])
						 : COMPARE(is_set, key->values[i] != NULL);
	}
	return order;
}

/* Unlike bsearch(), this also tells where something absent belongs. */
static bool search(const ProtobufCMessage *message, const field_descriptor *field,
		   __typeof__(compare_item) *compare, const void *wanted, size_t *index)
{
	size_t low = 0, high = field_count(message, field);

	while (low < high) {
		size_t middle = low + (high - low) / 2;
		int order = compare(message, field, middle, wanted);

		if (!order) {
			*index = middle;
			return true;
		}
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	*index = low;
	return false;
}

bool field_holds(const ProtobufCMessage *message, const field_descriptor *field,
		 const struct value *value)
{
	size_t index;

	return search(message, field, compare_item, value, &index);
}

/* Room for one more item. NULL if the field is full. */
static void *open_slot(ProtobufCMessage *message, const field_descriptor *field, size_t index)
{
	size_t count = field_count(message, field), size = item_size(field), room = 1;
	char **items = member(message, field);

	if (!field_is_repeated(field)) {
		if (!is_pointer(field))
			*(protobuf_c_boolean *)quantifier(message, field) = true;
		return member(message, field);
	}
	if (count >= LIST_LIMIT)
		return NULL;
	/* No capacity is stored, but realloc() has nothing to do while the size stays the same. */
	while (room <= count)
		room *= 2;
	*items = xreallocarray(*items, room, size);
	memmove(*items + (index + 1) * size, *items + index * size, (count - index) * size);
	*(size_t *)quantifier(message, field) = count + 1;
	return *items + index * size;
}

bool field_put(ProtobufCMessage *message, const field_descriptor *field, const struct value *value)
{
	size_t index;
	void *slot;

	if (search(message, field, compare_item, value, &index))
		return true;
	if (!field_is_repeated(field))
		field_clear(message, field);
	slot = open_slot(message, field, index);
	if (slot)
		write_item(slot, field, value);
	return slot != NULL;
}

static void restore_default(ProtobufCMessage *message, const field_descriptor *field)
{
	void *item = member(message, field);

	if (is_pointer(field)) {
		*(const void **)item = field->default_value;
		return;
	}
	*(protobuf_c_boolean *)quantifier(message, field) = false;
	if (field->default_value)
		memcpy(item, field->default_value, item_size(field));
	else if (field->type == PROTOBUF_C_TYPE_ENUM) /* A new message has the first value. */
		*(int *)item =
			((const ProtobufCEnumDescriptor *)field->descriptor)->values[0].value;
	else
		memset(item, 0, item_size(field));
}

void field_remove_at(ProtobufCMessage *message, const field_descriptor *field, size_t index)
{
	char *item = item_at(message, field, index);
	size_t left = field_count(message, field) - 1, size = item_size(field);

	free_item(item, field);
	if (!field_is_repeated(field)) {
		restore_default(message, field);
		return;
	}
	memmove(item, item + size, (left - index) * size);
	*(size_t *)quantifier(message, field) = left;
	if (!left) {
		free(item);
		*(void **)member(message, field) = NULL;
	}
}

void field_remove(ProtobufCMessage *message, const field_descriptor *field,
		  const struct value *value)
{
	size_t index;

	if (search(message, field, compare_item, value, &index))
		field_remove_at(message, field, index);
}

void field_clear(ProtobufCMessage *message, const field_descriptor *field)
{
	for (size_t left = field_count(message, field); left > 0; left--)
		field_remove_at(message, field, left - 1);
}

ProtobufCMessage *field_child(const ProtobufCMessage *message, const field_descriptor *field,
			      size_t index)
{
	return *(ProtobufCMessage **)item_at(message, field, index);
}

bool field_find_child(const ProtobufCMessage *message, const field_descriptor *field,
		      const struct key *key, size_t *index)
{
	return search(message, field, compare_child, key, index);
}

ProtobufCMessage *field_ensure_child(ProtobufCMessage *message, const field_descriptor *field,
				     const struct key *key)
{
	const ProtobufCMessageDescriptor *type = field->descriptor;
	ProtobufCMessage **slot;
	size_t index;

	if (field_find_child(message, field, key, &index))
		return field_child(message, field, index);
	slot = open_slot(message, field, index);
	if (!slot)
		return NULL;
	*slot = xcalloc(1, type->sizeof_message);
	protobuf_c_message_init(type, *slot);
	for (size_t i = 0; i < key->count; i++)
		if (key->values[i])
			field_put(*slot, &type->fields[i], key->values[i]);
	return *slot;
}

bool fields_are_empty(const ProtobufCMessage *message, size_t key_count)
{
	for (size_t i = key_count; i < message->descriptor->n_fields; i++)
		if (field_count(message, &message->descriptor->fields[i]))
			return false;
	return true;
}

void fields_inherit(ProtobufCMessage *target, const ProtobufCMessage *source)
{
	struct arena arena = { 0 };

	for (size_t i = 0; i < source->descriptor->n_fields; i++) {
		const field_descriptor *field = &source->descriptor->fields[i];
		size_t count = field_count(source, field);

		if (!field_count(target, field)) {
			for (size_t item = 0; item < count; item++) {
				struct value value = field_get(&arena, source, field, item);

				write_item(open_slot(target, field, item), field, &value);
			}
		} else if (count && field->type == PROTOBUF_C_TYPE_MESSAGE &&
			   !field_is_repeated(field)) {
			fields_inherit(field_child(target, field, 0),
				       field_child(source, field, 0));
		}
	}
	arena_free(&arena);
}
