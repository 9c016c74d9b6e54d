/*
 * bgpd/wire/update.c - the UPDATE message.
 *
 * We put the routes before the other attributes, so that a neighbour can still withdraw them if
 * it finds one of those malformed (RFC 7606, section 5.1).
 */
#include "bgpd/wire/update.h"

/* The header, two lengths, and MP_REACH_NLRI with an IPv6 next hop and no route. */
#define ANNOUNCEMENT_OVERHEAD (BGP_HEADER_SIZE + 4 + 4 + 5 + 16)
#define ROUTE_LIMIT	      (NLRI_KEY_LIMIT + NLRI_DATA_LIMIT)

static struct ip_address decode_next_hop(struct cursor field)
{
	/* A global IPv6 address may be followed by a link-local one (RFC 2545). */
	return ip_from_bytes(field.at, field.left == 32 ? 16 : field.left);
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
		announced->next_hop = decode_next_hop(cursor_take(&reach, cursor_uint(&reach, 1)));
		cursor_take(&reach, 1); /* Reserved. */
		announced->routes = reach;
	}
	if (attribute_present(attributes, ATTRIBUTE_MP_UNREACH)) {
		withdrawn->family = cursor_uint(&unreach, 3);
		withdrawn->routes = unreach;
	}
	if (attribute_present(attributes, ATTRIBUTE_NEXT_HOP))
		update->announced[UPDATE_CLASSIC].next_hop =
			decode_next_hop(attributes->values[ATTRIBUTE_NEXT_HOP]);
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

bool update_has_room(struct cursor attributes)
{
	return ANNOUNCEMENT_OVERHEAD + attributes.left + ROUTE_LIMIT <= BGP_MESSAGE_LIMIT;
}

static void begin(struct update_builder *builder, enum attribute_code code, uint32_t family,
		  struct cursor attributes)
{
	struct writer *writer = &builder->writer;

	/* The attributes' room is held back until the routes have been written. */
	*writer = writer_over(builder->bytes, sizeof(builder->bytes) - attributes.left);
	builder->attributes = attributes;
	bgp_message_begin(writer, BGP_UPDATE);
	writer_uint(writer, 2, 0);
	builder->attribute_list = writer_open_length(writer, 2);
	writer_uint(writer, 1, ATTRIBUTE_OPTIONAL | ATTRIBUTE_LONG);
	writer_uint(writer, 1, code);
	builder->routes = writer_open_length(writer, 2);
	writer_uint(writer, 3, family);
}

void update_begin_announcement(struct update_builder *builder, uint32_t family,
			       const struct ip_address *next_hop, struct cursor attributes)
{
	begin(builder, ATTRIBUTE_MP_REACH, family, attributes);
	writer_uint(&builder->writer, 1, ip_size(next_hop));
	writer_bytes(&builder->writer, next_hop->bytes, ip_size(next_hop));
	writer_zeros(&builder->writer, 1);
}

void update_begin_withdrawal(struct update_builder *builder, uint32_t family)
{
	begin(builder, ATTRIBUTE_MP_UNREACH, family, (struct cursor){ 0 });
}

struct cursor update_end(struct update_builder *builder)
{
	struct writer *writer = &builder->writer;

	writer_close_length(writer, builder->routes);
	writer->capacity = sizeof(builder->bytes);
	writer_bytes(writer, builder->attributes.at, builder->attributes.left);
	writer_close_length(writer, builder->attribute_list);
	bgp_message_end(writer);
	return cursor_over(writer->start, writer->length);
}
