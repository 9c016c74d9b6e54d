/*
 * fwdd/state/vrfs.h - the routing tables: the default one, and a tenant's each.
 *
 * A VRF exists while the configuration or any object names it, so routes can wait for theirs.
 */
#pragma once

#include "fwdd/state/ids.h"
#include "lib/hash.h"
#include "lib/interface.h"
#include "lib/prefix_tree.h"
#include "proto/state.pb-c.h"

#define PROTOCOL_COUNT (WEFT__ROUTE__PROTOCOL__KERNEL + 1)

struct vrf {
	struct hash_node node;
	struct vrf_name name;
	uint32_t id;		       /* In the tables. DEFAULT_VRF is the default one's. */
	const Weft__VrfConfig *config; /* NULL for the default VRF, and if it is not configured. */
	bool up;
	size_t references; /* By path sets and watches. */

	struct prefix_tree entries; /* Of struct rib_entry. */
	size_t redistributions[PROTOCOL_COUNT];

	/* Kept by resolve/. */
	VECTOR(struct link *) links;
	uint32_t vni;	     /* 0 unless its L3 VNI is up. */
	uint16_t vni_domain; /* What that VNI leads into. */
	uint16_t vni_vlan;
};

struct vrfs {
	struct vrf *underlay; /* The default VRF. */
	struct hash_table by_name;
	VECTOR(struct vrf *) by_id;
	struct id_pool ids;
};

void vrfs_init(struct vrfs *vrfs);
void vrfs_free(struct vrfs *vrfs);
void vrfs_configure(struct vrfs *vrfs, const Weft__Config *config);
/* Free those that nothing names any more. */
void vrfs_sweep(struct vrfs *vrfs);

/* For both, NULL and the empty name are the default VRF. The first adds one that is missing. */
struct vrf *vrf_at(struct vrfs *vrfs, const char *name);
struct vrf *vrf_named(const struct vrfs *vrfs, const char *name);
/* NULL if there is none. */
struct vrf *vrf_with_id(const struct vrfs *vrfs, uint32_t id);
/* "default" for the default VRF. */
const char *vrf_label(const struct vrf *vrf);
