/*
 * bgpd/bgp.h - the BGP speaker, as its daemon and the simulator see it.
 *
 * The speaker does no I/O. It learns the time from a clock, exchanges objects over a bus, and
 * reaches its neighbours through a transport, which stands for TCP.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "lib/operation.h"
#include "proto/config/config.pb-c.h"

#define BGP_PORT 179

struct bgp;
struct bgp_connection;

/* A `socket` is whatever the transport likes. None of these may call back into the speaker. */
struct bgp_transport {
	/*
	 * Begin to connect, from any address if `source` is IP_NONE. bgp_connected() or
	 * bgp_closed() follows. NULL, with errno set, if it fails at once.
	 */
	void *(*connect)(void *context, struct bgp_connection *connection,
			 const struct ip_address *source, const struct ip_address *destination);
	/* Returns how much was taken. If not all, bgp_writable() or bgp_closed() follows. */
	size_t (*send)(void *socket, const void *bytes, size_t size);
	/* Called once for every socket, also after bgp_closed(). Nothing follows it. */
	void (*close)(void *socket);
	void *context;
};

/* Subscribes to the bus, so make the bus's link afterwards. */
struct bgp *bgp_new(struct clock *clock, struct bus *bus, uint64_t seed,
		    struct bgp_transport transport);
/* Says goodbye to the neighbours. The bus must deliver nothing afterwards. */
void bgp_free(struct bgp *bgp);
/* Keeps no pointer into the message. */
void bgp_configure(struct bgp *bgp, const Weft__Config *config);

/* The `show` commands. Their subject is the speaker. */
extern const struct operation bgp_operations[];

/* A connection has arrived. Call bgp_connected() next; or, if it is NULL, close the socket. */
struct bgp_connection *bgp_accept(struct bgp *bgp, void *socket, const struct ip_address *remote);

/* News from the transport. Each may close the socket before it returns. */
void bgp_connected(struct bgp_connection *connection);
void bgp_received(struct bgp_connection *connection, const void *bytes, size_t size);
void bgp_writable(struct bgp_connection *connection);
void bgp_closed(struct bgp_connection *connection, const char *reason);
