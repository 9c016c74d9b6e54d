/*
 * lib/interface.h - what a configured interface's name and commands make it.
 */
#pragma once

#include <stdbool.h>

#include "proto/config/config.pb-c.h"

enum interface_kind {
	INTERFACE_PORT, /* Ethernet1/N, or a device's own name. */
	INTERFACE_LOOPBACK,
	INTERFACE_NVE,
	INTERFACE_SVI,
	INTERFACE_SUBINTERFACE,
};

#define VRF_NAME_LIMIT 32

/* Empty for the default VRF. Unused bytes are zero, so it serves as a key. */
struct vrf_name {
	char text[VRF_NAME_LIMIT + 1];
};

struct interface_name {
	char text[32];
};

/* Its unused bytes are zero, so it serves as a hash key. A longer name is cut short. */
struct interface_name interface_name_of(const char *name);

/* These take canonical names. */
enum interface_kind interface_kind(const char *name);
/* The Linux device: Ethernet1/N is ethN, loopbacks share lo, and the rest have none (""). */
struct interface_name interface_device(const char *name);
/* A subinterface's port. */
struct interface_name interface_parent(const char *name);
/* An SVI's VLAN, or 0 for any other interface. */
uint16_t interface_vlan(const char *name);
/* As narrow columns show it: Eth1/3, Lo0. */
struct interface_name interface_short_name(const char *name);
/* Numbers compare by value, so Ethernet1/2 comes before Ethernet1/10. */
int interface_name_compare(const char *left, const char *right);

/* `no switchport` or any IP command makes a port routed. */
bool interface_is_routed(const Weft__InterfaceConfig *interface);
/* Whether it has an IPv6 address, if only a link-local one. */
bool interface_has_ipv6(const Weft__InterfaceConfig *interface);
/* Whether it is an access port or a trunk that is set to carry this VLAN. It may be NULL. */
bool interface_bridges(const Weft__InterfaceConfig *interface, uint32_t vlan);
const Weft__InterfaceConfig *interface_find(const Weft__Config *config, const char *name);
const Weft__VlanConfig *vlan_find(const Weft__Config *config, uint32_t id);

/* NULL stands for the default VRF. A name that is too long is cut short. */
struct vrf_name vrf_name(const char *name);
const Weft__VrfConfig *vrf_find(const Weft__Config *config, const char *name);
