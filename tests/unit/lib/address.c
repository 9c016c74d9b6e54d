#include "lib/address.h"

#include "lib/interface.h"
#include "lib/memory.h"
#include "tests/support/test.h"

static const struct {
	const char *typed;
	const char *network; /* NULL if it is refused. */
} prefixes[] = {
	{ "10.1.2.131/25", "10.1.2.128/25" },
	{ "10.1.2.3/0", "0.0.0.0/0" },
	{ "10.1.2.3/32", "10.1.2.3/32" },
	{ "2001:DB8::ffff/113", "2001:db8::8000/113" },
	{ "2001:db8::1/128", "2001:db8::1/128" },
	{ "10.1.2.3/33", NULL },
	{ "10.1.2/24", NULL },
	{ "10.1.2.3/", NULL },
	{ "10.1.2.3/-1", NULL },
	{ "10.1.2.3", NULL },
};

TEST_LOOP(prefixes_parse_and_print, ARRAY_SIZE(prefixes))
{
	struct ip_prefix prefix;

	ck_assert_int_eq(prefix_parse(prefixes[_i].typed, &prefix), prefixes[_i].network != NULL);
	if (prefixes[_i].network) {
		struct ip_prefix network = prefix_network(&prefix);
		struct address_text printed = prefix_format(&network);

		ck_assert_str_eq(printed.text, prefixes[_i].network);
		ck_assert(prefix_contains(&network, &prefix.address));
	}
}

TEST(a_default_route_holds_only_its_own_family)
{
	struct ip_prefix everything;
	struct ip_address address;

	ck_assert(prefix_parse("0.0.0.0/0", &everything) && ip_parse("2001:db8::1", &address));
	ck_assert(!prefix_contains(&everything, &address));
}

TEST(macs_parse_in_each_spelling)
{
	const char *good[] = { "0200.0000.0A01", "200.0.a01", "02:00:00:00:0a:01", "2-0-0-0-a-1" };
	const char *bad[] = { "", "020000000a01", "0200.0000", "0200.0000.0a011", "2:0:0:0:a-1" };
	struct mac_address mac;

	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		ck_assert(mac_parse(good[i], &mac));
		ck_assert(strcmp(mac_format(&mac).text, "0200.0000.0a01") == 0);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		ck_assert_msg(!mac_parse(bad[i], &mac), "%s", bad[i]);
}

TEST(interface_names_map_to_devices)
{
	ck_assert(strcmp(interface_device("Ethernet1/11").text, "eth11") == 0);
	ck_assert(strcmp(interface_device("swp1").text, "swp1") == 0);
	ck_assert(strcmp(interface_device("loopback7").text, "lo") == 0);
	ck_assert(strcmp(interface_short_name("Ethernet1/11").text, "Eth1/11") == 0);
	ck_assert_int_eq(interface_kind("nvelope"), INTERFACE_PORT);
	ck_assert_int_lt(interface_name_compare("Ethernet1/2", "Ethernet1/10"), 0);
}
