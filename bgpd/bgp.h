/*
 * bgpd/bgp.h - the BGP speaker, as its daemon and the simulator see it.
 *
 * The speaker does no I/O. It learns the time from a clock, exchanges objects over a bus, and
 * reaches its neighbours through a transport, which stands for TCP.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "lib/key_chain.h"
#include "lib/operation.h"
#include "proto/config/config.pb-c.h"

#define BGP_PORT 179

struct bgp;
struct bgp_connection;

struct bgp_endpoint {
	struct ip_address address;
	uint32_t ifindex; /* For a link-local address. */
};

/* What guards one connection. */
struct bgp_protection {
	uint8_t ttl;
	uint8_t least_ttl;     /* Of the segments that are accepted (RFC 5082). */
	struct key_secret key; /* For TCP-MD5 (RFC 2385), unless it is empty. */
};

struct bgp_key {
	struct ip_prefix callers;
	struct key_secret secret;
};

/* A `socket` is whatever the transport likes. None of these may call back into the speaker. */
struct bgp_transport {
	/*
	 * Begin to connect, from any address if `source` is IP_NONE. bgp_connected() or
	 * bgp_closed() follows. NULL, with errno set, if it fails at once.
	 */
	void *(*connect)(void *context, struct bgp_connection *connection,
			 const struct ip_address *source, const struct bgp_endpoint *destination,
			 const struct bgp_protection *protection);
	/* For a connection that has arrived. False if it cannot be guarded so. */
	bool (*protect)(void *socket, const struct bgp_protection *protection);
	/* Returns how much was taken. If not all, bgp_writable() or bgp_closed() follows. */
	size_t (*send)(void *socket, const void *bytes, size_t size);
	/* Called once for every socket, also after bgp_closed(). Nothing follows it. */
	void (*close)(void *socket);
	/* Answer these callers only if they sign. Replaces the last list. False with errno set. */
	bool (*require_keys)(void *context, const struct bgp_key *keys, size_t count);
	/* Tell a link our link-local address, with a router advertisement. */
	void (*introduce)(void *context, uint32_t ifindex);
	/* Make the transport of a tenant's speaker. False with errno set. */
	bool (*enter_vrf)(void *context, const char *vrf, struct bgp *speaker,
			  struct bgp_transport *transport);
	/* Free such a transport, once it has no socket. */
	void (*leave_vrf)(void *context);
	void *context;
};

/* Subscribes to the bus, so make the bus's link afterwards. */
struct bgp *bgp_new(struct clock *clock, struct bus *bus, uint64_t seed,
		    struct bgp_transport transport);
/* Before the first configuration: an earlier run died, and its routes are still in force. */
void bgp_note_restart(struct bgp *bgp);
/* Says goodbye to the neighbours. The bus must deliver nothing afterwards. */
void bgp_free(struct bgp *bgp);
/* Keeps no pointer into the message. */
void bgp_configure(struct bgp *bgp, const Weft__Config *config);

/* The `show` and `clear` commands. Their subject is the speaker. */
extern const struct operation bgp_operations[];

/* A connection has arrived. Call bgp_connected() next; or, if it is NULL, close the socket. */
struct bgp_connection *bgp_accept(struct bgp *bgp, void *socket, const struct bgp_endpoint *remote);
/* A router has advertised itself on a link. */
void bgp_discovered(struct bgp *bgp, const struct bgp_endpoint *router);

/* News from the transport. Each may close the socket before it returns. */
void bgp_connected(struct bgp_connection *connection, const struct ip_address *local);
void bgp_received(struct bgp_connection *connection, const void *bytes, size_t size);
void bgp_writable(struct bgp_connection *connection);
void bgp_closed(struct bgp_connection *connection, const char *reason);
