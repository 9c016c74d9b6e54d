/*
 * fwdd/datapath/listener.h - a packet socket that hears all that arrives on one port.
 *
 * It hears a frame before the port's hook does, with any offload work still undone.
 */
#pragma once

#include "fwdd/datapath/receiver.h"
#include "lib/loop.h"

/* Buffers that all listeners share. Released with free(), after them. */
struct receive_batch;
struct listener;

struct receive_batch *receive_batch_new(struct receiver *receiver);

/* NULL and errno on failure. */
struct listener *listener_open(struct loop *loop, struct receive_batch *batch, uint32_t port,
			       uint32_t ifindex);
void listener_close(struct listener *listener);
/* Bring the receiver's count of frames lost to a full queue up to date. */
void listener_count_drops(struct listener *listener);
