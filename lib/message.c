#include "lib/message.h"

#include <string.h>

static void *allocate_in_arena(void *arena, size_t size)
{
	return arena_allocate(arena, size);
}

static void leave_in_arena(void *arena UNUSED, void *allocation UNUSED)
{
}

void *message_new(struct arena *arena, const ProtobufCMessageDescriptor *type)
{
	void *message = arena_allocate(arena, type->sizeof_message);

	protobuf_c_message_init(type, message);
	return message;
}

ProtobufCBinaryData message_pack(struct arena *arena, const ProtobufCMessage *message)
{
	ProtobufCBinaryData packed = { .len = protobuf_c_message_get_packed_size(message) };

	packed.data = arena_allocate(arena, packed.len);
	protobuf_c_message_pack(message, packed.data);
	return packed;
}

void *message_unpack(struct arena *arena, const ProtobufCMessageDescriptor *type, const void *bytes,
		     size_t size)
{
	ProtobufCAllocator allocator = { allocate_in_arena, leave_in_arena, arena };

	return protobuf_c_message_unpack(type, &allocator, size, bytes);
}

void *message_copy(struct arena *arena, const ProtobufCMessage *message)
{
	struct arena scratch = { 0 };
	ProtobufCBinaryData packed = message_pack(&scratch, message);
	void *copy = message_unpack(arena, message->descriptor, packed.data, packed.len);

	arena_free(&scratch);
	return copy;
}

bool message_equal(const ProtobufCMessage *left, const ProtobufCMessage *right)
{
	if (!left || !right)
		return left == right;

	/* protobuf-c writes fields in a fixed order, so equal messages have equal bytes. */
	struct arena scratch = { 0 };
	ProtobufCBinaryData one = message_pack(&scratch, left);
	ProtobufCBinaryData other = message_pack(&scratch, right);
	bool equal = one.len == other.len && memcmp(one.data, other.data, one.len) == 0;

	arena_free(&scratch);
	return equal;
}

void *message_grow(struct arena *arena, void *items, size_t count, size_t item_size)
{
	/* The capacity is implied: the smallest power of two that holds `count`. */
	if (!powerof2(count))
		return items;
	void *larger = arena_allocate(arena, MAX(2 * count, 1) * item_size);

	return count > 0 ? memcpy(larger, items, count * item_size) : larger;
}

ProtobufCBinaryData ip_to_field(const struct ip_address *address)
{
	return (ProtobufCBinaryData){ .len = ip_size(address), .data = (uint8_t *)address->bytes };
}

ProtobufCBinaryData mac_to_field(const struct mac_address *mac)
{
	return (ProtobufCBinaryData){ .len = sizeof(mac->bytes), .data = (uint8_t *)mac->bytes };
}

Weft__Prefix prefix_to_field(const struct ip_prefix *prefix)
{
	Weft__Prefix field = WEFT__PREFIX__INIT;

	field.address = ip_to_field(&prefix->address);
	field.length = prefix->length;
	return field;
}

struct ip_address ip_from_field(ProtobufCBinaryData field)
{
	return ip_from_bytes(field.data, field.len);
}

struct mac_address mac_from_field(ProtobufCBinaryData field)
{
	struct mac_address mac = { 0 };

	if (field.len == sizeof(mac.bytes))
		memcpy(mac.bytes, field.data, field.len);
	return mac;
}

struct ip_prefix prefix_from_field(const Weft__Prefix *field)
{
	if (!field)
		return (struct ip_prefix){ 0 };
	struct ip_address address = ip_from_field(field->address);

	if (field->length > 8 * ip_size(&address))
		return (struct ip_prefix){ 0 };
	return (struct ip_prefix){ .address = address, .length = field->length };
}
