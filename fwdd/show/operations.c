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

const struct operation forwarding_operations[] = {
	{ "show interface brief", build_interfaces, print_interfaces, 0, NULL },
	{ "show vlan", build_vlans, print_vlans, 0, NULL },
	{ "show ip route", build_ipv4_routes, print_routes, sizeof(struct ip_prefix), NULL },
	{ "show ipv6 route", build_ipv6_routes, print_routes, sizeof(struct ip_prefix), NULL },
	{ "show ip arp", build_ipv4_neighbors, print_neighbors, 0, NULL },
	{ "show ipv6 neighbor", build_ipv6_neighbors, print_neighbors, 0, NULL },
	{ "show nve peers", build_nve_peers, print_nve_peers, 0, NULL },
	{ "show nve vni", build_nve_vnis, print_nve_vnis, 0, NULL },
	{ "show mac address-table", build_macs, print_macs, sizeof(struct mac_name), NULL },
	{ "show mac address-table count", build_mac_count, print_mac_count, 0, NULL },
	{ "clear mac address-table dynamic", clear_macs, NULL, 0, NULL },
	{ "show fabricpath load-balance", build_load_balance, print_load_balance, 0, NULL },
	{ 0 },
};
