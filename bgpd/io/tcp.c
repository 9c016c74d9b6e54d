/*
 * bgpd/io/tcp.c - TCP sockets.
 *
 * A socket is read once in each turn of the loop, so a neighbour with a million routes to tell
 * delays no other, and no timer, by more than one buffer's worth.
 */
#include "bgpd/io/tcp.h"

#include <errno.h>
#include <event2/listener.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "bgpd/io/discovery.h"
#include "bgpd/io/socket.h"
#include "lib/interface.h"
#include "lib/log.h"
#include "lib/vector.h"
#include "lib/vrf_socket.h"

#define READ_SIZE (64 << 10)
/* Data that waits in the kernel can no longer be overtaken by a newer change, so keep it short. */
#define UNSENT_LIMIT	   (256 << 10)
#define REST_AFTER_FAILURE SECONDS(1)

struct bgp_io {
	struct loop *loop;
	const char *run_directory;
	struct vrf_name vrf;
	struct bgp *bgp;
	struct evconnlistener *listener;
	VECTOR(struct bgp_key) keys; /* That the listener has. */
	bool lacks_key;
	struct timer rest;
	struct discovery discovery;
	uint8_t input[READ_SIZE];
};

struct tcp_socket {
	struct bgp_io *io;
	struct bgp_connection *connection;
	int descriptor;
	struct ip_address remote;
	bool connecting;
	struct event *readable;
	struct event *writable;
};

static void tune(int descriptor)
{
	socket_tune_session(descriptor);
	socket_prefer(descriptor, IPPROTO_TCP, TCP_NOTSENT_LOWAT, UNSENT_LIMIT);
}

static void on_readable(int descriptor, UNUSED short events, void *context)
{
	struct tcp_socket *tcp = context;
	ssize_t size = recv(descriptor, tcp->io->input, READ_SIZE, 0);

	if (size > 0)
		bgp_received(tcp->connection, tcp->io->input, size);
	else if (size == 0)
		bgp_closed(tcp->connection, "closed by the neighbor");
	else if (errno != EAGAIN && errno != EINTR)
		bgp_closed(tcp->connection, strerror(errno));
}

static void begin_reading(struct tcp_socket *tcp)
{
	union socket_address address = { 0 };

	getsockname(tcp->descriptor, &address.any, &(socklen_t){ sizeof(address) });

	struct bgp_endpoint local = socket_endpoint(&address);

	tcp->connecting = false;
	tcp->readable = loop_watch(tcp->io->loop, tcp->descriptor, on_readable, tcp);
	bgp_connected(tcp->connection, &local.address);
}

static void on_writable(int descriptor, UNUSED short events, void *context)
{
	struct tcp_socket *tcp = context;
	int error = 0;
	socklen_t size = sizeof(error);

	if (!tcp->connecting)
		bgp_writable(tcp->connection);
	else if (getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &error, &size) < 0 || error)
		bgp_closed(tcp->connection, strerror(error ? error : errno));
	else
		begin_reading(tcp);
}

static struct tcp_socket *tcp_new(struct bgp_io *io, int descriptor)
{
	struct tcp_socket *tcp = NEW(struct tcp_socket);

	tcp->io = io;
	tcp->descriptor = descriptor;
	tcp->writable = must_allocate(
		event_new(loop_base(io->loop), descriptor, EV_WRITE, on_writable, tcp));
	return tcp;
}

static int open_socket(const char *run_directory, const char *vrf, const union socket_address *like)
{
	return vrf_socket(run_directory, vrf, like->any.sa_family,
			  SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

static void *tcp_connect(void *context, struct bgp_connection *connection,
			 const struct ip_address *source, const struct bgp_endpoint *destination,
			 const struct bgp_protection *protection)
{
	union socket_address local =
		socket_address_of(&(struct bgp_endpoint){ .address = *source }, 0);
	union socket_address remote = socket_address_of(destination, BGP_PORT);
	const struct bgp_io *io = context;
	int descriptor = open_socket(io->run_directory, io->vrf.text, &remote);

	if (descriptor < 0)
		return NULL;
	tune(descriptor);
	if (!socket_protect(descriptor, &destination->address, protection) ||
	    (source->family != IP_NONE && bind(descriptor, &local.any, sizeof(local)) < 0) ||
	    (connect(descriptor, &remote.any, sizeof(remote)) < 0 && errno != EINPROGRESS)) {
		socket_abandon(descriptor);
		return NULL;
	}

	struct tcp_socket *tcp = tcp_new(context, descriptor);

	tcp->connection = connection;
	tcp->connecting = true;
	event_add(tcp->writable, NULL);
	return tcp;
}

static bool tcp_protect(void *socket, const struct bgp_protection *protection)
{
	struct tcp_socket *tcp = socket;

	/* If the listener lacks a key, this call may have come in unsigned. */
	if (tcp->io->lacks_key && protection->key.size > 0)
		return false;
	/* Whatever has arrived so far has passed no check of its TTL. */
	if (socket_first_ttl(tcp->descriptor) < protection->least_ttl)
		return false;
	return socket_protect(tcp->descriptor, &tcp->remote, protection);
}

static size_t tcp_send(void *socket, const void *bytes, size_t size)
{
	struct tcp_socket *tcp = socket;
	ssize_t sent = send(tcp->descriptor, bytes, size, MSG_NOSIGNAL);

	/* A broken connection shows itself to the reader. */
	if (sent < (ssize_t)size)
		event_add(tcp->writable, NULL);
	return MAX(sent, 0);
}

static void tcp_close(void *socket)
{
	struct tcp_socket *tcp = socket;

	if (tcp->readable) {
		/* Unread input would turn the close into a reset, and lose our NOTIFICATION. */
		recv(tcp->descriptor, NULL, INT32_MAX, MSG_TRUNC);
		event_free(tcp->readable);
	}
	event_free(tcp->writable);
	close(tcp->descriptor);
	free(tcp);
}

static void on_accept(UNUSED struct evconnlistener *listener, int descriptor, struct sockaddr *from,
		      UNUSED int size, void *context)
{
	struct bgp_io *io = context;
	struct bgp_endpoint remote = socket_endpoint((union socket_address *)from);
	struct tcp_socket *tcp = tcp_new(io, descriptor);

	tcp->remote = remote.address;
	tcp->connection = bgp_accept(io->bgp, tcp, &remote);
	if (tcp->connection)
		begin_reading(tcp);
	else
		tcp_close(tcp);
}

/* With no descriptor to spare, the waiting connection would wake us without end. */
static void on_accept_failure(struct evconnlistener *listener, void *context)
{
	struct bgp_io *io = context;

	log_warning("accept-failed", "%s", strerror(errno));
	evconnlistener_disable(listener);
	timer_start(&io->rest, REST_AFTER_FAILURE);
}

static void end_rest(struct timer *timer)
{
	evconnlistener_enable(CONTAINER_OF(timer, struct bgp_io, rest)->listener);
}

/* An IPv6 socket serves both families. Accepted sockets inherit its options. */
static int open_listener(const char *run_directory, const char *vrf, enum ip_family family)
{
	struct bgp_endpoint any = { .address.family = family };
	union socket_address local = socket_address_of(&any, BGP_PORT);
	int descriptor = open_socket(run_directory, vrf, &local);

	if (descriptor < 0)
		return -1;
	socket_prefer(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);
	socket_prefer(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 0);
	socket_prefer(descriptor, IPPROTO_TCP, TCP_SAVE_SYN, 1);
	/* A caller with TTL security must take our answer to its SYN. */
	socket_prefer(descriptor, IPPROTO_IP, IP_TTL, MAXTTL);
	socket_prefer(descriptor, IPPROTO_IPV6, IPV6_UNICAST_HOPS, MAXTTL);
	tune(descriptor);
	if (bind(descriptor, &local.any, sizeof(local)) < 0 || listen(descriptor, SOMAXCONN) < 0) {
		socket_abandon(descriptor);
		return -1;
	}
	return descriptor;
}

static const struct bgp_key *find_key(const struct bgp_key *keys, size_t count,
				      const struct ip_prefix *callers)
{
	for (size_t i = 0; i < count; i++)
		if (prefix_compare(&keys[i].callers, callers) == 0)
			return &keys[i];
	return NULL;
}

static bool has_key(const struct bgp_io *io, const struct bgp_key *key)
{
	const struct bgp_key *held = find_key(io->keys.items, io->keys.count, &key->callers);

	return held && held->secret.size == key->secret.size &&
	       memcmp(held->secret.bytes, key->secret.bytes, key->secret.size) == 0;
}

/* Calls that wait to be accepted were answered before the newest key, and may be unsigned. */
static void turn_away_waiting_calls(int listener)
{
	int descriptor;

	for (size_t i = 0; i < SOMAXCONN && (descriptor = accept(listener, NULL, NULL)) >= 0; i++)
		close(descriptor);
}

static bool require_keys(void *context, const struct bgp_key *keys, size_t count)
{
	struct bgp_io *io = context;
	int listener = evconnlistener_get_fd(io->listener);
	bool has_new_key = false;
	int error = 0;

	VECTOR_FOR_EACH(held, &io->keys)
		if (!find_key(keys, count, &held->callers))
			socket_set_key(listener, &(struct bgp_key){ .callers = held->callers });
	for (size_t i = 0; i < count; i++)
		has_new_key |= !has_key(io, &keys[i]);
	io->keys.count = 0;
	for (size_t i = 0; i < count; i++) {
		if (socket_set_key(listener, &keys[i]))
			VECTOR_APPEND(&io->keys, keys[i]);
		else
			error = errno;
	}
	if (has_new_key)
		turn_away_waiting_calls(listener);
	io->lacks_key = error != 0;
	errno = error;
	return error == 0;
}

static void introduce(void *context, uint32_t ifindex)
{
	struct bgp_io *io = context;

	discovery_advertise(&io->discovery, ifindex);
}

struct bgp_io *bgp_io_new(struct loop *loop, const char *run_directory, const char *vrf)
{
	int descriptor = open_listener(run_directory, vrf, IP_V6);

	if (descriptor < 0 && errno == EAFNOSUPPORT)
		descriptor = open_listener(run_directory, vrf, IP_V4);
	if (descriptor < 0)
		return NULL;

	struct bgp_io *io = NEW(struct bgp_io);

	io->loop = loop;
	io->run_directory = run_directory;
	io->vrf = vrf_name(vrf);
	io->discovery.loop = loop;
	io->listener = must_allocate(
		evconnlistener_new(loop_base(loop), on_accept, io,
				   LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, descriptor));
	evconnlistener_set_error_cb(io->listener, on_accept_failure);
	timer_init(&io->rest, loop_clock(loop), end_rest);
	return io;
}

static bool enter_vrf(void *context, const char *vrf, struct bgp *speaker,
		      struct bgp_transport *transport)
{
	const struct bgp_io *home = context;
	struct bgp_io *io = bgp_io_new(home->loop, home->run_directory, vrf);

	if (!io)
		return false;
	bgp_io_serve(io, speaker);
	*transport = bgp_io_transport(io);
	return true;
}

static void leave_vrf(void *io)
{
	bgp_io_free(io);
}

struct bgp_transport bgp_io_transport(struct bgp_io *io)
{
	return (struct bgp_transport){
		.connect = tcp_connect,
		.protect = tcp_protect,
		.send = tcp_send,
		.close = tcp_close,
		.require_keys = require_keys,
		.introduce = introduce,
		.enter_vrf = enter_vrf,
		.leave_vrf = leave_vrf,
		.context = io,
	};
}

void bgp_io_serve(struct bgp_io *io, struct bgp *bgp)
{
	io->bgp = bgp;
	io->discovery.bgp = bgp;
}

void bgp_io_free(struct bgp_io *io)
{
	timer_stop(&io->rest);
	discovery_close(&io->discovery);
	VECTOR_FREE(&io->keys);
	evconnlistener_free(io->listener);
	free(io);
}
