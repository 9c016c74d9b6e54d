/*
 * tests/unit/config/files.c - files as people save, paste and type them; and their limits.
 */
#include <iconv.h>
#include <string.h>

#include "tests/unit/config/helpers.h"

static const struct {
	const char *old;
	const char *new;
} rewrites[] = {
	{ "\n", "\r\n" },
	{ "\n", "\r\r\n" },
	{ "\n", "\r" },
	{ "\n", "  \n\n" },
	{ "\n", "\n!\n# a comment, in Latin-1: caf\xe9\n" },
	{ "\n", "\nleaf1(config-if)# " },
	{ "\n", "\n   " },
	{ "\n  ", "\n" },
	{ "  ", "" },
	{ "  ", "\t" },
	{ " ", "\t" },
	{ " ", "\u00a0" },
	{ " ", "  " },
	{ "\ninterface", "\n      interface" },
	{ "\n    address-family", "\n address-family" },
	{ "\ninterface", "\n  exit\ninterface" },
	{ "\nrouter", "\nend\nleaf1# conf t\nrouter" },
	{ "hostname", "\ufeffhostname" },
	{ "hostname", "leaf1# show running-config\n\n!Time: today\nversion 9.3(9)\nhostname" },
	{ "hostname",
	  "leaf1#configure terminal\nEnter configuration commands, one per line.\nhostname" },
	{ "vlan 10\n ", "banner motd ^\nvlan 99\nKeep out!\n^\nvlan 10\n " },
	{ "vlan 10\n ", "banner motd #vlan 99#\nvlan 10\n " },
	{ "vlan 10\n ", "banner motd #\nvlan 99\n#\nvlan 10\n " },
	{ "vlan 10\n ", "banner motd ^C\nvlan 99 ^\n^C\nvlan 10\n " },
	{ "hostname",
	  "User Access Verification\nlogin: admin\n\nWelcome\nleaf1# sh run\nhostname" },
	{ "\n", "\n\u00a0leaf1(config)#\u00a0" },
	{ "interface", "\x1b[1;34minterface\x1b(B\x1b[m" },
	{ "\n", "\x1b[K\r\n\x1b[32mleaf1#\x1b[0m " },
	{ "\ninterface", "\n\x1b[7m--More--\x1b[m\r\x1b[Kinterface" },
	{ "\ninterface", "\n--More-- \b\b\b\b\b\b\b\b\binterface" },
	{ "mtu", "mt\u00fc\bu" },
	{ "\nrouter", "\nleaf1(config)# do show vlan\nrouter" },
	{ "mtu 9216", "mtu 9216   ! jumbo" },
	{ "interface Ethernet1/", "int e1/" },
	{ "interface Ethernet1/", "INTERFACE ETHERNET 1/" },
	{ "interface Ethernet1/", "interface Eth1/0" },
	{ "loopback0", "lo0" },
	{ "loopback0", "Loopback 0" },
	{ "nve1", "nve 1" },
	{ "no shutdown", "NO SHUT" },
	{ "switchport access vlan", "sw acc vl" },
	{ "description", "des" },
	{ "address-family l2vpn evpn", "address l2 e" },
	{ "/31", " 255.255.255.254" },
	{ "65000", "0.65000" },
	{ "10.0.0.1\n    remote-as", "10.0.0.1 remote-as" },
	{ "both auto", "export auto\nroute-target import auto" },
	{ "feature bgp\n", "" },
	{ "both auto\n", "both auto" },
	{ "both auto\n", "both auto\ncopy run start\nwr mem\n\x1a" },
};

TEST_LOOP(a_variant_gives_the_clean_configuration, ARRAY_SIZE(rewrites))
{
	const char *variant = replace_all(example_leaf, rewrites[_i].old, rewrites[_i].new);

	ck_assert_str_ne(variant, example_leaf);
	assert_same(canonical(variant), canonical(example_leaf), variant);
}

static const char *const encodings[] = { "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32" };

TEST_LOOP(a_wide_encoding_gives_the_clean_configuration, ARRAY_SIZE(encodings))
{
	const char *clean = replace_all(example_leaf, "spine 1", "Zürich \U0001f3d4");
	char wide[8192], *in = (char *)clean, *out = wide;
	size_t left = strlen(clean), room = sizeof(wide);
	iconv_t converter = iconv_open(encodings[_i], "UTF-8");

	iconv(converter, &in, &left, &out, &room);
	iconv_close(converter);
	ck_assert_uint_eq(left, 0);
	assert_same(load_bytes(wide, out - wide).printed, canonical(clean), encodings[_i]);
	assert_contains(load_bytes(wide, out - wide - 1).report, "does not go on");
}

static const struct {
	const char *file;
	const char *canonical;
} spellings[] = {
	{ "vlan 3 , 1 - 2", "vlan 1\n\nvlan 2\n\nvlan 3\n" },
	{ "vlan 1-3\nno vlan 1,3", "vlan 2\n" },
	{ "int e1/9-10, swp1\nshut",
	  "interface Ethernet1/9\n  shutdown\n\ninterface Ethernet1/10\n  shutdown\n\n"
	  "interface swp1\n  shutdown\n" },
	{ "int e1/1\nisis metric 5 level-2\nno isis metric level-2",
	  "feature isis\n\ninterface Ethernet1/1\n" },
	{ "int e1/1\n mtu 9000\nbfd interval 50 min_rx 50 multiplier 3",
	  "feature bfd\nbfd interval 50 min_rx 50 multiplier 3\n\ninterface Ethernet1/1\n  mtu 9000\n" },
	{ "int e1/1\nmtu 9000\nbfd interval 50 min_rx 50 multiplier 3",
	  "feature bfd\n\ninterface Ethernet1/1\n  mtu 9000\n  bfd interval 50 min_rx 50 multiplier 3\n" },
	{ "int e1/1\nsw mode trunk\nsw trunk allowed vlan 5\nsw trunk native vlan 5\nsw acc vl 6\nno sw",
	  "interface Ethernet1/1\n  no switchport\n" },
	{ "int e1/1-2\nmtu 9000\nint lo0\nshut\ndefault int e1/2-3, lo0",
	  "interface Ethernet1/1\n  mtu 9000\n\ninterface Ethernet1/2\n\ninterface loopback0\n" },
	{ "int e1/1\nbfd authentication keyed-sha1 key-id 1 key test",
	  "feature bfd\n\ninterface Ethernet1/1\n"
	  "  bfd authentication keyed-sha1 key-id 1 hex-key 74657374\n" },
	{ "router isis A\nredistribute isis B route-map M\nredistribute isis C route-map N\n"
	  "redistribute isis D route-map N\nno redistribute isis C route-map N",
	  "feature isis\n\nrouter isis A\n  address-family ipv4 unicast\n"
	  "    redistribute isis B route-map M\n    redistribute isis D route-map N\n" },
	{ "int e1/1\nsw trunk allowed vlan except 7\nno sw trunk allowed vlan",
	  "interface Ethernet1/1\n" },
	{ "route-map M 5\nroute-map M deny 6\nroute-map N\nno route-map M",
	  "route-map N permit 10\n" },
	{ "ip route 10.0.0.0 255.0.0.0 null 0", "ip route 10.0.0.0/8 Null0\n" },
	{ "interface eth1", "interface eth1\n" },
	{ "interface lo0\ndescription a ! b # c",
	  "interface loopback0\n  description a ! b # c\n" },
	{ "router bgp 1.10", "feature bgp\n\nrouter bgp 65546\n" },
	{ "int nve1\nmember vni 5\nmember vni 6-7 associate-vrf\nno member vni 5-6",
	  "feature nv overlay\n\ninterface nve1\n  member vni 7 associate-vrf\n" },
	{ "int nve1\nmember vni 5-6\ningress-replication protocol bgp",
	  "feature nv overlay\n\ninterface nve1\n  member vni 5\n"
	  "    ingress-replication protocol bgp\n  member vni 6\n"
	  "    ingress-replication protocol bgp\n" },
	{ "int e1/1\nsw trunk allowed vlan 10,5-9\nsw trunk allowed vlan add 20\n"
	  "sw trunk allowed vlan remove 7",
	  "interface Ethernet1/1\n  switchport trunk allowed vlan 5-6,8-10,20\n" },
	{ "int e1/1\nsw trunk allowed vlan except 2-4093",
	  "interface Ethernet1/1\n  switchport trunk allowed vlan 1,4094\n" },
	{ "int e1/1\nsw trunk allowed vlan none",
	  "interface Ethernet1/1\n  switchport trunk allowed vlan none\n" },
	{ "int e1/1\nsw trunk allowed vlan 5\nsw trunk allowed vlan all",
	  "interface Ethernet1/1\n" },
	{ "int e1/1\nmtu 9000\ndescription x\nip address 10.0.0.1/8\nno mtu\nno description y\n"
	  "no ip address",
	  "interface Ethernet1/1\n" },
};

TEST_LOOP(a_spelling_has_its_canonical_form, ARRAY_SIZE(spellings))
{
	ck_assert_str_eq(canonical(spellings[_i].file), spellings[_i].canonical);
}

TEST(line_numbers_and_columns_are_those_of_the_file)
{
	static const char *const endings[] = { "\n", "\r\n", "\r\r\n", "\r" };

	for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
		ck_assert_str_eq(
			load_text(
				replace_all("!\n\nint e1/1\ns(config)# mtu 5\n", "\n", endings[i]))
				.report,
			"f:4: error: invalid command \"mtu 5\" at column 16; expected <576-9216>\n");
}

TEST(what_is_not_text_is_refused)
{
	ck_assert_str_eq(load_bytes("vlan 1\n\0vlan 2\n", 15).report,
			 "f: error: the file holds zero bytes, so it is not text\n");
	assert_contains(
		load_text("int e1/1\ndescription caf\xe9").report,
		"f:2: error: \"description caf\\xe9\" has a control character or is not UTF-8");
	ck_assert_str_eq(load_text("vlan 1\nbanner motd ^\nvlan 2\n").report,
			 "f:2: error: the banner that starts here never ends\n");
	ck_assert_str_eq(canonical(""), "");
}

TEST(the_limits_are_exact_and_named)
{
	char *file = xcalloc(CONFIG_FILE_LIMIT + 1, 1);

	ck_assert_str_eq(load_bytes(file, CONFIG_FILE_LIMIT + 1).report,
			 "f: error: the file is larger than the limit of 64 MB\n");
	memset(stpcpy(file, "vlan 1\n"), '!', CONFIG_LINE_LIMIT);
	ck_assert_str_eq(canonical(file), "vlan 1\n");
	file[strlen(file)] = '!';
	ck_assert_str_eq(load_text(file).report,
			 "f:2: error: the line is longer than the limit of 64 KB\n");
	ck_assert_ptr_null(load_text(file).printed);
	free(file);
	ck_assert(!load_text("int nve1\nmember vni 1-4096").is_refused);
	assert_contains(load_text("int nve1\nmember vni 1-4097").report, "at most 4096");
}

TEST(a_flood_of_findings_is_counted)
{
	struct text file = { 0 };

	for (int i = 0; i < FINDINGS_LIMIT + 5; i++)
		text_append(&file, "boot x\n");
	assert_contains(load_text(keep(&file)).report, "\nf: ignored: and 5 more\n");
}

TEST(four_thousand_vlans_and_128_ports_load)
{
	struct text file = { 0 };
	struct outcome outcome;

	for (int vlan = 4000; vlan > 0; vlan--)
		text_printf(&file, "vlan %d\n vn-segment %d\n", vlan, 10000 + vlan);
	text_append(&file, "int nve1\n member vni 10001-14000\n ingress-replication protocol bgp\n"
			   "int e1/1-128\n sw mode trunk\n");
	outcome = load_text(keep(&file));
	ck_assert_str_eq(outcome.report, "");
	ck_assert_uint_eq(outcome.counts.of[LINE_APPLIED], 8005);
	assert_contains(outcome.printed, "vlan 3999\n  vn-segment 13999\n\nvlan 4000\n");
	assert_contains(outcome.printed, "interface Ethernet1/128\n  switchport mode trunk\n");
}
