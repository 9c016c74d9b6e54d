/*
 * tests/sim/bgp/constraint.c - route-target constraint (RFC 4684).
 */
#include "tests/sim/bgp/puppet.h"

#define CONSTRAINED	    "address-family ipv4 rt-filter\n"
#define CAPABILITIES	    USUAL_CAPABILITIES "01 04 0001 00 84"
#define MEMBERSHIP(as, vni) "60 0000000" #as "0002 fde8 0000" #vni
#define VNI_ROUTE(vlan)	    "03 11 0001 0a000005" #vlan
#define IN_10010	    VNI_ROUTE(8009)
#define IN_10020	    VNI_ROUTE(8013)
#define END_OF_EVPN	    "0000 0007 90 0f 0003 0019 46"

static struct mesh *mesh;
static struct router *router;
static struct line *line;

/* Router 5 has VNIs 10010 and 10020, and a session with puppet 9. */
static void set_up(const char *lines, const char *capabilities)
{
	mesh = mesh_new(1);
	router = router_new(mesh, 5, MESH_AS);
	router_peer(router, 9, MESH_AS, lines);
	for (uint32_t vlan = 10; vlan <= 20; vlan += 10) {
		router_join(router, 10000 + vlan);
		router_set_vni(router, 10000 + vlan, vlan);
	}
	router_apply(router);
	line = puppet_establish(puppet_new(mesh, 9), 5, capabilities);
}

static void tear_down(void)
{
	puppet_free(line->puppet);
	mesh_free(mesh);
}

/* Forgets what was heard before. */
static void send_memberships(bool announces, size_t size, const char *memberships)
{
	struct arena *arena = &line->puppet->arena;

	text_truncate(&line->updates, 0);
	if (announces)
		line_update(line,
			    arena_printf(arena,
					 "80 0e %02zx 0001 84 04 0a000009 00 %s" USUAL_ATTRIBUTES,
					 9 + size, memberships));
	else
		line_update(line,
			    arena_printf(arena, "80 0f %02zx 0001 84 %s", 3 + size, memberships));
}

TEST(a_leaf_asks_for_its_targets_and_follows_its_configuration)
{
	set_up(CONSTRAINED PLAIN, CAPABILITIES);
	ck_assert(line_heard(line, "0001 84 04 0a000005 00  60 0000fde8 0002fde80000271a"
				   "60 0000fde8 0002fde800002724" USUAL_ATTRIBUTES));
	ck_assert(line_heard(line, "0000 0007 90 0f 0003 0001 84"));
	text_truncate(&line->updates, 0);
	router_say(router, "no member vni 10020");
	router_join(router, 10030);
	router_apply(router);
	mesh_run(mesh, MILLISECONDS(5));
	ck_assert(line_heard(line, "0a000005 00  60 0000fde8 0002fde80000272e" USUAL_ATTRIBUTES));
	ck_assert(line_heard(line, "90 0f 0010 0001 84  60 0000fde8 0002fde800002724"));
	ck_assert(!line_heard(line, "271a"));
	line_send(line, BGP_ROUTE_REFRESH, "0001 00 84");
	ck_assert(line_heard(line, "271a"));
	tear_down();
}

TEST(a_reflector_asks_for_everything)
{
	set_up(CONSTRAINED CLIENT, CAPABILITIES);
	ck_assert(line_heard(line, "90 0e 000a 0001 84 04 0a000005 00  00" USUAL_ATTRIBUTES));
	ck_assert(!line_heard(line, "60 0000fde8"));
	tear_down();
}

TEST(only_the_difference_is_sent_as_memberships_come_and_go)
{
	set_up(CONSTRAINED PLAIN, CAPABILITIES);
	ck_assert(!line_heard(line, "0019 46"));
	send_memberships(true, 26, MEMBERSHIP(1, 271a) MEMBERSHIP(2, 271a));
	ck_assert(line_heard(line, IN_10010) && !line_heard(line, IN_10020));
	send_memberships(true, 13, MEMBERSHIP(1, 2724));
	ck_assert(!line_heard(line, IN_10010) && line_heard(line, IN_10020));
	send_memberships(false, 13, MEMBERSHIP(1, 271a));
	ck_assert_uint_eq(line->updates.length, 0);
	send_memberships(false, 13, MEMBERSHIP(2, 271a));
	ck_assert(line_heard(line, "0019 46" IN_10010) && !line_heard(line, IN_10020));
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn neighbors", false),
			"1 route-target memberships");
	ck_assert(!strstr(router_show(router,
				      "show bgp l2vpn evpn neighbors 10.0.0.9 advertised-routes",
				      false),
			  ":32777"));
	send_memberships(true, 14, "61 00000001 0002fde80000271a 00");
	ASSERT_CONTAINS(line->last[BGP_NOTIFICATION], "030a");
	tear_down();
}

static const struct {
	size_t size;
	const char *membership;
	bool first, second;
} prefixes[] = {
	{ 1, "00", true, true },
	{ 9, "40 00000001 0002fde8", true, true },
	{ 9, "40 00000001 0002fde9", false, false },
	{ 13, "5c 00000001 0002fde8 00002720", false, true },
};

TEST_LOOP(a_membership_may_name_the_first_bits_of_a_target, ARRAY_SIZE(prefixes))
{
	set_up(CONSTRAINED PLAIN, CAPABILITIES);
	send_memberships(true, prefixes[_i].size, prefixes[_i].membership);
	ck_assert_int_eq(line_heard(line, IN_10010), prefixes[_i].first);
	ck_assert_int_eq(line_heard(line, IN_10020), prefixes[_i].second);
	tear_down();
}

TEST_LOOP(our_end_of_rib_waits_for_the_memberships_or_for_a_minute, 2)
{
	set_up(CONSTRAINED PLAIN, CAPABILITIES);
	mesh_run(mesh, SECONDS(59));
	ck_assert(!line_heard(line, END_OF_EVPN));
	if (_i)
		send_memberships(false, 0, "");
	else
		mesh_run(mesh, SECONDS(2));
	ck_assert(line_heard(line, END_OF_EVPN));
	tear_down();
}

TEST_LOOP(unless_both_offer_it_every_route_is_sent, 2)
{
	set_up(_i ? CONSTRAINED PLAIN : PLAIN, _i ? USUAL_CAPABILITIES : CAPABILITIES);
	ck_assert(line_heard(line, IN_10010) && line_heard(line, IN_10020));
	ck_assert(!line_heard(line, "0001 84"));
	tear_down();
}

TEST(a_leaf_is_sent_only_its_vnis_and_loses_none_in_a_restart)
{
	struct router *leaves[2];

	mesh = mesh_new(1);
	router = router_new(mesh, 1, MESH_AS);
	for (unsigned int i = 0; i < 2; i++) {
		router_peer(router, 11 + i, MESH_AS, CONSTRAINED CLIENT);
		leaves[i] = router_new(mesh, 11 + i, MESH_AS);
		router_peer(leaves[i], 1, MESH_AS, CONSTRAINED PLAIN);
	}
	/* More targets than one message holds. */
	for (uint32_t vlan = 1; vlan <= 800; vlan++) {
		router_join(leaves[0], 10000 + vlan);
		router_set_vni(leaves[0], 10000 + vlan, vlan);
		if (vlan % 2 == 0)
			router_join(leaves[1], 10000 + vlan);
	}
	router_apply(router);
	router_apply(leaves[0]);
	router_apply(leaves[1]);
	mesh_run(mesh, SECONDS(1));
	router_crash(router);
	router_apply(router);
	mesh_run(mesh, SECONDS(10));
	ck_assert_uint_eq(router_table(router)->path_count, 800);
	ck_assert_uint_eq(router_remote_count(leaves[1]), 400);
	ck_assert_uint_eq(router_neighbor(leaves[1], 1)->rejected[REJECT_NOT_IMPORTED], 0);
	ck_assert_uint_eq(leaves[1]->removals, 0);
	mesh_free(mesh);
}

/* Leaf 11 is a client of reflector 1, and leaf 12 of reflector 2. */
TEST(a_new_target_is_served_across_two_reflectors)
{
	mesh = mesh_new(1);
	for (unsigned int number = 1; number <= 2; number++) {
		struct router *leaf = router_new(mesh, 10 + number, MESH_AS);

		router = router_new(mesh, number, MESH_AS);
		router_peer(router, 3 - number, MESH_AS, CONSTRAINED PLAIN);
		router_peer(router, 10 + number, MESH_AS, CONSTRAINED CLIENT);
		router_peer(leaf, number, MESH_AS, CONSTRAINED PLAIN);
		router_join(leaf, 10000 + number);
		router_set_vni(leaf, 10000 + number, number);
		router_apply(router);
		router_apply(leaf);
	}
	mesh_run(mesh, SECONDS(1));
	router = mesh->routers[12];
	ck_assert_uint_eq(router_neighbor(router, 2)->rejected[REJECT_NOT_IMPORTED], 0);
	ck_assert_str_eq(router_remotes(router), "");

	/* The route is at the nearer reflector already. */
	ck_assert_uint_eq(router_table(mesh->routers[2])->path_count, 2);
	router_join(router, 10001);
	router_apply(router);
	mesh_run(mesh, MILLISECONDS(10));
	ck_assert_str_eq(router_remotes(router), "10001 vtep 11; ");
	mesh_free(mesh);
}
