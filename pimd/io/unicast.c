#include "pimd/io/unicast.h"

#include <errno.h>
#include <unistd.h>

#include "lib/fault.h"
#include "lib/inet_socket.h"
#include "lib/vrf_socket.h"

#define SOCKET_FAULT "pim-socket"
#define READ_BUDGET  64
#define QUEUE_BYTES  (4 << 20)

struct unicast_socket {
	LIST_ENTRY(unicast_socket) link;
	struct unicast_sockets *sockets;
	struct vrf_name vrf;
	enum ip_family family;
	struct event *event;
};

union packet_information {
	struct cmsghdr header;
	char room[CMSG_SPACE(sizeof(struct in6_pktinfo))];
};

static struct unicast_socket *find(const struct unicast_sockets *sockets, const char *vrf,
				   enum ip_family family)
{
	struct unicast_socket *each;

	LIST_FOREACH(each, &sockets->open, link)
		if (each->family == family && strcmp(each->vrf.text, vrf) == 0)
			break;
	return each;
}

/* Linux gives an IPv4 packet with its header, and an IPv6 one without. False if none was waiting.
 */
static bool receive_one(const struct unicast_socket *self, int descriptor)
{
	uint8_t bytes[UINT16_MAX];
	union packet_information control;
	union socket_address from;
	struct msghdr message = { &from, sizeof(from), &(struct iovec){ bytes, sizeof(bytes) },
				  1,	 &control,     sizeof(control),
				  0 };
	ssize_t size = recvmsg(descriptor, &message, 0);

	if (size < 0)
		return false;
	struct datagram datagram = { socket_address_ip(&from), .protocol = IPPROTO_PIM,
				     .payload = cursor_over(bytes, size) };

	if (self->family == IP_V6 && CMSG_FIRSTHDR(&message))
		datagram.destination =
			ip_from_bytes(CMSG_DATA(&control.header), sizeof(struct in6_addr));
	else if (!datagram_decode_packet(datagram.payload, &datagram))
		return true;
	pim_receive_unicast(self->sockets->router, self->vrf.text, &datagram);
	return true;
}

static void on_readable(evutil_socket_t descriptor, short what UNUSED, void *self)
{
	for (int i = 0; i < READ_BUDGET && receive_one(self, descriptor); i++)
		continue;
}

static void open_socket(struct unicast_sockets *sockets, const char *vrf, enum ip_family family,
			const char *subject)
{
	const struct daemon *daemon = sockets->daemon;
	int descriptor =
		vrf_socket(daemon->run_directory, vrf, family == IP_V6 ? AF_INET6 : AF_INET,
			   SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_PIM);

	if (descriptor < 0) {
		fault_raise(daemon->bus, SOCKET_FAULT, subject,
			    "No register can be sent or heard: %s", strerror(errno));
		return;
	}
	socket_prefer(descriptor, SOL_SOCKET, SO_RCVBUFFORCE, QUEUE_BYTES);
	if (family == IP_V6)
		socket_prefer(descriptor, IPPROTO_IPV6, IPV6_RECVPKTINFO, 1);
	else
		socket_prefer(descriptor, IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT);

	struct unicast_socket *self = NEW(struct unicast_socket);

	*self = (struct unicast_socket){ .sockets = sockets,
					 .vrf = vrf_name(vrf),
					 .family = family };
	self->event = loop_watch(daemon->loop, descriptor, on_readable, self);
	LIST_INSERT_HEAD(&sockets->open, self, link);
}

void unicast_listen(struct unicast_sockets *sockets, const char *vrf, enum ip_family family,
		    bool wanted)
{
	struct unicast_socket *self = find(sockets, vrf, family);
	char *subject = xasprintf("%s ipv%d", *vrf ? vrf : "default", family);

	fault_clear(sockets->daemon->bus, SOCKET_FAULT, subject);
	if (wanted)
		open_socket(sockets, vrf, family, subject);
	free(subject);
	if (!self)
		return;
	int descriptor = event_get_fd(self->event);

	event_free(self->event);
	close(descriptor);
	LIST_REMOVE(self, link);
	free(self);
}

static size_t choose_source(union packet_information *control, const struct ip_address *source)
{
	bool is_ipv6 = source->family == IP_V6;
	size_t size = is_ipv6 ? sizeof(struct in6_pktinfo) : sizeof(struct in_pktinfo);

	control->header = (struct cmsghdr){ .cmsg_len = CMSG_LEN(size),
					    .cmsg_level = is_ipv6 ? IPPROTO_IPV6 : IPPROTO_IP,
					    .cmsg_type = is_ipv6 ? IPV6_PKTINFO : IP_PKTINFO };
	memcpy(control->room + CMSG_LEN(is_ipv6 ? offsetof(struct in6_pktinfo, ipi6_addr)
						: offsetof(struct in_pktinfo, ipi_spec_dst)),
	       source->bytes, ip_size(source));
	return CMSG_SPACE(size);
}

bool unicast_send(const struct unicast_sockets *sockets, const char *vrf,
		  const struct datagram *datagram)
{
	const struct unicast_socket *self = find(sockets, vrf, datagram->source.family);
	union socket_address to = socket_address_make(&datagram->destination, 0, 0);
	union packet_information control = { .room = { 0 } };
	struct iovec payload = { (void *)datagram->payload.at, datagram->payload.left };
	struct msghdr message = { &to, sizeof(to), &payload,
				  1,   &control,   choose_source(&control, &datagram->source),
				  0 };

	return self && sendmsg(event_get_fd(self->event), &message, 0) >= 0;
}
