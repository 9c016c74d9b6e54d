#include "bfdd/io/sockets.h"

#include <errno.h>
#include <linux/pkt_sched.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <unistd.h>

#include "bfdd/wire/packet.h"
#include "lib/inet_socket.h"
#include "lib/log.h"

#define FIRST_SOURCE_PORT 49152
#define SOURCE_PORT_COUNT 16384
/* Enough to hear every session before any is judged silent, yet no flood keeps us from sending. */
#define READ_BUDGET	    (2 * BFD_SESSION_LIMIT)
#define RECEIVE_BUFFER_SIZE (4 << 20)
#define NO_SOCKET	    (-1)

struct listener {
	struct bfd_sockets *sockets;
	enum ip_family family;
	uint16_t port;
	struct event *event;
};

struct bfd_sockets {
	struct bfd *bfd;
	struct listener listeners[4];
	int senders[BFD_SESSION_LIMIT];
};

/* Without an address, any of the family. */
static union socket_address socket_address(enum ip_family family, const struct ip_address *address,
					   uint16_t port, uint32_t ifindex)
{
	return socket_address_make(
		address->family == family ? address : &(struct ip_address){ .family = family },
		port, ifindex);
}

static bool set_option(int descriptor, int level, int name, int value)
{
	return setsockopt(descriptor, level, name, &value, sizeof(value)) == 0;
}

static int open_socket(enum ip_family family)
{
	int descriptor = socket(family == IP_V4 ? AF_INET : AF_INET6,
				SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (descriptor >= 0 && family == IP_V6)
		set_option(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 1);
	return descriptor;
}

static bool prepare_sender(int descriptor, const struct bfd_path *path)
{
	bool is_ipv4 = path->peer.family == IP_V4;
	int level = is_ipv4 ? IPPROTO_IP : IPPROTO_IPV6;

	/* These help, but a session can do without them. Nothing reads this socket. */
	set_option(descriptor, level, is_ipv4 ? IP_TOS : IPV6_TCLASS, IPTOS_CLASS_CS6);
	set_option(descriptor, SOL_SOCKET, SO_PRIORITY, TC_PRIO_CONTROL);
	set_option(descriptor, SOL_SOCKET, SO_RCVBUF, 0);

	if (!set_option(descriptor, level, is_ipv4 ? IP_TTL : IPV6_UNICAST_HOPS, BFD_TTL))
		return false;
	/* A single-hop packet must cross its own link, whatever the routes say of the address. */
	return path->multihop ||
	       (set_option(descriptor, SOL_SOCKET, SO_BINDTOIFINDEX, path->ifindex) &&
		set_option(descriptor, SOL_SOCKET, SO_DONTROUTE, 1));
}

/* The port follows from the slot, so that it stays the same over a restart. */
static bool bind_sender(int descriptor, size_t slot, const struct bfd_path *path)
{
	for (size_t offset = slot; offset < SOURCE_PORT_COUNT; offset += BFD_SESSION_LIMIT) {
		union socket_address local = socket_address(
			path->peer.family, &path->local, FIRST_SOURCE_PORT + offset, path->ifindex);

		if (bind(descriptor, &local.any, sizeof(local)) == 0)
			return true;
		if (errno != EADDRINUSE)
			break;
	}
	return false;
}

static void release_sender(void *context, size_t slot)
{
	struct bfd_sockets *sockets = context;

	if (sockets->senders[slot] != NO_SOCKET)
		close(sockets->senders[slot]);
	sockets->senders[slot] = NO_SOCKET;
}

static bool open_sender(struct bfd_sockets *sockets, size_t slot, const struct bfd_path *path)
{
	int descriptor = sockets->senders[slot] = open_socket(path->peer.family);

	if (descriptor != NO_SOCKET && prepare_sender(descriptor, path) &&
	    bind_sender(descriptor, slot, path))
		return true;
	log_debug("socket-failed", "to %s: %s", ip_format(&path->peer).text, strerror(errno));
	release_sender(sockets, slot);
	return false;
}

static bool send_packet(void *context, size_t slot, const struct bfd_path *path,
			struct cursor packet)
{
	struct bfd_sockets *sockets = context;
	uint16_t port = path->multihop ? BFD_MULTIHOP_PORT : BFD_SINGLE_HOP_PORT;
	union socket_address peer =
		socket_address(path->peer.family, &path->peer, port, path->ifindex);

	if (sockets->senders[slot] == NO_SOCKET && !open_sender(sockets, slot, path))
		return false;
	if (sendto(sockets->senders[slot], packet.at, packet.left, 0, &peer.any, sizeof(peer)) >= 0)
		return true;
	log_debug("send-failed", "to %s: %s", ip_format(&path->peer).text, strerror(errno));
	return false;
}

static void read_control(const struct cmsghdr *control, struct bfd_path *path, int *ttl)
{
	bool is_ipv4 = control->cmsg_level == IPPROTO_IP;

	if (control->cmsg_type == (is_ipv4 ? IP_TTL : IPV6_HOPLIMIT)) {
		memcpy(ttl, CMSG_DATA(control), sizeof(*ttl));
	} else if (is_ipv4 && control->cmsg_type == IP_PKTINFO) {
		struct in_pktinfo arrival;

		memcpy(&arrival, CMSG_DATA(control), sizeof(arrival));
		path->ifindex = arrival.ipi_ifindex;
		path->local = ip_from_bytes(&arrival.ipi_addr, sizeof(arrival.ipi_addr));
	} else if (!is_ipv4 && control->cmsg_type == IPV6_PKTINFO) {
		struct in6_pktinfo arrival;

		memcpy(&arrival, CMSG_DATA(control), sizeof(arrival));
		path->ifindex = arrival.ipi6_ifindex;
		path->local = ip_from_bytes(&arrival.ipi6_addr, sizeof(arrival.ipi6_addr));
	}
}

/* False if no packet was waiting. */
static bool receive_one(const struct listener *listener, int descriptor)
{
	uint8_t bytes[BFD_PACKET_LIMIT];
	_Alignas(struct cmsghdr) char
		controls[CMSG_SPACE(sizeof(struct in6_pktinfo)) + CMSG_SPACE(sizeof(int))];
	union socket_address from;
	struct msghdr message = { .msg_name = &from,
				  .msg_namelen = sizeof(from),
				  .msg_iov = &(struct iovec){ bytes, sizeof(bytes) },
				  .msg_iovlen = 1,
				  .msg_control = controls,
				  .msg_controllen = sizeof(controls) };
	ssize_t size = recvmsg(descriptor, &message, 0);
	struct bfd_path path = { .multihop = listener->port == BFD_MULTIHOP_PORT };
	int ttl = 0;

	if (size < 0)
		return false;
	path.peer = socket_address_ip(&from);
	for (struct cmsghdr *control = CMSG_FIRSTHDR(&message); control;
	     control = CMSG_NXTHDR(&message, control))
		read_control(control, &path, &ttl);
	bfd_receive(listener->sockets->bfd, &path, ttl, cursor_over(bytes, size));
	return true;
}

static void on_readable(evutil_socket_t descriptor, short what UNUSED, void *listener)
{
	for (int i = 0; i < READ_BUDGET && receive_one(listener, descriptor); i++)
		continue;
}

static bool prepare_listener(int descriptor, const struct listener *listener)
{
	bool is_ipv4 = listener->family == IP_V4;
	int level = is_ipv4 ? IPPROTO_IP : IPPROTO_IPV6;
	union socket_address local =
		socket_address(listener->family, &(struct ip_address){ 0 }, listener->port, 0);

	if (!set_option(descriptor, SOL_SOCKET, SO_RCVBUFFORCE, RECEIVE_BUFFER_SIZE))
		set_option(descriptor, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER_SIZE);
	return set_option(descriptor, level, is_ipv4 ? IP_PKTINFO : IPV6_RECVPKTINFO, 1) &&
	       set_option(descriptor, level, is_ipv4 ? IP_RECVTTL : IPV6_RECVHOPLIMIT, 1) &&
	       bind(descriptor, &local.any, sizeof(local)) == 0;
}

static bool listen_on(struct loop *loop, struct listener *listener)
{
	int descriptor = open_socket(listener->family);

	if (descriptor < 0 && errno == EAFNOSUPPORT)
		return true; /* A kernel without IPv6. */
	if (descriptor >= 0 && prepare_listener(descriptor, listener)) {
		listener->event = loop_watch(loop, descriptor, on_readable, listener);
		return true;
	}
	log_error("listen-failed", "cannot listen on IPv%d UDP port %u: %s", listener->family,
		  listener->port, strerror(errno));
	if (descriptor >= 0)
		close(descriptor);
	return false;
}

struct bfd_sockets *bfd_sockets_open(struct loop *loop)
{
	struct bfd_sockets *sockets = NEW(struct bfd_sockets);

	*sockets = (struct bfd_sockets){ .listeners = {
						 { sockets, IP_V4, .port = BFD_SINGLE_HOP_PORT },
						 { sockets, IP_V6, .port = BFD_SINGLE_HOP_PORT },
						 { sockets, IP_V4, .port = BFD_MULTIHOP_PORT },
						 { sockets, IP_V6, .port = BFD_MULTIHOP_PORT },
					 } };
	for (size_t slot = 0; slot < BFD_SESSION_LIMIT; slot++)
		sockets->senders[slot] = NO_SOCKET;
	for (size_t i = 0; i < ARRAY_SIZE(sockets->listeners); i++) {
		if (!listen_on(loop, &sockets->listeners[i])) {
			bfd_sockets_close(sockets);
			return NULL;
		}
	}
	return sockets;
}

void bfd_sockets_close(struct bfd_sockets *sockets)
{
	for (size_t i = 0; i < ARRAY_SIZE(sockets->listeners); i++) {
		struct event *event = sockets->listeners[i].event;

		if (event) {
			int descriptor = event_get_fd(event);

			event_free(event);
			close(descriptor);
		}
	}
	for (size_t slot = 0; slot < BFD_SESSION_LIMIT; slot++)
		release_sender(sockets, slot);
	free(sockets);
}

struct bfd_io bfd_sockets_io(struct bfd_sockets *sockets)
{
	return (struct bfd_io){ send_packet, release_sender, sockets };
}

void bfd_sockets_deliver_to(struct bfd_sockets *sockets, struct bfd *bfd)
{
	sockets->bfd = bfd;
}
