/*
 * tests/unit/isisd/fabricpath.c - FabricPath's TLVs, against bytes written from RFC 7176.
 */
#include "isisd/fabricpath/wire/capability.h"
#include "isisd/fabricpath/wire/interest.h"
#include "lib/random.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

#define CLAIMS	   "f2 13 00000000 00  06 05 f0 0000 012c  06 05 00 0000 0007"
#define BID	   "90 11 0005  06 05 00 00c8 012c  08 06 0001 012c 000a"
#define VLANS	   "90 0e 0000  0a 0a 0000 800a 0014 00000000"
#define IPV4_GROUP "8e 0c  02 0a 0000 000a 01 00 ef010101"

static void assert_written(const struct writer *out, const char *expected)
{
	struct arena arena = { 0 };

	ck_assert_str_eq(hex_format(&arena, cursor_over(out->start, out->length)),
			 hex_tidy(&arena, expected));
	arena_free(&arena);
}

static void pack(struct isis_packer *packer, struct isis_record record)
{
	isis_pack(packer, record.type, record.topology, cursor_over(record.bytes, record.size));
}

TEST(tlvs_have_the_layouts_of_the_rfc)
{
	uint8_t bytes[128];
	struct writer out = writer_over(bytes, sizeof(bytes));
	struct isis_packer packer = { .out = &out };

	fabricpath_claims_encode(&out,
				 &(struct fabricpath_claims){ 2, { { 300, 0xf0 }, { 7, 0 } } });
	fabricpath_bid_encode(&out, 5, (struct fabricpath_bid){ 300, 200, 10 });
	pack(&packer,
	     fabricpath_vlans_encode(&(struct fabricpath_vlan_interest){ 0, 10, 20, true, false }));
	pack(&packer, fabricpath_group_encode(&(struct fabricpath_group_interest){
			      0, 10, ip_from_number(0xef010101) }));
	assert_written(&out, CLAIMS BID VLANS IPV4_GROUP);
}

TEST(ids_out_of_range_and_reversed_vlans_are_passed_over)
{
	struct arena arena = { 0 };
	struct cursor tlvs =
		hex_parse(&arena, "f2 16 0000000000 06 0f 400000 0000 400000 0fff 400000 0ffe"
				  "90 0e 0000 0a 0a 0000 0014 000a 00000000" VLANS);
	struct fabricpath_claims claims = fabricpath_claims_decode(tlvs);
	struct isis_reader reader = { .tlvs = tlvs };
	struct fabricpath_vlan_interest range;

	ck_assert_uint_eq(claims.count, 1);
	ck_assert_uint_eq(claims.items[0].switch_id, 4094);
	ck_assert(fabricpath_vlans_next(&reader, &range));
	ck_assert(range.first == 10 && range.last == 20 && range.ipv4_router && !range.ipv6_router);
	ck_assert(!fabricpath_vlans_next(&reader, &range));
	arena_free(&arena);
}

TEST(groups_may_share_a_subtlv_and_list_sources)
{
	struct arena arena = { 0 };
	struct fabricpath_group_reader groups = {
		.reader.tlvs = hex_parse(
			&arena, "8e 18 02 16 0000 000a 03 01 e8010101 0a000001 00 ef020202 00 ef03")
	};

	ck_assert_str_eq(ip_format(&fabricpath_group_next(&groups)->group).text, "232.1.1.1");
	ck_assert_str_eq(ip_format(&fabricpath_group_next(&groups)->group).text, "239.2.2.2");
	ck_assert_ptr_null(fabricpath_group_next(&groups));
	arena_free(&arena);
}

static void assert_decodes_within_range(struct cursor tlvs)
{
	struct fabricpath_claims claims = fabricpath_claims_decode(tlvs);
	struct fabricpath_group_reader groups = { .reader.tlvs = tlvs };
	struct isis_reader reader = { .tlvs = tlvs };
	bool sound = fabricpath_bid_decode(tlvs, 5).switch_id <= FABRICPATH_LAST_SWITCH_ID;

	for (size_t i = 0; i < claims.count; i++)
		sound &= claims.items[i].switch_id <= FABRICPATH_LAST_SWITCH_ID;
	for (struct fabricpath_vlan_interest range; fabricpath_vlans_next(&reader, &range);)
		sound &= range.first <= range.last && range.last < FABRICPATH_VLANS;
	for (const struct fabricpath_group_interest *each; (each = fabricpath_group_next(&groups));)
		sound &= each->vlan < FABRICPATH_VLANS && each->group.family != IP_NONE;
	if (!sound)
		ck_abort_msg("a value is out of range");
}

TEST(damaged_tlvs_give_nothing_out_of_range)
{
	struct arena arena = { 0 };
	struct cursor good = hex_parse(&arena, CLAIMS BID VLANS IPV4_GROUP);
	struct random dice = { 1 };

	for (size_t round = 0; round < 20000; round++) {
		size_t size = good.left - random_below(&dice, 8);
		uint8_t *bytes = xmemdup(good.at, size);

		for (size_t i = 0; i < 3; i++)
			bytes[random_below(&dice, size)] = random_next(&dice);
		assert_decodes_within_range(cursor_over(bytes, size));
		free(bytes);
	}
	arena_free(&arena);
}
