/*
 * tests/unit/bgpd/mvpn.c - MCAST-VPN routes as RFC 6514 lays them out, and broken ones.
 */
#include "bgpd/wire/mvpn.h"
#include "bgpd/wire/community.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

#define RD    "0001 0a000001 0003"
#define TREE  "20 0a010101 20 ef010101"
#define IPV6  "20010db8000000000000000000000001"
#define TREE6 "80" IPV6 "80 ff050000000000000000000000000001"

static const struct {
	const char *bytes;
	const char *printed;
} routes[] = {
	{ "01 0c" RD "0a000002", "[1]:[10.0.0.2]" },
	{ "01 18" RD IPV6, "[1]:[2001:db8::1]" },
	{ "02 0c" RD "0000fde8", "[2]:[65000]" },
	{ "03 16" RD TREE "0a000002", "[3]:[10.1.1.1]:[239.1.1.1]:[10.0.0.2]" },
	{ "03 0e" RD "00 00 0a000002", "[3]:[*]:[*]:[10.0.0.2]" },
	{ "04 1c 03 16" RD TREE "0a000002 0a000003",
	  "[4]:[3]:[10.1.1.1]:[239.1.1.1]:[10.0.0.2]:[10.0.0.3]" },
	{ "04 12 02 0c" RD "0000fde8 0a000003", "[4]:[2]:[65000]:[10.0.0.3]" },
	{ "04 4c 03 3a" RD TREE6 IPV6 IPV6,
	  "[4]:[3]:[2001:db8::1]:[ff05::1]:[2001:db8::1]:[2001:db8::1]" },
	{ "05 12" RD TREE, "[5]:[10.1.1.1]:[239.1.1.1]" },
	{ "06 16" RD "0000fde8" TREE, "[6]:[10.1.1.1]:[239.1.1.1]:[65000]" },
	{ "07 2e" RD "0000fde8" TREE6, "[7]:[2001:db8::1]:[ff05::1]:[65000]" },
};

TEST_LOOP(a_route_is_read_printed_and_written_back, ARRAY_SIZE(routes))
{
	struct arena arena = { 0 };
	struct cursor bytes = hex_parse(&arena, routes[_i].bytes), rest = bytes;
	uint8_t room[NLRI_KEY_LIMIT];
	struct writer out = writer_over(room, sizeof(room));
	struct text text = { 0 };
	struct nlri nlri;

	ck_assert(ipv4_mvpn_codec.decode(&rest, &nlri) == NLRI_GOOD && rest.left == 0);

	struct mvpn_route route = mvpn_route_read(nlri_key(&nlri));

	mvpn_route_print(&text, &route);
	ck_assert_str_eq(text_string(&text), routes[_i].printed);
	ck_assert_str_eq(distinguisher_format(route.distinguisher).text, "10.0.0.1:3");
	ipv4_mvpn_codec.encode(&out, nlri.key, nlri.key_size, NULL);
	ck_assert(bytes_equal(cursor_over(room, out.length), bytes));
	for (size_t size = 0; size < bytes.left; size++) {
		rest = cursor_over(bytes.at, size);
		ck_assert_int_eq(ipv4_mvpn_codec.decode(&rest, &nlri), NLRI_MALFORMED);
	}
	text_free(&text);
	arena_free(&arena);
}

static const struct {
	const char *bytes;
	enum nlri_result result;
} odd_routes[] = {
	{ "08 02 0000", NLRI_UNKNOWN },
	{ "07 15" RD "0000fde8 20 0a010101 18 010203", NLRI_UNKNOWN },
	{ "04 06 04 00 0a000003", NLRI_UNKNOWN },
	{ "01 0d" RD "0a000002 00", NLRI_MALFORMED },
	{ "05 13" RD TREE "00", NLRI_MALFORMED },
	{ "05 0c" RD "20 0a0101", NLRI_MALFORMED },
	{ "04 18 03 16" RD TREE "0a000002", NLRI_MALFORMED },
	{ "04 00", NLRI_MALFORMED },
};

TEST_LOOP(an_odd_route_is_skipped_or_refused, ARRAY_SIZE(odd_routes))
{
	struct arena arena = { 0 };
	struct cursor bytes = hex_parse(&arena, odd_routes[_i].bytes);
	struct nlri nlri;

	ck_assert_int_eq(ipv6_mvpn_codec.decode(&bytes, &nlri), odd_routes[_i].result);
	arena_free(&arena);
}

TEST(a_route_keeps_only_our_own_upstream_marks)
{
	struct bgp_attributes attributes = { 0 };
	struct upstream_marks ours = { target_of_address(0x0a000001, 7), 4200000000 };
	struct cursor *list = &attributes.values[ATTRIBUTE_EXTENDED_COMMUNITIES];
	struct arena arena = { 0 };

	attribute_put(
		&attributes, ATTRIBUTE_EXTENDED_COMMUNITIES,
		hex_parse(&arena, "010b 0a000009 0001 0009 fde8 00000000 0002 fde8 00000001"));
	ck_assert_uint_eq(communities_upstream(*list).as_number, 65000);
	attributes_put_upstream(&attributes, ours, &arena);
	ck_assert_str_eq(
		hex_format(&arena, *list),
		hex_tidy(&arena, "0002 fde8 00000001 010b 0a000001 0007 0209 fa56ea00 0000"));
	ck_assert(communities_upstream(*list).target == ours.target &&
		  communities_upstream(*list).as_number == ours.as_number);
	arena_free(&arena);
}
