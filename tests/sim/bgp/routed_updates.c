/*
 * tests/sim/bgp/routed_updates.c - the bytes of the EVPN routes that tenants route by.
 */
#include "tests/sim/bgp/puppet.h"
#include "tests/sim/bgp/tenants.h"

#define NO_ESI	   "00000000000000000000"
#define TARGET	   "0002 fde8 0000c351"
#define ROUTER_MAC "0603 020000010901"
#define ROUTED	   "c0 10 10" TARGET ROUTER_MAC

#define PREFIX_ROUTE(esi, prefix, gateway, label) \
	"05 22 0001 0a000009 0001" esi "00000000" prefix gateway label
#define SUBNET "18 0a010000"

static struct mesh *mesh;
static struct router *router;
static struct line *line;

static void set_up(void)
{
	mesh = mesh_new(1);
	router = router_new(mesh, 5, MESH_AS);
	router_peer(router, 9, MESH_AS, PLAIN);
	router_join(router, 10010);
	router_add_tenant(router, "RED", 50001);
	router_set_l3_vni(router, "RED", 50001, true);
	router_apply(router);
	line = puppet_establish(puppet_new(mesh, 9), 5, USUAL_CAPABILITIES);
}

static void tear_down(void)
{
	puppet_free(line->puppet);
	mesh_free(mesh);
}

TEST(our_routed_routes_are_laid_out_as_the_rfcs_say)
{
	set_up();
	router_set_svi(router, "RED", 10010);
	router_bind(router, 10010, 1, "10.1.0.1", 7);
	router_select(router, "RED", "2001:db8:1::/48", "Vlan10", NULL);
	mesh_run(mesh, SECONDS(1));
	ck_assert(line_heard(line, "02 28 0001 0a000005 8009" NO_ESI
				   "00000000 30 020000000001 20 0a010001 00271a 00c351"));
	ck_assert(line_heard(line, "c0 10 28" TARGET "0603 020000010501  0002 fde8 0000271a"
				   "030c 00000000 0008  0600 0000 00000007"));
	ck_assert(line_heard(line, "05 3a 0001 0a000005 4e21" NO_ESI
				   "00000000 30 20010db8000100000000000000000000"
				   "00000000000000000000000000000000 00c351"));
	tear_down();
}

static const struct {
	const char *route;
	const char *communities;
	const char *outcome;
	const char *state;
} cases[] = {
	{ PREFIX_ROUTE(NO_ESI, SUBNET, "00000000", "00c359"), ROUTED, "imported",
	  "RED 10.1.0.0/24: 9 vni 50009 mac 9.1; " },
	{ PREFIX_ROUTE(NO_ESI, "18 0a0100ff", "00000000", "00c351"), ROUTED, "imported",
	  "RED 10.1.0.0/24: 9 vni 50001 mac 9.1; " },
	{ PREFIX_ROUTE(NO_ESI, SUBNET, "0a020007", "000000"), "c0 10 08" TARGET, "imported",
	  "RED 10.1.0.0/24: 7; " },
	{ PREFIX_ROUTE(NO_ESI, SUBNET, "00000000", "000000"), ROUTED, "no-l3-vni", "" },
	{ PREFIX_ROUTE(NO_ESI, SUBNET, "00000000", "00c351"), "c0 10 08" TARGET, "no-router-mac",
	  "" },
	{ PREFIX_ROUTE(NO_ESI, SUBNET, "00000000", "00c351"), "c0 10 10" TARGET "0603 01005e000001",
	  "no-router-mac", "" },
	{ PREFIX_ROUTE(NO_ESI, SUBNET, "e0000001", "00c351"), ROUTED, "bad-gateway", "" },
	{ PREFIX_ROUTE("00112233445566778899", SUBNET, "0a020007", "00c351"), ROUTED, "bad-gateway",
	  "" },
	{ PREFIX_ROUTE(NO_ESI, SUBNET, "00000000", "00c351"),
	  "c0 10 18" TARGET ROUTER_MAC "030c 00000000 000a", "not-vxlan", "" },
	{ PREFIX_ROUTE(NO_ESI, SUBNET, "00000000", "00c351"),
	  "c0 10 10 0002 fde8 0000271a" ROUTER_MAC, "no-import-target", "" },
	{ "02 28" ROUTE_START "20 e0000001 00271b 00c351", ROUTED, "bad-address", "" },
};

TEST_LOOP(a_routed_route_is_imported_or_says_why_not, ARRAY_SIZE(cases))
{
	set_up();

	struct arena *arena = &line->puppet->arena;

	line_announce(line, cases[_i].route,
		      arena_printf(arena, USUAL_ATTRIBUTES "%s", cases[_i].communities));
	mesh_run(mesh, SECONDS(1));
	ck_assert_str_eq(router_tenant_state(router), cases[_i].state);
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn detail", false),
			arena_printf(arena, "import: %s\n", cases[_i].outcome));
	line_withdraw(line, cases[_i].route);
	ck_assert_str_eq(router_tenant_state(router), "");
	tear_down();
}

TEST(an_address_goes_to_the_highest_sequence_and_its_mac_to_the_sticky_claim)
{
	const char *first = "02 25" ROUTE_START "20 0a010001 00271a";
	const char *second =
		"02 25 0001 0a000009 0001" NO_ESI "00000000 30 020000000002 20 0a010001 00271a";

	set_up();
	line_announce(line, first, USUAL_ATTRIBUTES "c0 10 10 0002fde80000271a 0600 0100 00000000");
	line_announce(line, second,
		      USUAL_ATTRIBUTES "c0 10 10 0002fde80000271a 0600 0000 00000001");
	ck_assert_str_eq(router_tenant_state(router), "10010 10.1.0.1 is 2 at 9 seq 1; ");
	ck_assert_str_eq(router_remotes(router),
			 "10010 mac 1 at 9 seq 0 sticky; 10010 mac 2 at 9 seq 1; ");
	line_withdraw(line, second);
	ck_assert_str_eq(router_tenant_state(router), "10010 10.1.0.1 is 1 at 9 seq 0; ");
	tear_down();
}
