/*
 * tests/unit/config/classes.c - the four classes of line, and what a lenient load keeps.
 */
#include <string.h>

#include "tests/unit/config/helpers.h"

static size_t count_lines(const char *text)
{
	size_t count = 0;

	for (; *text; text++)
		count += *text == '\n';
	return count;
}

/* Each block's lines would be valid in the block before it. */
static const struct {
	const char *before;
	const char *block;
	const char *class;
} skipped_blocks[] = {
	{ "interface Ethernet1/1\n", "interface mgmt0\n  ip address 10.0.0.1/8\n  shutdown\n",
	  "ignored" },
	{ "interface Ethernet1/1\n", "interface Tunnel1\n  mtu 9000\n  shutdown\n", "unsupported" },
	{ "interface Ethernet1/1\n", "interfce Ethernet1/2\n  mtu 9000\n  shutdown\n", "error" },
	{ "interface Ethernet1/1\n", "interface Ethernet1/x\n  description x\n  shutdown\n",
	  "error" },
	{ "vlan 10\n", "vlan 5000\n  name x\n  vn-segment 5\n", "error" },
	{ "router bgp 1\n", "router ospf 1\n  router-id 10.0.0.1\n  shutdown\n", "unsupported" },
	{ "router bgp 1\n", "router bgp 2\n  router-id 10.0.0.1\n  neighbor 10.0.0.2\n", "error" },
	{ "router bgp 1\n  neighbor 10.0.0.1\n    remote-as 1\n",
	  "  neighbor 10.0.0.300\n    shutdown\n    address-family l2vpn evpn\n", "error" },
	{ "", "vdc leaf id 1\n  limit-resource vlan minimum 16 maximum 4094\n", "ignored" },
	{ "", "line vty\n  exec-timeout 0\n", "ignored" },
};

TEST_LOOP(a_skipped_block_is_reported_once_and_lands_nowhere, 2 * ARRAY_SIZE(skipped_blocks))
{
	const char *before = skipped_blocks[_i / 2].before;
	const char *file =
		arena_printf(&test_arena, "%s%svlan 77\n", before, skipped_blocks[_i / 2].block);
	struct outcome outcome = load_text(_i % 2 ? replace_all(file, "  ", "") : file);

	ck_assert_str_eq(outcome.printed,
			 canonical(arena_printf(&test_arena, "%svlan 77", before)));
	ck_assert_msg(count_lines(outcome.report) == 1, "%s", outcome.report);
	assert_contains(outcome.report,
			arena_printf(&test_arena, "f:%zu: %s: ", count_lines(before) + 1,
				     skipped_blocks[_i / 2].class));
}

TEST(an_unknown_block_keeps_its_indented_lines)
{
	struct outcome outcome = load_text("interface Ethernet1/1\n  mtu 9000\n"
					   "frobnicate 1\n  shutdown\n  vlan 5\n"
					   "vlan 6\n");

	ck_assert_str_eq(outcome.printed, "vlan 6\n\ninterface Ethernet1/1\n  mtu 9000\n");
	ck_assert_uint_eq(outcome.counts.of[LINE_ERROR], 3);
}

TEST(an_outer_blocks_unsupported_line_ends_no_inner_block)
{
	struct outcome outcome = load_text("router bgp 1\n  neighbor 10.0.0.1\n    remote-as 2\n"
					   "    maxas-limit 10\n    shutdown\n");

	ck_assert_ptr_nonnull(strstr(outcome.printed, "remote-as 2\n    shutdown\n"));
	ck_assert_uint_eq(outcome.counts.of[LINE_UNSUPPORTED], 1);
}

TEST(an_ignored_block_hides_no_mistake_and_no_command)
{
	struct outcome outcome = load_text("line vty\nvlna 5\nline console\n   vlan 6\n");

	assert_contains(outcome.report, "f:2: error: ");
	ck_assert_str_eq(outcome.printed, "vlan 6\n");
}

static const struct {
	const char *file;
	const char *report;
} mistakes[] = {
	{ "hostnme x",
	  "f:1: error: invalid command \"hostnme x\" at column 1; did you mean \"hostname x\"?" },
	{ "feature bpg", "at column 9; did you mean \"feature bgp\"?" },
	{ "vlan", "f:1: error: incomplete command \"vlan\" at column 6; expected <1-4094>" },
	{ "int e1/1\nisis xyzzy", " or another that \"?\" lists" },
	{ "no vlan", "f:1: error: incomplete command" },
	{ "vlan 20-10", "f:1: error: invalid command" },
	{ "vlan 10 20", "at column 9; expected the end of the line" },
	{ "int e1/1\ns", "f:2: error: ambiguous command \"s\"" },
	{ "remote-as 1", "it belongs under \"" },
	{ "int e1/1\nip address 10.0.0.1 255.0.255.0", "f:2: error: invalid command" },
	{ "int e1/1\nmtu 9000\nno mtu 1500", "f:3: error: \"no mtu 1500\": 9000 is configured" },
	{ "router bgp 1\nrouter bgp 2",
	  "f:2: error: \"router bgp 2\": 1 is configured; remove it" },
	{ "router bgp 4294967296", "f:1: error: invalid command" },
	{ "evpn\nvni 1 l2\nrd 70000:70000", "f:3: error: invalid command" },
	{ "vlan 1\nvn-segment 5\nvlan 2\nvn-segment 5",
	  "f:4: error: VLAN 1 and VLAN 2 both have VNI 5" },
	{ "tenant t\nvrf b enforced\nepg x\nclass-id 20\nepg y\nclass-id 20",
	  "f:6: error: EPG x and EPG y both have class 20 in VRF b" },
	{ "tenant t\nvrf b enforced\nepg x\nmatch vlan 5\nepg y\nmatch vlan 4-5",
	  "both have VLAN 5" },
	{ "int vlan5\nvrf member a\ntenant t\nvrf b enforced\nepg x\nmatch vlan 5",
	  "f:6: error: VLAN 5 is in VRF a, but EPG x is in VRF b" },
	{ "tenant t\nvrf b enforced\nepg x\nmatch multicast-group 10.0.0.0/8",
	  "f:4: error: 10.0.0.0/8 is not multicast" },
	{ "tenant t\nvrf b unenforced\ntenant u\nvrf b enforced",
	  "f:2: error: VRF b is enforced in one" },
	{ "tenant common\ncontract c\ntenant t\ncontract c",
	  "f:4: error: tenant common has a contract c" },
	{ "tenant t\nfilter f\nentry udp destination-port 1 fragments",
	  "f:3: error: a later fragment" },
	{ "tenant t\nfilter f\nentry tcp flags syn,fun", "f:3: error: invalid command" },
	{ "int e1/1\nip address 224.0.0.1/8", "f:2: error: 224.0.0.1/8 cannot be an address" },
	{ "int e1/1\nswitchport\nip address 10.0.0.1/8", "f:2: error: Ethernet1/1 has both" },
	{ "int e1/1\nint eth1", "f:2: error: Ethernet1/1 and eth1 are the same device" },
	{ "int nve1\nmember vni 5", "f:2: ignored: VNI 5 has no replication" },
	{ "int nve1\nsource-interface lo7", "f:2: ignored: nve1 takes its address from loopback7" },
};

TEST_LOOP(a_mistake_is_named_with_its_line, ARRAY_SIZE(mistakes))
{
	assert_contains(load_text(mistakes[_i].file).report, mistakes[_i].report);
}

TEST(a_lenient_load_drops_only_the_lines_at_fault)
{
	struct outcome outcome =
		load_text("vlan 1\n vn-segment 5\nvlan 2\n vn-segment 5\n name two\nboot x\n");

	ck_assert_str_eq(outcome.printed, canonical("vlan 1\nvn-segment 5\nvlan 2\nname two"));
	ck_assert(outcome.is_refused);
	ck_assert_uint_eq(outcome.counts.of[LINE_APPLIED], 4);
	ck_assert_uint_eq(outcome.counts.of[LINE_IGNORED], 1);
	ck_assert_uint_eq(outcome.counts.of[LINE_ERROR], 1);
}

TEST(a_fault_that_is_inherited_is_blamed_on_the_heir)
{
	struct outcome outcome = load_text(
		"router bgp 1\n template peer T\n  address-family l2vpn evpn\n"
		"   route-reflector-client\n neighbor 10.0.0.1\n  remote-as 2\n  inherit peer T\n");

	assert_contains(outcome.report, "f:5: error: ");
	assert_contains(outcome.printed, "template peer T");
}

TEST(a_fault_that_is_repeated_is_dropped_every_time)
{
	struct text file = { 0 };
	struct outcome outcome;

	for (int i = 0; i < 30; i++)
		text_append(&file, "interface Ethernet1/1\ninterface eth1\n  shutdown\n");
	outcome = load_text(keep(&file));
	ck_assert_str_eq(outcome.printed, "interface Ethernet1/1\n");
	ck_assert_uint_eq(count_lines(outcome.report), 30);
}

static const char *const lines_with_secrets[] = {
	"username admin password 5 hunter2 role network-admin",
	"username admin secret 5 hunter2",
	"enable secret hunter2",
	"usernme admin password hunter2",
	"snmp-server community hunter2 ro",
	"snmp-server user admin network-admin auth md5 hunter2\nhunter2 priv hunter2 localizedkey",
	"rmon event 1 log trap hunter2 owner x",
	"tacacs-server host 10.0.0.1 key 7 hunter2",
	"router bgp 1\nneighbor 10.0.0.1\npasword 3 hunter2",
	"router bgp 1\nneighbor 10.0.0.1\npassword hunter2 and more",
	"pass hunter2",
	"int e1/1\nip ospf authentication-key 3 hunter2",
};

TEST_LOOP(no_finding_shows_a_secret, ARRAY_SIZE(lines_with_secrets))
{
	const char *report = load_text(lines_with_secrets[_i]).report;

	assert_contains(report, "<hidden>");
	ck_assert_msg(!strstr(report, "hunter2"), "%s", report);
}
