/*
 * fwdd/datapath/sender.c - one packet socket that sends on every port, in batches.
 */
#include "fwdd/datapath/sender.h"

#include <sys/socket.h>
#include <unistd.h>

#include <linux/if_packet.h>

#include "fwdd/datapath/virtio.h"
#include "fwdd/software/software.h"
#include "lib/memory.h"

#define BATCH_SIZE  64
#define BATCH_BYTES (2 * FRAME_LIMIT)
#define QUEUE_BYTES (4 << 20)

struct sender {
	int descriptor;
	uint64_t *failed;
	struct timer flush;
	unsigned int count;
	size_t used;
	struct mmsghdr messages[BATCH_SIZE];
	struct sockaddr_ll addresses[BATCH_SIZE];
	struct iovec parts[BATCH_SIZE];
	uint8_t bytes[BATCH_BYTES];
};

static void flush(struct timer *timer)
{
	struct sender *sender = CONTAINER_OF(timer, struct sender, flush);

	for (unsigned int done = 0; done < sender->count;) {
		int sent = sendmmsg(sender->descriptor, sender->messages + done,
				    sender->count - done, 0);

		*sender->failed += sent <= 0;
		done += MAX(sent, 1);
	}
	sender->count = 0;
	sender->used = 0;
}

struct sender *sender_open(struct clock *clock, uint32_t mark, uint64_t *failed)
{
	int descriptor = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	int queue = QUEUE_BYTES;

	if (descriptor < 0)
		return NULL;
	if (setsockopt(descriptor, SOL_SOCKET, SO_SNDBUFFORCE, &queue, sizeof(queue)) != 0)
		setsockopt(descriptor, SOL_SOCKET, SO_SNDBUF, &queue, sizeof(queue));
	if (setsockopt(descriptor, SOL_PACKET, PACKET_VNET_HDR, &(int){ 1 }, sizeof(int)) != 0 ||
	    setsockopt(descriptor, SOL_SOCKET, SO_MARK, &mark, sizeof(mark)) != 0) {
		close(descriptor);
		return NULL;
	}

	struct sender *sender = NEW(struct sender);

	sender->descriptor = descriptor;
	sender->failed = failed;
	timer_init(&sender->flush, clock, flush);
	return sender;
}

void sender_close(struct sender *sender)
{
	timer_stop(&sender->flush);
	flush(&sender->flush);
	close(sender->descriptor);
	free(sender);
}

void sender_queue(struct sender *sender, uint32_t ifindex, const struct frame *frame)
{
	struct virtio_net_hdr virtio = offload_to_virtio(&frame->offload);
	size_t size = sizeof(virtio) + frame->size;

	if (size > BATCH_BYTES) {
		(*sender->failed)++;
		return;
	}
	if (sender->count == BATCH_SIZE || sender->used + size > BATCH_BYTES)
		flush(&sender->flush);
	if (!timer_running(&sender->flush))
		timer_start(&sender->flush, 0);

	unsigned int index = sender->count++;
	uint8_t *bytes = sender->bytes + sender->used;

	memcpy(bytes, &virtio, sizeof(virtio));
	memcpy(bytes + sizeof(virtio), frame->bytes, frame->size);
	sender->used += size;
	sender->parts[index] = (struct iovec){ bytes, size };
	sender->addresses[index] =
		(struct sockaddr_ll){ .sll_family = AF_PACKET, .sll_ifindex = ifindex };
	sender->messages[index].msg_hdr = (struct msghdr){
		.msg_name = &sender->addresses[index],
		.msg_namelen = sizeof(sender->addresses[index]),
		.msg_iov = &sender->parts[index],
		.msg_iovlen = 1,
	};
}
