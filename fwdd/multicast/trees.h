/*
 * fwdd/multicast/trees.h - a COOP fabric's FTAG trees, as multicast routes of the underlay.
 *
 * Each tree has a route for each VTEP, which admits its floods by one branch only, so switches
 * that disagree for a moment cannot make a loop. A leaf floods into one tunnel, to the trees that
 * are fit for use. While none is, it has no such tunnel and sends a copy to each VTEP.
 */
#pragma once

#include "fwdd/tables/tables.h"
#include "lib/ipc/bus.h"

struct forwarding;

struct trees {
	size_t count; /* Of isisd's objects. */
	bool changed;
	microseconds usable_from[FTAG_TREE_LIMIT];
	struct timer hold;
	uint32_t lists[FTAG_TREE_LIMIT]; /* Of replication. */
	uint32_t tunnel;		 /* The destination that floods take, or 0. */
};

void trees_init(struct forwarding *core);
void trees_free(struct forwarding *core);

/* For objects.c. */
const char *trees_check(const Weft__Object *object);
void trees_take(struct forwarding *core, const struct bus_change *change);

/* After the tunnels and before the floods. */
void resolve_trees(struct forwarding *core, bool underlay_changed);
/* Add the legs by which the trees' packets arrive. */
void draft_tree_legs(const struct forwarding *core, struct tables *draft);
