/*
 * bgpd/wire/update.c - the UPDATE message.
 *
 * We put the routes before the other attributes, so that a neighbour can still withdraw them if
 * it finds one of those malformed (RFC 7606, section 5.1). IPv4 routes go in the message's own
 * fields, which every speaker reads, unless their next hop is an IPv6 address (RFC 8950).
 */
#include "bgpd/wire/update.h"

/* The header, two lengths, and MP_REACH_NLRI with two IPv6 next hops and no route. */
#define ANNOUNCEMENT_OVERHEAD (BGP_HEADER_SIZE + 4 + 4 + 5 + 32)
#define ROUTE_LIMIT	      (PATH_ID_SIZE + NLRI_KEY_LIMIT + NLRI_DATA_LIMIT)

static void decode_next_hop(struct cursor field, struct update_routes *routes)
{
	bool has_two = field.left == 32;

	routes->next_hop = ip_from_bytes(field.at, has_two ? 16 : field.left);
	if (has_two)
		routes->link_local = ip_from_bytes(field.at + 16, 16);
}

static bool find_routes(struct bgp_update *update)
{
	struct bgp_attributes *attributes = &update->attributes;
	struct update_routes *announced = &update->announced[UPDATE_MULTIPROTOCOL];
	struct update_routes *withdrawn = &update->withdrawn[UPDATE_MULTIPROTOCOL];
	struct cursor reach = attributes->values[ATTRIBUTE_MP_REACH];
	struct cursor unreach = attributes->values[ATTRIBUTE_MP_UNREACH];

	if (attribute_present(attributes, ATTRIBUTE_MP_REACH)) {
		announced->family = cursor_uint(&reach, 3);
		decode_next_hop(cursor_take(&reach, cursor_uint(&reach, 1)), announced);
		cursor_take(&reach, 1); /* Reserved. */
		announced->routes = reach;
	}
	if (attribute_present(attributes, ATTRIBUTE_MP_UNREACH)) {
		withdrawn->family = cursor_uint(&unreach, 3);
		withdrawn->routes = unreach;
	}
	if (attribute_present(attributes, ATTRIBUTE_NEXT_HOP))
		decode_next_hop(attributes->values[ATTRIBUTE_NEXT_HOP],
				&update->announced[UPDATE_CLASSIC]);
	attribute_remove(attributes, ATTRIBUTE_MP_REACH);
	attribute_remove(attributes, ATTRIBUTE_MP_UNREACH);
	attribute_remove(attributes, ATTRIBUTE_NEXT_HOP);
	return !reach.failed;
}

static bool has_routes(const struct update_routes places[UPDATE_PLACES])
{
	return places[UPDATE_CLASSIC].routes.left + places[UPDATE_MULTIPROTOCOL].routes.left > 0;
}

static const char *missing_attribute(const struct bgp_attributes *attributes,
				     struct bgp_dialect dialect)
{
	if (!attribute_present(attributes, ATTRIBUTE_ORIGIN))
		return "missing ORIGIN";
	if (!attribute_present(attributes, ATTRIBUTE_AS_PATH))
		return "missing AS_PATH";
	if (!dialect.external && !attribute_present(attributes, ATTRIBUTE_LOCAL_PREFERENCE))
		return "missing LOCAL_PREF";
	return NULL;
}

struct attribute_verdict bgp_update_decode(struct cursor body, struct bgp_dialect dialect,
					   struct arena *arena, struct bgp_update *update)
{
	struct cursor withdrawn = cursor_take(&body, cursor_uint(&body, 2));
	struct cursor list = cursor_take(&body, cursor_uint(&body, 2));
	struct attribute_verdict verdict =
		attributes_decode(list, dialect, arena, &update->attributes);

	update->withdrawn[UPDATE_CLASSIC] =
		(struct update_routes){ .family = BGP_IPV4_UNICAST, .routes = withdrawn };
	update->announced[UPDATE_CLASSIC] =
		(struct update_routes){ .family = BGP_IPV4_UNICAST, .routes = body };
	update->withdrawn[UPDATE_MULTIPROTOCOL] = (struct update_routes){ 0 };
	update->announced[UPDATE_MULTIPROTOCOL] = (struct update_routes){ 0 };
	update->end_of_rib = 0;
	if (body.failed)
		verdict.error.code = BGP_ERROR_ATTRIBUTE_LIST;
	if (!verdict.error.code && !find_routes(update))
		verdict.error.code = BGP_ERROR_OPTIONAL_ATTRIBUTE;
	if (verdict.error.code)
		return verdict;

	if (has_routes(update->announced)) {
		if (!verdict.malformed)
			verdict.malformed = missing_attribute(&update->attributes, dialect);
	} else if (verdict.malformed) {
		/* There may be routes that we could not find (RFC 7606, section 5.2). */
		verdict.error.code = BGP_ERROR_ATTRIBUTE_LIST;
	} else if (!has_routes(update->withdrawn) && !update->attributes.present) {
		update->end_of_rib = list.left > 0 ? update->withdrawn[UPDATE_MULTIPROTOCOL].family
						   : BGP_IPV4_UNICAST;
	}
	return verdict;
}

bool update_has_room(struct cursor attributes, size_t message_limit)
{
	return ANNOUNCEMENT_OVERHEAD + attributes.left + ROUTE_LIMIT <= message_limit;
}

static void begin(struct update_builder *builder, enum update_place place, bool withdraws)
{
	builder->writer = builder->space;
	builder->place = place;
	builder->withdraws = withdraws;
	builder->attributes = (struct cursor){ 0 };
	bgp_message_begin(&builder->writer, BGP_UPDATE);
}

/* What must follow the routes. Its room is held back until they have been written. */
static void hold_back(struct update_builder *builder, struct cursor rest)
{
	builder->attributes = rest;
	builder->writer.capacity -= rest.left;
}

static void begin_multiprotocol(struct update_builder *builder, enum attribute_code code,
				uint32_t family)
{
	struct writer *writer = &builder->writer;

	begin(builder, UPDATE_MULTIPROTOCOL, code == ATTRIBUTE_MP_UNREACH);
	writer_uint(writer, 2, 0);
	builder->attribute_list = writer_open_length(writer, 2);
	writer_uint(writer, 1, ATTRIBUTE_OPTIONAL | ATTRIBUTE_LONG);
	writer_uint(writer, 1, code);
	builder->routes = writer_open_length(writer, 2);
	writer_uint(writer, 3, family);
}

static void begin_classic(struct update_builder *builder, const struct ip_address *next_hop,
			  struct cursor attributes)
{
	struct writer *writer = &builder->writer;

	begin(builder, UPDATE_CLASSIC, false);
	writer_uint(writer, 2, 0);
	builder->attribute_list = writer_open_length(writer, 2);
	writer_bytes(writer, attributes.at, attributes.left);
	writer_uint(writer, 1, ATTRIBUTE_TRANSITIVE);
	writer_uint(writer, 1, ATTRIBUTE_NEXT_HOP);
	writer_uint(writer, 1, ip_size(next_hop));
	writer_bytes(writer, next_hop->bytes, ip_size(next_hop));
	writer_close_length(writer, builder->attribute_list);
}

void update_begin_announcement(struct update_builder *builder, uint32_t family,
			       const struct ip_address *next_hop, struct cursor attributes)
{
	if (family == BGP_IPV4_UNICAST && next_hop->family == IP_V4) {
		begin_classic(builder, next_hop, attributes);
		return;
	}

	/* With no global address to give, a link-local one stands in both places. */
	size_t copies = next_hop->family == IP_V6 && ip_is_link_local(next_hop) ? 2 : 1;

	begin_multiprotocol(builder, ATTRIBUTE_MP_REACH, family);
	hold_back(builder, attributes);
	writer_uint(&builder->writer, 1, copies * ip_size(next_hop));
	for (size_t i = 0; i < copies; i++)
		writer_bytes(&builder->writer, next_hop->bytes, ip_size(next_hop));
	writer_zeros(&builder->writer, 1);
}

void update_begin_withdrawal(struct update_builder *builder, uint32_t family)
{
	static const uint8_t no_attributes[2];

	if (family != BGP_IPV4_UNICAST) {
		begin_multiprotocol(builder, ATTRIBUTE_MP_UNREACH, family);
		return;
	}
	begin(builder, UPDATE_CLASSIC, true);
	hold_back(builder, cursor_over(no_attributes, sizeof(no_attributes)));
	builder->routes = writer_open_length(&builder->writer, 2);
}

struct cursor update_end(struct update_builder *builder)
{
	struct writer *writer = &builder->writer;

	if (builder->place == UPDATE_MULTIPROTOCOL || builder->withdraws)
		writer_close_length(writer, builder->routes);
	writer->capacity += builder->attributes.left;
	writer_bytes(writer, builder->attributes.at, builder->attributes.left);
	if (builder->place == UPDATE_MULTIPROTOCOL)
		writer_close_length(writer, builder->attribute_list);
	bgp_message_end(writer);
	return cursor_over(writer->start, writer->length);
}
