/*
 * fwdd/show/operations.c - the table of the core's operations, and what they share.
 */
#include "fwdd/show/show.h"

struct forwarding *settled_core(const struct operation_run *run)
{
	settle(run->subject);
	return run->subject;
}

uint64_t seconds_since(const struct forwarding *core, microseconds instant)
{
	return (clock_now(core->clock) - instant) / SECONDS(1);
}

uint32_t number_argument(const struct operation_run *run, const char *name)
{
	const char *argument = operation_argument(run, name);
	uint64_t number;

	return argument && number_parse(argument, UINT32_MAX, &number) ? number : 0;
}

#define WALK sizeof(struct endpoint_position)

const struct operation forwarding_operations[] = {
	{ "show interface", build_interface_details, print_interface_details, 0, NULL },
	{ "show interface counters", build_interface_details, print_interface_counters, 0, NULL },
	{ "show interface brief", build_interfaces, print_interfaces, 0, NULL },
	{ "show vlan", build_vlans, print_vlans, 0, NULL },
	{ "show vlan mapping", build_mappings, print_mappings, sizeof(size_t), NULL },
	{ "show vrf", build_vrfs, print_vrfs, 0, NULL },
	{ "show ip interface", build_ipv4_interfaces, print_ip_interfaces, 0, NULL },
	{ "show ipv6 interface", build_ipv6_interfaces, print_ip_interfaces, 0, NULL },
	{ "show ip route", build_ipv4_routes, print_routes, sizeof(struct route_walk),
	  release_route_walk },
	{ "show ipv6 route", build_ipv6_routes, print_routes, sizeof(struct route_walk),
	  release_route_walk },
	{ "show ip arp", build_ipv4_neighbors, print_ip_neighbors, WALK, NULL },
	{ "show ipv6 neighbor", build_ipv6_neighbors, print_ip_neighbors, WALK, NULL },
	{ "show nve peers", build_nve_peers, print_nve_peers, 0, NULL },
	{ "show nve vni", build_nve_vnis, print_nve_vnis, 0, NULL },
	{ "show mac address-table", build_macs, print_macs, WALK, NULL },
	{ "show mac address-table count", build_mac_count, print_mac_count, 0, NULL },
	{ "clear mac address-table dynamic", clear_macs, NULL, 0, NULL },
	{ "show endpoint", build_endpoints, print_endpoints, WALK, NULL },
	{ "show l2route evpn mac", build_mac_routes, print_mac_routes, WALK, NULL },
	{ "show l2route evpn mac-ip", build_mac_ip_routes, print_mac_ip_routes, WALK, NULL },
	{ "show ip arp suppression-cache", build_ipv4_suppression, print_suppression, WALK, NULL },
	{ "show ipv6 nd suppression-cache", build_ipv6_suppression, print_suppression, WALK, NULL },
	{ "clear endpoint", clear_endpoints, NULL, WALK, NULL },
	{ "clear endpoint duplicate", clear_duplicates, NULL, WALK, NULL },
	{ "clear ip arp", clear_ipv4_neighbors, NULL, WALK, NULL },
	{ "clear ipv6 neighbor", clear_ipv6_neighbors, NULL, WALK, NULL },
	{ "clear ip arp suppression-cache", clear_ipv4_suppression, NULL, WALK, NULL },
	{ "clear ipv6 nd suppression-cache", clear_ipv6_suppression, NULL, WALK, NULL },
	{ "show endpoint statistics", build_gateway_counters, print_gateway_counters, 0, NULL },
	{ "show ip dhcp relay statistics", build_relay_counters, print_gateway_counters, 0, NULL },
	{ "clear endpoint statistics", clear_gateway_counters, NULL, 0, NULL },
	{ "clear ip dhcp relay statistics", clear_relay_counters, NULL, 0, NULL },
	{ "show zoning-rule", build_rules, print_rules, sizeof(struct rule_position), NULL },
	{ "clear zoning-rule statistics", clear_rule_counters, NULL, 0, NULL },
	{ "show contract", build_contracts, print_contracts, 0, NULL },
	{ "show epg", build_epgs, print_epgs, 0, NULL },
	{ "show fabricpath load-balance", build_load_balance, print_load_balance, 0, NULL },
	{ 0 },
};
