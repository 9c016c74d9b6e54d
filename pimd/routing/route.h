/*
 * pimd/routing/route.h - the state of one tree: (S,G), or without a source the shared tree (*,G).
 *
 * What RFC 7761 calls (S,G,rpt) state is kept in the (S,G) route. Routes and branches are made on
 * demand, and only decide.c frees those that have become empty.
 */
#pragma once

#include "pimd/routing/rpf.h"

/* On the whole switch. */
#define ROUTE_LIMIT 131072

enum group_mode { MODE_SPARSE, MODE_SOURCE_SPECIFIC, MODE_BIDIRECTIONAL };
enum assert_state { ASSERT_NONE, ASSERT_WON, ASSERT_LOST };
enum exclusion { EXCLUSION_NONE, EXCLUSION_PENDING, EXCLUSION_IN_FORCE };

enum flow_state {
	FLOW_NONE,
	FLOW_UNWANTED, /* It comes the wrong way. The route is kept so that fwdd drops it quietly.
			*/
	FLOW_DOUBTED,  /* It has been seen, but not lately, so fwdd samples it. */
	FLOW_ACTIVE,
	FLOW_SWITCHING, /* It has just come by the source tree. */
};

enum register_state { REGISTER_NONE, REGISTER_SENDING, REGISTER_STOPPED, REGISTER_PROBING };

/* A route's state on one interface. */
struct branch {
	LIST_ENTRY(branch) in_route;
	LIST_ENTRY(branch) in_interface;
	struct mroute *route;
	struct pim_interface *interface;
	microseconds since;

	bool listening;
	uint16_t interests;
	/* A router has joined for as long as this runs. */
	struct timer join_expiry;
	bool prune_is_pending;

	/* Routers have pruned this source from the shared tree. */
	uint8_t exclusion; /* enum exclusion */
	bool exclusion_in_doubt;
	microseconds exclusion_hold_time;
	struct timer exclusion_timer;

	uint8_t assertion; /* enum assert_state */
	struct pim_metric winner;
	struct timer assert_timer;
};

struct mroute {
	RB_ENTRY(mroute) link;
	TAILQ_ENTRY(mroute) dirty_link;
	struct tree_key {
		struct ip_address group;
		struct ip_address source;
	} key;
	bool dirty;
	uint8_t mode; /* enum group_mode */
	struct pim_instance *instance;
	struct rpf *source;	      /* NULL for the shared tree. */
	struct rpf *rendezvous_point; /* NULL if the group has none. */
	struct mroute *shared;	      /* Of a source in a sparse group, while there is one. */
	struct overlay_tree *overlay; /* NULL unless its VRF routes across the fabric. */
	LIST_HEAD(, branch) branches;
	microseconds since;

	uint16_t originators;
	bool announced; /* By MSDP. */
	uint8_t flow;	/* enum flow_state */
	struct timer flow_timer;
	/* At the RP: runs while the source is registered. */
	struct timer registration;
	uint32_t last_decapsulated;
	/* At the source's designated router. */
	uint8_t registering; /* enum register_state */
	struct timer register_timer;

	/* What has been decided. */
	struct way way;
	struct ip_address joined_root; /* The source or the RP, as the join named it. */
	bool joined;
	bool on_source_tree; /* The SPT bit. */
	bool excluded;	     /* We have pruned the source from the shared tree. */
	bool source_active;
	uint8_t saved; /* What the checkpoint says of it. */
};

/* By group, with the shared tree first. */
RB_HEAD(mroutes, mroute);
RB_PROTOTYPE(mroutes, mroute, link, mroute_compare)

struct mroute *route_find(struct pim_instance *instance, const struct tree_key *key);
/* The first at or after the key. */
struct mroute *route_from(struct pim_instance *instance, const struct tree_key *key);
/* The next of the same group, or NULL. */
struct mroute *route_next_source(const struct mroute *route);
/* Find or add it. NULL, and counted, if there is no room. */
struct mroute *route_need(struct pim_instance *instance, const struct tree_key *key);
/* Also withdraws it. */
void route_free(struct mroute *route);
/* Have it decided again. */
void route_touch(struct mroute *route);
/* Look up the group's mode and RP. */
void route_map_group(struct mroute *route);
void routes_forget_interface(struct pim_interface *interface);

/* `route` may be NULL. */
struct branch *branch_find(const struct mroute *route, const struct pim_interface *interface);
/* One that is added has its route touched. */
struct branch *branch_need(struct mroute *route, struct pim_interface *interface);
void branch_free(struct branch *branch);

static inline bool route_is_shared(const struct mroute *route)
{
	return !route->source;
}

/* Toward its root. NULL if it has none. */
static inline struct rpf *route_path(const struct mroute *route)
{
	return route->source ? route->source : route->rendezvous_point;
}

static inline bool route_is_at_rendezvous(const struct mroute *route)
{
	return route->rendezvous_point && route->rendezvous_point->is_own;
}

static inline bool route_is_flowing(const struct mroute *route)
{
	return route->flow >= FLOW_DOUBTED;
}

/* A source-specific group has no shared tree, and a bidirectional one nothing else. */
static inline bool route_is_void(const struct mroute *route)
{
	return route->mode == (route_is_shared(route) ? MODE_SOURCE_SPECIFIC : MODE_BIDIRECTIONAL);
}
