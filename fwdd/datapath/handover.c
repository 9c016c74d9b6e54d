/*
 * fwdd/datapath/handover.c - the TAP device by which eBPF hands frames to the software path.
 */
#include "fwdd/datapath/handover.h"

#include <errno.h>
#include <fcntl.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/if_link.h>
#include <linux/if_tun.h>

#include "fwdd/pipeline/wire.h"
#include "fwdd/software/software.h"
#include "lib/memory.h"

#define QUEUE_LIMIT	4096
#define FRAMES_PER_TURN 64
/* Too small for IPv6, so Linux keeps quiet on the device. Redirected frames ignore it. */
#define SILENT_MTU 68

struct handover {
	struct receiver *receiver;
	struct event *event;
	int descriptor;
	uint32_t ifindex;
	_Alignas(8) uint8_t buffer[FRAME_LIMIT + VLAN_TAG_SIZE];
};

static void read_frames(evutil_socket_t descriptor, UNUSED short what, void *context)
{
	struct handover *handover = context;
	const struct ethernet_header *ethernet = (const void *)handover->buffer;

	for (int i = 0; i < FRAMES_PER_TURN; i++) {
		ssize_t size = read(descriptor, handover->buffer, sizeof(handover->buffer));

		if (size < 0) {
			/* Somebody has deleted the device, and it would stay readable for ever. */
			if (errno == EBADFD)
				event_del(handover->event);
			return;
		}
		if ((size_t)size < sizeof(*ethernet) + VLAN_TAG_SIZE ||
		    ethernet->type != network16(ETHER_VLAN))
			continue;

		uint32_t port = frame_tag(handover->buffer);
		struct frame frame = {
			.bytes = memmove(handover->buffer + VLAN_TAG_SIZE, ethernet,
					 offsetof(struct ethernet_header, type)),
			.size = size - VLAN_TAG_SIZE,
		};

		handover->receiver->receive(handover->receiver, port, &frame);
	}
}

/* Returns the device's ifindex, or 0. */
static uint32_t make_device(int descriptor)
{
	struct ifreq request = { .ifr_name = "weftcpu%d", .ifr_flags = IFF_TAP | IFF_NO_PI };
	int control = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	bool made = ioctl(descriptor, TUNSETIFF, &request) == 0;

	request.ifr_mtu = SILENT_MTU;
	made = made && ioctl(control, SIOCSIFMTU, &request) == 0;
	/* Only the machine's own root may lengthen the queue, and the default will do. */
	request.ifr_qlen = QUEUE_LIMIT;
	if (made)
		ioctl(control, SIOCSIFTXQLEN, &request);
	request.ifr_flags = IFF_UP | IFF_NOARP;
	made = made && ioctl(control, SIOCSIFFLAGS, &request) == 0;
	close(control);
	return made ? if_nametoindex(request.ifr_name) : 0;
}

struct handover *handover_open(struct loop *loop, struct receiver *receiver)
{
	int descriptor = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);

	if (descriptor < 0)
		return NULL;

	uint32_t ifindex = make_device(descriptor);

	if (!ifindex) {
		close(descriptor);
		return NULL;
	}

	struct handover *handover = NEW(struct handover);

	handover->receiver = receiver;
	handover->descriptor = descriptor;
	handover->ifindex = ifindex;
	handover->event = loop_watch(loop, descriptor, read_frames, handover);
	return handover;
}

void handover_close(struct handover *handover)
{
	event_free(handover->event);
	close(handover->descriptor);
	free(handover);
}

uint32_t handover_ifindex(const struct handover *handover)
{
	return handover->ifindex;
}

void handover_count_drops(struct handover *handover)
{
	struct ifaddrs *devices;

	if (getifaddrs(&devices) != 0)
		return;
	for (const struct ifaddrs *device = devices; device; device = device->ifa_next) {
		const struct sockaddr_ll *link = (const void *)device->ifa_addr;
		const struct rtnl_link_stats *statistics = device->ifa_data;

		if (link && link->sll_family == AF_PACKET && statistics &&
		    (uint32_t)link->sll_ifindex == handover->ifindex)
			handover->receiver->drops[DROP_QUEUE_FULL] = statistics->tx_dropped;
	}
	freeifaddrs(devices);
}
