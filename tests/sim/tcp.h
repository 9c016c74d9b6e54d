/*
 * tests/sim/tcp.h - a stand-in for TCP between simulated hosts, on a virtual clock.
 *
 * Bytes arrive whole and in order, but cut into pieces at seeded places. A sender is held to a
 * window. Between hosts that cannot reach each other, what is sent waits. A host listens on one
 * port, and is called back only from the clock. The fields may be changed at any time.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "lib/address.h"
#include "lib/clock.h"
#include "lib/random.h"

struct tcp_socket;

/* `owner` is what tcp_connect() was given, or what accept() returned. */
struct tcp_handlers {
	/* NULL refuses the connection. Otherwise connected() follows. */
	void *(*accept)(void *context, struct tcp_socket *socket, const struct ip_address *remote);
	void (*connected)(void *owner);
	void (*received)(void *owner, const void *bytes, size_t size);
	void (*writable)(void *owner);
	/* The owner must call tcp_close(). */
	void (*closed)(void *owner, const char *reason);
};

struct tcp_host {
	bool deaf; /* It reads nothing, so its peers' windows fill. */
	bool dead; /* Nothing reaches it or leaves it, and its peers never learn of a close. */

	struct tcp_network *network;
	struct ip_address address;
	const struct tcp_handlers *handlers;
	void *context;
	LIST_ENTRY(tcp_host) link;
};

struct tcp_network {
	microseconds latency;
	size_t window;
	/* Optional: whether packets get from one address to the other. */
	bool (*reaches)(void *context, const struct ip_address *from, const struct ip_address *to);
	void *context;

	struct clock *clock;
	struct random dice;
	LIST_HEAD(, tcp_host) hosts;
	LIST_HEAD(, tcp_socket) sockets;
};

/* With a latency of 100 microseconds and a window of 64 KB. */
struct tcp_network *tcp_network_new(struct clock *clock, uint64_t seed);
/* Also frees its hosts and sockets. */
void tcp_network_free(struct tcp_network *network);

/* It refuses connections until it listens. */
struct tcp_host *tcp_host_new(struct tcp_network *network, const struct ip_address *address);
/* NULL handlers stop the listening. Close the host's sockets first. */
void tcp_listen(struct tcp_host *host, const struct tcp_handlers *handlers, void *context);

struct tcp_socket *tcp_connect(struct tcp_host *host, const struct ip_address *to, void *owner);
/* Returns how much was taken. If not all, writable() follows. */
size_t tcp_send(struct tcp_socket *socket, const void *bytes, size_t size);
/* What has been sent is still delivered. */
void tcp_close(struct tcp_socket *socket);
