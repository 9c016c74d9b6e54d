/*
 * bgpd/show/operations.c - the commands that run in bgpd.
 */
#include "bgpd/bgp.h"
#include "bgpd/show/show.h"

static void release_walk(void *state)
{
	ordered_walk_free(state);
}

const struct operation bgp_operations[] = {
	{ "show bgp l2vpn evpn summary", show_evpn_neighbors, print_summary, 0, NULL },
	{ "show bgp l2vpn evpn neighbors", show_evpn_neighbors, print_neighbors, 0, NULL },
	{ "show bgp ipv4 unicast summary", show_ipv4_neighbors, print_summary, 0, NULL },
	{ "show bgp ipv4 unicast neighbors", show_ipv4_neighbors, print_neighbors, 0, NULL },
	{ "show bgp ipv6 unicast summary", show_ipv6_neighbors, print_summary, 0, NULL },
	{ "show bgp ipv6 unicast neighbors", show_ipv6_neighbors, print_neighbors, 0, NULL },
	{ "clear bgp", .build = clear_neighbors },
	{ "show bgp l2vpn evpn", show_evpn_routes, print_bgp_routes, sizeof(struct ordered_walk),
	  release_walk },
	{ "show bgp ipv4 unicast", show_ipv4_routes, print_bgp_routes, sizeof(struct ordered_walk),
	  release_walk },
	{ "show bgp ipv6 unicast", show_ipv6_routes, print_bgp_routes, sizeof(struct ordered_walk),
	  release_walk },
	{ "show bgp evi", show_evi, print_evi, 0, NULL },
	{ 0 },
};
