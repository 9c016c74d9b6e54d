/*
 * bgpd/evpn/import.h - from other switches' routes to our VNIs and VRFs.
 *
 * A route enters the VNI that its label names, if it carries one of that VNI's import targets.
 */
#pragma once

#include "bgpd/evpn/evpn.h"
#include "bgpd/wire/evpn.h"

enum import_outcome {
	IMPORT_ACCEPTED,
	IMPORT_LOCAL,
	IMPORT_OTHER_TYPE,
	IMPORT_NO_INGRESS_REPLICATION,
	IMPORT_NO_SUCH_VNI,
	IMPORT_NO_TARGET,
	IMPORT_NOT_VXLAN,
	IMPORT_BAD_ADDRESS,
	IMPORT_OWN_VTEP,
	/* These are only for routing. */
	IMPORT_NO_LABEL,
	IMPORT_NO_ROUTER_MAC,
	IMPORT_BAD_GATEWAY,
	IMPORT_DENIED,
	IMPORT_OUTCOME_COUNT,
};

struct import_verdict {
	enum import_outcome outcome;
	uint32_t vni;
	struct ip_address vtep;
};

/* The label of the route, or of an inclusive multicast route's tunnel. */
uint32_t evpn_vni_of(const struct evpn_route *route, const struct attribute_set *set);
/* What becomes of a path in its L2 VNI, if it is the best. */
struct import_verdict import_judge(const struct evpn *evpn, const struct evpn_route *route,
				   const struct attribute_set *set);

/* The import targets, or what is retained, have changed. True if a target is new. */
bool import_follow_settings(struct evpn *evpn);
/* Fill an empty list with the targets of all routes that are wanted. False if any route is. */
bool import_list_targets(const struct evpn *evpn, struct target_list *list);

void import_init(struct evpn *evpn);
/* Withdraws nothing. */
void import_free(struct evpn *evpn);

/* The hooks of the family's table. */
bool import_wants(void *family, const struct attribute_set *set);
path_preference import_prefer;
void import_route(void *family, const struct destination *destination);
