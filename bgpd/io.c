/*
 * bgpd/io.c - TCP sockets.
 *
 * A socket is read once in each turn of the loop, so a neighbour with a million routes to tell
 * delays no other, and no timer, by more than one buffer's worth.
 */
#include "bgpd/io.h"

#include <errno.h>
#include <event2/listener.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "lib/log.h"

#define READ_SIZE (64 << 10)
/* Data that waits in the kernel can no longer be overtaken by a newer change, so keep it short. */
#define UNSENT_LIMIT	   (256 << 10)
#define REST_AFTER_FAILURE SECONDS(1)

struct bgp_io {
	struct loop *loop;
	struct bgp *bgp;
	struct evconnlistener *listener;
	struct timer rest;
	uint8_t input[READ_SIZE];
};

struct tcp_socket {
	struct bgp_io *io;
	struct bgp_connection *connection;
	int descriptor;
	bool connecting;
	struct event *readable;
	struct event *writable;
};

union socket_address {
	struct sockaddr any;
	struct sockaddr_in ipv4;
	struct sockaddr_in6 ipv6;
};

static union socket_address to_socket_address(const struct ip_address *address, uint16_t port)
{
	union socket_address result = { .ipv6 = { .sin6_port = htons(port) } };

	result.any.sa_family = address->family == IP_V4 ? AF_INET : AF_INET6;
	if (address->family == IP_V4)
		memcpy(&result.ipv4.sin_addr, address->bytes, 4);
	else
		memcpy(&result.ipv6.sin6_addr, address->bytes, 16);
	return result;
}

static struct ip_address from_socket_address(const union socket_address *address)
{
	if (address->any.sa_family == AF_INET)
		return ip_from_bytes(&address->ipv4.sin_addr, 4);
	if (IN6_IS_ADDR_V4MAPPED(&address->ipv6.sin6_addr))
		return ip_from_bytes(&address->ipv6.sin6_addr.s6_addr[12], 4);
	return ip_from_bytes(&address->ipv6.sin6_addr, 16);
}

/* The session works without any of these options, and some do not apply to every family. */
static void set_option(int descriptor, int level, int name, int value)
{
	setsockopt(descriptor, level, name, &value, sizeof(value));
}

static void tune(int descriptor)
{
	set_option(descriptor, IPPROTO_IP, IP_TOS, IPTOS_CLASS_CS6);
	set_option(descriptor, IPPROTO_IPV6, IPV6_TCLASS, IPTOS_CLASS_CS6);
	set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
	set_option(descriptor, IPPROTO_TCP, TCP_NOTSENT_LOWAT, UNSENT_LIMIT);
}

/* Close a descriptor without losing the error that made us give it up. */
static void abandon(int descriptor)
{
	int error = errno;

	close(descriptor);
	errno = error;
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
	tcp->connecting = false;
	tcp->readable = loop_watch(tcp->io->loop, tcp->descriptor, on_readable, tcp);
	bgp_connected(tcp->connection);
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

static void *tcp_connect(void *context, struct bgp_connection *connection,
			 const struct ip_address *source, const struct ip_address *destination)
{
	union socket_address local = to_socket_address(source, 0);
	union socket_address remote = to_socket_address(destination, BGP_PORT);
	int descriptor =
		socket(remote.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (descriptor < 0)
		return NULL;
	tune(descriptor);
	if ((source->family != IP_NONE && bind(descriptor, &local.any, sizeof(local)) < 0) ||
	    (connect(descriptor, &remote.any, sizeof(remote)) < 0 && errno != EINPROGRESS)) {
		abandon(descriptor);
		return NULL;
	}

	struct tcp_socket *tcp = tcp_new(context, descriptor);

	tcp->connection = connection;
	tcp->connecting = true;
	event_add(tcp->writable, NULL);
	return tcp;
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
	struct ip_address remote = from_socket_address((union socket_address *)from);
	struct tcp_socket *tcp = tcp_new(io, descriptor);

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
static int open_listener(enum ip_family family)
{
	struct ip_address any = { .family = family };
	union socket_address local = to_socket_address(&any, BGP_PORT);
	int descriptor = socket(local.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (descriptor < 0)
		return -1;
	set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);
	set_option(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 0);
	tune(descriptor);
	if (bind(descriptor, &local.any, sizeof(local)) < 0 || listen(descriptor, SOMAXCONN) < 0) {
		abandon(descriptor);
		return -1;
	}
	return descriptor;
}

struct bgp_io *bgp_io_new(struct loop *loop)
{
	int descriptor = open_listener(IP_V6);

	if (descriptor < 0 && errno == EAFNOSUPPORT)
		descriptor = open_listener(IP_V4);
	if (descriptor < 0)
		return NULL;

	struct bgp_io *io = NEW(struct bgp_io);

	io->loop = loop;
	io->listener = must_allocate(
		evconnlistener_new(loop_base(loop), on_accept, io,
				   LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, descriptor));
	evconnlistener_set_error_cb(io->listener, on_accept_failure);
	timer_init(&io->rest, loop_clock(loop), end_rest);
	return io;
}

struct bgp_transport bgp_io_transport(struct bgp_io *io)
{
	return (struct bgp_transport){ tcp_connect, tcp_send, tcp_close, io };
}

void bgp_io_serve(struct bgp_io *io, struct bgp *bgp)
{
	io->bgp = bgp;
}

void bgp_io_free(struct bgp_io *io)
{
	timer_stop(&io->rest);
	evconnlistener_free(io->listener);
	free(io);
}
