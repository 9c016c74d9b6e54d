/*
 * lib/message.h - building, copying and reading protobuf-c messages.
 *
 * Messages live on the stack or in an arena and are never freed one by one.
 */
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "lib/address.h"
#include "lib/arena.h"
#include "proto/address.pb-c.h"

/* A message with its default values. */
void *message_new(struct arena *arena, const ProtobufCMessageDescriptor *type);
/* A deep copy. */
void *message_copy(struct arena *arena, const ProtobufCMessage *message);
/* Deep equality of two messages of one type. NULL equals only NULL. */
bool message_equal(const ProtobufCMessage *left, const ProtobufCMessage *right);
ProtobufCBinaryData message_pack(struct arena *arena, const ProtobufCMessage *message);
/* NULL if the bytes are not such a message. */
void *message_unpack(struct arena *arena, const ProtobufCMessageDescriptor *type, const void *bytes,
		     size_t size);

/* Append a value to a repeated field that has only ever been grown by this macro. */
#define MESSAGE_APPEND(arena, message, field, value)                                           \
	do {                                                                                   \
		(message)->field = message_grow(arena, (message)->field, (message)->n_##field, \
						sizeof(__typeof__(*(message)->field)));        \
		(message)->field[(message)->n_##field] = (value);                              \
		(message)->n_##field++;                                                        \
	} while (0)
void *message_grow(struct arena *arena, void *items, size_t count, size_t item_size);

/* These point into their argument, which must outlive the message. */
ProtobufCBinaryData ip_to_field(const struct ip_address *address);
ProtobufCBinaryData mac_to_field(const struct mac_address *mac);
Weft__Prefix prefix_to_field(const struct ip_prefix *prefix);

/* A field that is absent or malformed gives IP_NONE, or the MAC of all zeros. */
struct ip_address ip_from_field(ProtobufCBinaryData field);
struct mac_address mac_from_field(ProtobufCBinaryData field);
struct ip_prefix prefix_from_field(const Weft__Prefix *field);
