/*
 * config/commands/unsupported.c - NX-OS's features that would change forwarding, and Weft lacks.
 *
 * Knowing them tells a missing feature from a typing mistake, and keeps a block's lines together
 * in a file without indentation. An area lists its own missing options among its rows.
 */
#include "config/command.h"

#define BUNDLES	  UNSUPPORTED("there are no port-channels or vPCs")
#define DHCP	  UNSUPPORTED("the relay runs on SVIs, and has no other settings")
#define FILTERS	  UNSUPPORTED("traffic is not filtered, policed or queued by class")
#define HSRP	  UNSUPPORTED("there is no HSRP or VRRP")
#define LINKS	  UNSUPPORTED("link settings are left to Linux")
#define MULTICAST UNSUPPORTED("multicast routing has no such feature")
#define MULTISITE UNSUPPORTED("there is no Multi-Site")
#define OTHER_IGP UNSUPPORTED("IS-IS is the only interior routing protocol")
#define SPANNING  UNSUPPORTED("there is no spanning tree")
#define TENANTS	  UNSUPPORTED("tenant routing has no such setting")

static const struct command commands[] = {
	{ .in = "global" },

	{ "feature {ospf|ospfv3|eigrp|rip}", OTHER_IGP },
	{ "router {ospf|ospfv3|eigrp|rip} ...", OTHER_IGP, .enters = "other-igp" },

	{ "feature {lacp|vpc}", BUNDLES },
	{ "interface <name:port-channel+>", BUNDLES, .enters = "port" },
	{ "vpc domain ...", BUNDLES, .enters = "vpc-domain" },
	{ "{lacp|port-channel} ...", BUNDLES },
	{ "system nve ...", BUNDLES },

	{ "{fabric forwarding {admin-distance|limit-vlan-mac}|l2rib|ip arp"
	  "|system vlan} ...",
	  TENANTS },

	{ "{ip|ipv6} dhcp ...", DHCP },

	{ "feature {hsrp|vrrp|vrrpv3}", HSRP },
	{ "hsrp anycast ...", HSRP, .enters = "hsrp-anycast" },

	{ "evpn multisite border-gateway ...", MULTISITE, .enters = "border-gateway" },

	{ "spanning-tree {mst configuration|pseudo-information}", SPANNING,
	  .enters = "spanning-tree" },
	{ "spanning-tree ...", SPANNING },

	{ "{ip|ipv6|mac} access-list ...", FILTERS, .enters = "access-list" },
	{ "{class-map|control-plane|policy-map|system qos} ...", FILTERS, .enters = "qos" },
	{ "copp ...", FILTERS },

	{ "feature {lldp|udld}", LINKS },
	{ "{errdisable|lldp|udld|system jumbomtu|interface breakout} ...", LINKS },
	{ "interface <name:breakout+>", LINKS, .enters = "port" },

	{ "feature {nat|netflow|ngoam|pbr|port-security|private-vlan|ptp|sflow|telemetry|tunnel}",
	  UNSUPPORTED("there is no such feature") },
	{ "{monitor session|ngoam|sflow|track|ipv6 switch-packets} ...",
	  UNSUPPORTED("there is no such feature") },
	{ "interface <name:tunnel>", UNSUPPORTED("there are no IP tunnels"), .enters = "port" },
	{ "system default switchport ...", UNSUPPORTED("ports have fixed defaults") },

	{ .in = "global vrf" },
	{ "{ip|ipv6} {mroute|multicast} ...", MULTICAST },
	{ "{ip|ipv6} pim {allow-rp|bidir-rp-limit|flush-routes|isolate|pre-build-spt"
	  "|register-rate-limit|register-until-stop|sg-expiry-timer|ssm {prefix-list|route-map}"
	  "|state-limit|use-shared-tree-only} ...",
	  MULTICAST },
	{ "{ip igmp|ipv6 mld} {any-query-destination|enforce-router-alert|flush-routes|ssm-translate} ...",
	  MULTICAST },

	{ .in = "port loopback svi subinterface" },
	{ "{ip|ipv6} router {ospf|ospfv3|eigrp|rip} ...", OTHER_IGP },
	{ "ip ospf [{authentication-key|message-digest-key} <key:secret>] ...", OTHER_IGP },

	{ .in = "port" },
	{ "{channel-group|lacp} ...", BUNDLES },
	{ "vpc {<number:1-4096>|peer-link|orphan-port suspend}", BUNDLES },

	{ .in = "port svi subinterface" },
	{ "{ip arp|ip proxy-arp} ...", TENANTS },
	{ "{ip|ipv6} dhcp relay {address|source-interface} ...", DHCP },
	{ "hsrp {version|delay|bfd} ...", HSRP },
	{ "{hsrp|vrrp} <group:0-4095> ...", HSRP, .enters = "hsrp-group" },
	{ "{ip access-group|ip port access-group|service-policy|storm-control} ...", FILTERS },

	{ .in = "svi subinterface" },
	{ "{{ip|ipv6} router isis|isis|bfd|ip unnumbered} ...",
	  UNSUPPORTED("the underlay runs on whole ports only") },

	{ .in = "port" },
	{ "evpn multisite {dci-tracking|fabric-tracking}", MULTISITE },
	{ "spanning-tree {bpdufilter|bpduguard|cost|guard|link-type|port|port-priority} ...",
	  SPANNING },
	{ "{duplex|fec|flowcontrol|link|lldp|mac-address|negotiate|speed|udld} ...", LINKS },

	{ .in = "nve" },
	{ "advertise virtual-rmac", BUNDLES },
	{ "multisite border-gateway ...", MULTISITE },

	{ .in = "nve-member nve-routed-member" },
	{ "multisite {ingress-replication|mcast-group} ...", MULTISITE },

	{ .in = "neighbor" },
	{ "peer-type ...", MULTISITE },

	{ .in = "other-igp" },
	{ "{address-family|area|auto-cost|bfd|default-information|distance|graceful-restart"
	  "|log-adjacency-changes|max-metric|maximum-paths|network|passive-interface|redistribute"
	  "|router-id|shutdown|timers} ...",
	  INSIDE },

	{ .in = "vpc-domain" },
	{ "{auto-recovery|delay|dual-active|fabricpath switch-id|graceful|ip arp|ipv6 nd|layer3"
	  "|peer-gateway|peer-keepalive|peer-switch|role priority|system-mac|system-priority"
	  "|virtual} ...",
	  INSIDE },

	{ .in = "hsrp-anycast" },
	{ "{priority|shutdown|switch-id|vlan} ...", INSIDE },

	{ .in = "hsrp-group" },
	{ "{ip|ipv6|address} {<address:ip>|<address:prefix>|<address:ipv6-prefix>} ...", INSIDE },
	{ "authentication <key:secret> ...", INSIDE },
	{ "{name|preempt|priority|timers|track} ...", INSIDE },

	{ .in = "border-gateway" },
	{ "{dci-advertise-pip|delay-restore|split-horizon} ...", INSIDE },

	{ .in = "spanning-tree" },
	{ "{instance|mst|name|revision} ...", INSIDE },
	{ "vlan <vlans:set:1-4094> {root|designated} ...", INSIDE },

	{ .in = "access-list" },
	{ "[<sequence:1-4294967295>] {deny|permit|remark|statistics} ...", INSIDE },

	{ .in = "qos" },
	{ "{bandwidth|class|description|match|mtu|pause|police|priority|service-policy|set} ...",
	  INSIDE },
	{ 0 },
};

const struct area unsupported_area = { .title = "Unsupported lines", .commands = commands };
