/*
 * fwdd/state/vrfs.h - the routing tables: the default one, and a tenant's each.
 *
 * A VRF exists while the configuration or any object names it, so routes can wait for theirs.
 * No VRF reads another's routes: one that leaks names an interface or a VTEP.
 */
#pragma once

#include "fwdd/state/ids.h"
#include "fwdd/state/rib.h"
#include "fwdd/tables/layout.h"

#define PROTOCOL_COUNT (WEFT__ROUTE__PROTOCOL__KERNEL + 1)

/* An address whose reachability some protocol follows. */
struct watch {
	struct hash_node node;
	struct ip_address address;
	size_t watchers;
	/* What has been published. */
	bool reachable;
	uint32_t metric;
};

struct vrf {
	struct hash_node node;
	struct vrf_name name;
	uint32_t id;		       /* In the tables. DEFAULT_VRF is the default one's. */
	const Weft__VrfConfig *config; /* NULL for the default VRF, and if it is not configured. */
	bool up;
	VECTOR(struct link *) links;

	struct rib rib;
	struct hash_table hops; /* Of struct neighbor: groups' members that are on no port. */
	struct hash_table watches;
	size_t redistributions[PROTOCOL_COUNT];
	bool watches_changed;
	bool redistribution_changed;

	/* Its L3 VNI, while that is up. Kept by resolve/. */
	uint32_t vni;
	uint16_t vni_domain;
	struct mac_address router_mac;
};

struct vrfs {
	struct vrf *underlay; /* The default VRF. */
	struct hash_table by_name;
	VECTOR(struct vrf *) by_id; /* With gaps. */
	struct id_pool ids;
	struct slab slab; /* For all their RIBs. */
};

/* Declares vrf. The body may remove that VRF, and may add none. */
#define TENANTS_FOR_EACH(vrf, vrfs)                      \
	HASH_FOR_EACH(struct vrf, vrf, &(vrfs)->by_name) \
		if (vrf->id != DEFAULT_VRF)

void vrfs_init(struct vrfs *vrfs, struct clock *clock);
void vrfs_free(struct vrfs *vrfs);
void vrfs_configure(struct vrfs *vrfs, const Weft__Config *config);
void vrf_free_if_unused(struct vrfs *vrfs, struct vrf *vrf);

/* For both, NULL and the empty name are the default VRF. The first adds one that is missing. */
struct vrf *vrf_at(struct vrfs *vrfs, const char *name);
struct vrf *vrf_named(const struct vrfs *vrfs, const char *name);
/* NULL if there is none. */
struct vrf *vrf_with_id(const struct vrfs *vrfs, uint32_t id);
/* "default" for the default VRF. */
const char *vrf_label(const struct vrf *vrf);
/* Whether its routes, or what is asked of them, have changed since it was last resolved. */
bool vrf_is_dirty(const struct vrf *vrf);
