#include "bgpd/wire/mvpn.h"

#include "bgpd/wire/message.h"

#define DISTINGUISHER_SIZE 8
#define AS_SIZE		   4

/* The fields that follow the distinguisher, in their order. */
static const struct layout {
	bool has_as;
	bool has_tree;
	bool has_originator;
} layouts[MVPN_TYPE_END] = {
	[MVPN_MEMBER] = { false, false, true },	    [MVPN_INTER_AS] = { true, false, false },
	[MVPN_SELECTIVE] = { false, true, true },   [MVPN_ACTIVE] = { false, true, false },
	[MVPN_SHARED_JOIN] = { true, true, false }, [MVPN_SOURCE_JOIN] = { true, true, false },
};

static enum mvpn_type type_of_fields(const struct mvpn_route *route)
{
	return route->type == MVPN_LEAF ? route->answered_type : route->type;
}

/* False for a length that we do not know, such as that of an mLDP opaque value. */
static bool take_sized_address(struct cursor *body, struct ip_address *address)
{
	size_t bits = cursor_uint(body, 1);
	struct cursor bytes = cursor_take(body, bits / 8);

	*address = ip_from_bytes(bytes.at, bytes.left);
	return bits == 8 * ip_size(address);
}

/* Only what is left tells its family. */
static struct ip_address take_last_address(struct cursor *body)
{
	struct cursor bytes = cursor_take(body, body->left);
	struct ip_address address = ip_from_bytes(bytes.at, bytes.left);

	if (!address.family)
		cursor_fail(body);
	return address;
}

static enum nlri_result take_fields(struct cursor body, struct mvpn_route *route)
{
	const struct layout *layout = &layouts[type_of_fields(route)];

	route->distinguisher = cursor_uint(&body, DISTINGUISHER_SIZE);
	if (layout->has_as)
		route->source_as = cursor_uint(&body, AS_SIZE);
	if (layout->has_tree && !(take_sized_address(&body, &route->source) &&
				  take_sized_address(&body, &route->group)))
		return body.failed ? NLRI_MALFORMED : NLRI_UNKNOWN;
	if (layout->has_originator)
		route->originator = take_last_address(&body);
	return body.failed || body.left > 0 ? NLRI_MALFORMED : NLRI_GOOD;
}

static enum nlri_result take_leaf(struct cursor body, struct mvpn_route *route)
{
	route->answered_type = cursor_uint(&body, 1);
	if (!body.failed && (route->answered_type == 0 || route->answered_type > MVPN_SELECTIVE))
		return NLRI_UNKNOWN;

	struct cursor answered = cursor_take(&body, cursor_uint(&body, 1));

	route->leaf = take_last_address(&body);
	return body.failed ? NLRI_MALFORMED : take_fields(answered, route);
}

static enum nlri_result take_route(struct cursor *routes, struct mvpn_route *route)
{
	*route = (struct mvpn_route){ .type = cursor_uint(routes, 1) };

	struct cursor body = cursor_take(routes, cursor_uint(routes, 1));

	if (body.failed)
		return NLRI_MALFORMED;
	if (route->type == 0 || route->type >= MVPN_TYPE_END)
		return NLRI_UNKNOWN;
	return (route->type == MVPN_LEAF ? take_leaf : take_fields)(body, route);
}

static enum nlri_result decode(struct cursor *routes, struct nlri *nlri)
{
	struct mvpn_route route;
	enum nlri_result result = take_route(routes, &route);

	if (result == NLRI_GOOD)
		*nlri = mvpn_route_write(&route);
	return result;
}

static void encode(struct writer *writer, const uint8_t *key, size_t key_size,
		   UNUSED const struct cursor *data)
{
	writer_bytes(writer, key + DISTINGUISHER_SIZE, key_size - DISTINGUISHER_SIZE);
}

const struct nlri_codec ipv4_mvpn_codec = { BGP_IPV4_MVPN, decode, encode };
const struct nlri_codec ipv6_mvpn_codec = { BGP_IPV6_MVPN, decode, encode };

struct mvpn_route mvpn_route_read(struct cursor key)
{
	struct mvpn_route route;

	cursor_take(&key, DISTINGUISHER_SIZE);
	return take_route(&key, &route) == NLRI_GOOD ? route : (struct mvpn_route){ 0 };
}

static void put_sized_address(struct writer *key, const struct ip_address *address)
{
	writer_uint(key, 1, 8 * ip_size(address));
	writer_bytes(key, address->bytes, ip_size(address));
}

static void put_route(struct writer *key, const struct mvpn_route *route, enum mvpn_type type)
{
	const struct layout *layout = &layouts[type];
	size_t start = key->length + 2;

	writer_uint(key, 1, type);
	writer_zeros(key, 1);
	if (type == MVPN_LEAF) {
		put_route(key, route, route->answered_type);
		writer_bytes(key, route->leaf.bytes, ip_size(&route->leaf));
	} else {
		writer_uint(key, DISTINGUISHER_SIZE, route->distinguisher);
	}
	if (layout->has_as)
		writer_uint(key, AS_SIZE, route->source_as);
	if (layout->has_tree) {
		put_sized_address(key, &route->source);
		put_sized_address(key, &route->group);
	}
	if (layout->has_originator)
		writer_bytes(key, route->originator.bytes, ip_size(&route->originator));
	key->start[start - 1] = key->length - start;
}

struct nlri mvpn_route_write(const struct mvpn_route *route)
{
	struct nlri nlri = { 0 };
	struct writer key = writer_over(nlri.key, sizeof(nlri.key));

	writer_uint(&key, DISTINGUISHER_SIZE, route->distinguisher);
	put_route(&key, route, route->type);
	nlri.key_size = key.length;
	return nlri;
}

static void print_address(struct text *out, const struct ip_address *address)
{
	text_printf(out, ":[%s]", address->family ? ip_format(address).text : "*");
}

void mvpn_route_print(struct text *out, const struct mvpn_route *route)
{
	const struct layout *layout = &layouts[type_of_fields(route)];

	text_printf(out, "[%u]", route->type);
	if (route->type == MVPN_LEAF)
		text_printf(out, ":[%u]", route->answered_type);
	if (layout->has_tree) {
		print_address(out, &route->source);
		print_address(out, &route->group);
	}
	if (layout->has_as)
		text_printf(out, ":[%u]", route->source_as);
	if (layout->has_originator)
		print_address(out, &route->originator);
	if (route->type == MVPN_LEAF)
		print_address(out, &route->leaf);
}
