/*
 * config/commands/overlay.c - VXLAN: the tunnel endpoint, its VNIs, and their EVPN instances.
 */
#include "config/rules/overlay.h"
#include "config/command.h"

#define ONE_GROUP    "give each VNI its own line"
#define GROUP(field) "{<" field ":ipv4-group>|<" field ":ipv6-group>}"

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature vn-segment-vlan-based @features =vn_segment", "Let VLANs have VNIs" },
	{ "feature nv overlay @features =nv_overlay", "Turn on VXLAN" },
	{ "nv overlay evpn @features =nv_overlay_evpn", "Turn on EVPN" },
	{ "interface @interfaces <name:nve>", "Create the VXLAN tunnel endpoint", .enters = "nve",
	  .prompt = "config-if-nve", .feature = "nv_overlay" },
	{ "evpn @evpn", "Set how VNIs appear in BGP", .enters = "evpn", .prompt = "config-evpn",
	  .feature = "nv_overlay_evpn" },

	{ .in = "nve" },
	{ "host-reachability protocol bgp @nve =host_reachability_bgp",
	  "Learn remote hosts from BGP EVPN", .feature = "nv_overlay_evpn" },
	{ "source-interface @nve <source_interface:loopback>",
	  "Use this loopback's address as the VTEP" },
	{ "global ingress-replication protocol bgp @nve =global_ingress_replication_bgp",
	  "Flood by ingress replication in every VNI" },
	{ "no ipv6 udp-checksum @nve =ipv6_udp_checksum:false",
	  "Send VXLAN over IPv6 with a checksum of zero" },
	{ "member vni @nve @members <vni:1-16777215+>", "Carry these VNIs", .enters = "nve-member",
	  .prompt = "config-if-nve-vni", .also_removes = "routed_members" },
	{ "member vni @nve @routed_members <vni:1-16777215+> associate-vrf",
	  "Carry these VRFs' VNIs", .enters = "nve-routed-member", .prompt = "config-if-nve-vni" },
	{ "member vni @nve @members <vni:1-16777215+> mcast-group " GROUP("group"),
	  "Carry these VNIs, and flood to this group", .enters = "nve-member", .is_alias = true,
	  .clears_within = "ingress_replication_bgp static_replication" },
	{ "member vni <vni:1-16777215+> mcast-group <first:ipv4-group> <last:ipv4-group>",
	  UNSUPPORTED(ONE_GROUP), .enters = "nve-member" },
	{ "source-interface hold-down-time ...", UNSUPPORTED("the VTEP is not held down") },
	{ "global mcast-group @nve " GROUP("global_group") " L2",
	  "Flood to this group in every VNI that has no way of its own" },

	{ .in = "nve-member" },
	{ "ingress-replication protocol bgp =ingress_replication_bgp",
	  "Flood by sending a copy to each VTEP that BGP names",
	  .clears = "static_replication group" },
	{ "ingress-replication protocol static @static_replication",
	  "Flood to the VTEPs that are listed, and learn MACs from their traffic",
	  .enters = "static-replication", .prompt = "config-if-nve-vni-ingr-rep",
	  .clears = "ingress_replication_bgp group" },
	{ "mcast-group " GROUP("group"), "Flood to this group of the underlay",
	  .clears = "ingress_replication_bgp static_replication" },
	{ "mcast-group <first:ipv4-group> <last:ipv4-group>", UNSUPPORTED(ONE_GROUP) },

	{ .in = "nve-routed-member" },
	{ "ingress-replication protocol bgp",
	  IGNORED("a tenant without a group always replicates at ingress") },

	{ .in = "static-replication" },
	{ "peer-ip <peers:ip>", "Share the VNI with this VTEP" },

	{ .in = "evpn" },
	{ "vni @vnis <vni:1-16777215> l2", "Configure a bridged VNI", .enters = "evpn-vni",
	  .prompt = "config-evpn-evi" },

	{ .in = "evpn-vni" },
	{ "rd {auto =rd_auto|<rd:rd>}", "Set the route distinguisher" },
	{ "route-target import auto =import_auto", "Take in routes with the target ASN:VNI" },
	{ "route-target import <import_targets:target>", "Take in routes with this target" },
	{ "route-target export auto =export_auto", "Send routes with the target ASN:VNI" },
	{ "route-target export <export_targets:target>", "Send routes with this target" },
	{ "route-target both auto =import_auto =export_auto", "Import and export ASN:VNI",
	  .is_alias = true },
	{ "route-target both <import_targets:target> =export_targets:$",
	  "Import and export this target", .is_alias = true },

	{ .in = "exec" },
	{ "show nve peers", "List the remote VTEPs", .owner = "fwdd" },
	{ "show nve vni", "List the VNIs and their state", .owner = "fwdd" },
	{ 0 },
};

const struct area overlay_area = {
	.title = "VXLAN and EVPN",
	.commands = commands,
	.resolve = overlay_resolve,
	.validate = overlay_validate,
};
