/*
 * isisd/core/authentication.h - signing the PDUs that we write, and checking those that we read.
 *
 * The key is chosen for each PDU by the calendar, and every key that is in its time of acceptance
 * is tried, so keys roll over by themselves.
 */
#pragma once

#include "isisd/wire/signature.h"

struct isis_authentication {
	bool enabled;
	bool checks; /* If not, we sign but accept anything, which eases a migration. */
	bool cleartext;
	const Weft__KeyChainConfig *chain; /* NULL if it is not defined. */
};

/* A PDU being written. The caller adds TLVs to `out`. */
struct isis_draft {
	enum isis_pdu_kind kind;
	bool lacks_key;
	struct isis_key key;
	size_t signature_offset; /* 0 if it is not signed. */
	struct writer out;
	uint8_t buffer[ISIS_PDU_LIMIT];
};

/* False if authentication is off, or there is no key to send with now. */
bool isis_send_key(const struct isis_authentication *authentication, const struct clock *clock,
		   struct isis_key *key);
enum isis_drop isis_authenticate(const struct isis_authentication *authentication,
				 const struct clock *clock, const struct isis_pdu *pdu);

void isis_draft_begin(struct isis_draft *draft, const struct isis_pdu *header,
		      const struct isis_authentication *authentication, const struct clock *clock,
		      size_t size_limit);
/* The finished PDU, or a failed cursor if it grew too long. */
struct cursor isis_draft_finish(struct isis_draft *draft);
