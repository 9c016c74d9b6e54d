/*
 * isisd/fabricpath/topology.h - one topology: its VLANs, and what the last decision left of it.
 *
 * FTAGs follow from a topology's number, so no two switches can disagree about them.
 */
#pragma once

#include <bsd/bitstring.h>

#include "isisd/fabricpath/domain.h"
#include "isisd/fabricpath/wire/interest.h"
#include "lib/interface.h"

#define FABRICPATH_TREES 2

struct fabricpath_vlan_set {
	bitstr_t bit_decl(bits, FABRICPATH_VLANS);
};

/* Another switch on a tree, and the index of our branch that leads to it. */
struct fabricpath_relative {
	isis_system_id system;
	uint32_t branch;
};

/* It points at neither ports nor LSPs, so pruning can use it until the next decision. */
struct fabricpath_tree {
	uint16_t ftag;
	isis_system_id root; /* 0 if there is no such tree. */
	uint16_t root_switch_id;
	VECTOR(struct interface_name) branches;
	VECTOR(struct fabricpath_relative) relatives; /* In the order of their system IDs. */
};

struct fabricpath_topology {
	uint16_t id;
	uint8_t root_priority;
	uint8_t maximum_paths;
	struct fabricpath_vlan_set vlans; /* Only those in FabricPath mode. */
	struct fabricpath_tree trees[FABRICPATH_TREES];
	/* By switch ID: when its route last changed, in the clock's seconds. */
	uint32_t route_times[FABRICPATH_LAST_SWITCH_ID + 1];
};

void fabricpath_topologies_configure(struct fabricpath_domain *domain);
void fabricpath_topologies_free(struct fabricpath_domain *domain);

struct fabricpath_topology *fabricpath_topology_find(const struct fabricpath_domain *domain,
						     uint32_t id);
/* NULL unless the VLAN is in FabricPath mode here. */
const struct fabricpath_topology *
fabricpath_topology_of_vlan(const struct fabricpath_domain *domain, uint32_t vlan);
/* Forget a tree, but for its FTAG. */
void fabricpath_tree_clear(struct fabricpath_tree *tree);
