/*
 * config/commands/snooping.c - IGMP and MLD snooping, whose commands differ only in their start.
 */
#include "config/rules/snooping.h"
#include "config/commands/membership.h"
#include "lib/snooping.h"

#define IGMP "ip igmp snooping"
#define MLD  "ipv6 mld snooping"

/* clang-format off */
#define GLOBAL_ROWS(start, in)                                                                    \
	{ start in " =enabled", "Snoop in the VLANs that have no VNI" },                          \
	{ "no " start in " =enabled:false", "Snoop in no VLAN" },                                 \
	{ start " vxlan" in " =vxlan", "Snoop in every VLAN, also in those that have a VNI" }, \
	{ start " {disable-nve-static-router-port|group-timeout|link-local-groups-suppression" \
	  "|max-gq-miss|proxy|report-suppression|v3-report-suppression} ...", \
	  UNSUPPORTED("snooping has no such option") }

#define VLAN_ROWS(start, in, address, versions)                                                   \
	{ start in " =enabled", "Snoop in this VLAN" },                                           \
	{ "no " start in " =enabled:false", "Flood this VLAN's multicast" },                      \
	QUERIER_ROWS(start, in, versions),                                                        \
	{ start " querier" in " <querier:" address ">",                                           \
	  "Send queries from this address, unless a lower one does" },                            \
	{ start " last-member-query-interval" in " <last_member_seconds:1-25>",                   \
	  "Set the seconds between the queries that follow a leave" },                            \
	{ start " fast-leave" in " =fast_leave", "Stop a group on a port at the first leave" },   \
	{ start " mrouter interface" in " <router_interfaces:port>",                              \
	  "Send every group and report to this port" },                                           \
	{ start " static-group" in " @static_groups/3 <group:" address "-group> "                 \
	  "[source <source:" address ">] interface <interface:port>",                             \
	  "Send a group to this port without a report" },                                         \
	{ "no " start " {report-suppression|v3-report-suppression|link-local-groups-suppression}",\
	  IGNORED("every report is passed on") },                                                 \
	{ start " {access-group|explicit-tracking|group-timeout|limit|link-local-groups-suppression" \
	  "|minimum-version|proxy|proxy-leave|report-flood|report-policy|report-suppression"      \
	  "|v3-report-suppression} ...", UNSUPPORTED("snooping has no such option") }

#define VLAN_FILTER " [vlan <number:1-4094>]"
#define EXEC_ROWS(start, address)                                                                 \
	{ "show " start VLAN_FILTER, "Show each snooped VLAN's state", .owner = "pimd" },         \
	{ "show " start " groups [<group:" address "-group>]" VLAN_FILTER,                        \
	  "List the groups and their ports", .owner = "pimd" },                                   \
	{ "show " start " mrouter" VLAN_FILTER, "List the router ports", .owner = "pimd" },       \
	{ "show " start " querier" VLAN_FILTER, "List the queriers", .owner = "pimd" },           \
	{ "show " start " statistics" VLAN_FILTER, "Count messages, and drops by reason",         \
	  .owner = "pimd" },                                                                      \
	{ "clear " start " groups [vlan <number:1-4094>|vlan all]",                                 \
	  "Forget the learnt groups, and ask the hosts again", .owner = "pimd" },                 \
	{ "clear " start " statistics [vlan <number:1-4094>|vlan all]", "Zero the counters",        \
	  .owner = "pimd" }
/* clang-format on */

static const struct command commands[] = {
	{ .in = "global" },
	GLOBAL_ROWS(IGMP, " @igmp"),
	GLOBAL_ROWS(MLD, " @mld"),
	{ "vlan configuration @vlan_services <id:1-4094+>", "Configure snooping in VLANs",
	  .enters = "vlan-configuration", .prompt = "config-vlan-config" },

	{ .in = "vlan-configuration" },
	VLAN_ROWS(IGMP, " @igmp", "ipv4", "1-3"),
	VLAN_ROWS(MLD, " @mld", "ipv6", "1-2"),

	{ .in = "exec" },
	EXEC_ROWS(IGMP, "ipv4"),
	EXEC_ROWS(MLD, "ipv6"),
	{ 0 },
};

static bool needs_daemon(const Weft__Config *config)
{
	for (uint32_t vlan = 1; vlan <= SNOOPING_LAST_VLAN; vlan++)
		if (snooping_settings(config, vlan, IP_V4) ||
		    snooping_settings(config, vlan, IP_V6))
			return true;
	return false;
}

const struct area snooping_area = {
	.title = "IGMP and MLD snooping",
	.commands = commands,
	.validate = snooping_validate,
	.daemon = "pimd",
	.needs_daemon = needs_daemon,
};
