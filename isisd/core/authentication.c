#include "isisd/core/authentication.h"

#include "isisd/wire/tlv.h"

static struct isis_key key_of(const struct isis_authentication *authentication,
			      const Weft__KeyConfig *config)
{
	struct isis_key key = { ISIS_HMAC_MD5, config->id, key_secret(config) };

	if (authentication->cleartext)
		key.algorithm = ISIS_CLEARTEXT;
	else if (config->has_algorithm)
		key.algorithm = (enum isis_algorithm)config->algorithm;
	return key;
}

bool isis_send_key(const struct isis_authentication *authentication, const struct clock *clock,
		   struct isis_key *key)
{
	if (!authentication->enabled)
		return false;
	const Weft__KeyConfig *config =
		key_chain_send_key(authentication->chain, clock_wall_time(clock));

	if (config)
		*key = key_of(authentication, config);
	return config;
}

enum isis_drop isis_authenticate(const struct isis_authentication *authentication,
				 const struct clock *clock, const struct isis_pdu *pdu)
{
	const Weft__KeyChainConfig *chain = authentication->chain;
	struct cursor tlvs = pdu->tlvs, value;

	if (!authentication->enabled || !authentication->checks)
		return ISIS_ACCEPTED;
	if (!isis_tlv_find(&tlvs, ISIS_TLV_AUTHENTICATION, &value))
		return ISIS_DROP_AUTHENTICATION_MISSING;
	/* No digest covers the lifetime, so anyone could turn a signed LSP into a purge of itself.
	 */
	if (pdu->kind == ISIS_LSP && pdu->lsp.entry.lifetime == 0 &&
	    !isis_tlvs_suit_purge(pdu->tlvs))
		return ISIS_DROP_AUTHENTICATION_FAILED;
	for (size_t i = 0; chain && i < chain->n_keys; i++) {
		struct isis_key key = key_of(authentication, chain->keys[i]);

		if (key_is_accepted(chain->keys[i], clock_wall_time(clock)) &&
		    isis_signature_matches(pdu, value, &key))
			return ISIS_ACCEPTED;
	}
	return ISIS_DROP_AUTHENTICATION_FAILED;
}

void isis_draft_begin(struct isis_draft *draft, const struct isis_pdu *header,
		      const struct isis_authentication *authentication, const struct clock *clock,
		      size_t size_limit)
{
	bool signs = isis_send_key(authentication, clock, &draft->key);

	draft->kind = header->kind;
	draft->lacks_key = authentication->enabled && !signs;
	draft->out = writer_over(draft->buffer, MIN(size_limit, sizeof(draft->buffer)));
	isis_pdu_begin(&draft->out, header);
	draft->signature_offset = signs ? isis_signature_reserve(&draft->out, &draft->key) : 0;
}

struct cursor isis_draft_finish(struct isis_draft *draft)
{
	isis_pdu_set_length(&draft->out, draft->kind);
	if (draft->out.failed)
		return (struct cursor){ .failed = true };
	if (draft->signature_offset)
		isis_signature_fill(&draft->out, draft->kind, draft->signature_offset, &draft->key);
	if (draft->kind == ISIS_LSP)
		isis_lsp_set_checksum(&draft->out);
	return cursor_over(draft->buffer, draft->out.length);
}
