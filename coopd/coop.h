/*
 * coopd/coop.h - the endpoint directory, as a leaf or as an oracle. It does no I/O.
 *
 * Each leaf's claims in each shard form a set that only that leaf changes, and that carries a
 * stamp. Whoever holds a newer stamp for a set replaces all of it. So there are no tombstones,
 * and an oracle that missed a withdrawal cannot bring the endpoint back. doc/coop-protocol.md is
 * the specification.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "lib/operation.h"
#include "proto/config/config.pb-c.h"

#define COOP_PORT 7467

struct coop;
struct coop_session;

/* Byte streams whose other end has proved who it is. None of these calls back into the core. */
struct coop_transport {
	/* NULL, with errno set, on failure. Otherwise coop_connected() or coop_closed() follows. */
	void *(*connect)(void *context, struct coop_session *session,
			 const struct ip_address *source, const struct ip_address *destination);
	/* Returns how much was taken. If not all, coop_writable() follows. */
	size_t (*send)(void *socket, const void *bytes, size_t size);
	void (*close)(void *socket);
	void *context;
};

/* Keeps the list of an oracle's leaves, for coop_await_leaf() after a restart. */
struct coop_roster {
	void (*save)(void *context, const struct ip_address *leaves, size_t count);
	void *context;
};

struct coop *coop_new(struct clock *clock, struct bus *bus, struct coop_transport transport,
		      struct coop_roster roster);
void coop_free(struct coop *coop);
/* The message must stay valid until the next call has returned. */
void coop_configure(struct coop *coop, const Weft__Config *config);
/* After the first configuration: stay out of sync for a while, until this leaf has reported. */
void coop_await_leaf(struct coop *coop, const struct ip_address *leaf);
/* A leaf that stops on purpose withdraws its claims, so that they do not wait for its lease. */
void coop_say_goodbye(struct coop *coop);

/* NULL refuses the call. Otherwise coop_connected() must follow. */
struct coop_session *coop_accept(struct coop *coop, void *socket, const struct ip_address *remote);
/* A call that failed to prove who it is. */
void coop_count_stranger(struct coop *coop);
void coop_connected(struct coop_session *session);
void coop_received(struct coop_session *session, const void *bytes, size_t size);
void coop_writable(struct coop_session *session);
/* The socket is closed later, from a timer. */
void coop_closed(struct coop_session *session, const char *reason);

extern const struct operation coop_operations[];
