/*
 * lib/ipc/publisher.h - whose an object is, and by which peer it came. Private to the bus.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "lib/clock.h"

struct publisher {
	LIST_ENTRY(publisher) link;
	char *name;
	struct bus *bus;
	/* The hub for an object that it passes on; otherwise this publisher itself. */
	struct publisher *via;
	/* Objects, tombstones and links that refer to this. At zero it may be forgotten. */
	size_t references;
	/* Runs from the loss of a peer to the end of its next snapshot. */
	struct timer stale_hold;
};
