/*
 * tests/unit/bgpd/unicast.c - prefixes and next hops, against bytes worked out from the RFCs.
 */
#include "bgpd/wire/unicast.h"
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/update.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

#define LINK_LOCAL "fe800000000000000000000000000001"
#define GLOBAL	   "20010db8000000000000000000000001"
#define ORIGIN	   "40 01 01 00"

static struct arena arena;

static const struct {
	const struct nlri_codec *codec;
	const char *bytes;
	const char *prefix; /* NULL if it is malformed. */
} prefixes[] = {
	{ &ipv4_unicast_codec, "00", "0.0.0.0/0" },
	{ &ipv4_unicast_codec, "11 0a01ff", "10.1.128.0/17" },
	{ &ipv4_unicast_codec, "20 0a010203", "10.1.2.3/32" },
	{ &ipv4_unicast_codec, "21 0a01020304", NULL },
	{ &ipv4_unicast_codec, "18 0a01", NULL },
	{ &ipv6_unicast_codec, "21 20010db8ff", "2001:db8:8000::/33" },
	{ &ipv6_unicast_codec, "80" GLOBAL, "2001:db8::1/128" },
	{ &ipv6_unicast_codec, "81" GLOBAL "00", NULL },
};

TEST_LOOP(a_prefix_is_read_without_its_host_bits, ARRAY_SIZE(prefixes))
{
	struct cursor bytes = hex_parse(&arena, prefixes[_i].bytes);
	struct nlri nlri;
	enum nlri_result result = prefixes[_i].codec->decode(&bytes, &nlri);

	ck_assert_int_eq(result, prefixes[_i].prefix ? NLRI_GOOD : NLRI_MALFORMED);
	if (result != NLRI_GOOD)
		return;

	struct ip_prefix prefix = unicast_key_prefix(nlri_key(&nlri));

	ck_assert(cursor_finished(&bytes));
	ck_assert_str_eq(prefix_format(&prefix).text, prefixes[_i].prefix);
}

/* The body of an UPDATE for 10.1.0.0/16. With no next hop it is withdrawn. */
static const struct {
	const char *next_hop, *body;
} updates[] = {
	{ NULL, "0003 10 0a01  0000" },
	{ "10.0.0.1", "0000 000b" ORIGIN "40 03 04 0a000001  10 0a01" },
	{ "2001:db8::1", "0000 0020  90 0e 0018 0001 01 10" GLOBAL "00  10 0a01" ORIGIN },
	{ "fe80::1",
	  "0000 0030  90 0e 0028 0001 01 20" LINK_LOCAL LINK_LOCAL "00  10 0a01" ORIGIN },
};

TEST_LOOP(an_ipv4_route_goes_where_its_next_hop_allows, ARRAY_SIZE(updates))
{
	struct ip_prefix prefix = { ip_from_number(0x0a010000), 16 };
	struct nlri nlri = unicast_route(&prefix);
	uint8_t bytes[BGP_MESSAGE_LIMIT];
	struct update_builder builder = { .space = writer_over(bytes, sizeof(bytes)) };
	struct ip_address next_hop;

	if (updates[_i].next_hop && ip_parse(updates[_i].next_hop, &next_hop))
		update_begin_announcement(&builder, BGP_IPV4_UNICAST, &next_hop,
					  hex_parse(&arena, ORIGIN));
	else
		update_begin_withdrawal(&builder, BGP_IPV4_UNICAST);
	ipv4_unicast_codec.encode(&builder.writer, nlri.key, nlri.key_size, NULL);

	struct cursor message = update_end(&builder);

	cursor_take(&message, BGP_HEADER_SIZE);
	ck_assert(bytes_equal(message, hex_parse(&arena, updates[_i].body)));
}

TEST(a_full_as_set_keeps_the_lowest_numbers)
{
	struct as_set set = { 0 };

	for (uint32_t i = 0; i < 600; i++)
		as_set_add(&set, as_path_prepend(&arena, (struct cursor){ 0 }, 1 + i * 7 % 300));

	struct cursor path = as_set_path(&arena, &set);

	ck_assert(set.overflowed && as_path_is_valid(path, 4));
	ck_assert_uint_eq(as_path_length(path), 1);
	for (uint32_t number = 1; number <= 300; number++)
		ck_assert_uint_eq(as_path_count(path, number), number <= 255);
}
