/*
 * bfdd/configure.c - which timers and key the configuration gives each session.
 */
#include <openssl/crypto.h>

#include "bfdd/checkpoint.h"
#include "bfdd/instance.h"

static const Weft__BfdConfig nothing_said = WEFT__BFD_CONFIG__INIT;
static const Weft__BfdTimers single_hop_default = { .transmit_ms = 50,
						    .receive_ms = 50,
						    .multiplier = 3 };
static const Weft__BfdTimers multihop_default = { .transmit_ms = 250,
						  .receive_ms = 250,
						  .multiplier = 3 };

static const Weft__BfdTimers *timers_in(const Weft__BfdConfig *config, enum ip_family family,
					const Weft__BfdTimers *otherwise)
{
	const Weft__BfdTimers *specific =
		family == IP_V6 ? config->ipv6_timers : config->ipv4_timers;

	if (specific)
		return specific;
	return config->timers ? config->timers : otherwise;
}

static struct bfd_key key_from(const Weft__BfdAuthentication *config)
{
	if (!config)
		return (struct bfd_key){ 0 };
	struct bfd_key key = { .in_use = true, .id = config->key_id };

	OPENSSL_hexstr2buf_ex(key.secret, sizeof(key.secret), NULL, config->hex_key, '\0');
	return key;
}

struct bfd_settings bfd_settings_for(const Weft__Config *config, const struct bfd_session_key *key)
{
	const Weft__InterfaceConfig *interface = interface_find(config, key->interface.text);
	const Weft__BfdConfig *global = config->bfd ? config->bfd : &nothing_said;
	const Weft__BfdConfig *local = interface && interface->bfd ? interface->bfd : &nothing_said;
	const Weft__BfdTimers *timers;

	if (*key->interface.text)
		timers = timers_in(local, key->peer.family,
				   timers_in(global, key->peer.family, &single_hop_default));
	else
		timers = global->multihop_timers ? global->multihop_timers : &multihop_default;
	return (struct bfd_settings){
		.intervals = { MILLISECONDS(timers->transmit_ms),
			       MILLISECONDS(timers->receive_ms) },
		.slow_transmit = MILLISECONDS(global->slow_ms),
		.multiplier = timers->multiplier,
		.key = key_from(local->authentication),
	};
}

void bfd_configure(struct bfd *bfd, const Weft__Config *config)
{
	bool is_first = !bfd->config;
	struct bfd_session *session;

	bfd->config = config;
	RB_FOREACH(session, bfd_sessions, &bfd->sessions) {
		struct bfd_settings settings = bfd_settings_for(config, &session->key);

		bfd_session_configure(session, &settings);
	}
	if (is_first)
		bfd_checkpoint_restore(bfd);
}
