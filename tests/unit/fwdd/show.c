/*
 * The text of the show commands, whose layouts automation parses.
 */
#include "tests/unit/fwdd/rig.h"

static struct rig *busy_leaf(void)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "ip route 10.0.1.2/32 Null0 tag 7 250\ninterface Ethernet1/9");
	rig_route(rig, ISISD, "10.0.1.2/32", "Ethernet1/1=10.1.1.1 +Ethernet1/2=10.1.2.2");
	rig_vtep(rig, 10010, "10.0.1.2", true);
	rig_vtep(rig, 10010, "10.0.1.3", true);
	rig_hear(rig, 10, 1, "eth3");
	rig_hear(rig, 20, 1, "eth4");
	rig_claim(rig, (struct claim){ BGPD, 10010, 2, .vtep = "10.0.1.2" });
	clock_advance(rig->clock, SECONDS(65));
	return rig;
}

static const struct {
	const char *command;
	const char *part;
} samples[] = {
	{ "show interface brief",
	  "Eth1/3       10   access   up     none                  10G   1500" },
	{ "show interface brief", "Eth1/9       1    access   down   No such device" },
	{ "show interface status", "-\nEth1/1 " },
	{ "show interface e1/3 counters", "-\nEth1/3                      0             0 " },
	{ "show interface e1/3 brief", "-\nEth1/3 " },
	{ "show interface e1/3",
	  "  MTU 1500 bytes, BW 10000000 Kbit\n  Port mode is access\n  VLAN 10\n  RX\n" },
	{ "show interface", "\nEthernet1/9 is down (No such device)\nadmin state is up\n" },
	{ "show vlan brief", "10   VLAN0010                         active    Eth1/3, Eth1/4\n" },
	{ "show ip route 10.0.1.2",
	  "\n\n10.0.1.2/32, ubest/mbest: 1/0\n"
	  "    *via 10.1.1.1, Eth1/1, [115/41], 00:01:05, isis-CORE\n"
	  "     via 10.1.2.2, Eth1/2, [115/41], 00:01:05, isis-CORE, backup\n"
	  "     via Null0, [250/0], 00:01:05, static, tag 7\n" },
	{ "show ip route static", "\n\n10.0.1.2/32, ubest/mbest: 0/0\n     via Null0" },
	{ "show ipv6 route", "\n\n2001:db8:1::/64, ubest/mbest: 1/0, attached\n" },
	{ "show nve peers", "nve1      10.0.1.2        Up    CP        00:01:05 n/a \n"
			    "nve1      10.0.1.3        Down " },
	{ "show ip arp",
	  "-\n10.1.1.1                  -        0200.0000.0001 Ethernet1/1     next hop\n" },
	{ "show nve vni", "nve1      10010    UnicastBGP        Up    CP   L2 [10]\n" },
	{ "show mac address-table",
	  "*   10     0200.0000.0001   dynamic  65        F      F    Eth1/3\n"
	  "C   10     0200.0000.0002   dynamic  0         F      F    nve1(10.0.1.2)\n"
	  "*   20     0200.0000.0001 " },
	{ "show mac address-table vlan 20", "--\n*   20 " },
	{ "show mac address-table interface nve1", "--\nC   10 " },
	{ "show mac address-table count json", "{\"local\":2,\"remote\":1,\"static\":0}" },
};

TEST_LOOP(the_text_has_its_layout, ARRAY_SIZE(samples))
{
	struct rig *rig = busy_leaf();

	assert_holds(rig_show(rig, samples[_i].command), samples[_i].part);
	rig_free(rig);
}

TEST(clear_forgets_only_the_chosen_local_macs)
{
	struct rig *rig = busy_leaf();

	rig_show(rig, "clear mac address-table dynamic vlan 10");
	ck_assert_str_eq(table_text(rig, TABLE_MAC), "vlan 10 0200.0000.0002 at 10.0.1.2(eth1>01)\n"
						     "vlan 20 0200.0000.0001 at eth4");
	rig_free(rig);
}

static size_t occurrences(const char *text, const char *word)
{
	size_t count = 0;

	for (const char *at = text; *at; at++)
		count += *at == *word && strncmp(at, word, strlen(word)) == 0;
	return count;
}

TEST(long_tables_are_listed_whole_in_parts)
{
	enum { ROWS = 3 * OPERATION_PART_ROWS };
	struct rig *rig = rig_new(leaf_config);

	rig->held = true;
	for (uint32_t i = 0; i < ROWS; i++) {
		rig_route(rig, ISISD, arena_printf(&rig->arena, "9.%u.%u.0/24", i >> 8, i & 255),
			  "Ethernet1/1=10.1.1.1");
		if (i % 3 > 0)
			rig_claim(rig, (struct claim){ BGPD, 10010, i, .vtep = "10.0.1.2" });
		if (i % 3 < 2)
			rig_hear(rig, 10, i, "eth3");
	}
	rig_run(rig);
	ck_assert_uint_eq(occurrences(rig_show(rig, "show mac address-table json"), "0200."), ROWS);
	ck_assert_uint_eq(occurrences(rig_show(rig, "show ip route"), "isis-CORE"), ROWS);
	rig_free(rig);
}
