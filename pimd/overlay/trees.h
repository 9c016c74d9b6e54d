/*
 * pimd/overlay/trees.h - what the fabric adds to one of a tenant's routes.
 */
#pragma once

#include "pimd/routing/router.h"

#define MVPN(type)	   WEFT__MVPN_ROUTE__TYPE__##type
#define OVERLAY_ATTACHMENT "nve1"

struct remote_route {
	Weft__MvpnRoute__Type type;
	struct ip_address vtep;
	struct ip_address tunnel_group;
	bool wants_leaves;
	microseconds since;
	uint32_t vni;
	ProtobufCBinaryData name; /* Its key's `route`, which it owns. */
};

enum data_tree_state {
	DATA_TREE_NONE,
	DATA_TREE_ANNOUNCED, /* The receivers are joining it. */
	DATA_TREE_IN_USE,
	DATA_TREE_RETIRING, /* Its last packets are on their way. */
};

struct overlay_tree {
	struct mroute *route;
	VECTOR(struct remote_route) remotes;
	microseconds active_since;  /* 0 unless we announce the source. */
	struct overlay_peer tunnel; /* The upstream VTEP's data tree, while we have joined it. */

	/* Our own data tree. */
	enum data_tree_state state;
	struct hash_node node;
	struct ip_address data_group;
	struct timer timer;
};

/* Takes one that is gone, or has come, or both. */
void trees_follow(struct pim_instance *instance, const Weft__MvpnRoute *before,
		  const Weft__MvpnRoute *after);
/* The VTEP from which its packets are accepted, or NULL. */
const struct ip_address *tree_upstream(const struct mroute *route);
bool tree_joins_upstream(const struct mroute *route);
bool tree_is_joined_here(const struct mroute *route);
/* Where its packets are sent, in order. The addresses last until the route next changes. */
size_t tree_tunnels(const struct mroute *route, struct arena *arena, ProtobufCBinaryData **tunnels);

void data_tree_init(struct overlay_tree *tree);
/* The line under which the stream may have one now, or NULL. Without it, one that it has retires.
 */
const Weft__VrfConfig__DataTrees *data_tree_review(struct overlay_tree *tree);
void data_tree_release(struct overlay_tree *tree);

/* The tunnels that we send or listen to have changed. */
void underlay_touch(struct pim_router *router);
