/*
 * lib/key_chain.h - which keys of a chain are in force at a given time.
 *
 * Times are wall times, from clock_wall_time(). A chain that is not defined is NULL and has no
 * keys; a key without a key string is never in force. A protocol that is told to authenticate and
 * finds no key must fail closed.
 */
#pragma once

#include "lib/clock.h"
#include "lib/text.h"
#include "proto/config/config.pb-c.h"

#define KEY_SECRET_LIMIT 63

struct key_secret {
	uint8_t bytes[KEY_SECRET_LIMIT];
	size_t size;
};

/* From `start`, up to but not including `end`, which may be TIME_NEVER. */
struct key_period {
	microseconds start;
	microseconds end;
};

const Weft__KeyChainConfig *key_chain_find(const Weft__Config *config, const char *name);

/* Of the keys that may be sent, the one that started last, then the lowest ID. NULL if none. */
const Weft__KeyConfig *key_chain_send_key(const Weft__KeyChainConfig *chain, microseconds now);
/* For a packet that names its key. NULL unless that key is accepted. */
const Weft__KeyConfig *key_chain_accept_key(const Weft__KeyChainConfig *chain, uint32_t id,
					    microseconds now);
/* For a packet that does not: try each key of the chain for which this holds. */
bool key_is_accepted(const Weft__KeyConfig *key, microseconds now);
bool key_may_be_sent(const Weft__KeyConfig *key, microseconds now);
/*
 * When a lifetime next starts or ends, or TIME_NEVER. The wall clock can be set, so whoever keeps
 * a choice of key should also look again now and then.
 */
microseconds key_chain_next_change(const Weft__KeyChainConfig *chain, microseconds now);

struct key_secret key_secret(const Weft__KeyConfig *key);
/* NULL is always. */
struct key_period key_period(const Weft__KeyLifetime *lifetime);

/* A date of a KeyLifetime, as commands write it. */
#define KEY_DATE_FORMAT "%H:%M:%S %b %d %Y"

struct key_date_text {
	char text[32];
};

struct key_date_text key_date_format(uint64_t date);

/* Type 7 hides a secret from a glance and no more. False if the string is not in that form. */
bool type_7_decode(const char *string, struct key_secret *secret);
void type_7_encode(const char *clear, struct text *out);
