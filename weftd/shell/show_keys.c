#include "weftd/shell/show_keys.h"

#include <string.h>

#include "lib/key_chain.h"
#include "proto/show/key_chain.pb-c.h"
#include "weftd/shell/shell.h"

static char *describe_time(struct arena *arena, microseconds time)
{
	return arena_string(arena, key_date_format(time / SECONDS(1)).text);
}

static Weft__ShowKeyChains__Lifetime *
describe_lifetime(struct arena *arena, const Weft__KeyLifetime *config, bool active)
{
	Weft__ShowKeyChains__Lifetime *lifetime =
		message_new(arena, &weft__show_key_chains__lifetime__descriptor);
	struct key_period period = key_period(config);

	if (config)
		lifetime->start = describe_time(arena, period.start);
	if (period.end != TIME_NEVER)
		lifetime->end = describe_time(arena, period.end);
	lifetime->active = active;
	return lifetime;
}

static Weft__ShowKeyChains__Chain *
describe_chain(struct arena *arena, const Weft__KeyChainConfig *config, microseconds now)
{
	static char *const algorithms[] = {
		[WEFT__KEY_CONFIG__ALGORITHM__MD5] = "MD5",
		[WEFT__KEY_CONFIG__ALGORITHM__HMAC_SHA_1] = "HMAC-SHA-1",
		[WEFT__KEY_CONFIG__ALGORITHM__HMAC_SHA_224] = "HMAC-SHA-224",
		[WEFT__KEY_CONFIG__ALGORITHM__HMAC_SHA_256] = "HMAC-SHA-256",
		[WEFT__KEY_CONFIG__ALGORITHM__HMAC_SHA_384] = "HMAC-SHA-384",
		[WEFT__KEY_CONFIG__ALGORITHM__HMAC_SHA_512] = "HMAC-SHA-512",
	};
	const Weft__KeyConfig *sent = key_chain_send_key(config, now);
	Weft__ShowKeyChains__Chain *chain =
		message_new(arena, &weft__show_key_chains__chain__descriptor);

	chain->name = config->name;
	for (size_t i = 0; i < config->n_keys; i++) {
		const Weft__KeyConfig *key = config->keys[i];
		Weft__ShowKeyChains__Key *row =
			message_new(arena, &weft__show_key_chains__key__descriptor);

		row->id = key->id;
		row->has_secret = key->type_7 != NULL;
		row->algorithm = key->has_algorithm ? algorithms[key->algorithm] : "";
		row->accept = describe_lifetime(arena, key->accept, key_is_accepted(key, now));
		row->send = describe_lifetime(arena, key->send, key_may_be_sent(key, now));
		row->sending = key == sent;
		MESSAGE_APPEND(arena, chain, keys, row);
	}
	return chain;
}

static const ProtobufCMessage *build_chains(struct operation_run *run)
{
	const struct shell *shell = run->subject;
	const Weft__Config *config = supervisor_running(shell->weftd->supervisor);
	microseconds now = clock_wall_time(loop_clock(shell->weftd->loop));
	const char *name = operation_argument(run, "name");
	Weft__ShowKeyChains *result = message_new(run->arena, &weft__show_key_chains__descriptor);

	if (name && !key_chain_find(config, name))
		return operation_fail(run, "Key chain %s is not defined", name);
	for (size_t i = 0; i < config->n_key_chains; i++)
		if (!name || strcmp(config->key_chains[i]->name, name) == 0)
			MESSAGE_APPEND(run->arena, result, key_chains,
				       describe_chain(run->arena, config->key_chains[i], now));
	return &result->base;
}

static void print_lifetime(struct text *out, const char *kind,
			   const Weft__ShowKeyChains__Lifetime *lifetime)
{
	text_printf(out, "    %s lifetime ", kind);
	if (*lifetime->start)
		text_printf(out, "UTC (%s)-(%s)", lifetime->start,
			    *lifetime->end ? lifetime->end : "infinite");
	else
		text_append(out, "(always valid)");
	text_append(out, lifetime->active ? " [active]\n" : "\n");
}

static void print_chains(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowKeyChains *result = part;

	for (size_t i = 0; i < result->n_key_chains; i++) {
		const Weft__ShowKeyChains__Chain *chain = result->key_chains[i];

		text_printf(out, "Key-Chain %s\n", chain->name);
		for (size_t j = 0; j < chain->n_keys; j++) {
			const Weft__ShowKeyChains__Key *key = chain->keys[j];

			text_printf(out, "  Key %u -- text %s%s\n", key->id,
				    key->has_secret ? "<hidden>" : "not set",
				    key->sending ? " [sending]" : "");
			if (*key->algorithm)
				text_printf(out, "    cryptographic-algorithm %s\n",
					    key->algorithm);
			print_lifetime(out, "accept", key->accept);
			print_lifetime(out, "send", key->send);
		}
	}
}

const struct operation key_operations[] = {
	{ .name = "show key chain", .build = build_chains, .print = print_chains },
	{ 0 },
};
