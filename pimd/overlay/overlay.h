/*
 * pimd/overlay/overlay.h - a tenant's PIM across the fabric, where BGP stands in for its messages.
 *
 * The L3 VNI is the attachment nve1, and its neighbours are VTEPs. It is PIM's state machines that
 * decide: a join from BGP is an interest on that attachment, and a tree whose way leads there is
 * joined through an OverlayTree. Nothing goes from tunnel to tunnel.
 */
#pragma once

#include "lib/overlay_multicast.h"
#include "pimd/routing/route.h"

struct overlay_peer {
	struct ip_address vtep;
	struct ip_address group; /* That it sends to. None with ingress replication. */
};

/* An instance's. */
struct overlay {
	struct overlay_multicast settings;
	const Weft__VrfConfig__Family *lines; /* May be NULL. */
	struct pim_interface *interface;      /* NULL until it has had a VNI. */
	struct ip_address vtep;		      /* None while the VNI is down. */
	VECTOR(struct overlay_peer) peers;
	bool is_border;
	bool is_mixed;
	bool spt_only;
	struct ip_address anchor; /* In mixed mode. */
	uint32_t data_trees;
	uint64_t data_groups_lacking;
};

struct pim_router;

/* overlay.c */
void overlay_follow(struct pim_router *router, const struct bus_change *change);
/* After a change of the configuration, the interfaces, an L3 VNI or the peers. */
void overlays_review(struct pim_router *router);
/* Take in the routes that were published before the instance existed. */
void overlay_recall(struct pim_instance *instance);
void overlay_release(struct pim_instance *instance);
/* The way that a hop through the fabric stands for. It has no interface if the hop is no such. */
struct way overlay_way(const struct rpf *path, const struct rpf_hop *hop);
/* `interface` may be NULL. */
bool is_overlay(const struct pim_interface *interface);

/* trees.c */
/* Another VTEP says that the source is active. */
bool overlay_announces(const struct mroute *route);
/* So we must tell the RPs outside. */
bool overlay_exports(const struct mroute *route);
/* The route has state here, and so is not empty. */
bool overlay_holds(const struct mroute *route);
/* Tell bgpd what has been decided, and fill in the tunnels for fwdd. */
void overlay_declare(struct mroute *route, struct arena *arena, Weft__MulticastRoute *object);
void overlay_forget(struct mroute *route);

/* data_trees.c */
void data_trees_init(struct pim_router *router);
void data_tree_hear_busy(struct mroute *route);

/* underlay.c: join the default trees and the data trees. */
void underlay_review(struct pim_router *router);
