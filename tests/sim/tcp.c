/*
 * tests/sim/tcp.c - each socket's timer carries what that socket has to say: a SYN, bytes or a FIN.
 */
#include "tests/sim/tcp.h"

#include <string.h>

#include "lib/text.h"

#define RETRANSMISSION SECONDS(1)
#define WINDOW_PROBE   MILLISECONDS(200)

enum phase { CALLING, ANSWERED, OPEN };

struct tcp_socket {
	LIST_ENTRY(tcp_socket) link;
	struct tcp_host *host;
	struct ip_address remote;
	struct tcp_socket *peer; /* NULL while calling, and once the other end is gone. */
	void *owner;		 /* NULL once closed. */
	enum phase phase;
	bool wants_room;
	struct text unsent;
	struct timer timer;
};

static void transmit_soon(struct tcp_socket *socket)
{
	timer_start_within(&socket->timer, socket->host->network->latency);
}

static void destroy(struct tcp_socket *socket)
{
	if (socket->peer)
		socket->peer->peer = NULL;
	timer_stop(&socket->timer);
	text_free(&socket->unsent);
	LIST_REMOVE(socket, link);
	free(socket);
}

static struct tcp_host *find_reachable(const struct tcp_host *from, const struct ip_address *to)
{
	const struct tcp_network *network = from->network;
	struct tcp_host *host;

	if (network->reaches && (!network->reaches(network->context, &from->address, to) ||
				 !network->reaches(network->context, to, &from->address)))
		return NULL;
	LIST_FOREACH(host, &network->hosts, link)
		if (ip_equal(&host->address, to))
			return from->dead || host->dead ? NULL : host;
	return NULL;
}

static void report_closed(struct tcp_socket *socket, const char *reason)
{
	if (socket && socket->owner)
		socket->host->handlers->closed(socket->owner, reason);
}

static void transmit(struct timer *timer);

static struct tcp_socket *socket_new(struct tcp_host *host, const struct ip_address *remote)
{
	struct tcp_socket *socket = NEW(struct tcp_socket);

	socket->host = host;
	socket->remote = *remote;
	timer_init(&socket->timer, host->network->clock, transmit);
	LIST_INSERT_HEAD(&host->network->sockets, socket, link);
	return socket;
}

static void deliver_call(struct tcp_socket *socket, struct tcp_host *host)
{
	struct tcp_socket *accepted = socket_new(host, &socket->host->address);

	if (host->handlers)
		accepted->owner =
			host->handlers->accept(host->context, accepted, &socket->host->address);
	if (!accepted->owner) {
		destroy(accepted);
		report_closed(socket, "Connection refused");
		return;
	}
	accepted->phase = OPEN;
	accepted->peer = socket;
	socket->peer = accepted;
	socket->phase = ANSWERED;
	transmit_soon(socket);
	host->handlers->connected(accepted->owner);
}

/* The receiver may do anything, even close both ends, so the socket is settled first. */
static void deliver_bytes(struct tcp_socket *socket)
{
	struct text *unsent = &socket->unsent;
	struct random *dice = &socket->host->network->dice;
	size_t size =
		random_below(dice, 3) ? unsent->length : 1 + random_below(dice, unsent->length);
	void *piece = xmemdup(unsent->bytes, size);

	memmove(unsent->bytes, unsent->bytes + size, unsent->length - size);
	text_truncate(unsent, unsent->length - size);
	transmit_soon(socket);
	if (socket->peer->owner)
		socket->peer->host->handlers->received(socket->peer->owner, piece, size);
	free(piece);
}

static void deliver_close(struct tcp_socket *socket)
{
	struct tcp_socket *peer = socket->peer;

	destroy(socket);
	report_closed(peer, "closed by the neighbor");
}

static void transmit(struct timer *timer)
{
	struct tcp_socket *socket = CONTAINER_OF(timer, struct tcp_socket, timer);
	struct tcp_host *target = find_reachable(socket->host, &socket->remote);
	bool has_bytes = socket->unsent.length > 0;

	if (!socket->owner && !socket->peer) {
		destroy(socket);
	} else if (!target) {
		timer_start(timer, RETRANSMISSION);
	} else if (socket->phase == CALLING) {
		deliver_call(socket, target);
	} else if (socket->phase == ANSWERED && socket->owner) {
		socket->phase = OPEN;
		socket->host->handlers->connected(socket->owner);
	} else if (has_bytes && !socket->peer) {
		report_closed(socket, "Connection reset by peer");
	} else if (has_bytes &&
		   (target->deaf || (socket->peer->phase != OPEN && socket->peer->owner))) {
		timer_start(timer, target->deaf ? WINDOW_PROBE : target->network->latency);
	} else if (has_bytes) {
		deliver_bytes(socket);
	} else if (!socket->owner) {
		deliver_close(socket);
	} else if (socket->wants_room) {
		socket->wants_room = false;
		socket->host->handlers->writable(socket->owner);
	}
}

struct tcp_socket *tcp_connect(struct tcp_host *host, const struct ip_address *to, void *owner)
{
	struct tcp_socket *socket = socket_new(host, to);

	socket->owner = owner;
	transmit_soon(socket);
	return socket;
}

size_t tcp_send(struct tcp_socket *socket, const void *bytes, size_t size)
{
	size_t window = socket->host->network->window;
	size_t taken = MIN(size, window - MIN(window, socket->unsent.length));

	text_append_bytes(&socket->unsent, bytes, taken);
	socket->wants_room |= taken < size;
	transmit_soon(socket);
	return taken;
}

void tcp_close(struct tcp_socket *socket)
{
	socket->owner = NULL;
	if (socket->host->dead)
		destroy(socket);
	else
		transmit_soon(socket);
}

struct tcp_host *tcp_host_new(struct tcp_network *network, const struct ip_address *address)
{
	struct tcp_host *host = NEW(struct tcp_host);

	host->network = network;
	host->address = *address;
	LIST_INSERT_HEAD(&network->hosts, host, link);
	return host;
}

void tcp_listen(struct tcp_host *host, const struct tcp_handlers *handlers, void *context)
{
	host->handlers = handlers;
	host->context = context;
}

struct tcp_network *tcp_network_new(struct clock *clock, uint64_t seed)
{
	struct tcp_network *network = NEW(struct tcp_network);

	network->latency = 100;
	network->window = 64 << 10;
	network->clock = clock;
	network->dice.state = seed;
	return network;
}

void tcp_network_free(struct tcp_network *network)
{
	struct tcp_socket *socket, *next_socket;
	struct tcp_host *host, *next_host;

	LIST_FOREACH_SAFE(socket, &network->sockets, link, next_socket)
		destroy(socket);
	LIST_FOREACH_SAFE(host, &network->hosts, link, next_host)
		free(host);
	free(network);
}
