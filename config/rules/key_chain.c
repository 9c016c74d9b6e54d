#include "config/rules/key_chain.h"

static void validate_lifetime(struct validation *validation, const Weft__KeyChainConfig *chain,
			      const Weft__KeyConfig *key, const Weft__KeyLifetime *lifetime)
{
	if (lifetime && lifetime->has_end && lifetime->end <= lifetime->start)
		validation_error(validation, &lifetime->base, "end",
				 "key %u of chain %s: a lifetime must end after it starts", key->id,
				 chain->name);
}

void key_chain_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_key_chains; i++) {
		const Weft__KeyChainConfig *chain = config->key_chains[i];

		for (size_t j = 0; j < chain->n_keys; j++) {
			validate_lifetime(validation, chain, chain->keys[j],
					  chain->keys[j]->accept);
			validate_lifetime(validation, chain, chain->keys[j], chain->keys[j]->send);
		}
	}
}
