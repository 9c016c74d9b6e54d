/*
 * fwdd/resolve/resolve.h - the steps from state to tables. settle.c has their order.
 *
 * Each step may be repeated freely: a write of what is already there changes nothing.
 */
#pragma once

#include "fwdd/core.h"

/* Bring everything up to date now. */
void settle(struct forwarding *core);

/* ports.c */
void resolve_ports(struct forwarding *core);
void remove_retired_ports(struct forwarding *core);
void publish_interface(struct forwarding *core, char *name, const Weft__Interface *details,
		       const prefix_list *addresses);

/* links.c. The first is true if any has come up, gone down or moved. */
bool withdraw_changed_links(struct forwarding *core);
void resolve_links(struct forwarding *core);
void publish_link(struct forwarding *core, struct link *link);

/* l3_vnis.c. A VNI may pass between a VLAN and a VRF, so resolve_vnis() runs between these two. */
void withdraw_l3_vnis(struct forwarding *core);
void resolve_l3_vnis(struct forwarding *core);
/* The source of what the VRF routes into tunnels. */
struct mac_address router_mac_in(const struct forwarding *core, const struct vrf *vrf);

/* next_hops.c: where a set leads, given the ports and the routes. The caller frees it. */
struct resolution resolve_next_hops(const struct forwarding *core, const struct vrf *vrf,
				    const struct path_set *set);
/* Whether one of a resolved set's hops is among those that carry its traffic. */
bool hop_is_used(const struct forwarding *core, const struct vrf *vrf, const struct path_set *set,
		 const struct hop *hop);

/* destinations.c */
/* Write a destination's entry, first giving it an index if it has none. */
void destination_write(struct forwarding *core, uint32_t *index,
		       const struct destination_entry *entry);
/* Zeroes *index. Harmless if it is zero already. */
void destination_erase(struct forwarding *core, uint32_t *index);
void resolve_path_set(struct forwarding *core, struct vrf *vrf, struct path_set *set);
/* Those that are new or recursive, or else all. */
void resolve_path_sets(struct forwarding *core, struct vrf *vrf, bool all);
/* Make sure of a tunnel to each VTEP that the VRF's routes name. */
void hold_tunnels(struct forwarding *core, struct vrf *vrf);
void remove_unused_destinations(struct forwarding *core, struct vrf *vrf);
void remove_unused_neighbors(struct forwarding *core);

/* routes.c: the dirty prefixes, and the neighbours that are hosts of connected subnets. */
void resolve_routes(struct forwarding *core, const struct vrf *vrf);
void detach_stations(struct forwarding *core, struct link *link);

/* answers.c */
/* The name of its port or its link, or "". */
const char *path_interface(const struct forwarding *core, const struct path *path);
void answer_watches(struct forwarding *core, struct vrf *vrf);
void answer_redistribution(struct forwarding *core, struct vrf *vrf);

/* kernel_copy.c */
void kernel_copy_init(struct forwarding *core);
/* Of the dirty prefixes. */
void kernel_copy_update(struct forwarding *core);
void kernel_copy_remove(struct forwarding *core);

/* vlans.c */
void resolve_vlans(struct forwarding *core);
void resolve_floods(struct forwarding *core);

/* mappings.c */
/* NULL gives none. The caller frees them. */
mapping_list configured_mappings(const Weft__EncapsulationConfig *config);
/* For a trunk whose VLANs have been chosen. */
void choose_mappings(struct port_vlans *vlans, const Weft__EncapsulationConfig *config);
/* 0 if the VLAN is not mapped. */
uint32_t mapped_label(const struct port_vlans *vlans, uint16_t vlan);
/* After the VLANs and the links. */
void resolve_edge_tunnels(struct forwarding *core);

/* tunnels.c */
/* The NVE interface, or NULL. */
const Weft__InterfaceConfig *find_nve(const Weft__Config *config);
/* The address that the NVE, which may be NULL, should have now. */
struct ip_address find_source(const struct forwarding *core, const Weft__InterfaceConfig *nve);
void resolve_vnis(struct forwarding *core, bool configuration_changed);
/* True if any VTEP has come within reach, or gone out of it. */
bool resolve_tunnels(struct forwarding *core);
void resolve_peers(struct forwarding *core);
void remove_unused_tunnels(struct forwarding *core);
/* Whether frames may be sent to this VTEP. One that names our own address is a mistake. */
bool tunnel_is_usable(const struct forwarding *core, const struct tunnel *tunnel);

/* fabricpath.c */
void resolve_fabricpath(struct forwarding *core);
bool is_fabric_vlan(const Weft__VlanConfig *vlan);
/* NULL gives the defaults. */
struct hash_recipe hash_recipe_of(const Weft__FabricpathHashConfig *config, uint64_t system_id);
/* 0 if the port has none. */
uint32_t port_local_id(const struct port *port);
/* The route in `tables` to the switch of a FabricPath address, or NULL. */
const struct switch_entry *find_far_switch(const struct forwarding *core,
					   const struct tables *tables, uint16_t vlan,
					   uint32_t place);

/*
 * fabric_ports.c: the ActiveVlan objects, and the core ports' faults. With `replanned`, the devices
 * have yet to report the MTUs that they have just been given.
 */
void review_fabric_ports(struct forwarding *core, bool replanned);

/* groups.c: the lists of trees and of multicast groups. */
void resolve_group(struct forwarding *core, const struct bus_change *change);
/* All of them, after ports have come or gone. */
void resolve_groups(struct forwarding *core);

/* macs.c */
/* Whether a MAC of this VLAN can be at this port or FabricPath address now. */
bool place_is_reachable(const struct forwarding *core, uint16_t vlan, uint32_t place);
void forget_unreachable_macs(struct forwarding *core);
/* A port's name, or a FabricPath address as SWITCH.SUB-SWITCH.LOCAL. */
struct interface_name place_name(const struct forwarding *core, uint32_t place);
/* The dirty ones, and their addresses. */
void resolve_macs(struct forwarding *core);
/* Raise or clear its fault. `remote` is the claim that it conflicts with. */
void mac_set_fault(struct forwarding *core, struct learnt_mac *learnt, enum mac_fault fault,
		   const struct remote_mac *remote);
/* Whether another VTEP's sequence number beats ours. */
bool outbids(const struct forwarding *core, uint32_t sequence, const struct ip_address *vtep,
	     uint32_t ours);
uint32_t sequence_after(uint32_t sequence);
/* The claim of another VTEP to a MAC in a VLAN, or NULL. */
const struct remote_mac *find_remote_mac(struct forwarding *core, const struct mac_name *name);
