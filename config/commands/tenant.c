/*
 * config/commands/tenant.c - endpoint groups, and the contracts between them.
 */
#include "config/rules/tenant.h"
#include "config/command.h"

#define PORTS \
	" [source-port <source_ports:set:0-65535>] [destination-port <destination_ports:set:0-65535>]"
#define RELATION " <contract:name> [label <label:name>]"
#define ALIAS_ROW                                                               \
	{                                                                       \
		"alias <alias:name>", "Give it a second name, which may change" \
	}

/* clang-format off */
#define EXCEPTION_ROWS                                                                            \
	{ "except consumer epg @exceptions <consumer_epgs:name>", "Leave out this consumer" },    \
	{ "except consumer tenant @exceptions <consumer_tenants:name>",                           \
	  "Leave out this tenant's consumers" },                                                  \
	{ "except provider epg @exceptions <provider_epgs:name>", "Leave out this provider" },    \
	{ "except provider tenant @exceptions <provider_tenants:name>",                           \
	  "Leave out this tenant's providers" }
/* clang-format on */

static const struct command commands[] = {
	{ .in = "global" },
	{ "tenant @tenants <name:name>", "Define endpoint groups, and the contracts between them",
	  .enters = "tenant", .prompt = "config-tenant" },

	{ .in = "tenant" },
	ALIAS_ROW,
	{ "shutdown =shutdown", "Let nothing reach or leave the tenant's EPGs" },
	{ "vrf @vrfs <name:vrf> {enforced =enforced|unenforced =enforced:false}",
	  "Say whether this VRF's EPGs need contracts" },
	{ "filter @filters <name:name>", "Name a kind of traffic", .enters = "filter",
	  .prompt = "config-tenant-filter" },
	{ "contract @contracts <name:name>", "Say what consumers may send to providers",
	  .enters = "contract", .prompt = "config-tenant-contract" },
	{ "taboo-contract @taboos <name:name>", "Say what must never reach an EPG",
	  .enters = "taboo", .prompt = "config-tenant-taboo" },
	{ "epg @epgs <name:name>", "Define a group of endpoints", .enters = "epg",
	  .prompt = "config-tenant-epg" },

	{ .in = "filter" },
	ALIAS_ROW,
	{ "entry @entries/8 {any =kind:ANY|ethertype =kind:ETHERTYPE <number:ethertype>"
	  "|{ip =kind:IP|protocol =kind:PROTOCOL <number:0-255>|icmp =kind:ICMP|igmp =kind:IGMP"
	  "|tcp =kind:TCP" PORTS " [flags <tcp_flags:tcp-flags>|established =established]"
	  "|{udp =kind:UDP|sctp =kind:SCTP}" PORTS "}"
	  " [fragments =fragments] [only-ipv4 =family:4|only-ipv6 =family:6]}",
	  "Match this traffic too" },

	{ .in = "contract" },
	ALIAS_ROW,
	EXCEPTION_ROWS,
	{ "subject @subjects <name:name>", "Treat some traffic alike", .enters = "subject",
	  .prompt = "config-tenant-subject" },

	{ .in = "subject" },
	ALIAS_ROW,
	{ "label <label:name>", "Apply only between EPGs that both give this label" },
	EXCEPTION_ROWS,
	{ "filter <filters:name>", "Apply to this filter's traffic" },
	{ "action {permit =action:PERMIT|deny =action:DENY"
	  "|redirect =action:REDIRECT vlan <service_vlan:1-4094> mac <service_mac:mac>}",
	  "Pass the traffic, as by default; drop it; or pass it through a service" },
	{ "one-way =one_way", "Make no rule for the provider's answers" },
	{ "set dscp <dscp:0-63>", "Mark the traffic's IP header" },
	{ "set cos <cos:0-7>", "Mark the traffic's VLAN tag" },
	{ "copy-to interface <copy_interface:port>", "Send a copy of the traffic to this port" },
	{ "log =log", "Log a sample of the traffic" },

	{ .in = "taboo" },
	ALIAS_ROW,
	{ "filter <filters:name>", "Drop this filter's traffic" },
	{ "log =log", "Log a sample of the traffic" },

	{ .in = "epg" },
	ALIAS_ROW,
	{ "class-id <class_id:16-65535>", "Set the number by which every leaf knows the EPG" },
	{ "vrf member <vrf:vrf>", "Belong to this VRF, if not to the tenant's only one" },
	{ "match vlan <vlans:1-4094+>", "Take in the hosts of these VLANs" },
	{ "match interface @ports/2 <name:port> [vlan <vlan:1-4094>]",
	  "Take in the hosts of this port" },
	{ "match subnet <subnets:ip-network>", "Take in the hosts that have these addresses" },
	{ "match outside <outside_prefixes:ip-network>",
	  "Take in these addresses beyond the fabric" },
	{ "match multicast-group <groups:ip-network>", "Stand for these multicast groups" },
	{ "isolation =isolated [proxy-arp =proxy_arp]",
	  "Keep the EPG's hosts apart; with proxy-arp, answer their ARP and ND" },
	{ "provide @provided/2" RELATION, "Answer this contract's consumers" },
	{ "consume @consumed/2" RELATION, "Open connections to this contract's providers" },
	{ "protected-by <taboos:name>",
	  "Apply this taboo contract to all that is sent to the EPG" },

	{ .in = "nve" },
	{ "group-policy peer @nve <group_policy_peers:ip>",
	  "Send classes to this VTEP, though nothing says that it reads them" },

	{ .in = "exec" },
	{ "show zoning-rule [vrf <vrf:vrf>|src-epg <source:0-65535>|dst-epg <destination:0-65535>"
	  "|contract <contract:name>]*",
	  "List the rules that contracts have made, and their counters", .owner = "fwdd" },
	{ "show contract [<name:name>]", "Show the contracts, and who uses them", .owner = "fwdd" },
	{ "show epg [<name:name>]", "Show the endpoint groups", .owner = "fwdd" },
	{ "clear zoning-rule statistics", "Zero the rules' counters", .owner = "fwdd" },
	{ 0 },
};

const struct area tenant_area = {
	.title = "Contracts",
	.commands = commands,
	.validate = tenant_validate,
};
