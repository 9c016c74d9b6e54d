/*
 * lib/ipc/bus.h - publishing and subscribing to the objects of proto/state.proto.
 *
 * Each process has one bus, holding what it has published and what it has received. A bus does
 * no I/O: links (bus_link.h) copy objects between it and the hub, which is fwdd's bus.
 *
 * Publishers declare and subscribers see differences. Publishing what is already there costs no
 * message, and neither side notices a reconnection except by the objects that really changed.
 * An object is identified by its publisher, its kind and its `key` field. Changes to different
 * objects may arrive in any order, and a change may be overtaken by a newer one.
 */
#pragma once

#include "lib/clock.h"
#include "lib/message.h"
#include "proto/state.pb-c.h"

/* A set of kinds: BUS_KIND(ROUTE) | BUS_KIND(INTERFACE). */
#define BUS_KIND(name) (UINT64_C(1) << WEFT__OBJECT__KIND_##name)
#define BUS_ALL_KINDS  UINT64_MAX

/* How long the objects of a lost publisher stay in force if it does not converge again. */
#define BUS_STALE_HOLD SECONDS(300)

struct bus;

/*
 * A change to another publisher's object. The messages last only for the call. Their key is
 * present, but any program can publish, so their values need checking like any other input.
 */
struct bus_change {
	const char *publisher;
	const Weft__Object *before; /* NULL if the object is new. */
	const Weft__Object *after;  /* NULL if it is gone. */
	const Weft__Object *object; /* Whichever of the two exists, for its kind and key. */
};

struct bus_subscriber {
	uint64_t kinds;
	/* May publish and withdraw. */
	void (*changed)(void *context, const struct bus_change *change);
	/* Optional: a peer's snapshot is complete, and what it left out has been removed. */
	void (*synchronized)(void *context, const char *peer);
	void *context;
};

struct bus *bus_new(struct clock *clock, const char *name);
/* Free the links first. */
void bus_free(struct bus *bus);
/* Subscribe before any link is made. The subscription lasts as long as the bus. */
void bus_subscribe(struct bus *bus, struct bus_subscriber subscriber);

/*
 * Take any message that is a member of Object: bus_publish(bus, &route.base). Both say whether
 * anything changed.
 */
bool bus_publish(struct bus *bus, const ProtobufCMessage *message);
/* Only the key need be filled in. Withdrawing what was never published is harmless. */
bool bus_withdraw(struct bus *bus, const ProtobufCMessage *message);

/*
 * Send an event, such as a frame: a member of Object that has no key and is not kept. It passes
 * between the hub and a client only, whose subscribers see it as a new object. False if no peer
 * wants its kind, or one has too many waiting.
 */
bool bus_send(struct bus *bus, const ProtobufCMessage *message);

/*
 * Declare a whole set afresh: after bus_begin_refresh(), publish all that should exist of these
 * kinds, and bus_end_refresh() withdraws the rest. For sets that are cheap to recompute.
 */
void bus_begin_refresh(struct bus *bus, uint64_t kinds);
void bus_end_refresh(struct bus *bus, uint64_t kinds);

/*
 * Say that what has been published is complete. Until then, the objects of this publisher's
 * previous run stay in force; afterwards, those that it has not repeated are removed.
 */
void bus_converged(struct bus *bus);

/* Visit the objects of these kinds, ours and received, as if new. The visitor must not publish. */
void bus_visit(struct bus *bus, uint64_t kinds,
	       void (*visit)(void *context, const struct bus_change *change), void *context);
/* The same for those that have this message's kind and key, of which each publisher may have one.
 */
void bus_visit_key(struct bus *bus, const ProtobufCMessage *message,
		   void (*visit)(void *context, const struct bus_change *change), void *context);
