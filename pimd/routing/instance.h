/*
 * pimd/routing/instance.h - PIM for one family in one VRF, and what it makes of each group.
 */
#pragma once

#include "pimd/overlay/overlay.h"

struct own_address {
	struct ip_prefix prefix;
	struct interface_name interface;
};

/* A listener that is no PIM interface, or with no interface a source of the switch's own. */
struct interest {
	struct tree_key key;
	struct interface_name interface;
};

struct pim_counters {
	uint64_t received[PIM_TYPE_LIMIT];
	uint64_t sent[PIM_TYPE_LIMIT];
	uint64_t membership_received;
	uint64_t queries_sent;
	uint64_t drops[MULTICAST_DROP_COUNT];
};

struct pim_instance {
	RB_ENTRY(pim_instance) link;
	struct vrf_name vrf;
	enum ip_family family;
	struct pim_router *router;
	const Weft__PimConfig *config;
	bool listens; /* For unicast PIM. */

	VECTOR(struct own_address) addresses;
	TAILQ_HEAD(, pim_interface) interfaces; /* Attachments too. */
	struct hash_table paths;
	/* One for each of the configuration's, so that the way there is known before it is needed.
	 */
	VECTOR(struct rpf *) rendezvous_points;
	struct mroutes routes;
	struct pim_counters counters;
	struct overlay overlay;
	VECTOR(struct interest) carried; /* In the default VRF, for the tenants' overlays. */

	bool changed;	    /* Something that may bear on any route. */
	bool paths_changed; /* Only those that say so. */
};

/* By family, then by VRF. */
RB_HEAD(pim_instances, pim_instance);
RB_PROTOTYPE(pim_instances, pim_instance, link, pim_instance_compare)

struct group_mapping {
	enum group_mode mode;
	struct rpf *rendezvous_point; /* NULL if there is none. */
};

struct pim_instance *instance_find(struct pim_router *router, const char *vrf,
				   enum ip_family family);
/* Make, change and remove instances as the router's configuration says. */
void instances_configure(struct pim_router *router);
void instance_free(struct pim_instance *instance);
/* Have every route decided again. */
void instance_touch(struct pim_instance *instance);
/* Mark the routes that the changes bear on. */
void instance_settle(struct pim_instance *instance);
/* They are about to be listed afresh. */
void instance_forget_addresses(struct pim_instance *instance);

struct group_mapping instance_map_group(const struct pim_instance *instance,
					const struct ip_address *group);
bool instance_owns(const struct pim_instance *instance, const struct ip_address *address);
void instance_count_drop(struct pim_instance *instance, enum multicast_drop reason);
