/*
 * tests/unit/config/meaning.c - what the daemons receive for a file.
 */
#include <string.h>

#include "lib/interface.h"
#include "lib/message.h"
#include "tests/unit/config/helpers.h"

TEST(the_example_sets_its_fields)
{
	Weft__Config *config = typed_config(example_leaf);
	const Weft__InterfaceConfig *uplink = interface_find(config, "Ethernet1/1");
	struct ip_prefix address = prefix_from_field(uplink->ip_address);

	ck_assert_str_eq(load_text(example_leaf).report, "");
	ck_assert_str_eq(config->hostname, "leaf1");
	ck_assert_uint_eq(config->vlans[0]->vni, 10010);
	ck_assert_str_eq(prefix_format(&address).text, "10.1.1.1/31");
	ck_assert(interface_is_routed(uplink) && uplink->isis->point_to_point && !uplink->shutdown);
	ck_assert_uint_eq(interface_find(config, "Ethernet1/11")->access_vlan, 10);
	ck_assert(interface_find(config, "nve1")->nve->members[0]->ingress_replication_bgp);
	ck_assert_uint_eq(config->isis[0]->nets[0].len, 10);
	ck_assert_mem_eq(config->isis[0]->nets[0].data, "\x49\0\1\0\0\0\1\0\1\0", 10);
	ck_assert(config->bgp->neighbors[0]->evpn->send_extended_community);
	ck_assert(config->bgp->evpn->retain_all_targets);
	ck_assert(config->evpn->vnis[0]->import_auto && config->evpn->vnis[0]->export_auto);
	config_free(config);
}

TEST(distinguishers_and_targets_are_their_wire_bytes)
{
	Weft__Config *config = typed_config("evpn\nvni 1 l2\nrd 10.0.0.1:7\n"
					    "route-target import 65000:100000\n"
					    "route-target import 1.10:7\n"
					    "route-target export 10.0.0.1:7");
	const Weft__EvpnConfig__Vni *vni = config->evpn->vnis[0];

	ck_assert_uint_eq(vni->rd, 0x00010a0000010007);
	ck_assert_uint_eq(vni->import_targets[0], 0x0002fde8000186a0);
	ck_assert_uint_eq(vni->import_targets[1], 0x02020001000a0007);
	ck_assert_uint_eq(vni->export_targets[0], 0x01020a0000010007);
	config_free(config);
}

TEST(global_ingress_replication_reaches_every_member)
{
	Weft__Config *config = typed_config("interface nve1\nmember vni 5\n"
					    "global ingress-replication protocol bgp");
	Weft__Config *resolved = config_resolve(config);

	ck_assert(!interface_find(config, "nve1")->nve->members[0]->ingress_replication_bgp);
	ck_assert(interface_find(resolved, "nve1")->nve->members[0]->ingress_replication_bgp);
	config_free(resolved);
	config_free(config);
}

TEST(no_restores_the_default)
{
	Weft__Config *config = typed_config("hostname x\nmac address-table aging-time 0\n"
					    "no hostname\nno mac address-table aging-time");

	ck_assert_str_eq(config->hostname, "switch");
	ck_assert_uint_eq(config->mac_aging_seconds, 1800);
	config_free(config);
}

TEST(a_neighbor_inherits_what_it_does_not_say)
{
	Weft__Config *config = typed_config("router bgp 1\n"
					    " template peer-policy P\n"
					    "  route-reflector-client\n"
					    "  inherit peer-policy P 1\n"
					    " template peer-session S\n"
					    "  timers 1 3\n"
					    "  inherit peer-session S\n"
					    " template peer T\n"
					    "  remote-as 1\n"
					    "  timers 2 6\n"
					    "  description template\n"
					    "  address-family l2vpn evpn\n"
					    "   inherit peer-policy P 1\n"
					    " neighbor 10.0.0.1\n"
					    "  description own\n"
					    "  inherit peer T\n"
					    "  inherit peer-session S\n");
	Weft__Config *resolved = config_resolve(config);
	const Weft__BgpNeighborConfig *neighbor = resolved->bgp->neighbors[0];

	ck_assert_uint_eq(neighbor->remote_as, 1);
	ck_assert_str_eq(neighbor->description, "own");
	ck_assert_uint_eq(neighbor->hold_seconds, 3);
	ck_assert(neighbor->evpn->reflector_client);
	ck_assert(!config->bgp->neighbors[0]->has_remote_as);
	config_free(config);
	config_free(resolved);
}

TEST(a_daemon_runs_while_its_feature_is_on)
{
	Weft__Config *config =
		typed_config(arena_printf(&test_arena, "%sno feature isis", example_leaf));

	ck_assert(config_needs_daemon(config, "fwdd"));
	ck_assert(config_needs_daemon(config, "bgpd"));
	ck_assert(!config_needs_daemon(config, "isisd"));
	ck_assert_ptr_null(strstr(printed(config), "isis"));
	assert_contains(printed(config), "ip address 10.1.1.1/31");
	config_free(config);
}

TEST(turning_evpn_off_takes_it_out_of_bgp_and_the_endpoint)
{
	Weft__Config *config =
		typed_config(arena_printf(&test_arena, "%sno nv overlay evpn", example_leaf));

	ck_assert_ptr_null(strstr(printed(config), "evpn"));
	ck_assert_ptr_null(strstr(printed(config), "host-reachability"));
	assert_contains(printed(config), "remote-as 65000");
	config_free(config);
}

TEST(a_merge_adds_to_its_base)
{
	Weft__Config *base = typed_config("vlan 1-2\nvlan 1\nvn-segment 5"), *merged;
	struct findings findings = { 0 };
	const char *file = "no vlan 2\nvlan 3\n";

	merged = config_merge(base, file, strlen(file), &findings);
	ck_assert_str_eq(printed(merged), canonical("vlan 1\nvn-segment 5\nvlan 3"));
	config_free(merged);
	file = "vlan 2\nvn-segment 5\n";
	config_free(config_merge(base, file, strlen(file), &findings));
	ck_assert(findings_refuse(&findings));
	findings_free(&findings);
	config_free(base);
}

TEST(a_coop_leaf_is_told_that_it_cannot_reach_a_proxy)
{
	const char *leaf = "interface loopback0\n ip address 10.0.1.1/32\n"
			   "interface nve1\n host-reachability protocol coop\n"
			   " source-interface loopback0\n"
			   "coop\n source-interface loopback0\n oracle 10.0.0.1\n"
			   " proxy-address 10.0.0.100\n";

	ck_assert_str_eq(load_text(leaf).report, "");
	assert_contains(load_text(replace_all(leaf, "10.0.0.100", "fd00::100")).report,
			"nothing is routed");
	assert_contains(load_text(replace_all(leaf, " proxy-address 10.0.0.100\n", "")).report,
			"nothing is routed");
}
