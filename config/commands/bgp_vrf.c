/*
 * config/commands/bgp_vrf.c - BGP in tenant VRFs. Most rows of a VRF's block are the router's own.
 *
 * This area follows the others of BGP, so that the blocks are printed last: below one, a
 * `neighbor` line is the VRF's.
 */
#include "config/rules/bgp_vrf.h"
#include "config/command.h"

static const struct command commands[] = {
	{ .in = "bgp" },
	{ "vrf @vrfs <name:vrf> @settings", "Configure a tenant's routes and neighbours",
	  .enters = "bgp-vrf", .prompt = "config-router-vrf" },

	{ .in = "bgp-evpn" },
	{ "maximum-paths <external_paths:1-64>",
	  "Import this many external paths of one route into a VRF" },
	{ "maximum-paths ibgp <internal_paths:1-64>",
	  "Import this many internal paths of one route into a VRF" },

	{ .in = "bgp-vrf" },
	{ "address-family ipv4 unicast @ipv4", "Configure the VRF's IPv4 routes",
	  .enters = "bgp-vrf-ipv4", .prompt = "config-router-vrf-af" },
	{ "address-family ipv6 unicast @ipv6", "Configure the VRF's IPv6 routes",
	  .enters = "bgp-vrf-ipv6", .prompt = "config-router-vrf-af" },

	{ .in = "bgp-vrf-ipv4 bgp-vrf-ipv6" },
	{ "no advertise l2vpn evpn =advertises_evpn:false",
	  "Keep the VRF's routes from becoming EVPN prefix routes" },
	{ "export-gateway-ip =names_gateways",
	  "Put a route's next hop in its EVPN prefix route, as the gateway" },
	{ 0 },
};

const struct area bgp_vrf_area = {
	.title = "BGP in VRFs",
	.commands = commands,
	.validate = bgp_vrf_validate,
};
