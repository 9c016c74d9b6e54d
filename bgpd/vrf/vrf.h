/*
 * bgpd/vrf/vrf.h - tenants: a speaker for each VRF, and the routes that pass between tables.
 *
 *     EVPN table --- routed.h, loans.h ---> a VRF's tables --- offers.h ---> EVPN table
 *                                                              `-- loans.h -> other VRFs' tables
 *
 * A VRF's speaker is a whole struct bgp, so its sessions, policy and own routes need no code of
 * their own. Routes enter its tables at once. They leave from a timer, since no table may change
 * while it reports a best path. What a VRF has borrowed, it never lends.
 */
#pragma once

#include "bgpd/evpn/evpn.h"
#include "bgpd/speaker.h"
#include "bgpd/unicast/unicast.h"

/* What a VRF does with the routes of one family, on their way in or on their way out. */
struct tenant_border {
	struct target_list evpn;
	struct target_list mvpn;
	struct target_list local; /* Among this switch's VRFs. It has those for EVPN too. */
	bool has_map;		  /* Even one that is not defined. */
	const struct route_map *map;
};

struct tenant_family_settings {
	struct tenant_border imports;
	struct tenant_border exports;
	bool advertises_prefixes;
	bool names_gateways;
	bool routes_multicast;
};

struct tenant_settings {
	uint32_t vni; /* Zero unless it is a member of the NVE interface. */
	uint64_t distinguisher;
	uint16_t import_number; /* In the target of the joins that are meant for it. */
	struct ip_address default_group;
	struct tenant_family_settings families[2]; /* IPv4 and IPv6. */
};

struct tenant {
	struct hash_node node;
	struct vrf_name name;
	struct tenants *all;
	struct bgp *speaker;
	bool has_transport;
	struct tenant_settings settings;
	bool listed; /* Marks those that a new configuration keeps. */
	uint64_t birth;
	uint64_t version; /* Changes with whatever its EVPN routes are made of. */
	uint64_t visit;	  /* The last search for importers that found it. */

	struct bgp_source *evpn_source; /* Of its type 5 routes. */
	struct hash_table offers;
};

struct tenant_list {
	struct tenant **items;
	size_t count;
	size_t capacity;
};

struct tenants {
	struct bgp *bgp; /* The default VRF's speaker. */
	struct evpn *evpn;
	struct hash_table by_name;
	struct tenant_list sorted;
	uint64_t serial; /* For births, versions and visits. */

	struct loans *loans;
	TAILQ_HEAD(, offer) outdated_offers;
	bool has_outdated_hosts;
	struct timer upkeep;
	struct arena scratch; /* For the offer being made. */

	struct hash_table local_hosts;
	struct bgp_source *host_source;
};

struct tenants *tenants_new(struct bgp *bgp);
void tenants_free(struct tenants *vrfs);
/* NULL for the default VRF too. */
struct tenant *tenants_find(const struct tenants *vrfs, const char *name);
/* Pass a change to the speaker of the VRF that it concerns. */
void tenants_deliver(struct tenants *vrfs, const struct bus_change *change);
/* Tell the VRFs that were born after this serial number of the objects that came before. */
void tenants_catch_up(struct tenants *vrfs, uint64_t made_after);
/* Whether every best path has been passed on. */
bool tenants_are_settled(const struct tenants *vrfs);

struct tenant *tenant_new(struct tenants *vrfs, const char *name);
void tenant_free(struct tenant *vrf);
void tenant_settings_free(struct tenant_settings *settings);
/* A VRF has sockets, and so a namespace, only while it has neighbours. */
void tenant_use_transport(struct tenant *vrf, bool wanted);
/* Its settings or its L3 VNI have changed. */
void tenant_changed(struct tenant *vrf);
/* Its L3 VNI, while that is up. */
const struct vni *tenant_tunnel(const struct tenant *vrf);

static inline struct unicast *tenant_unicast(const struct tenant *vrf, enum ip_family family)
{
	return vrf->speaker->tables[family == IP_V4 ? FAMILY_IPV4 : FAMILY_IPV6].rib.family;
}

static inline const struct tenant_family_settings *tenant_family(const struct tenant *vrf,
								 enum ip_family family)
{
	return &vrf->settings.families[family == IP_V6];
}
