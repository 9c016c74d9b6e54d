/*
 * lib/ipc/bus_link.h - one end of a connection between a bus and its hub, without the I/O.
 *
 * The transport pulls batches only while it has room, which is all the back-pressure there is:
 * what has not been pulled waits in the bus's own store, where a newer change replaces it.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "proto/ipc.pb-c.h"

#define BUS_NAME_LIMIT 64
/* A batch is closed once it holds this many bytes of objects. */
#define BUS_BATCH_SIZE 32768
/* While this many bytes of events wait for a peer, further ones are refused. */
#define BUS_EVENT_LIMIT (1U << 20)

enum bus_role { BUS_CLIENT, BUS_HUB };

struct bus_link;

struct bus_transport {
	/* Called from the clock, once for any number of changes: pull batches, if there is room. */
	void (*ready)(void *context);
	void *context;
};

/* The greeting that this end sends. */
Weft__Hello bus_link_hello(const struct bus *bus, enum bus_role role);
/* NULL if the peer's name is empty, too long, or ours. Free any other link to that name first. */
struct bus_link *bus_link_new(struct bus *bus, enum bus_role role, const Weft__Hello *peer,
			      struct bus_transport transport);
/* The peer's objects become stale. NULL is allowed. */
void bus_link_free(struct bus_link *link);

const char *bus_link_peer(const struct bus_link *link);
/* The peer is too far behind. Close the connection; it catches up from a new snapshot. */
bool bus_link_overrun(const struct bus_link *link);
/* The next batch to send, built in `arena`, or NULL. */
const Weft__Batch *bus_link_pull(struct bus_link *link, struct arena *arena);
/* False if the batch is malformed. */
bool bus_link_receive(struct bus_link *link, const Weft__Batch *batch);
