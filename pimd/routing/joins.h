/*
 * pimd/routing/joins.h - the joins and prunes to be sent, packed by neighbour and then paced.
 */
#pragma once

#include "pimd/routing/route.h"

struct queued_entry {
	struct pim_interface *interface;
	struct ip_address upstream;
	struct pim_entry entry;
	size_t order; /* Of two about the same tree, the later one counts. */
};

struct join_queue {
	VECTOR(struct queued_entry) entries;
	TAILQ_HEAD(, queued_message) messages;
	size_t message_count;
	struct timer pacing;
};

void joins_init(struct join_queue *joins, struct clock *clock);
void joins_free(struct join_queue *joins);
void joins_forget(struct join_queue *joins, const struct pim_interface *interface);

/* It does nothing if the way has no neighbour, or the policy denies the join. */
void joins_add(const struct mroute *route, const struct way *way, enum pim_tree tree, bool prunes);
/* The route's own join, if it is joined. */
void joins_add_own(const struct mroute *route);
/* Of all routes whose way is this interface. */
void joins_repeat(struct pim_interface *interface);
/* Once the routes have been decided. */
void joins_flush(struct pim_router *router);
