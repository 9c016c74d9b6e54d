/*
 * config/engine/origins.h - which line of a file set each part of a configuration.
 */
#pragma once

#include "config/engine/field.h"
#include "lib/hash.h"

struct origins {
	struct hash_table table;
	struct arena arena;
	unsigned int line; /* The one being applied. */
};

void origins_init(struct origins *origins);
void origins_free(struct origins *origins);
/* The current line set this field, or with NULL, made the message. `origins` may be NULL. */
void origins_record(struct origins *origins, const ProtobufCMessage *message,
		    const field_descriptor *field);
/* Give each message that no line made, such as an inherited one, the line of the one around it. */
void origins_spread(struct origins *origins, const ProtobufCMessage *message, unsigned int line);
/* The field's line, or else the message's, or else 0. */
unsigned int origins_find(const struct origins *origins, const ProtobufCMessage *message,
			  const field_descriptor *field);
