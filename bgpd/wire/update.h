/*
 * bgpd/wire/update.h - the UPDATE message, with the families of RFC 4760.
 */
#pragma once

#include "bgpd/wire/attributes.h"
#include "bgpd/wire/nlri.h"
#include "lib/address.h"

/* Routes of one family, still encoded. */
struct update_routes {
	uint32_t family;
	struct ip_address next_hop;   /* IP_NONE if the field is not plain addresses. */
	struct ip_address link_local; /* May follow an IPv6 next hop (RFC 2545). */
	struct cursor routes;
};

/* An UPDATE has two places for routes: its own fields, for IPv4, and the attributes. */
enum update_place { UPDATE_CLASSIC, UPDATE_MULTIPROTOCOL, UPDATE_PLACES };

struct bgp_update {
	struct update_routes withdrawn[UPDATE_PLACES];
	struct update_routes announced[UPDATE_PLACES];
	struct bgp_attributes attributes; /* Less those that hold routes and next hops. */
	uint32_t end_of_rib;		  /* The family, if the message is that marker. */
};

/* Unless the verdict has an error, the routes have been found. */
struct attribute_verdict bgp_update_decode(struct cursor body, struct bgp_dialect dialect,
					   struct arena *arena, struct bgp_update *update);

/* An UPDATE being filled. Between begin and end, write routes to `writer` while they fit. */
struct update_builder {
	struct writer space; /* Empty, and as long as a message may be. The caller sets it. */
	struct writer writer;
	enum update_place place;
	bool withdraws;
	struct cursor attributes;
	struct length_field attribute_list;
	struct length_field routes;
};

/* Whether these packed attributes leave room for a route of any size. */
bool update_has_room(struct cursor attributes, size_t message_limit);
void update_begin_announcement(struct update_builder *builder, uint32_t family,
			       const struct ip_address *next_hop, struct cursor attributes);
/* With no route written, it is the End-of-RIB marker. */
void update_begin_withdrawal(struct update_builder *builder, uint32_t family);
/* The whole message. */
struct cursor update_end(struct update_builder *builder);
