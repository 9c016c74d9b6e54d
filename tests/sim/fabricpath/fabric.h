/*
 * tests/sim/fabricpath/fabric.h - stations that run FabricPath and have no IP.
 *
 * Each has VLAN 10, and ports of 10 Gb/s. A higher number gives a higher system ID.
 */
#pragma once

#include "tests/sim/isis/inspect.h"

/* Made at its first mention. */
struct station *fabricpath_station(struct domain *domain, unsigned int number);
struct wire *fabricpath_link(struct domain *domain, unsigned int one, unsigned int other);
/* Links written as "1-2 2-3". */
struct domain *fabricpath_network(uint64_t seed, const char *links);
/* Give each station its number as a static switch ID. */
void fabricpath_number_all(struct domain *domain);
/* Start the stations, and give them the 15 s that a new fabric may take. */
void fabricpath_start(struct domain *domain);

/* As fwdd has been told: 0 while it may not forward. */
uint32_t station_switch_id(const struct station *station);
/* Its metric and its ports, as in "80 via 1 2"; or "none". */
const char *station_switch_route(const struct station *station, uint32_t topology, uint32_t id);
/* The root's switch ID and the tree's ports, as in "root 3 via 1 2"; or "none". */
const char *station_tree(const struct station *station, uint32_t ftag);

/* In the place of pimd and fwdd. */
void station_snoop(struct station *station, uint32_t vlan, bool ipv6, bool has_router);
void station_listen(struct station *station, uint32_t vlan, const char *group, bool listens);
void station_activate_vlan(struct station *station, uint32_t vlan, bool active);

#define ASSERT_SWITCH_ROUTE(domain, number, topology, id, expected) \
	ck_assert_str_eq(station_switch_route((domain)->stations[number], topology, id), expected)
#define ASSERT_TREE(domain, number, ftag, expected) \
	ck_assert_str_eq(station_tree((domain)->stations[number], ftag), expected)
