/*
 * tests/sim/bgp/policy.c - lists and route maps on running sessions.
 *
 * Router 1, in AS 65001, sends two routes through router 2 to router 3. Only MARKED has
 * communities, and a longer path.
 */
#include "tests/sim/bgp/prefixes.h"
#include "tests/sim/bgp/puppet.h"

#define MARKED	 "192.0.2.0/24"
#define UNMARKED "198.51.100.0/24"

static struct mesh *mesh;
static struct router **routers;
static uint64_t sessions_at_first;

static uint64_t count_sessions(void)
{
	return router_neighbor(routers[2], 1)->sessions_established +
	       router_neighbor(routers[2], 3)->sessions_established;
}

static void begin(void)
{
	mesh = mesh_new(1);
	routers = mesh->routers;
	for (unsigned int i = 1; i <= 3; i++)
		router_new(mesh, i, 65000 + i);
	routers_link(routers[1], IPV4, routers[2], IPV4);
	routers_link(routers[2], IPV4, routers[3], IPV4);
	router_change(routers[1], REDISTRIBUTE "route-map ALL permit 5\nmatch tag 7\n"
					       "set community 1:1 1:2\nset large-community 1:2:3\n"
					       "set extcommunity rt 1:9\nset metric 30\n"
					       "set as-path prepend 64512 4200000001");
	router_add_static(routers[1], MARKED, 7);
	router_add_static(routers[1], UNMARKED, 0);
	sessions_at_first = count_sessions();
}

static void end(void)
{
	ck_assert_uint_eq(count_sessions(), sessions_at_first);
	mesh_free(mesh);
}

static bool arrives(const char *prefix)
{
	return strcmp(router_route(routers[3], prefix), "none") != 0;
}

static void use_map(bool inbound)
{
	router_change_peer(routers[2], inbound ? 1 : 3,
			   inbound ? "route-map M in" : "route-map M out");
}

static const struct {
	const char *list, *match;
	bool marked, unmarked;
} matches[] = {
	{ "ip prefix-list L permit 192.0.0.0/8 le 24", "ip address prefix-list L", true, false },
	{ "ip as-path access-list L permit \"_64512_\"", "as-path L", true, false },
	{ "ip as-path access-list L permit _6451_", "as-path L", false, false },
	{ "ip as-path access-list L permit ^65001$", "as-path L", false, true },
	{ "ip as-path access-list L deny \"12 420{7}1$\"\nip as-path access-list L permit .*",
	  "as-path L", false, true },
	{ "ip community-list standard L permit 1:2", "community L", true, false },
	{ "ip community-list standard L permit 1:2 1:3", "community L", false, false },
	{ "ip community-list standard L permit 1:2", "community L exact-match", false, false },
	{ "ip community-list standard L permit 1:2 1:1", "community L exact-match", true, false },
	{ "ip community-list expanded L permit ^$", "community L", false, true },
	{ "ip community-list expanded L permit _1:[2-9]_", "community L", true, false },
	{ "ip large-community-list standard L permit 1:2:3", "large-community L", true, false },
	{ "ip large-community-list expanded L permit ^1:2:4", "large-community L", false, false },
	{ "ip extcommunity-list standard L permit rt 1:9", "extcommunity L", true, false },
	{ "ip extcommunity-list expanded L permit RT:1:.", "extcommunity L", true, false },
	{ "ip prefix-list L permit 10.0.0.1/32", "ip next-hop prefix-list L", true, true },
	{ "ip prefix-list L permit 10.0.0.2/32", "ip next-hop prefix-list L", false, false },
	{ "", "metric 30", true, false },
	{ "", "route-type external", true, true },
	{ "", "route-type local", false, false },
	{ "", "evpn route-type 2", false, false },
};

TEST_LOOP(each_match_takes_effect_either_way_without_a_reset, 2 * ARRAY_SIZE(matches))
{
	begin();
	router_say(routers[2], "%s\nroute-map M permit 10\nmatch %s", matches[_i / 2].list,
		   matches[_i / 2].match);
	use_map(_i % 2);
	ck_assert_int_eq(arrives(MARKED), matches[_i / 2].marked);
	ck_assert_int_eq(arrives(UNMARKED), matches[_i / 2].unmarked);

	router_say(routers[2], "route-map M permit 20");
	mesh_apply(mesh);
	ck_assert(arrives(MARKED) && arrives(UNMARKED));
	end();
}

static const struct {
	const char *lines, *shown;
} sets[] = {
	{ "set community 2:2", "Community: 2:2\n" },
	{ "set community 2:2 1:1 blackhole additive", "Community: 1:1 1:2 2:2 blackhole\n" },
	{ "set community none", "weight 0\n      Extcommunity" },
	{ "set comm-list L delete\nset community 2:2 additive\n"
	  "ip community-list standard L permit 1:1",
	  "Community: 1:2 2:2\n" },
	{ "set large-community 4:5:6 additive", "Large community: 1:2:3 4:5:6\n" },
	{ "set large-comm-list L delete\nset large-community 4:5:6 additive\n"
	  "ip large-community-list expanded L permit :3$",
	  "Large community: 4:5:6\n" },
	{ "set extcommunity rt 2:2 10.0.0.1:3", "Extcommunity: RT:2:2 RT:10.0.0.1:3\n" },
	{ "set extcommunity rt 2:2 additive", "Extcommunity: RT:1:9 RT:2:2\n" },
	{ "set as-path prepend 7 8", "AS-Path: 65002 7 8 65001 64512 4200000001\n" },
	{ "set origin egp", "Origin egp" },
	{ "set community 2:2\ncontinue 20\nroute-map M permit 20\nset community 3:3 additive",
	  "Community: 2:2 3:3\n" },
};

TEST_LOOP(each_set_takes_effect_either_way_and_can_be_undone, 2 * ARRAY_SIZE(sets))
{
	begin();

	char *before = xstrdup(router_paths(routers[3], MARKED));

	router_say(routers[2], "route-map M permit 10\n%s", sets[_i / 2].lines);
	use_map(_i % 2);
	ASSERT_CONTAINS(router_paths(routers[3], MARKED), sets[_i / 2].shown);
	router_say(routers[2], "no route-map M\nroute-map M permit 10");
	mesh_apply(mesh);
	ck_assert_str_eq(router_paths(routers[3], MARKED), before);
	ck_assert_uint_eq(routers[3]->removals, 0);
	free(before);
	end();
}

TEST(a_med_and_a_next_hop_leave_the_as_only_by_order)
{
	begin();
	ck_assert_str_eq(router_route(routers[2], MARKED), "20/30 tag 65001 via 1");
	ck_assert_str_eq(router_route(routers[3], MARKED), "20/0 tag 65002 via 2");
	router_say(routers[2], "route-map M permit 10\nset metric 9\nset ip next-hop unchanged");
	use_map(false);
	ck_assert_str_eq(router_route(routers[3], MARKED), "20/9 tag 65002 via 1");
	router_say(routers[3], "route-map M permit 10\nset ip next-hop peer-address\nset tag 4");
	router_change_peer(routers[3], 2, "route-map M in");
	ck_assert_str_eq(router_route(routers[3], MARKED), "20/9 tag 4 via 2");
	router_say(routers[3], "route-map M permit 10\nset ip next-hop 10.0.0.9");
	mesh_apply(mesh);
	ck_assert_str_eq(router_route(routers[3], MARKED), "20/9 tag 4 via 9");
	end();
}

TEST(a_rejected_route_says_why_and_returns_without_a_message)
{
	begin();
	router_say(routers[2], "ip prefix-list P permit " MARKED "\n"
			       "ip as-path access-list A permit ^65001$");
	router_change_peer(routers[2], 1, "prefix-list P in\nfilter-list A in");

	uint64_t heard = router_neighbor(routers[2], 1)->messages_received;

	ASSERT_CONTAINS(router_paths(routers[2], UNMARKED), "path is rejected: prefix-list");
	ASSERT_CONTAINS(router_paths(routers[2], "neighbors 10.0.0.1 received-routes"),
			"4200000001 ? (filter-list)");
	ASSERT_LACKS(router_paths(routers[2], "neighbors 10.0.0.1 routes"), "/24");
	ASSERT_LACKS(router_paths(routers[2], "neighbors 10.0.0.3 advertised-routes"), "/24");
	ck_assert_uint_eq(routers[2]->bgp->tables[FAMILY_IPV4].rib.path_count, 0);

	router_change_peer(routers[2], 1, "no filter-list A in");
	ck_assert(arrives(MARKED) && !arrives(UNMARKED));
	ck_assert_uint_eq(router_neighbor(routers[2], 1)->messages_received, heard);
	ASSERT_CONTAINS(router_paths(routers[2], "neighbors 10.0.0.3 advertised-routes"),
			"10.0.0.2                          100          0 65002 65001 64512");
	end();
}

TEST(no_export_holds_a_route_in_the_as)
{
	begin();
	router_say(routers[1], "route-map ALL permit 5\nset community no-export");
	mesh_apply(mesh);
	ck_assert_str_eq(router_route(routers[2], MARKED), "none");
	router_say(routers[1], "route-map ALL permit 5\nno set community\n"
			       "route-map M permit 10\nset community no-export");
	router_change_peer(routers[1], 2, "route-map M out");
	ck_assert_str_ne(router_route(routers[2], MARKED), "none");
	ck_assert(!arrives(MARKED));
	end();
}

TEST(a_table_map_chooses_what_is_installed_and_not_what_is_sent)
{
	begin();
	router_say(routers[2], "route-map T permit 10\nmatch metric 30\nset tag 5");
	router_change(routers[2], "address-family ipv4 unicast\ntable-map T");
	ck_assert_str_eq(router_route(routers[2], MARKED), "20/30 tag 5 via 1");
	ck_assert_str_eq(router_route(routers[2], UNMARKED), "20/0 tag 65001 via 1");
	router_change(routers[2], "address-family ipv4 unicast\ntable-map T filter");
	ck_assert_str_eq(router_route(routers[2], UNMARKED), "none");
	ck_assert(arrives(UNMARKED));
	end();
}

/* Sends 10.0.0.0/24 and the /24s after it. */
static void send_prefixes(struct line *line, uint32_t count)
{
	for (uint32_t first = 0; first < count; first += 500) {
		struct text body = { 0 };

		text_append(&body, "0000 0015" USUAL_ATTRIBUTES "40 03 04 0a000009");
		for (uint32_t i = first; i < MIN(first + 500, count); i++)
			text_printf(&body, " 18 %06x", (10 << 16) + i);
		line_send(line, BGP_UPDATE, text_string(&body));
		text_free(&body);
	}
}

TEST(rejected_routes_are_kept_up_to_a_limit_and_then_asked_for_again)
{
	mesh = mesh_new(1);

	struct router *router = router_new(mesh, 5, MESH_AS);
	struct puppet *puppet = puppet_new(mesh, 9);

	router_peer(router, 9, MESH_AS, IPV4 "route-map M in\nroute-map M deny 10");
	router_apply(router);

	struct line *line = puppet_establish(puppet, 5, "01 04 0001 00 01  02 00  41 04 0000fde8");

	send_prefixes(line, REJECTED_PATH_LIMIT + 10);
	ck_assert_uint_eq(router->bgp->tables[FAMILY_IPV4].rib.destinations.count,
			  REJECTED_PATH_LIMIT);
	/* Many parts of this walk have nothing to show. */
	ASSERT_CONTAINS(router_paths(router, "11.134.159.0/24 longer-prefixes"), "Network");
	ck_assert_uint_eq(line->heard[BGP_ROUTE_REFRESH], 0);
	router_say(router, "route-map M permit 5\nmatch tag 1");
	mesh_apply(mesh);
	ck_assert_uint_eq(line->heard[BGP_ROUTE_REFRESH], 1);
	puppet_free(puppet);
	mesh_free(mesh);
}

/* Leaves 11 and 12, in ASes of their own, have two VNIs and a MAC in each. */
static void begin_evpn(uint32_t spine_as, const char *spine_says, const char *leaves_say)
{
	mesh = mesh_new(1);
	routers = mesh->routers;
	router_say(router_new(mesh, 1, spine_as),
		   "address-family l2vpn evpn\nretain route-target all");
	for (unsigned int leaf = 11; leaf <= 12; leaf++) {
		routers_link(routers[1], spine_says, router_new(mesh, leaf, 65000 + leaf),
			     leaves_say);
		for (uint32_t vlan = 10; vlan <= 20; vlan += 10) {
			router_join(routers[leaf], 10000 + vlan);
			router_set_vni(routers[leaf], 10000 + vlan, vlan);
			router_learn(routers[leaf], 10000 + vlan, leaf, 0, false);
		}
	}
	mesh_apply(mesh);
}

#define REWRITE PLAIN "rewrite-evpn-rt-asn\n"

TEST_LOOP(rewritten_targets_join_leaves_of_different_ases, 2)
{
	begin_evpn(_i ? 4200000001 : 65000, REWRITE, PLAIN);
	ck_assert_uint_eq(router_remote_count(routers[12]), 0);
	router_change(routers[12], "neighbor 10.0.0.1\n" REWRITE);
	ck_assert_uint_eq(router_remote_count(routers[12]), 4);
	ASSERT_CONTAINS(router_remotes(routers[12]), "10010 mac 11 at 11");
	router_change(routers[12], "neighbor 10.0.0.1\n" PLAIN "no rewrite-evpn-rt-asn");
	ck_assert_uint_eq(router_remote_count(routers[12]), 0);
	mesh_free(mesh);
}

TEST(evpn_routes_are_matched_by_type_and_vni)
{
	begin_evpn(65000, REWRITE, REWRITE);
	router_say(routers[1],
		   "route-map M deny 10\nmatch evpn route-type 2\nmatch evpn vni 10020\n"
		   "route-map M deny 20\nmatch evpn route-type 3\nmatch evpn vni 10010\n"
		   "route-map M permit 30\nset ip next-hop unchanged");
	router_change(routers[1], "neighbor 10.0.0.12\n" PLAIN "route-map M out");
	ck_assert_str_eq(router_remotes(routers[12]), "10010 mac 11 at 11 seq 0; 10020 vtep 11; ");
	ck_assert_uint_eq(router_remote_count(routers[11]), 4);
	mesh_free(mesh);
}

TEST(a_route_map_chooses_what_a_spine_retains)
{
	begin_evpn(65000, REWRITE, REWRITE);
	router_say(routers[1], "ip extcommunity-list standard L permit rt 65000:10020\n"
			       "route-map M permit 10\nmatch extcommunity L");
	router_change(routers[1], "address-family l2vpn evpn\nno retain route-target all\n"
				  "retain route-target route-map M");
	ck_assert_str_eq(router_remotes(routers[12]), "10020 mac 11 at 11 seq 0; 10020 vtep 11; ");
	router_say(routers[1], "ip extcommunity-list standard L permit rt 65000:10010");
	mesh_apply(mesh);
	ck_assert_uint_eq(router_remote_count(routers[12]), 4);
	mesh_free(mesh);
}

static size_t rows_of(struct router *router, const char *words)
{
	char *command = xasprintf("show bgp l2vpn evpn %s", words);
	size_t count = 0;

	for (const char *at = router_show(router, command, true); (at = strstr(at, "\"network\""));
	     at++)
		count++;
	free(command);
	return count;
}

TEST(evpn_routes_are_shown_by_distinguisher_vni_type_mac_and_neighbor)
{
	begin_evpn(65000, PLAIN, PLAIN);
	ck_assert_uint_eq(rows_of(routers[1], ""), 8);
	ck_assert_uint_eq(rows_of(routers[1], "rd 10.0.0.11:32777"), 2);
	ck_assert_uint_eq(rows_of(routers[1], "vni-id 10020"), 4);
	ck_assert_uint_eq(rows_of(routers[1], "vni-id 10020 route-type 3"), 2);
	ck_assert_uint_eq(rows_of(routers[1], "route-type 5"), 0);
	ck_assert_uint_eq(rows_of(routers[1], "02:00:00:00:00:0c"), 2);
	ck_assert_uint_eq(rows_of(routers[1], "neighbors 10.0.0.11 routes"), 4);
	ck_assert_uint_eq(rows_of(routers[1], "neighbors 10.0.0.11 advertised-routes"), 4);
	ck_assert_uint_eq(rows_of(routers[11], "neighbors 10.0.0.1 received-routes"), 0);
	router_change(routers[11], "neighbor 10.0.0.1\n" PLAIN "soft-reconfiguration inbound");
	ASSERT_CONTAINS(router_show(routers[11],
				    "show bgp l2vpn evpn neighbors 10.0.0.1 received-routes detail",
				    false),
			"import: no-import-target");
	mesh_free(mesh);
}
