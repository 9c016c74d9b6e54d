#include "bgpd/io/discovery.h"

#include <errno.h>
#include <event2/event.h>
#include <netinet/icmp6.h>
#include <string.h>
#include <unistd.h>

#include "bgpd/io/socket.h"
#include "lib/log.h"

/* Only a packet that no router has passed on still has this. */
#define ON_LINK_HOP_LIMIT 255

static void on_readable(int descriptor, UNUSED short events, void *context)
{
	struct discovery *discovery = context;
	struct nd_router_advert advertisement;
	union socket_address from;
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
	struct msghdr message = {
		.msg_name = &from,
		.msg_namelen = sizeof(from),
		.msg_iov = &(struct iovec){ &advertisement, sizeof(advertisement) },
		.msg_iovlen = 1,
		.msg_control = control,
		.msg_controllen = sizeof(control),
	};
	int hop_limit;

	if (recvmsg(descriptor, &message, 0) != sizeof(advertisement) || !CMSG_FIRSTHDR(&message))
		return;
	memcpy(&hop_limit, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof(hop_limit));

	struct bgp_endpoint router = socket_endpoint(&from);

	if (hop_limit == ON_LINK_HOP_LIMIT && advertisement.nd_ra_code == 0)
		bgp_discovered(discovery->bgp, &router);
}

static bool open_socket(struct discovery *discovery)
{
	int descriptor = socket(AF_INET6, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_ICMPV6);
	struct icmp6_filter filter;

	if (descriptor < 0) {
		log_warning("discovery-failed", "no ICMPv6 socket: %s", strerror(errno));
		return false;
	}
	ICMP6_FILTER_SETBLOCKALL(&filter);
	ICMP6_FILTER_SETPASS(ND_ROUTER_ADVERT, &filter);
	setsockopt(descriptor, IPPROTO_ICMPV6, ICMP6_FILTER, &filter, sizeof(filter));
	socket_prefer(descriptor, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, ON_LINK_HOP_LIMIT);
	socket_prefer(descriptor, IPPROTO_IPV6, IPV6_MULTICAST_LOOP, 0);
	socket_prefer(descriptor, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, 1);
	discovery->readable = loop_watch(discovery->loop, descriptor, on_readable, discovery);
	return true;
}

void discovery_advertise(struct discovery *discovery, uint32_t ifindex)
{
	struct nd_router_advert advertisement = { .nd_ra_type = ND_ROUTER_ADVERT };
	struct bgp_endpoint all_nodes = { { IP_V6, { 0xff, 0x02, [15] = 1 } }, ifindex };
	union socket_address to = socket_address_of(&all_nodes, 0);

	if (!discovery->readable && !open_socket(discovery))
		return;
	if (sendto(event_get_fd(discovery->readable), &advertisement, sizeof(advertisement), 0,
		   &to.any, sizeof(to)) < 0)
		log_debug("discovery-failed", "device %u: %s", ifindex, strerror(errno));
}

void discovery_close(struct discovery *discovery)
{
	if (!discovery->readable)
		return;

	int descriptor = event_get_fd(discovery->readable);

	event_free(discovery->readable);
	close(descriptor);
}
