/*
 * lib/ipc/bus_private.h - what a bus offers to its links.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "lib/ipc/publisher.h"
#include "lib/ipc/store.h"
#include "lib/vector.h"

struct bus {
	struct clock *clock;
	struct store store;
	struct publisher *self;
	LIST_HEAD(, publisher) publishers;
	LIST_HEAD(, bus_link) links;
	VECTOR(struct bus_subscriber) subscribers;
	uint64_t subscribed_kinds;
	bool converged;
	struct arena packing; /* For our own objects, on their way into the store. */
};

/* Find or make a publisher. `via` is NULL for a peer. It lasts while it has references. */
struct publisher *bus_publisher(struct bus *bus, const char *name, struct publisher *via);

/* Take in a peer's change, decoding it in `arena`. False if it is malformed. */
bool bus_accept(struct publisher *publisher, ProtobufCBinaryData packed, bool removed,
		struct arena *arena);
/* The same for an event. */
bool bus_accept_event(struct publisher *peer, ProtobufCBinaryData packed, struct arena *arena);
/* One of our own messages as a member of Object. */
Weft__Object bus_wrap(const ProtobufCMessage *message);

/* Mark all that came by this peer as stale, and start its hold. */
void bus_peer_lost(struct publisher *peer);
/* Remove what is still stale, and tell the subscribers. */
void bus_peer_synchronized(struct publisher *peer);
/* Remove all that came by this peer. */
void bus_peer_left(struct publisher *peer);
