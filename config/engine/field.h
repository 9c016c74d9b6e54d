/*
 * config/engine/field.h - reading and writing any field of a configuration, by its descriptor.
 *
 * Every part of a message is allocated with malloc(), as protobuf-c's own unpacking does it.
 * Repeated fields are kept sorted, so equal configurations are equal messages.
 */
#pragma once

#include "config/types/type.h"

/* The most entries that one repeated field may hold. */
#define LIST_LIMIT 100000
/* The most fields that make up a key. */
#define KEY_LIMIT 8

typedef ProtobufCFieldDescriptor field_descriptor;

/* The first fields of a repeated message. NULL stands for one that is not set. */
struct key {
	const struct value *values[KEY_LIMIT];
	size_t count;
};

bool field_is_repeated(const field_descriptor *field);
/* Of a field that is not repeated, 1 if it is set. */
size_t field_count(const ProtobufCMessage *message, const field_descriptor *field);
/* It points into the message, or into the arena. */
struct value field_get(struct arena *arena, const ProtobufCMessage *message,
		       const field_descriptor *field, size_t index);
int field_compare(const field_descriptor *field, const struct value *left,
		  const struct value *right);
bool field_holds(const ProtobufCMessage *message, const field_descriptor *field,
		 const struct value *value);

/* Replace the value, or add it to a repeated field. False if that is full. */
bool field_put(ProtobufCMessage *message, const field_descriptor *field, const struct value *value);
void field_remove(ProtobufCMessage *message, const field_descriptor *field,
		  const struct value *value);
void field_remove_at(ProtobufCMessage *message, const field_descriptor *field, size_t index);
void field_clear(ProtobufCMessage *message, const field_descriptor *field);

/* The rest are for fields that hold messages. */
ProtobufCMessage *field_child(const ProtobufCMessage *message, const field_descriptor *field,
			      size_t index);
/* Where the child with this key is, or belongs. A field that is not repeated has an empty key. */
bool field_find_child(const ProtobufCMessage *message, const field_descriptor *field,
		      const struct key *key, size_t *index);
/* Find or make the child. NULL if the field is full. */
ProtobufCMessage *field_ensure_child(ProtobufCMessage *message, const field_descriptor *field,
				     const struct key *key);

/* Is nothing set but the first `key_count` fields? */
bool fields_are_empty(const ProtobufCMessage *message, size_t key_count);
/* Copy from `source` whatever `target` leaves unset, at every depth. */
void fields_inherit(ProtobufCMessage *target, const ProtobufCMessage *source);
