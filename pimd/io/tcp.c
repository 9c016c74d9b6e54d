#include "pimd/io/tcp.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <unistd.h>

#include "lib/fault.h"
#include "lib/inet_socket.h"
#include "lib/vrf_socket.h"
#include "pimd/wire/msdp.h"

#define LISTEN_FAULT "msdp-socket"
#define BACKLOG	     16
/* Two whole caches, if each source has an RP of its own. */
#define UNSENT_LIMIT (8U << 20)

struct msdp_listener {
	LIST_ENTRY(msdp_listener) link;
	struct msdp_sockets *sockets;
	struct vrf_name vrf;
	struct evconnlistener *events;
};

static void on_readable(struct bufferevent *connection, void *peer)
{
	uint8_t bytes[16384];
	size_t size = bufferevent_read(connection, bytes, sizeof(bytes));

	/* The peer may close the connection, so any rest is asked for first. */
	if (evbuffer_get_length(bufferevent_get_input(connection)) > 0)
		bufferevent_trigger(connection, EV_READ, BEV_TRIG_DEFER_CALLBACKS);
	if (size > 0)
		msdp_received(peer, cursor_over(bytes, size));
}

static void on_event(struct bufferevent *connection UNUSED, short what, void *peer)
{
	if (what & BEV_EVENT_CONNECTED)
		msdp_connected(peer);
	else
		msdp_closed(peer,
			    what & BEV_EVENT_EOF ? "it closed the connection" : strerror(errno));
}

static struct bufferevent *wrap(const struct msdp_sockets *sockets, int descriptor)
{
	socket_tune_session(descriptor);
	return must_allocate(
		bufferevent_socket_new(loop_base(sockets->daemon->loop), descriptor,
				       BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS));
}

static void serve(struct bufferevent *connection, struct msdp_peer *peer)
{
	bufferevent_setcb(connection, on_readable, NULL, on_event, peer);
	bufferevent_enable(connection, EV_READ);
}

/* -1, with errno set, on failure. */
static int open_bound(const struct msdp_sockets *sockets, const char *vrf,
		      const struct ip_address *address, uint16_t port)
{
	int descriptor = vrf_socket(sockets->daemon->run_directory, vrf, AF_INET,
				    SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	union socket_address local = socket_address_make(address, port, 0);

	if (descriptor < 0)
		return -1;
	socket_prefer(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);
	if (bind(descriptor, &local.any, sizeof(local)) == 0 &&
	    (!port || listen(descriptor, BACKLOG) == 0))
		return descriptor;
	socket_abandon(descriptor);
	return -1;
}

static void *connect_to(void *sockets, struct msdp_peer *peer, const char *vrf,
			const struct ip_address *from, const struct ip_address *to)
{
	int descriptor = open_bound(sockets, vrf, from, 0);
	union socket_address remote = socket_address_make(to, MSDP_PORT, 0);

	if (descriptor < 0)
		return NULL;
	struct bufferevent *connection = wrap(sockets, descriptor);

	serve(connection, peer);
	if (bufferevent_socket_connect(connection, &remote.any, sizeof(remote)) == 0)
		return connection;
	bufferevent_free(connection);
	return NULL;
}

static void on_call(struct evconnlistener *events UNUSED, evutil_socket_t descriptor,
		    struct sockaddr *from, int size UNUSED, void *context)
{
	const struct msdp_listener *listener = context;
	struct ip_address remote = socket_address_ip((const union socket_address *)from);
	struct bufferevent *connection = wrap(listener->sockets, descriptor);
	struct msdp_peer *peer =
		msdp_accept(listener->sockets->msdp, listener->vrf.text, connection, &remote);

	if (!peer) {
		bufferevent_free(connection);
		return;
	}
	serve(connection, peer);
	msdp_connected(peer);
}

static void start_listening(struct msdp_sockets *sockets, const char *vrf)
{
	int descriptor =
		open_bound(sockets, vrf, &(struct ip_address){ .family = IP_V4 }, MSDP_PORT);

	if (descriptor < 0) {
		fault_raise(sockets->daemon->bus, LISTEN_FAULT, *vrf ? vrf : "default",
			    "No MSDP peer can call: %s", strerror(errno));
		return;
	}
	struct msdp_listener *listener = NEW(struct msdp_listener);

	*listener = (struct msdp_listener){ .sockets = sockets, .vrf = vrf_name(vrf) };
	listener->events = must_allocate(
		evconnlistener_new(loop_base(sockets->daemon->loop), on_call, listener,
				   LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, descriptor));
	LIST_INSERT_HEAD(&sockets->listeners, listener, link);
}

static void listen_in(void *context, const char *vrf, bool wanted)
{
	struct msdp_sockets *sockets = context;
	struct msdp_listener *listener, *next;

	fault_clear(sockets->daemon->bus, LISTEN_FAULT, *vrf ? vrf : "default");
	LIST_FOREACH_SAFE(listener, &sockets->listeners, link, next) {
		if (strcmp(listener->vrf.text, vrf) != 0)
			continue;
		evconnlistener_free(listener->events);
		LIST_REMOVE(listener, link);
		free(listener);
	}
	if (wanted)
		start_listening(sockets, vrf);
}

static bool send_bytes(void *connection, struct cursor bytes)
{
	return evbuffer_get_length(bufferevent_get_output(connection)) < UNSENT_LIMIT &&
	       bufferevent_write(connection, bytes.at, bytes.left) == 0;
}

static void close_connection(void *connection)
{
	bufferevent_free(connection);
}

struct msdp_transport msdp_sockets_transport(struct msdp_sockets *sockets)
{
	return (struct msdp_transport){ listen_in, connect_to, send_bytes, close_connection,
					sockets };
}
