/*
 * tests/unit/bgpd/wire.c - the edges of the codecs that no capture reaches.
 */
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/evpn.h"
#include "bgpd/wire/open.h"
#include "bgpd/wire/update.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

#define RD   "0001 0a000001 0003"
#define ESI  "00112233445566778899"
#define TAG  "00000005"
#define IPV6 "20010db8000000000000000000000001"

static struct arena arena;

static const struct {
	const char *bytes;
	size_t data_size;
	const char *printed;
} routes[] = {
	{ "01 19" RD ESI TAG "00271a", 3, "[1]:[0011.2233.4455.6677.8899]:[5]/152" },
	{ "02 25" RD ESI TAG "30 020000000001 20 c0a80001 00271a", 13,
	  "[2]:[0]:[5]:[48]:[0200.0000.0001]:[32]:[192.168.0.1]/248" },
	{ "02 31" RD ESI TAG "30 020000000001 80" IPV6 "00271a", 13,
	  "[2]:[0]:[5]:[48]:[0200.0000.0001]:[128]:[2001:db8::1]/344" },
	{ "03 1d" RD TAG "80" IPV6, 0, "[3]:[5]:[128]:[2001:db8::1]/184" },
	{ "04 17" RD ESI "20 0a000001", 0, "[4]:[0011.2233.4455.6677.8899]:[32]:[10.0.0.1]/136" },
	{ "05 22" RD ESI TAG "18 c0a80000 0a000002 00c351", 17,
	  "[5]:[0]:[5]:[24]:[192.168.0.0]/224" },
	{ "05 3a" RD ESI TAG "80" IPV6 IPV6 "00c351", 29, "[5]:[0]:[5]:[128]:[2001:db8::1]/416" },
	{ "06 18" RD TAG "00 20 ef010101 20 0a000001 02", 1,
	  "[6]:[5]:[0]:[0.0.0.0]:[32]:[239.1.1.1]:[32]:[10.0.0.1]/136" },
	{ "07 4a" RD ESI TAG "80" IPV6 "80" IPV6 "80" IPV6 "02", 1, "[7]:[0011" },
	{ "08 27" RD ESI TAG "00 20 ef010101 20 0a000001 00000000 0a 02", 6, "[8]:[0011" },
};

static struct cursor encode(struct cursor key, struct cursor data)
{
	struct writer writer = writer_over(arena_allocate(&arena, 128), 128);

	evpn_codec.encode(&writer, key.at, key.left, &data);
	return cursor_over(writer.start, writer.length);
}

TEST_LOOP(each_route_type_is_passed_on_and_withdrawn_whole, ARRAY_SIZE(routes))
{
	struct cursor bytes = hex_parse(&arena, routes[_i].bytes);
	struct cursor input = bytes;
	struct text printed = { 0 };
	struct nlri nlri, withdrawn;

	ck_assert_int_eq(evpn_codec.decode(&input, &nlri), NLRI_GOOD);
	ck_assert_uint_eq(nlri.data_size, routes[_i].data_size);
	ck_assert(bytes_equal(encode(nlri_key(&nlri), nlri_data(&nlri)), bytes));

	input = encode(nlri_key(&nlri), (struct cursor){ 0 });
	ck_assert_uint_eq(input.left, bytes.left);
	ck_assert_int_eq(evpn_codec.decode(&input, &withdrawn), NLRI_GOOD);
	ck_assert(bytes_equal(nlri_key(&withdrawn), nlri_key(&nlri)));

	struct evpn_route route = evpn_route_read(nlri_key(&nlri), nlri_data(&nlri));

	evpn_route_print(&printed, &route);
	text_truncate(&printed, MIN(printed.length, strlen(routes[_i].printed)));
	ck_assert_str_eq(text_string(&printed), routes[_i].printed);
	text_free(&printed);
}

TEST_LOOP(a_route_one_byte_short_or_long_is_malformed, 2 * ARRAY_SIZE(routes))
{
	struct cursor bytes =
		hex_parse(&arena, arena_printf(&arena, "%s 00", routes[_i / 2].bytes));
	struct nlri nlri;

	((uint8_t *)bytes.at)[1] += _i % 2 ? 1 : -1;
	ck_assert_int_eq(evpn_codec.decode(&bytes, &nlri), NLRI_MALFORMED);
}

#define NARROW_PATH "40 02 08 02 03 0007 5ba0 5ba0"
#define WIDE_TAIL   "c0 11 0a 02 02 00010001 00010002"

static const struct {
	const char *attributes;
	const char *path;
} narrow_paths[] = {
	{ NARROW_PATH WIDE_TAIL, "7 65537 65538" },
	{ "40 02 04 02 01 5ba0" WIDE_TAIL, "23456" },
	{ "40 02 0c 01 02 0007 0008 02 02 5ba0 5ba0" WIDE_TAIL, "{7 8} 65537 65538" },
	{ NARROW_PATH WIDE_TAIL "c0 07 06 5ba0 01010101  c0 12 08 00010002 01010101",
	  "7 65537 65538" },
	{ NARROW_PATH WIDE_TAIL "c0 07 06 0007 01010101  c0 12 08 00010002 01010101",
	  "7 23456 23456" },
	{ NARROW_PATH "c0 11 06 02 02 00010001", "7 23456 23456" },
};

TEST_LOOP(a_narrow_path_is_restored_as_rfc_6793_says, ARRAY_SIZE(narrow_paths))
{
	struct bgp_attributes attributes;
	struct text path = { 0 };
	struct attribute_verdict verdict =
		attributes_decode(hex_parse(&arena, narrow_paths[_i].attributes),
				  (struct bgp_dialect){ .narrow_as = true }, &arena, &attributes);

	ck_assert(!verdict.error.code && !verdict.malformed);
	ck_assert(!attribute_present(&attributes, ATTRIBUTE_AS4_PATH));
	as_path_print(&path, attributes.values[ATTRIBUTE_AS_PATH]);
	ck_assert_str_eq(text_string(&path), narrow_paths[_i].path);
	text_free(&path);
}

TEST(a_full_segment_is_not_prepended_to)
{
	struct cursor path = { 0 };

	for (uint32_t as_number = 1; as_number <= 256; as_number++)
		path = as_path_prepend(&arena, path, as_number);
	ck_assert(as_path_is_valid(path, 4));
	ck_assert_uint_eq(as_path_length(path), 256);
	ck_assert_uint_eq(as_path_first(path), 256);
	ck_assert_uint_eq(path.left, 2 * 2 + 256 * 4);
}

TEST(another_as_cannot_set_internal_attributes)
{
	struct bgp_attributes attributes;
	struct attribute_verdict verdict = attributes_decode(
		hex_parse(&arena, "40 01 01 00  40 05 01 00  80 09 04 01010101  80 0a 04 01010101"),
		(struct bgp_dialect){ .external = true }, &arena, &attributes);

	ck_assert_ptr_null(verdict.malformed);
	ck_assert_str_eq(hex_format(&arena, attributes_pack(&attributes, &arena)), "40010100");
}

TEST(an_open_may_have_extended_parameters)
{
	struct cursor body =
		hex_parse(&arena, "04 5ba0 00b4 0a000001 ff ff 0009 02 0006 41 04 fa56ea01");
	struct bgp_open open;

	ck_assert_int_eq(bgp_open_decode(body, &open).code, BGP_NO_ERROR);
	ck_assert_uint_eq(open.as_number, 4200000001);
}
