/*
 * pimd/snooping/vlan.h - snooping for one family in one VLAN, and when it may prune.
 *
 * Hosts repeat their reports only when asked, so the memberships are complete only after a query
 * and the time to answer it, and only while a querier lives. At any other time the VLAN floods.
 */
#pragma once

#include "pimd/membership/lan.h"
#include "pimd/snooping/routers.h"
#include "proto/state.pb-c.h"

enum snooped_state { SNOOPED_NO_QUERIER, SNOOPED_LEARNING, SNOOPED_OVER_LIMIT, SNOOPED_PRUNING };

struct snooped_counters {
	uint64_t received[MEMBERSHIP_LEAVE + 1];
	uint64_t hellos_received;
	uint64_t queries_sent;
	uint64_t reports_forwarded;
	uint64_t drops[MULTICAST_DROP_COUNT];
};

struct snooped_vlan {
	RB_ENTRY(snooped_vlan) link;
	uint32_t id;
	struct snooping *snooping;
	struct lan lan;
	struct router_ports routers;
	struct timer learning;
	struct timer over_limit;
	struct snooped_counters counters;
};

/* By family, then by number. */
RB_HEAD(snooped_vlans, snooped_vlan);
RB_PROTOTYPE(snooped_vlans, snooped_vlan, link, snooped_vlan_compare)

struct snooped_vlan *snooped_vlan_find(struct snooping *snooping, enum ip_family family,
				       uint32_t id);
struct snooped_vlan *snooped_vlan_new(struct snooping *snooping, enum ip_family family,
				      uint32_t id);
/* Also withdraws its objects. */
void snooped_vlan_free(struct snooped_vlan *vlan);

enum snooped_state snooped_vlan_state(const struct snooped_vlan *vlan);
/* After any change of its state or its router ports. */
void snooped_vlan_publish(const struct snooped_vlan *vlan);
void snooped_vlan_publish_groups(struct snooped_vlan *vlan);

/* Flood until the hosts have answered a query that was just sent. */
void snooped_vlan_await_reports(struct snooped_vlan *vlan, microseconds response_time);
/* Query all edge ports, and flood until the hosts have answered. */
void snooped_vlan_relearn(struct snooped_vlan *vlan);
/* A report found no room. Flood for as long as it would have lasted. */
void snooped_vlan_overflow(struct snooped_vlan *vlan);

/* Fills in the VLAN and the frame. False, and counted, if fwdd cannot take it. */
bool snooped_vlan_send(struct snooped_vlan *vlan, Weft__InjectedFrame *way, struct cursor frame);
