#include "lib/key_chain.h"

#include <string.h>
#include <time.h>

/* Type 7 is two decimal digits, a place in this pad, and then each byte XOR the pad, in hex. */
static const char type_7_pad[] = "dsfd;kfoA,.iyewrkldJKDHSUBsgvca69834ncxv9873254k;fg87";
#define TYPE_7_PAD_SIZE (sizeof(type_7_pad) - 1)
/* NX-OS always starts here, and a fixed place keeps the printed configuration canonical. */
#define TYPE_7_START 7

static uint8_t two_digits(const char *digits, int base)
{
	return strtoul((char[]){ digits[0], digits[1], 0 }, NULL, base);
}

bool type_7_decode(const char *string, struct key_secret *secret)
{
	size_t length = strlen(string);

	*secret = (struct key_secret){ 0 };
	if (length < 4 || length % 2 != 0 || length > 2 + 2 * KEY_SECRET_LIMIT ||
	    strspn(string, "0123456789") < 2 || strspn(string, "0123456789abcdefABCDEF") != length)
		return false;
	size_t place = two_digits(string, 10);

	if (place >= TYPE_7_PAD_SIZE)
		return false;
	for (string += 2; *string; string += 2, place++)
		secret->bytes[secret->size++] =
			two_digits(string, 16) ^ type_7_pad[place % TYPE_7_PAD_SIZE];
	return true;
}

void type_7_encode(const char *clear, struct text *out)
{
	text_printf(out, "%02d", TYPE_7_START);
	for (size_t place = TYPE_7_START; *clear; clear++, place++)
		text_printf(out, "%02x", (uint8_t)(*clear ^ type_7_pad[place % TYPE_7_PAD_SIZE]));
}

struct key_secret key_secret(const Weft__KeyConfig *key)
{
	struct key_secret secret;

	type_7_decode(key->type_7 ? key->type_7 : "", &secret);
	return secret;
}

struct key_date_text key_date_format(uint64_t date)
{
	struct key_date_text result = { "" };
	struct tm calendar;

	if (gmtime_r(&(time_t){ date }, &calendar))
		strftime(result.text, sizeof(result.text), KEY_DATE_FORMAT, &calendar);
	return result;
}

static microseconds wall_time_of(uint64_t date, bool local)
{
	time_t seconds = date;
	struct tm calendar;

	if (local && gmtime_r(&seconds, &calendar)) {
		calendar.tm_isdst = -1;
		seconds = mktime(&calendar);
	}
	return SECONDS(seconds);
}

struct key_period key_period(const Weft__KeyLifetime *lifetime)
{
	struct key_period period = { 0, TIME_NEVER };

	if (!lifetime)
		return period;
	period.start = wall_time_of(lifetime->start, lifetime->local);
	if (lifetime->has_end)
		period.end = wall_time_of(lifetime->end, lifetime->local);
	else if (lifetime->has_duration_seconds)
		period.end = period.start + SECONDS(lifetime->duration_seconds);
	return period;
}

static bool in_force(const Weft__KeyConfig *key, const Weft__KeyLifetime *lifetime,
		     microseconds now)
{
	struct key_period period = key_period(lifetime);

	return key->type_7 && period.start <= now && now < period.end;
}

bool key_is_accepted(const Weft__KeyConfig *key, microseconds now)
{
	return in_force(key, key->accept, now);
}

bool key_may_be_sent(const Weft__KeyConfig *key, microseconds now)
{
	return in_force(key, key->send, now);
}

const Weft__KeyChainConfig *key_chain_find(const Weft__Config *config, const char *name)
{
	for (size_t i = 0; i < config->n_key_chains; i++)
		if (strcmp(config->key_chains[i]->name, name) == 0)
			return config->key_chains[i];
	return NULL;
}

const Weft__KeyConfig *key_chain_send_key(const Weft__KeyChainConfig *chain, microseconds now)
{
	const Weft__KeyConfig *best = NULL;

	for (size_t i = 0; chain && i < chain->n_keys; i++) {
		const Weft__KeyConfig *key = chain->keys[i];

		if (key_may_be_sent(key, now) &&
		    (!best || key_period(key->send).start > key_period(best->send).start))
			best = key;
	}
	return best;
}

const Weft__KeyConfig *key_chain_accept_key(const Weft__KeyChainConfig *chain, uint32_t id,
					    microseconds now)
{
	for (size_t i = 0; chain && i < chain->n_keys; i++)
		if (chain->keys[i]->id == id && key_is_accepted(chain->keys[i], now))
			return chain->keys[i];
	return NULL;
}

static microseconds next_edge(const Weft__KeyLifetime *lifetime, microseconds now)
{
	struct key_period period = key_period(lifetime);

	if (now < period.start)
		return period.start;
	return now < period.end ? period.end : TIME_NEVER;
}

microseconds key_chain_next_change(const Weft__KeyChainConfig *chain, microseconds now)
{
	microseconds next = TIME_NEVER;

	for (size_t i = 0; chain && i < chain->n_keys; i++) {
		next = MIN(next, next_edge(chain->keys[i]->accept, now));
		next = MIN(next, next_edge(chain->keys[i]->send, now));
	}
	return next;
}
