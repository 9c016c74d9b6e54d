/*
 * bgpd/wire/attributes.h - path attributes, and what their errors cost (RFC 4271, 7606).
 *
 * An attribute is kept as its bytes, once they have been checked. They come in two forms: a
 * bgp_attributes, to look at and to change; and packed, as in an UPDATE, to store and to send.
 * Equal attributes pack to equal bytes. Values point into the message or into an arena.
 */
#pragma once

#include "bgpd/wire/message.h"
#include "lib/arena.h"

enum attribute_code {
	ATTRIBUTE_ORIGIN = 1,
	ATTRIBUTE_AS_PATH = 2,
	ATTRIBUTE_NEXT_HOP = 3,
	ATTRIBUTE_MED = 4,
	ATTRIBUTE_LOCAL_PREFERENCE = 5,
	ATTRIBUTE_ATOMIC_AGGREGATE = 6,
	ATTRIBUTE_AGGREGATOR = 7,
	ATTRIBUTE_COMMUNITIES = 8,
	ATTRIBUTE_ORIGINATOR = 9,
	ATTRIBUTE_CLUSTER_LIST = 10,
	ATTRIBUTE_MP_REACH = 14,
	ATTRIBUTE_MP_UNREACH = 15,
	ATTRIBUTE_EXTENDED_COMMUNITIES = 16,
	ATTRIBUTE_AS4_PATH = 17,
	ATTRIBUTE_AS4_AGGREGATOR = 18,
	ATTRIBUTE_PMSI_TUNNEL = 22,
	ATTRIBUTE_LARGE_COMMUNITIES = 32,
	ATTRIBUTE_CODE_END,
};

enum attribute_flag {
	ATTRIBUTE_OPTIONAL = 0x80,
	ATTRIBUTE_TRANSITIVE = 0x40,
	ATTRIBUTE_PARTIAL = 0x20,
	ATTRIBUTE_LONG = 0x10,
};

enum bgp_origin { ORIGIN_IGP, ORIGIN_EGP, ORIGIN_INCOMPLETE };

#define DEFAULT_LOCAL_PREFERENCE 100

/* A zeroed one has no attributes. */
struct bgp_attributes {
	uint64_t present; /* A bit for each code. */
	uint64_t partial;
	struct cursor values[ATTRIBUTE_CODE_END];
	struct cursor unknown; /* The transitive ones that we only pass on, packed. */
};

/* What a session changes about the attributes that cross it. */
struct bgp_dialect {
	bool narrow_as;
	bool external;
};

/* What was wrong with a list of attributes, from the worst to the mildest. */
struct attribute_verdict {
	struct bgp_error error; /* Ends the session. */
	const char *malformed;	/* Names what makes the routes count as withdrawn. */
	const char *discarded;	/* Names an attribute that was left out. */
};

struct attribute_verdict attributes_decode(struct cursor list, struct bgp_dialect dialect,
					   struct arena *arena, struct bgp_attributes *attributes);
/* Rewrite the AS numbers for a neighbour that knows only two-byte ones. */
void attributes_narrow(struct bgp_attributes *attributes, struct arena *arena);

struct cursor attributes_pack(const struct bgp_attributes *attributes, struct arena *arena);
/* These two take only what attributes_pack() made. What is absent is empty. */
void attributes_unpack(struct cursor packed, struct bgp_attributes *attributes);
struct cursor attributes_find(struct cursor packed, enum attribute_code code);

bool attribute_present(const struct bgp_attributes *attributes, enum attribute_code code);
uint32_t attribute_number(const struct bgp_attributes *attributes, enum attribute_code code,
			  uint32_t if_absent);
/* Whether a list of four-byte items, such as COMMUNITIES, has this one. */
bool attribute_lists(const struct bgp_attributes *attributes, enum attribute_code code,
		     uint32_t item);

void attribute_put(struct bgp_attributes *attributes, enum attribute_code code,
		   struct cursor value);
void attribute_put_origin(struct bgp_attributes *attributes, enum bgp_origin origin);
void attribute_put_least_preference(struct bgp_attributes *attributes);
void attribute_remove(struct bgp_attributes *attributes, enum attribute_code code);
/* Put a four-byte number before the value. An absent attribute becomes just that number. */
void attribute_prepend(struct bgp_attributes *attributes, enum attribute_code code, uint32_t number,
		       struct arena *arena);
