/*
 * bgpd/outbox.h - the UPDATEs of one batch, stored once for all their listeners.
 *
 * Most listeners get every message, and their sockets are then written straight from here.
 * A zeroed outbox is empty.
 */
#pragma once

#include "bgpd/stream.h"
#include "lib/vector.h"

struct outbox {
	struct text bytes;
	VECTOR(struct outbox_message {
		size_t size;
		uint64_t seats;
	}) messages;
	uint64_t left_out; /* The seats that some message is not for. */
};

void outbox_add(struct outbox *outbox, struct cursor message, uint64_t seats);
void outbox_deliver(const struct outbox *outbox, uint64_t seat, struct stream *stream);
/* Keeps the memory. */
void outbox_empty(struct outbox *outbox);
/* Leaves it empty. */
void outbox_free(struct outbox *outbox);
