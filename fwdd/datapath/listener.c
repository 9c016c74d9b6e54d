/*
 * fwdd/datapath/listener.c - read a port's frames in batches, as they were on the wire.
 */
#include "fwdd/datapath/listener.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>

#include "fwdd/datapath/virtio.h"
#include "fwdd/pipeline/wire.h"
#include "fwdd/software/software.h"
#include "lib/memory.h"

#define BATCH_SIZE  32
#define QUEUE_BYTES (4 << 20)

struct slot {
	struct virtio_net_hdr virtio;
	struct iovec parts[2];
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct tpacket_auxdata))];
};

struct receive_batch {
	struct receiver *receiver;
	struct mmsghdr messages[BATCH_SIZE];
	struct slot slots[BATCH_SIZE];
	/* Apart from the slots, so that only the pages that frames reach are ever touched. */
	_Alignas(8) uint8_t buffers[BATCH_SIZE][FRAME_LIMIT];
};

struct listener {
	struct receive_batch *batch;
	struct event *event;
	int descriptor;
	uint32_t port;
};

static void prepare_slot(struct receive_batch *batch, int index)
{
	struct slot *slot = &batch->slots[index];

	slot->parts[0] = (struct iovec){ &slot->virtio, sizeof(slot->virtio) };
	slot->parts[1] = (struct iovec){ batch->buffers[index] + VLAN_TAG_SIZE,
					 FRAME_LIMIT - VLAN_TAG_SIZE };
	batch->messages[index].msg_hdr = (struct msghdr){
		.msg_iov = slot->parts,
		.msg_iovlen = ARRAY_SIZE(slot->parts),
		.msg_control = slot->control,
		.msg_controllen = sizeof(slot->control),
	};
}

struct receive_batch *receive_batch_new(struct receiver *receiver)
{
	struct receive_batch *batch = NEW(struct receive_batch);

	batch->receiver = receiver;
	for (int i = 0; i < BATCH_SIZE; i++)
		prepare_slot(batch, i);
	return batch;
}

/* Linux takes the outermost VLAN tag out of a frame, and reports it on the side. */
static void restore_tag(struct frame *frame, uint8_t *bytes, const struct msghdr *message)
{
	const struct cmsghdr *control = CMSG_FIRSTHDR(message);
	const struct tpacket_auxdata *side = control ? (const void *)CMSG_DATA(control) : NULL;

	if (!side || !(side->tp_status & TP_STATUS_VLAN_VALID))
		return;
	frame->bytes = frame_push_tag(bytes, side->tp_vlan_tpid, side->tp_vlan_tci);
	frame->size += VLAN_TAG_SIZE;
	if (frame->offload.checksum_start)
		frame->offload.checksum_start += VLAN_TAG_SIZE;
}

static void deliver(const struct listener *listener, int index)
{
	struct receive_batch *batch = listener->batch;
	const struct mmsghdr *message = &batch->messages[index];
	const struct slot *slot = &batch->slots[index];
	struct frame frame = { slot->parts[1].iov_base, message->msg_len - sizeof(slot->virtio),
			       offload_from_virtio(&slot->virtio) };

	if (message->msg_hdr.msg_flags & MSG_TRUNC) {
		batch->receiver->drops[DROP_OFFLOAD]++;
		return;
	}
	restore_tag(&frame, slot->parts[1].iov_base, &message->msg_hdr);
	batch->receiver->receive(batch->receiver, listener->port, &frame);
}

static void read_frames(evutil_socket_t descriptor, UNUSED short what, void *context)
{
	/* A copy, since a frame's callbacks may close this very listener. */
	const struct listener listener = *(struct listener *)context;
	struct receive_batch *batch = listener.batch;
	int count = recvmmsg(descriptor, batch->messages, BATCH_SIZE, 0, NULL);

	/* This is how Linux drops a frame that a virtio header cannot describe. */
	if (count < 0 && errno == EINVAL)
		batch->receiver->drops[DROP_OFFLOAD]++;
	for (int i = 0; i < count; i++) {
		deliver(&listener, i);
		prepare_slot(batch, i);
	}
}

static bool enable(int descriptor, int option)
{
	return setsockopt(descriptor, SOL_PACKET, option, &(int){ 1 }, sizeof(int)) == 0;
}

struct listener *listener_open(struct loop *loop, struct receive_batch *batch, uint32_t port,
			       uint32_t ifindex)
{
	int descriptor = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	int queue = QUEUE_BYTES;
	struct sockaddr_ll address = { .sll_family = AF_PACKET,
				       .sll_protocol = network16(ETH_P_ALL),
				       .sll_ifindex = ifindex };

	if (descriptor < 0)
		return NULL;
	if (setsockopt(descriptor, SOL_SOCKET, SO_RCVBUFFORCE, &queue, sizeof(queue)) != 0)
		setsockopt(descriptor, SOL_SOCKET, SO_RCVBUF, &queue, sizeof(queue));
	if (!enable(descriptor, PACKET_VNET_HDR) || !enable(descriptor, PACKET_AUXDATA) ||
	    !enable(descriptor, PACKET_IGNORE_OUTGOING) ||
	    bind(descriptor, (struct sockaddr *)&address, sizeof(address)) != 0) {
		close(descriptor);
		return NULL;
	}

	struct listener *listener = NEW(struct listener);

	*listener = (struct listener){ batch, loop_watch(loop, descriptor, read_frames, listener),
				       descriptor, port };
	return listener;
}

void listener_close(struct listener *listener)
{
	listener_count_drops(listener);
	event_free(listener->event);
	close(listener->descriptor);
	free(listener);
}

void listener_count_drops(struct listener *listener)
{
	struct tpacket_stats since_last;
	socklen_t size = sizeof(since_last);

	if (getsockopt(listener->descriptor, SOL_PACKET, PACKET_STATISTICS, &since_last, &size) ==
	    0)
		listener->batch->receiver->drops[DROP_QUEUE_FULL] += since_last.tp_drops;
}
