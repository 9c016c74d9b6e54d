/*
 * bgpd/vrf/loans.h - paths that VRFs borrow, by their route targets, from EVPN or from each other.
 *
 * Many routes can lead to one prefix, so each copy has a path ID of its own. The copies are
 * remembered by their origin, so that a withdrawal takes away just what that route gave.
 */
#pragma once

#include "bgpd/evpn/import.h"
#include "bgpd/unicast/provenance.h"
#include "bgpd/vrf/vrf.h"

/* One path that is on offer. */
struct loan {
	struct bgp_route route; /* As an import map is to see it, with its targets. */
	struct provenance provenance;
	struct next_hop *tracked;	   /* Of an EVPN route. */
	const struct tenant *lender;	   /* Of a leak, */
	const Weft__SelectedRoute *leaked; /* and where it sends the traffic. */
};

struct loans *loans_new(void);
void loans_free(struct loans *loans);

/* The VRFs' settings have changed. Those that are no longer listed are forgotten. */
void loans_follow_settings(struct tenants *vrfs);
bool loans_exist(const struct loans *loans);

/* Replace all that `origin`, which is any pointer, has lent. The offers are for this prefix. */
void loans_declare(struct tenants *vrfs, const void *origin, const struct ip_prefix *prefix,
		   const struct loan *offers, size_t count);
/* What becomes of an EVPN route in the VRF that treats it best. */
enum import_outcome loans_judge(struct tenants *vrfs, const struct loan *offer);
/* Append each VRF that has borrowed from this origin, once. */
void loans_list_borrowers(struct tenants *vrfs, const void *origin, struct tenant_list *list);
/* Whether any other VRF imports one of the targets that this one may export. */
bool loans_are_sought(const struct tenant *lender);
