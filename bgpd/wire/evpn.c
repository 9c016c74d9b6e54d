/*
 * bgpd/wire/evpn.c - EVPN routes.
 *
 * Every type is a distinguisher, perhaps an ESI, more fields of the key, and a trailer of labels
 * or flags. The trailer is data, and so is the ESI of the types whose key leaves it out.
 */
#include "bgpd/wire/evpn.h"

#include "bgpd/wire/message.h"

#define DISTINGUISHER_SIZE 8
#define KEY_HEAD_SIZE	   (DISTINGUISHER_SIZE + 1) /* With the type. */
#define TAG_SIZE	   4
#define LABEL_SIZE	   3
#define PMSI_LEAVES_WANTED 0x01
#define MAC_BITS	   48
#define IPV4_PREFIX_FIELDS (TAG_SIZE + 1 + 4 + 4 + LABEL_SIZE)

enum esi_role { NO_ESI, ESI_IN_KEY, ESI_IN_DATA };

static const struct layout {
	enum esi_role esi;
	uint8_t trailer_size; /* Less a second label, and a prefix's gateway. */
} layouts[EVPN_TYPE_END] = {
	[EVPN_AUTO_DISCOVERY] = { ESI_IN_KEY, LABEL_SIZE },
	[EVPN_MAC_IP] = { ESI_IN_DATA, LABEL_SIZE },
	[EVPN_INCLUSIVE_MULTICAST] = { NO_ESI, 0 },
	[EVPN_SEGMENT] = { ESI_IN_KEY, 0 },
	[EVPN_PREFIX] = { ESI_IN_DATA, LABEL_SIZE },
	[EVPN_SELECTIVE_MULTICAST] = { NO_ESI, 1 },
	[EVPN_REPORT_SYNC] = { ESI_IN_KEY, 1 },
	[EVPN_LEAVE_SYNC] = { ESI_IN_KEY, 6 },
};

static inline void take_address(struct cursor *fields, size_t size, struct ip_address *address)
{
	address->family = size == 4 ? IP_V4 : IP_V6;
	cursor_copy(fields, address->bytes, size);
}

/* An address after its length in bits. */
static inline void take_sized_address(struct cursor *fields, bool required,
				      struct ip_address *address)
{
	size_t bits = cursor_uint(fields, 1);

	if (bits == 32 || bits == 128)
		take_address(fields, bits / 8, address);
	else if (bits != 0 || required)
		cursor_fail(fields);
}

/* The fields of the key that follow the distinguisher and any ESI. */
static inline __attribute__((always_inline)) void take_key_fields(struct cursor *fields,
								  struct evpn_route *route)
{
	/* Only a prefix route's size tells its family. */
	size_t prefix_size = fields->left <= IPV4_PREFIX_FIELDS ? 4 : 16;

	if (route->type != EVPN_SEGMENT)
		route->tag = cursor_uint(fields, TAG_SIZE);
	switch (route->type) {
	case EVPN_MAC_IP:
		if (cursor_uint(fields, 1) != MAC_BITS)
			cursor_fail(fields);
		cursor_copy(fields, &route->mac, sizeof(route->mac));
		take_sized_address(fields, false, &route->address);
		break;
	case EVPN_PREFIX:
		route->prefix_length = cursor_uint(fields, 1);
		take_address(fields, prefix_size, &route->address);
		if (route->prefix_length > 8 * prefix_size)
			cursor_fail(fields);
		break;
	case EVPN_SELECTIVE_MULTICAST:
	case EVPN_REPORT_SYNC:
	case EVPN_LEAVE_SYNC:
		take_sized_address(fields, false, &route->source);
		take_sized_address(fields, false, &route->group);
		/* fall through */
	case EVPN_INCLUSIVE_MULTICAST:
	case EVPN_SEGMENT:
		take_sized_address(fields, true, &route->address);
		break;
	default:
		break;
	}
}

static size_t gateway_size(const struct evpn_route *route)
{
	return route->type == EVPN_PREFIX ? ip_size(&route->address) : 0;
}

static size_t trailer_size(const struct evpn_route *route)
{
	return gateway_size(route) + layouts[route->type].trailer_size;
}

static enum nlri_result decode(struct cursor *routes, struct nlri *nlri)
{
	struct evpn_route route; /* Not zeroed, which would take longer than all the rest. */

	route.type = cursor_uint(routes, 1);

	struct cursor body = cursor_take(routes, cursor_uint(routes, 1));

	if (body.failed)
		return NLRI_MALFORMED;
	if (route.type == 0 || route.type >= EVPN_TYPE_END)
		return NLRI_UNKNOWN;

	enum esi_role role = layouts[route.type].esi;
	struct writer key = writer_over(nlri->key, sizeof(nlri->key));
	struct writer data = writer_over(nlri->data, sizeof(nlri->data));
	struct cursor distinguisher = cursor_take(&body, DISTINGUISHER_SIZE);
	struct cursor esi = cursor_take(&body, role == NO_ESI ? 0 : EVPN_ESI_SIZE);
	struct cursor fields = body;

	take_key_fields(&body, &route);

	bool has_second_label = route.type == EVPN_MAC_IP && body.left == 2 * LABEL_SIZE;

	if (body.failed || (body.left != trailer_size(&route) && !has_second_label))
		return NLRI_MALFORMED;
	writer_bytes(&key, distinguisher.at, DISTINGUISHER_SIZE);
	writer_uint(&key, 1, route.type);
	if (role != NO_ESI)
		writer_bytes(role == ESI_IN_KEY ? &key : &data, esi.at, EVPN_ESI_SIZE);
	writer_bytes(&key, fields.at, fields.left - body.left);
	writer_bytes(&data, body.at, body.left);
	nlri->key_size = key.length;
	nlri->data_size = data.length;
	return NLRI_GOOD;
}

/* A withdrawal must have the route's full size, but what is in its data does not matter. */
static size_t blank_data_size(enum evpn_type type, size_t key_size)
{
	size_t size = layouts[type].trailer_size;

	if (layouts[type].esi == ESI_IN_DATA)
		size += EVPN_ESI_SIZE;
	if (type == EVPN_PREFIX)
		size += key_size - (KEY_HEAD_SIZE + TAG_SIZE + 1);
	return size;
}

static void encode(struct writer *writer, const uint8_t *key, size_t key_size,
		   const struct cursor *data)
{
	static const uint8_t zeros[NLRI_DATA_LIMIT];
	enum evpn_type type = key[DISTINGUISHER_SIZE];
	const uint8_t *data_bytes = data->left > 0 ? data->at : zeros;
	size_t data_size = data->left > 0 ? data->left : blank_data_size(type, key_size);
	size_t esi_size = layouts[type].esi == ESI_IN_DATA ? EVPN_ESI_SIZE : 0;
	size_t size = key_size - 1 + data_size;
	uint8_t *place = writer_claim(writer, 2 + size);

	if (!place)
		return;
	*place++ = type;
	*place++ = size;
	place = mempcpy(place, key, DISTINGUISHER_SIZE);
	if (esi_size > 0)
		place = mempcpy(place, data_bytes, EVPN_ESI_SIZE);
	place = mempcpy(place, key + KEY_HEAD_SIZE, key_size - KEY_HEAD_SIZE);
	memcpy(place, data_bytes + esi_size, data_size - esi_size);
}

const struct nlri_codec evpn_codec = { BGP_L2VPN_EVPN, decode, encode };

enum evpn_type evpn_key_type(struct cursor key)
{
	cursor_take(&key, DISTINGUISHER_SIZE);
	return cursor_uint(&key, 1);
}

struct evpn_route evpn_route_read(struct cursor key, struct cursor data)
{
	struct evpn_route route = { .distinguisher = cursor_uint(&key, DISTINGUISHER_SIZE) };

	route.type = cursor_uint(&key, 1);

	const struct layout *layout = &layouts[route.type];

	if (layout->esi != NO_ESI)
		cursor_copy(layout->esi == ESI_IN_KEY ? &key : &data, route.esi, EVPN_ESI_SIZE);
	take_key_fields(&key, &route);
	if (route.type == EVPN_PREFIX)
		take_address(&data, gateway_size(&route), &route.gateway);
	if (layout->trailer_size == LABEL_SIZE)
		route.label = cursor_uint(&data, LABEL_SIZE);
	if (route.type == EVPN_MAC_IP)
		route.routed_label = cursor_uint(&data, LABEL_SIZE);
	return route;
}

struct ip_prefix evpn_route_prefix(const struct evpn_route *route)
{
	if (route->type == EVPN_PREFIX)
		return prefix_network(&(struct ip_prefix){ route->address, route->prefix_length });
	return route->type == EVPN_MAC_IP ? prefix_of_host(&route->address)
					  : (struct ip_prefix){ 0 };
}

static void print_address(struct text *out, size_t bits, const struct ip_address *address)
{
	text_printf(out, ":[%zu]:[%s]", bits,
		    address->family == IP_NONE ? "0.0.0.0" : ip_format(address).text);
}

void evpn_route_print(struct text *out, const struct evpn_route *route)
{
	/* NX-OS ends a route with a length in bits. These leave out the addresses. */
	static const size_t fixed_bits[EVPN_TYPE_END] = { 0, 152, 216, 56, 104, 160, 72, 152, 152 };
	enum esi_role role = layouts[route->type].esi;
	size_t address_bits = 8 * ip_size(&route->address);
	size_t source_bits = 8 * ip_size(&route->source);
	size_t group_bits = 8 * ip_size(&route->group);

	text_printf(out, "[%u]%s", route->type, role == ESI_IN_DATA ? ":[0]" : "");
	for (size_t i = 0; role == ESI_IN_KEY && i < EVPN_ESI_SIZE; i += 2)
		text_printf(out, "%s%02x%02x%s", i == 0 ? ":[" : ".", route->esi[i],
			    route->esi[i + 1], i + 2 == EVPN_ESI_SIZE ? "]" : "");
	if (route->type != EVPN_SEGMENT)
		text_printf(out, ":[%u]", route->tag);
	if (route->type == EVPN_MAC_IP)
		text_printf(out, ":[%d]:[%s]", MAC_BITS, mac_format(&route->mac).text);
	if (route->type >= EVPN_SELECTIVE_MULTICAST) {
		print_address(out, source_bits, &route->source);
		print_address(out, group_bits, &route->group);
	}
	if (route->type != EVPN_AUTO_DISCOVERY)
		print_address(out, route->type == EVPN_PREFIX ? route->prefix_length : address_bits,
			      &route->address);
	text_printf(out, "/%zu",
		    fixed_bits[route->type] + address_bits + source_bits + group_bits +
			    8 * gateway_size(route));
}

static struct writer begin_key(struct nlri *nlri, uint64_t distinguisher, enum evpn_type type)
{
	struct writer key = writer_over(nlri->key, sizeof(nlri->key));

	writer_uint(&key, DISTINGUISHER_SIZE, distinguisher);
	writer_uint(&key, 1, type);
	writer_zeros(&key, TAG_SIZE);
	return key;
}

struct nlri evpn_mac_route(uint64_t distinguisher, const struct mac_address *mac, uint32_t vni)
{
	return evpn_host_route(distinguisher, mac, &(struct ip_address){ 0 }, vni, 0);
}

struct nlri evpn_host_route(uint64_t distinguisher, const struct mac_address *mac,
			    const struct ip_address *address, uint32_t vni, uint32_t routed_vni)
{
	struct nlri nlri = { 0 };
	struct writer key = begin_key(&nlri, distinguisher, EVPN_MAC_IP);
	struct writer data = writer_over(nlri.data, sizeof(nlri.data));

	writer_uint(&key, 1, MAC_BITS);
	writer_bytes(&key, mac, sizeof(*mac));
	writer_uint(&key, 1, 8 * ip_size(address));
	writer_bytes(&key, address->bytes, ip_size(address));
	writer_zeros(&data, EVPN_ESI_SIZE);
	writer_uint(&data, LABEL_SIZE, vni);
	if (routed_vni != 0)
		writer_uint(&data, LABEL_SIZE, routed_vni);
	nlri.key_size = key.length;
	nlri.data_size = data.length;
	return nlri;
}

struct nlri evpn_prefix_route(uint64_t distinguisher, const struct ip_prefix *prefix,
			      const struct ip_address *gateway, uint32_t vni)
{
	struct nlri nlri = { 0 };
	struct writer key = begin_key(&nlri, distinguisher, EVPN_PREFIX);
	struct writer data = writer_over(nlri.data, sizeof(nlri.data));

	writer_uint(&key, 1, prefix->length);
	writer_bytes(&key, prefix->address.bytes, ip_size(&prefix->address));
	writer_zeros(&data, EVPN_ESI_SIZE);
	writer_bytes(&data, gateway->bytes, ip_size(&prefix->address));
	writer_uint(&data, LABEL_SIZE, vni);
	nlri.key_size = key.length;
	nlri.data_size = data.length;
	return nlri;
}

struct nlri evpn_multicast_route(uint64_t distinguisher, const struct ip_address *originator)
{
	struct nlri nlri = { 0 };
	struct writer key = begin_key(&nlri, distinguisher, EVPN_INCLUSIVE_MULTICAST);

	writer_uint(&key, 1, 8 * ip_size(originator));
	writer_bytes(&key, originator->bytes, ip_size(originator));
	nlri.key_size = key.length;
	return nlri;
}

/* RFC 9251, section 9.1. Snooping does not keep its hosts' versions, so we name the newest. */
static uint8_t listener_flags(const struct ip_address *source, const struct ip_address *group)
{
	enum { MLD_V2 = 0x02, IGMP_V3 = 0x04, EXCLUDES = 0x08 };

	return (group->family == IP_V6 ? MLD_V2 : IGMP_V3) | (source->family ? 0 : EXCLUDES);
}

struct nlri evpn_listener_route(uint64_t distinguisher, const struct ip_address *source,
				const struct ip_address *group, const struct ip_address *originator)
{
	const struct ip_address *addresses[] = { source, group, originator };
	struct nlri nlri = { .data_size = 1, .data = { listener_flags(source, group) } };
	struct writer key = begin_key(&nlri, distinguisher, EVPN_SELECTIVE_MULTICAST);

	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		writer_uint(&key, 1, 8 * ip_size(addresses[i]));
		writer_bytes(&key, addresses[i]->bytes, ip_size(addresses[i]));
	}
	nlri.key_size = key.length;
	return nlri;
}

struct pmsi_tunnel pmsi_tunnel_decode(struct cursor value)
{
	struct pmsi_tunnel tunnel = { 0 };

	tunnel.wants_leaves = cursor_uint(&value, 1) & PMSI_LEAVES_WANTED;
	tunnel.type = cursor_uint(&value, 1);
	tunnel.label = cursor_uint(&value, LABEL_SIZE);
	if (tunnel.type >= PMSI_SOURCE_SPECIFIC && tunnel.type <= PMSI_BIDIRECTIONAL) {
		struct cursor sender = cursor_take(&value, value.left / 2);

		tunnel.group = ip_from_bytes(value.at, value.left);
		value = sender;
	}
	tunnel.endpoint = ip_from_bytes(value.at, value.left);
	return tunnel;
}

void pmsi_tunnel_encode(struct writer *writer, const struct pmsi_tunnel *tunnel)
{
	writer_uint(writer, 1, tunnel->wants_leaves ? PMSI_LEAVES_WANTED : 0);
	writer_uint(writer, 1, tunnel->type);
	writer_uint(writer, LABEL_SIZE, tunnel->label);
	writer_bytes(writer, tunnel->endpoint.bytes, ip_size(&tunnel->endpoint));
	writer_bytes(writer, tunnel->group.bytes, ip_size(&tunnel->group));
}
