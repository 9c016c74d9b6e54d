/*
 * isisd/wire/ftag.h - the TLV by which a system takes part in FTAG trees. doc/ftag.md has its form.
 */
#pragma once

#include "isisd/wire/tlv.h"
#include "lib/address.h"

struct ftag_member {
	uint16_t roots;		/* Bit N claims the root of tree N. */
	struct ip_address vtep; /* None unless it sends and takes floods. */
};

/* False if the TLV is absent or malformed. */
bool ftag_member_decode(struct cursor tlvs, struct ftag_member *member);
void ftag_member_encode(struct writer *out, const struct ftag_member *member);
