/*
 * isisd/fabricpath/wire/capability.h - switch IDs and tree roots, in fragment 0 of an LSP.
 *
 * They borrow TRILL's sub-TLVs (RFC 7176, 2.3). doc/fabricpath.md has the layouts.
 */
#pragma once

#include "isisd/wire/tlv.h"

#define FABRICPATH_PROTOCOL	  0xc0
#define FABRICPATH_LAST_SWITCH_ID 4094
/* A switch has two claims while it moves from one ID to another. */
#define FABRICPATH_CLAIM_LIMIT 2

/* Read as a number, the flags are a claim's strength. One without IN_USE is being checked. */
enum fabricpath_claim_flag {
	CLAIM_STATIC = 0x80,
	CLAIM_IN_USE = 0x40,
	CLAIM_LINKED = 0x20, /* The switch has links that carry data, so a move would cost more. */
	CLAIM_SOURCE = 0x10, /* Its frames come from this ID. */
};

struct fabricpath_claim {
	uint16_t switch_id;
	uint8_t flags;
};

struct fabricpath_claims {
	size_t count;
	struct fabricpath_claim items[FABRICPATH_CLAIM_LIMIT];
};

/* What a switch says in the election of one topology's roots. */
struct fabricpath_bid {
	uint16_t switch_id; /* 0 if it does not stand. */
	uint16_t priority;
	uint16_t second_root; /* The switch ID that it names as the first root, or else 0. */
};

/* Claims to IDs that are out of range, or beyond the limit, are passed over. */
struct fabricpath_claims fabricpath_claims_decode(struct cursor tlvs);
void fabricpath_claims_encode(struct writer *out, const struct fabricpath_claims *claims);

struct fabricpath_bid fabricpath_bid_decode(struct cursor tlvs, uint16_t topology);
void fabricpath_bid_encode(struct writer *out, uint16_t topology, struct fabricpath_bid bid);
