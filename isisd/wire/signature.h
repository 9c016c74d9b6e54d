/*
 * isisd/wire/signature.h - the authentication TLV: a password (ISO 10589), HMAC-MD5 (RFC 5304)
 * or HMAC-SHA (RFC 5310).
 */
#pragma once

#include "isisd/wire/pdu.h"
#include "lib/key_chain.h"

/* The digests are numbered as in a key chain. */
enum isis_algorithm {
	ISIS_CLEARTEXT,
	ISIS_HMAC_MD5,
	ISIS_HMAC_SHA_1,
	ISIS_HMAC_SHA_224,
	ISIS_HMAC_SHA_256,
	ISIS_HMAC_SHA_384,
	ISIS_HMAC_SHA_512,
};

struct isis_key {
	enum isis_algorithm algorithm;
	uint16_t id;
	struct key_secret secret;
};

/* Of the whole TLV. */
size_t isis_signature_size(const struct isis_key *key);
/* Write the TLV with its digest blank, and return where the digest goes. */
size_t isis_signature_reserve(struct writer *out, const struct isis_key *key);
/* Fill in the digest of a PDU that is complete but for an LSP's checksum. */
void isis_signature_fill(struct writer *out, enum isis_pdu_kind kind, size_t offset,
			 const struct isis_key *key);
/* Whether the value of the PDU's authentication TLV was made with this key. */
bool isis_signature_matches(const struct isis_pdu *pdu, struct cursor value,
			    const struct isis_key *key);
