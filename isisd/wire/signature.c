#include "isisd/wire/signature.h"

#include <openssl/crypto.h>
#include <openssl/hmac.h>

#include "isisd/wire/tlv.h"

enum authentication_type { TYPE_PASSWORD = 1, TYPE_WITH_KEY_ID = 3, TYPE_MD5 = 54 };

static const struct algorithm {
	enum authentication_type type;
	size_t digest_size;
	const EVP_MD *(*hash)(void);
} algorithms[] = {
	[ISIS_CLEARTEXT] = { TYPE_PASSWORD },
	[ISIS_HMAC_MD5] = { TYPE_MD5, 16, EVP_md5 },
	[ISIS_HMAC_SHA_1] = { TYPE_WITH_KEY_ID, 20, EVP_sha1 },
	[ISIS_HMAC_SHA_224] = { TYPE_WITH_KEY_ID, 28, EVP_sha224 },
	[ISIS_HMAC_SHA_256] = { TYPE_WITH_KEY_ID, 32, EVP_sha256 },
	[ISIS_HMAC_SHA_384] = { TYPE_WITH_KEY_ID, 48, EVP_sha384 },
	[ISIS_HMAC_SHA_512] = { TYPE_WITH_KEY_ID, 64, EVP_sha512 },
};

/* Of the password or the digest. */
static size_t proof_size(const struct isis_key *key)
{
	return key->algorithm == ISIS_CLEARTEXT ? key->secret.size
						: algorithms[key->algorithm].digest_size;
}

static bool has_key_id(const struct isis_key *key)
{
	return algorithms[key->algorithm].type == TYPE_WITH_KEY_ID;
}

size_t isis_signature_size(const struct isis_key *key)
{
	return ISIS_TLV_HEADER_SIZE + 1 + (has_key_id(key) ? 2 : 0) + proof_size(key);
}

size_t isis_signature_reserve(struct writer *out, const struct isis_key *key)
{
	struct length_field length = isis_tlv_open(out, ISIS_TLV_AUTHENTICATION);

	writer_uint(out, 1, algorithms[key->algorithm].type);
	if (has_key_id(key))
		writer_uint(out, 2, key->id);
	size_t offset = out->length;

	writer_zeros(out, proof_size(key));
	writer_close_length(out, length);
	return offset;
}

/* The PDU as it is signed: with a fixed pattern for the digest, and no field that can change. */
static uint8_t *blanked_copy(struct cursor pdu, enum isis_pdu_kind kind, size_t offset,
			     const struct isis_key *key)
{
	static const uint8_t apad[] = { 0x87, 0x8f, 0xe1, 0xf3 };
	uint8_t *copy = xmemdup(pdu.at, pdu.left);

	for (size_t i = 0; i < proof_size(key); i++)
		copy[offset + i] = has_key_id(key) ? apad[i % sizeof(apad)] : 0;
	if (kind == ISIS_LSP) {
		memset(copy + ISIS_LSP_LIFETIME_OFFSET, 0, 2);
		memset(copy + ISIS_LSP_CHECKSUM_OFFSET, 0, 2);
	}
	return copy;
}

/* False if OpenSSL refuses the algorithm, as it does MD5 in its FIPS mode. */
static bool compute_proof(struct cursor pdu, enum isis_pdu_kind kind, size_t offset,
			  const struct isis_key *key, uint8_t proof[EVP_MAX_MD_SIZE])
{
	const struct algorithm *algorithm = &algorithms[key->algorithm];
	struct cursor secret = cursor_over(key->secret.bytes, key->secret.size);
	uint8_t hashed_secret[EVP_MAX_MD_SIZE];

	if (key->algorithm == ISIS_CLEARTEXT) {
		memcpy(proof, secret.at, secret.left);
		return true;
	}
	/* RFC 5310 hashes a key that is longer than the digest, sooner than plain HMAC would. */
	if (has_key_id(key) && secret.left > algorithm->digest_size) {
		if (!EVP_Digest(secret.at, secret.left, hashed_secret, NULL, algorithm->hash(),
				NULL))
			return false;
		secret = cursor_over(hashed_secret, algorithm->digest_size);
	}
	uint8_t *copy = blanked_copy(pdu, kind, offset, key);
	bool computed =
		HMAC(algorithm->hash(), secret.at, secret.left, copy, pdu.left, proof, NULL);

	free(copy);
	return computed;
}

void isis_signature_fill(struct writer *out, enum isis_pdu_kind kind, size_t offset,
			 const struct isis_key *key)
{
	uint8_t proof[EVP_MAX_MD_SIZE];

	if (compute_proof(cursor_over(out->start, out->length), kind, offset, key, proof))
		memcpy(out->start + offset, proof, proof_size(key));
}

bool isis_signature_matches(const struct isis_pdu *pdu, struct cursor value,
			    const struct isis_key *key)
{
	uint8_t proof[EVP_MAX_MD_SIZE];

	if (cursor_uint(&value, 1) != algorithms[key->algorithm].type ||
	    (has_key_id(key) && cursor_uint(&value, 2) != key->id) || value.failed ||
	    value.left != proof_size(key))
		return false;
	return compute_proof(pdu->whole, pdu->kind, value.at - pdu->whole.at, key, proof) &&
	       CRYPTO_memcmp(proof, value.at, value.left) == 0;
}
