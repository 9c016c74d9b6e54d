/*
 * bgpd/show/operations.c - the commands that run in bgpd.
 */
#include "bgpd/bgp.h"
#include "bgpd/show/show.h"

#define IN_VRFS(build)                                                            \
	static const ProtobufCMessage *build##_in_vrfs(struct operation_run *run) \
	{                                                                         \
		return show_in_vrfs(run, build);                                  \
	}

IN_VRFS(show_ipv4_neighbors)
IN_VRFS(show_ipv6_neighbors)
IN_VRFS(clear_neighbors)
IN_VRFS(show_ipv4_routes)
IN_VRFS(show_ipv6_routes)

static void release_state(void *state)
{
	ordered_walk_free(&((struct show_state *)state)->walk);
}

#define STATE sizeof(struct show_state), release_state

const struct operation bgp_operations[] = {
	{ "show bgp l2vpn evpn summary", show_evpn_neighbors, print_summary, 0, NULL },
	{ "show bgp l2vpn evpn neighbors", show_evpn_neighbors, print_neighbors, 0, NULL },
	{ "show bgp ipv4 unicast summary", show_ipv4_neighbors_in_vrfs, print_summary, STATE },
	{ "show bgp ipv4 unicast neighbors", show_ipv4_neighbors_in_vrfs, print_neighbors, STATE },
	{ "show bgp ipv6 unicast summary", show_ipv6_neighbors_in_vrfs, print_summary, STATE },
	{ "show bgp ipv6 unicast neighbors", show_ipv6_neighbors_in_vrfs, print_neighbors, STATE },
	{ "clear bgp", clear_neighbors_in_vrfs, NULL, STATE },
	{ "show bgp l2vpn evpn", show_evpn_routes, print_bgp_routes, STATE },
	{ "show bgp ipv4 unicast", show_ipv4_routes_in_vrfs, print_bgp_routes, STATE },
	{ "show bgp ipv6 unicast", show_ipv6_routes_in_vrfs, print_bgp_routes, STATE },
	{ "show bgp ipv4 mvpn summary", show_mvpn_neighbors, print_summary, 0, NULL },
	{ "show bgp ipv4 mvpn neighbors", show_mvpn_neighbors, print_neighbors, 0, NULL },
	{ "show bgp ipv4 mvpn", show_mvpn_routes, print_bgp_routes, STATE },
	{ "show bgp ipv6 mvpn summary", show_mvpn_neighbors, print_summary, 0, NULL },
	{ "show bgp ipv6 mvpn neighbors", show_mvpn_neighbors, print_neighbors, 0, NULL },
	{ "show bgp ipv6 mvpn", show_mvpn_routes, print_bgp_routes, STATE },
	{ "show bgp evi", show_evi, print_evi, 0, NULL },
	{ 0 },
};
