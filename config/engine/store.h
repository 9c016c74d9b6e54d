/*
 * config/engine/store.h - making a matched line true of a configuration.
 */
#pragma once

#include "config/engine/match.h"
#include "config/engine/origins.h"

typedef VECTOR(ProtobufCMessage *) message_vector;

struct store {
	Weft__Config *config;
	struct origins *origins; /* May be NULL. */
	struct arena *arena;
	const char *failure; /* Why the line was refused, in the arena. */
};

/* Apply the line, or its negation, to the message of its mode. */
void store_line(struct store *store, ProtobufCMessage *message, const struct match *match);
/* Add the messages of the block that this line opened. False if one of them is gone. */
bool store_find_block(ProtobufCMessage *message, const struct match *match, message_vector *found);
