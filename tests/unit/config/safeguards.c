/*
 * tests/unit/config/safeguards.c - a lenient load lets no more through than the file meant to.
 */
#include <string.h>

#include "tests/unit/config/helpers.h"

#define NEIGHBOR \
	"router bgp 1\n neighbor 10.0.0.9\n  remote-as 9\n neighbor 10.0.0.1\n  remote-as 2\n"
#define FAMILY "  address-family ipv4 unicast\n"
#define USERS(verdict)                                                  \
	"route-map M " verdict " 10\n match ip address prefix-list L\n" \
	"route-map M permit 20\n match ip address prefix-list OTHER\n"

static const struct {
	const char *file;
	const char *kept;
} widenings[] = {
	{ "route-map M permit 10\n match vlan 5\n set tag 1\nroute-map M permit 20\n",
	  "route-map M deny 10\n set tag 1\nroute-map M permit 20\n" },
	{ "route-map M permit 10\n mtach tag 5\nroute-map M permit 10\n", "route-map M deny 10\n" },
	{ "route-map M permit 10\n set community no-exprot\n", "route-map M deny 10\n" },
	{ "route-map M deny 1O\n match tag 5\nroute-map M permit 20\nroute-map N permit 5\n",
	  "route-map M deny 20\nroute-map N permit 5\n" },
	{ "ip prefix-list L permit 10.0.0.0/8 ge 4\n" USERS("permit"), USERS("deny") },
	{ USERS("permit") "ip prefix-list L deny 10.0.0.0/33\n", USERS("deny") },
	{ "int e1/1-2\n vrf member RED BLUE\n no shutdown\nint e1/3\n",
	  "int e1/1-2\n shutdown\nint e1/3\n" },
	{ "int e1/1\n sw access vlan 5000\nint e1/1\n no shut\n", "int e1/1\n shutdown\n" },
	{ "int e1/1\n switchport trunk allowed vlan 1,2,\n", "int e1/1\n shutdown\n" },
	{ "int e1/1\n ip access-group X in\n", "int e1/1\n shutdown\n" },
	{ "int e1/1\n shutdwon\n", "int e1/1\n shutdown\n" },
	{ "tenant t\n contract c\n  subject s\n   action dney\n",
	  "tenant t\n shutdown\n contract c\n  subject s\n" },
	{ "tenant t\n vrf blue enforcd\n", "tenant t\n shutdown\n" },
	{ "tenant t\n filter f\n  entry tcp destination-port 99999\n",
	  "tenant t\n shutdown\n filter f\n" },
	{ "vlan 5-6\n state suspend\nvlan 6-7\n", "vlan 7\n" },
	{ "router isis A\n authentication key-chian K\n", "router isis A\n shutdown\n" },
	{ NEIGHBOR "  pasword x\n", NEIGHBOR "  shutdown\n" },
	{ NEIGHBOR FAMILY "   route-map M inn\n", NEIGHBOR "  shutdown\n" FAMILY },
	{ NEIGHBOR FAMILY "   prefix-list L in\nip prefix-list L permit 10/8/8\n",
	  NEIGHBOR "  shutdown\n" FAMILY "   prefix-list L in\n" },
};

TEST_LOOP(a_skipped_line_that_narrows_closes_its_block, 2 * ARRAY_SIZE(widenings))
{
	const char *file = widenings[_i / 2].file;
	struct outcome outcome;

	while (_i % 2 && strstr(file, "\n "))
		file = replace_all(file, "\n ", "\n");
	outcome = load_text(file);
	assert_same(outcome.printed, canonical(widenings[_i / 2].kept), file);
	assert_contains(outcome.report, "is made to let nothing through");
}

TEST(a_skipped_filter_of_a_policy_template_keeps_its_heirs_down)
{
	assert_contains(load_text(NEIGHBOR FAMILY "   inherit peer-policy P 1\n"
						  " template peer-policy P\n  route-map M inn\n")
				.printed,
			" shutdown\n");
}

TEST(other_skipped_lines_close_nothing)
{
	struct outcome outcome = load_text("int e1/1\n speed 1000\n mtu 5\n frobnicate\n"
					   "interface Tunnel1\n vrf member RED BLUE\n"
					   "route-map M permit 10\n description\n"
					   "class-map C\n match cos 1\n");

	ck_assert_str_eq(outcome.printed, canonical("int e1/1\nroute-map M permit 10\n"));
}

TEST(a_file_with_too_many_to_close_gives_nothing)
{
	struct text file = { 0 };

	text_append(&file, "route-map M permit 10\n");
	for (int i = 0; i <= FINDINGS_LIMIT; i++)
		text_append(&file, " match vlan 5\n");
	ck_assert_ptr_null(load_text(keep(&file)).printed);
}
