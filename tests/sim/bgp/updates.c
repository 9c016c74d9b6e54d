/*
 * tests/sim/bgp/updates.c - the bytes of UPDATEs, good and bad, through one reflector.
 */
#include "tests/sim/bgp/puppet.h"
#include "tests/support/hex.h"

#define IMPORTED "10010 mac 1 at 9 seq 0; "

static struct mesh *mesh;
static struct router *router;
static struct line *sender;
static struct line *listener;

/* Router 5 has VNI 10010, and reflects between puppets 9 and 8. */
static void set_up(const char *listener_capabilities)
{
	mesh = mesh_new(1);
	router = router_new(mesh, 5, MESH_AS);
	router_peer(router, 9, MESH_AS, CLIENT);
	router_peer(router, 8, MESH_AS, CLIENT "send-community\n");
	router_join(router, 10010);
	router_apply(router);
	sender = puppet_establish(puppet_new(mesh, 9), 5, USUAL_CAPABILITIES);
	listener = puppet_establish(puppet_new(mesh, 8), 5, listener_capabilities);
}

static void tear_down(void)
{
	puppet_free(sender->puppet);
	puppet_free(listener->puppet);
	mesh_free(mesh);
}

static void assert_last_update(const char *body)
{
	ck_assert_str_eq(listener->last[BGP_UPDATE], hex_tidy(&listener->puppet->arena, body));
}

TEST(our_own_routes_are_laid_out_as_the_rfcs_say)
{
	set_up(USUAL_CAPABILITIES);
	router_set_vni(router, 10010, 10);
	mesh_run(mesh, MILLISECONDS(5));
	assert_last_update(
		"0000 004d  90 0e 001c 0019 46 04 0a000005 00"
		"03 11 0001 0a000005 8009 00000000 20 0a000005" USUAL_ATTRIBUTES
		"c0 10 10 0002fde80000271a 030c000000000008  c0 16 09 00 06 00271a 0a000005");
	router_learn(router, 10010, 7, 3, true);
	mesh_run(mesh, MILLISECONDS(5));
	assert_last_update(
		"0000 0059  90 0e 002c 0019 46 04 0a000005 00  02 21 0001 0a000005 8009"
		"00000000000000000000 00000000 30 020000000007 00 00271a" USUAL_ATTRIBUTES
		"c0 10 18 0002fde80000271a 030c000000000008 0600010000000003");
	tear_down();
}

TEST(reflection_adds_its_attributes_and_keeps_the_unknown_transitive)
{
	set_up(USUAL_CAPABILITIES);
	line_announce(sender, MAC_ROUTE,
		      "c0 63 02 beef  80 64 01 ff" TARGET_10010 USUAL_ATTRIBUTES);
	assert_last_update("0000 005c  90 0e 002c 0019 46 04 0a000009 00" MAC_ROUTE USUAL_ATTRIBUTES
			   "80 09 04 0a000009  80 0a 04 0a000005" TARGET_10010 "e0 63 02 beef");
	ck_assert(!line_heard(sender, MAC_ROUTE));
	line_withdraw(sender, "02 21" ROUTE_START "00 000000");
	assert_last_update("0000 002a  90 0f 0026 0019 46  02 21" ROUTE_START "00 000000");
	ck_assert_uint_eq(router_table(router)->destinations.count, 0);
	tear_down();
}

#define RD_ESI "0001 0a000009 0001  00112233445566778899"

static const char *const route_of_type[] = {
	"01 19" RD_ESI "00000005 00271a",
	"02 28" RD_ESI "00000005 30 020000000001 20 c0a80001 00271a 00c351",
	"03 11 0001 0a000009 0001 00000005 20 0a000009",
	"04 17" RD_ESI "20 0a000009",
	"05 22" RD_ESI "00000005 18 c0a80000 0a000002 00c351",
	"06 18 0001 0a000009 0001 00000005 00 20 ef010101 20 0a000009 02",
	"07 22" RD_ESI "00000005 00 20 ef010101 20 0a000009 02",
	"08 27" RD_ESI "00000005 00 20 ef010101 20 0a000009 00000000 0a 02",
};

TEST_LOOP(every_route_type_is_reflected_byte_for_byte, ARRAY_SIZE(route_of_type))
{
	set_up(USUAL_CAPABILITIES);
	line_announce(sender, route_of_type[_i], USUAL_ATTRIBUTES);
	ck_assert(line_heard(listener, route_of_type[_i]));
	line_withdraw(sender, route_of_type[_i]);
	ASSERT_CONTAINS(listener->last[BGP_UPDATE], "900f");
	ck_assert_uint_eq(router_table(router)->destinations.count, 0);
	tear_down();
}

static const struct {
	const char *attributes;
	enum rejection counted;
	bool kept;
} faults[] = {
	{ "40 01 01 03" USUAL_ATTRIBUTES TARGET_10010, REJECT_MALFORMED_ATTRIBUTE, false },
	{ "c0 01 01 00" USUAL_ATTRIBUTES TARGET_10010, REJECT_MALFORMED_ATTRIBUTE, false },
	{ "40 02 04 02 01 0001" USUAL_ATTRIBUTES TARGET_10010, REJECT_MALFORMED_ATTRIBUTE, false },
	{ "40 02 02 02 00" USUAL_ATTRIBUTES TARGET_10010, REJECT_MALFORMED_ATTRIBUTE, false },
	{ "40 01 01 00  40 02 00" TARGET_10010, REJECT_MALFORMED_ATTRIBUTE, false },
	{ USUAL_ATTRIBUTES TARGET_10010 "80 04 02 0001", REJECT_MALFORMED_ATTRIBUTE, false },
	{ USUAL_ATTRIBUTES TARGET_10010 "c0 08 00", REJECT_MALFORMED_ATTRIBUTE, false },
	{ USUAL_ATTRIBUTES "c0 10 07 0002fde8000027", REJECT_MALFORMED_ATTRIBUTE, false },
	{ USUAL_ATTRIBUTES TARGET_10010 "c0 63 09 00", REJECT_MALFORMED_ATTRIBUTE, false },
	{ USUAL_ATTRIBUTES TARGET_10010 "c0", REJECT_MALFORMED_ATTRIBUTE, false },
	{ "40 02 06 02 01 0000fde8" USUAL_ATTRIBUTES TARGET_10010, REJECT_AS_LOOP, false },
	{ USUAL_ATTRIBUTES TARGET_10010 "80 09 04 0a000005", REJECT_REFLECTION_LOOP, false },
	{ USUAL_ATTRIBUTES TARGET_10010 "80 0a 08 01010101 0a000005", REJECT_REFLECTION_LOOP,
	  false },
	{ USUAL_ATTRIBUTES TARGET_10010 "40 06 01 00", REJECT_ATTRIBUTE_DISCARDED, true },
	{ USUAL_ATTRIBUTES TARGET_10010 "c0 07 06 0001 01010101", REJECT_ATTRIBUTE_DISCARDED,
	  true },
	{ USUAL_ATTRIBUTES TARGET_10010 "40 01 01 09", REJECT_ATTRIBUTE_DISCARDED, true },
};

TEST_LOOP(a_bad_attribute_costs_at_most_its_routes, ARRAY_SIZE(faults))
{
	set_up(USUAL_CAPABILITIES);
	line_announce(sender, MAC_ROUTE, USUAL_ATTRIBUTES TARGET_10010);
	ck_assert_str_eq(router_remotes(router), IMPORTED);
	line_announce(sender, MAC_ROUTE, faults[_i].attributes);
	ck_assert_str_eq(router_remotes(router), faults[_i].kept ? IMPORTED : "");
	ck_assert_uint_eq(router_neighbor(router, 9)->rejected[faults[_i].counted], 1);
	ck_assert_ptr_nonnull(sender->socket);
	tear_down();
}

static const struct {
	const char *body;
	const char *notification;
} fatal_updates[] = {
	{ "0009 0000", "0301" },
	{ "0000 0009 40 01 01 00", "0301" },
	{ "0000 0004 40 01 01 09", "0301" },
	{ "0000 000c 80 0f 03 001946 80 0f 03 001946", "0301" },
	{ "0000 0006 80 0e 09 001946", "0301" },
	{ "0000 0004 40 63 01 00", "030240630100" },
	{ "0000 0005 80 0f 02 0019", "0309800f020019" },
	{ "0000 0009 80 0e 06 001946 09 0000", "0309" },
	{ "0000 0009 80 0f 06 001946 02 21 00", "030a" },
	{ "0000 0009 80 0f 06 001946 02 01 00", "030a" },
};

TEST_LOOP(routes_that_cannot_be_found_end_the_session, ARRAY_SIZE(fatal_updates))
{
	set_up(USUAL_CAPABILITIES);
	line_announce(sender, MAC_ROUTE, USUAL_ATTRIBUTES TARGET_10010);
	line_send(sender, BGP_UPDATE, fatal_updates[_i].body);
	ck_assert_pstr_eq(sender->last[BGP_NOTIFICATION], fatal_updates[_i].notification);
	ck_assert_str_eq(router_remotes(router), "");
	tear_down();
}

TEST(an_unknown_route_type_or_a_bad_next_hop_is_counted)
{
	set_up(USUAL_CAPABILITIES);
	line_announce(sender, "63 02 beef" MAC_ROUTE, USUAL_ATTRIBUTES TARGET_10010);
	ck_assert_str_eq(router_remotes(router), IMPORTED);
	line_update(sender,
		    "90 0e 002c 0019 46 04 e0000001 00" MAC_ROUTE USUAL_ATTRIBUTES TARGET_10010);
	ck_assert_str_eq(router_remotes(router), "");
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn neighbors", false),
			"    1 rejected: bad-next-hop\n    1 rejected: unknown-route-type\n");
	tear_down();
}

TEST(a_mac_stays_while_any_of_its_routes_does)
{
	const char *with_address = "02 28" ROUTE_START "20 c0a80a01 00271a 00c351";

	set_up(USUAL_CAPABILITIES);
	line_announce(sender, with_address, USUAL_ATTRIBUTES TARGET_10010);
	ck_assert_str_eq(router_remotes(router), IMPORTED);
	ck_assert(line_heard(listener, with_address));
	line_announce(sender, MAC_ROUTE, USUAL_ATTRIBUTES TARGET_10010);
	line_withdraw(sender, with_address);
	ck_assert_str_eq(router_remotes(router), IMPORTED);
	ck_assert_uint_eq(router->removals, 1); /* The address. */
	line_withdraw(sender, MAC_ROUTE);
	ck_assert_str_eq(router_remotes(router), "");
	tear_down();
}

#define MULTICAST_ROUTE "03 11 0001 0a000009 0001 00000000 20 0a000009"

static const struct {
	const char *route;
	const char *attributes;
	const char *reason;
} unimported[] = {
	{ "02 21" ROUTE_START "00 00271b", TARGET_10010, "no-such-vni" },
	{ MAC_ROUTE, "c0 10 08 0002fde90000271a", "no-import-target" },
	{ MAC_ROUTE, "c0 10 10 0002fde80000271a 030c00000000000a", "not-vxlan" },
	{ MULTICAST_ROUTE, TARGET_10010, "no-ingress-replication" },
	{ MULTICAST_ROUTE, TARGET_10010 "c0 16 09 00 06 00271a ffffffff", "bad-address" },
	{ "04 17 0001 0a000009 0001 00112233445566778899 20 0a000009", TARGET_10010,
	  "route-type-not-imported" },
};

TEST_LOOP(a_route_that_is_not_imported_says_why_and_is_still_reflected, ARRAY_SIZE(unimported))
{
	set_up(USUAL_CAPABILITIES);
	line_announce(sender, unimported[_i].route,
		      arena_printf(&sender->puppet->arena, USUAL_ATTRIBUTES "%s",
				   unimported[_i].attributes));
	ck_assert_str_eq(router_remotes(router), "");
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn detail", false),
			unimported[_i].reason);
	ck_assert(line_heard(listener, unimported[_i].route));
	tear_down();
}

TEST(a_narrow_neighbor_gets_as_trans_and_as4_path)
{
	set_up(EVPN_CAPABILITY);
	line_announce(sender, MAC_ROUTE, "40 02 0a 02 02 fa56ea01 00000007" USUAL_ATTRIBUTES);
	ck_assert(line_heard(listener, "40 02 06 02 02 5ba0 0007"));
	ck_assert(line_heard(listener, "c0 11 0a 02 02 fa56ea01 00000007"));
	tear_down();
}

TEST(communities_are_sent_only_when_asked_for_and_obeyed)
{
	set_up(USUAL_CAPABILITIES);
	line_announce(listener, MULTICAST_ROUTE, USUAL_ATTRIBUTES "c0 08 04 fde80001");
	ck_assert(line_heard(sender, MULTICAST_ROUTE) && !line_heard(sender, "c0 08 04 fde80001"));
	line_announce(sender, MAC_ROUTE, USUAL_ATTRIBUTES "c0 08 04 fde80001");
	ck_assert(line_heard(listener, "c0 08 04 fde80001"));
	line_announce(sender, MAC_ROUTE, USUAL_ATTRIBUTES "c0 08 04 ffffff02");
	assert_last_update("0000 002a  90 0f 0026 0019 46  02 21" ROUTE_START "00 000000");
	tear_down();
}

TEST(a_route_too_large_to_reflect_is_withdrawn_and_counted)
{
	set_up(USUAL_CAPABILITIES);
	line_announce(sender, MAC_ROUTE, USUAL_ATTRIBUTES);
	line_announce(
		sender, MAC_ROUTE,
		arena_printf(&sender->puppet->arena, USUAL_ATTRIBUTES "d0 63 0fa0 %08000d", 0));
	assert_last_update("0000 002a  90 0f 0026 0019 46  02 21" ROUTE_START "00 000000");
	ck_assert_uint_eq(router_neighbor(router, 8)->peerings[FAMILY_EVPN].feed.oversized, 1);
	tear_down();
}

TEST(a_refresh_request_gets_the_routes_again)
{
	set_up(USUAL_CAPABILITIES);
	line_announce(sender, MAC_ROUTE, USUAL_ATTRIBUTES);
	text_truncate(&listener->updates, 0);
	line_send(listener, BGP_ROUTE_REFRESH, "0001 00 01");
	ck_assert(!line_heard(listener, MAC_ROUTE));
	line_send(listener, BGP_ROUTE_REFRESH, "0019 00 46");
	ck_assert(line_heard(listener, MAC_ROUTE));
	tear_down();
}

/* Whatever a damaged UPDATE does to its own session, it must leave the speaker sound. */
TEST_LOOP(damaged_updates_harm_nothing_else, 4)
{
	const char *good =
		"90 0e 003f 0019 46 04 0a000009 00" MAC_ROUTE MULTICAST_ROUTE
		"40 02 06 02 01 00000007" USUAL_ATTRIBUTES TARGET_10010
		"c0 16 09 00 06 00271a 0a000009  c0 07 08 00010001 01010101  c0 63 01 00";
	struct random dice = { _i };

	set_up(_i & 1 ? EVPN_CAPABILITY : USUAL_CAPABILITIES);
	for (int round = 0; round < 300; round++) {
		char *damaged = arena_string(&sender->puppet->arena,
					     hex_tidy(&sender->puppet->arena, good));

		for (int i = 0; i < 2; i++)
			damaged[random_below(&dice, strlen(damaged))] =
				"0123456789abcdef"[random_below(&dice, 16)];
		if (!sender->socket)
			puppet_establish(sender->puppet, 5, USUAL_CAPABILITIES);
		line_update(sender, damaged);
		if (round % 20 == 0)
			router_show(router, "show bgp l2vpn evpn", true);
	}
	puppet_call(sender->puppet, 5);
	ck_assert_ptr_nonnull(listener->socket);
	ck_assert_uint_eq(router_table(router)->destinations.count, 0);
	ck_assert_uint_eq(router_table(router)->attributes.sets.count, 0);
	tear_down();
}
