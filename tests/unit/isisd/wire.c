/*
 * The edges of the wire format.
 */
#include "isisd/wire/hello.h"
#include "isisd/wire/ip.h"
#include "isisd/wire/pdu.h"
#include "isisd/wire/system.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

#define PSNP_BODY "0011 00000000000100"

static const struct {
	const char *hex;
	enum isis_drop drop;
} headers[] = {
	{ "83 11 01 00 1b 01 00 00" PSNP_BODY, ISIS_ACCEPTED },
	{ "83 11 01 06 1b 01 00 03" PSNP_BODY "ffff", ISIS_ACCEPTED },
	{ "83 11 02 00 1b 01 00 00" PSNP_BODY, ISIS_DROP_VERSION },
	{ "83 11 01 08 1b 01 00 00" PSNP_BODY, ISIS_DROP_ID_LENGTH },
	{ "83 11 01 00 1b 01 00 04" PSNP_BODY, ISIS_DROP_AREA_LIMIT },
	{ "83 11 01 00 1f 01 00 00" PSNP_BODY, ISIS_DROP_UNKNOWN_TYPE },
	{ "83 12 01 00 1b 01 00 00" PSNP_BODY, ISIS_DROP_MALFORMED },
	{ "83 11 01 00 1b 01 00 00 0010 00000000000100", ISIS_DROP_MALFORMED },
	{ "83 11 01 00 1b 01 00 00 0012 00000000000100", ISIS_DROP_MALFORMED },
	{ "83 11 01 00 1b 01 00 00 0014 00000000000100 0902 00", ISIS_DROP_MALFORMED },
	{ "83 1b 01 00 14 01 00 00 001b 04b0 0000000000010000 00000001 1234 03",
	  ISIS_DROP_CHECKSUM },
	{ "83 1b 01 00 14 01 00 00 001b 0000 0000000000010000 00000001 1234 03", ISIS_ACCEPTED },
	{ "83", ISIS_DROP_MALFORMED },
};

TEST_LOOP(a_bad_header_is_dropped_for_its_own_reason, ARRAY_SIZE(headers))
{
	struct arena arena = { 0 };
	struct isis_pdu pdu;

	ck_assert_int_eq(isis_pdu_decode(hex_parse(&arena, headers[_i].hex), &pdu),
			 headers[_i].drop);
	arena_free(&arena);
}

TEST(padding_reaches_any_size_but_one_byte_more)
{
	for (size_t size = 0; size < 1100; size++) {
		uint8_t bytes[1100];
		struct writer out = writer_over(bytes, sizeof(bytes));

		isis_tlv_pad(&out, size);
		if (out.length != (size == 1 ? 0 : size) ||
		    !isis_tlvs_well_formed(cursor_over(bytes, out.length)))
			ck_abort_msg("padding to %zu gave %zu", size, out.length);
	}
}

TEST(a_bad_prefix_hides_only_the_rest_of_its_tlv)
{
	struct arena arena = { 0 };
	/* A length of 33; then a down bit, stray host bits and a tag; then IPv6 in topology 2. */
	struct isis_reader reader = { .tlvs = hex_parse(&arena,
							"8710 0000000a 21 0a00000000 0000000a 08 0a"
							"870d 00000007 c7 0b 06 0104 0000002a"
							"ed0c 0002 00000009 40 20 20010db8") };
	struct isis_prefix prefix;

	ck_assert(isis_prefix_next(&reader, &prefix));
	ck_assert_str_eq(prefix_format(&prefix.prefix).text, "10.0.0.0/7");
	ck_assert(prefix.down && prefix.metric == 7 && prefix.tag == 42);
	struct isis_record record = isis_prefix_encode(&prefix);

	ck_assert_str_eq(hex_format(&arena, cursor_over(record.bytes, record.size)),
			 "00000007c70a0601040000002a");
	ck_assert(isis_prefix_next(&reader, &prefix));
	ck_assert_str_eq(prefix_format(&prefix.prefix).text, "2001:db8::/32");
	ck_assert(prefix.external && prefix.topology == 2);
	ck_assert(!isis_prefix_next(&reader, &prefix));
	arena_free(&arena);
}

TEST(a_hostname_cannot_forge_output)
{
	struct arena arena = { 0 };

	ck_assert_str_eq(isis_hostname_decode(hex_parse(&arena, "8906 61 0a 1b 00 ff 62")).text,
			 "a????b");
	arena_free(&arena);
}

TEST(a_hello_needs_an_area_and_a_sound_handshake)
{
	struct arena arena = { 0 };
	struct isis_hello hello;

	ck_assert(isis_hello_decode(hex_parse(&arena, "0102 0149 f001 02"), &hello));
	ck_assert(!isis_hello_decode(hex_parse(&arena, "f001 02"), &hello));
	ck_assert(!isis_hello_decode(hex_parse(&arena, "0102 0149 f001 03"), &hello));
	ck_assert(!isis_hello_decode(hex_parse(&arena, "0102 0149 f003 020000"), &hello));
	ck_assert(!isis_hello_decode(hex_parse(&arena, "0108 0149 0149 0149 0149"), &hello));
	arena_free(&arena);
}
