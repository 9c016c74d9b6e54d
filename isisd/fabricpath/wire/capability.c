#include "isisd/fabricpath/wire/capability.h"

#include "isisd/wire/system.h"

#define SUBTLV_NICKNAME	  6
#define SUBTLV_TREE_ROOTS 8
#define NICKNAME_SIZE	  5
/* TLV 242 opens with a router ID and flags, which are zero where there is no IP. */
#define CAPABILITY_OPENING 5

struct nickname {
	uint8_t flags;
	uint16_t root_priority;
	uint16_t switch_id;
};

static bool next_nickname(struct isis_reader *subtlvs, struct nickname *nickname)
{
	struct cursor record;

	while (isis_reader_next(subtlvs, SUBTLV_NICKNAME, NICKNAME_SIZE, &record)) {
		nickname->flags = cursor_uint(&record, 1);
		nickname->root_priority = cursor_uint(&record, 2);
		nickname->switch_id = cursor_uint(&record, 2);
		if (nickname->switch_id != 0 && nickname->switch_id <= FABRICPATH_LAST_SWITCH_ID)
			return true;
	}
	return false;
}

static void write_nickname(struct writer *out, struct nickname nickname)
{
	struct length_field length = isis_tlv_open(out, SUBTLV_NICKNAME);

	writer_uint(out, 1, nickname.flags);
	writer_uint(out, 2, nickname.root_priority);
	writer_uint(out, 2, nickname.switch_id);
	writer_close_length(out, length);
}

struct fabricpath_claims fabricpath_claims_decode(struct cursor tlvs)
{
	struct fabricpath_claims claims = { 0 };
	struct isis_reader subtlvs = { 0 };
	struct nickname nickname;

	if (!isis_tlv_find(&tlvs, ISIS_TLV_CAPABILITY, &subtlvs.tlvs))
		return claims;
	cursor_take(&subtlvs.tlvs, CAPABILITY_OPENING);
	while (claims.count < FABRICPATH_CLAIM_LIMIT && next_nickname(&subtlvs, &nickname))
		if (claims.count == 0 || claims.items[0].switch_id != nickname.switch_id)
			claims.items[claims.count++] =
				(struct fabricpath_claim){ nickname.switch_id, nickname.flags };
	return claims;
}

void fabricpath_claims_encode(struct writer *out, const struct fabricpath_claims *claims)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_CAPABILITY);

	writer_zeros(out, CAPABILITY_OPENING);
	for (size_t i = 0; i < claims->count; i++)
		write_nickname(out, (struct nickname){ .flags = claims->items[i].flags,
						       .switch_id = claims->items[i].switch_id });
	writer_close_length(out, length);
}

static uint16_t decode_second_root(struct cursor subtlvs)
{
	struct cursor value;

	if (!isis_tlv_find(&subtlvs, SUBTLV_TREE_ROOTS, &value) || cursor_uint(&value, 2) != 1)
		return 0;
	cursor_take(&value, 2); /* The first root. */
	return cursor_uint(&value, 2);
}

struct fabricpath_bid fabricpath_bid_decode(struct cursor tlvs, uint16_t topology)
{
	struct nickname nickname;

	for (struct cursor value; isis_tlv_find(&tlvs, ISIS_TLV_MT_CAPABILITY, &value);)
		if ((cursor_uint(&value, 2) & ISIS_TOPOLOGY_MASK) == topology &&
		    next_nickname(&(struct isis_reader){ .tlvs = value }, &nickname))
			return (struct fabricpath_bid){ nickname.switch_id, nickname.root_priority,
							decode_second_root(value) };
	return (struct fabricpath_bid){ 0 };
}

void fabricpath_bid_encode(struct writer *out, uint16_t topology, struct fabricpath_bid bid)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_MT_CAPABILITY);

	writer_uint(out, 2, topology);
	write_nickname(out, (struct nickname){ .root_priority = bid.priority,
					       .switch_id = bid.switch_id });
	if (bid.second_root) {
		struct length_field roots = isis_tlv_open(out, SUBTLV_TREE_ROOTS);

		writer_uint(out, 2, 1); /* The number of the first tree listed. */
		writer_uint(out, 2, bid.switch_id);
		writer_uint(out, 2, bid.second_root);
		writer_close_length(out, roots);
	}
	writer_close_length(out, length);
}
