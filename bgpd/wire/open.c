/*
 * bgpd/wire/open.c - the OPEN message and its capabilities.
 */
#include "bgpd/wire/open.h"

#include "bgpd/wire/as_path.h"

#define BGP_VERSION	       4
#define PARAMETER_CAPABILITIES 2
#define PARAMETERS_EXTENDED    255 /* RFC 9072: lengths take two bytes. */

#define RESTART_STATE	 0x8000
#define RESTART_TIME	 0x0fff
#define FORWARDING_STATE 0x80
#define PATHS_RECEIVED	 1
#define PATHS_SENT	 2
/* The AFI and SAFI of IPv4 unicast, and the AFI of IPv6, in two bytes each. */
#define IPV4_OVER_IPV6 UINT64_C(0x000100010002)

enum capability {
	CAPABILITY_FAMILY = 1,
	CAPABILITY_ROUTE_REFRESH = 2,
	CAPABILITY_EXTENDED_NEXT_HOP = 5,
	CAPABILITY_EXTENDED_MESSAGES = 6,
	CAPABILITY_GRACEFUL_RESTART = 64,
	CAPABILITY_FOUR_BYTE_AS = 65,
	CAPABILITY_ADD_PATH = 69,
	CAPABILITY_ENHANCED_REFRESH = 70,
};

static size_t find_family(const struct bgp_open *open, uint32_t family)
{
	size_t index = 0;

	while (index < open->family_count && open->families[index].code != family)
		index++;
	return index;
}

void bgp_open_add_offers(struct bgp_open *open, uint32_t family, unsigned int offers)
{
	size_t index = find_family(open, family);

	if (index == BGP_OPEN_FAMILY_LIMIT)
		return;
	if (index == open->family_count)
		open->families[open->family_count++] = (struct open_family){ .code = family };
	open->families[index].offers |= offers;
}

bool bgp_open_offers(const struct bgp_open *open, uint32_t family, unsigned int offers)
{
	size_t index = find_family(open, family);

	return index < open->family_count && (open->families[index].offers & offers) == offers;
}

static void decode_restart(struct cursor *value, struct bgp_open *open)
{
	uint16_t head = cursor_uint(value, 2);

	open->marks_end_of_rib = true;
	open->restarting = head & RESTART_STATE;
	open->restart_seconds = head & RESTART_TIME;
	while (value->left > 0) {
		uint32_t family = cursor_uint(value, 3);
		bool kept = cursor_uint(value, 1) & FORWARDING_STATE;

		bgp_open_add_offers(open, family,
				    OFFER_RESTART | (kept ? OFFER_FORWARDING_KEPT : 0));
	}
}

static void decode_add_path(struct cursor *value, struct bgp_open *open)
{
	while (value->left > 0) {
		uint32_t family = cursor_uint(value, 3);
		uint8_t ways = cursor_uint(value, 1);

		if (ways <= (PATHS_RECEIVED | PATHS_SENT))
			bgp_open_add_offers(open, family,
					    (ways & PATHS_RECEIVED ? OFFER_TO_RECEIVE_PATHS : 0) |
						    (ways & PATHS_SENT ? OFFER_TO_SEND_PATHS : 0));
	}
}

static bool decode_capability(struct cursor *list, struct bgp_open *open)
{
	enum capability code = cursor_uint(list, 1);
	struct cursor value = cursor_take(list, cursor_uint(list, 1));
	uint32_t number;

	switch (code) {
	case CAPABILITY_FAMILY:
		number = cursor_uint(&value, 4);
		bgp_open_add_offers(open, BGP_FAMILY_CODE(number >> 16, number & 0xff),
				    OFFER_ROUTES);
		break;
	case CAPABILITY_ROUTE_REFRESH:
		open->route_refresh = true;
		break;
	case CAPABILITY_EXTENDED_NEXT_HOP:
		while (value.left > 0)
			open->extended_next_hop |= cursor_uint(&value, 6) == IPV4_OVER_IPV6;
		break;
	case CAPABILITY_EXTENDED_MESSAGES:
		open->extended_messages = true;
		break;
	case CAPABILITY_GRACEFUL_RESTART:
		decode_restart(&value, open);
		break;
	case CAPABILITY_ADD_PATH:
		decode_add_path(&value, open);
		break;
	case CAPABILITY_ENHANCED_REFRESH:
		open->enhanced_refresh = true;
		break;
	case CAPABILITY_FOUR_BYTE_AS:
		open->four_byte_as = true;
		open->as_number = cursor_uint(&value, 4);
		break;
	}
	return !value.failed;
}

static enum bgp_error_code decode_parameters(struct cursor body, struct bgp_open *open)
{
	size_t size = cursor_uint(&body, 1);
	size_t length_size = 1;
	struct cursor ahead = body;

	if (size > 0 && cursor_uint(&ahead, 1) == PARAMETERS_EXTENDED) {
		length_size = 2;
		size = cursor_uint(&ahead, 2);
		body = ahead;
	}
	if (body.failed || size != body.left)
		return BGP_ERROR_OPEN;
	while (body.left > 0) {
		uint8_t type = cursor_uint(&body, 1);
		struct cursor list = cursor_take(&body, cursor_uint(&body, length_size));

		if (type != PARAMETER_CAPABILITIES)
			return BGP_ERROR_PARAMETER;
		while (list.left > 0)
			if (!decode_capability(&list, open))
				return BGP_ERROR_OPEN;
	}
	return body.failed ? BGP_ERROR_OPEN : BGP_NO_ERROR;
}

struct bgp_error bgp_open_decode(struct cursor body, struct bgp_open *open)
{
	static const uint8_t supported[] = { 0, BGP_VERSION };

	*open = (struct bgp_open){ 0 };
	if (cursor_uint(&body, 1) != BGP_VERSION)
		return (struct bgp_error){ BGP_ERROR_VERSION, cursor_over(supported, 2) };
	open->as_number = cursor_uint(&body, 2);
	open->hold_seconds = cursor_uint(&body, 2);
	open->router_id = cursor_uint(&body, 4);
	if (open->hold_seconds == 1 || open->hold_seconds == 2)
		return BGP_ERROR(BGP_ERROR_HOLD_TIME);
	if (open->router_id == 0)
		return BGP_ERROR(BGP_ERROR_IDENTIFIER);
	return BGP_ERROR(decode_parameters(body, open));
}

static void encode_capability(struct writer *writer, enum capability code, size_t size,
			      uint64_t value)
{
	writer_uint(writer, 1, code);
	writer_uint(writer, 1, size);
	writer_uint(writer, size, value);
}

static void encode_restart(struct writer *writer, const struct bgp_open *open)
{
	writer_uint(writer, 1, CAPABILITY_GRACEFUL_RESTART);

	struct length_field length = writer_open_length(writer, 1);

	writer_uint(writer, 2, (open->restarting ? RESTART_STATE : 0) | open->restart_seconds);
	for (size_t i = 0; i < open->family_count; i++) {
		unsigned int offers = open->families[i].offers;

		if (!(offers & OFFER_RESTART))
			continue;
		writer_uint(writer, 3, open->families[i].code);
		writer_uint(writer, 1, offers & OFFER_FORWARDING_KEPT ? FORWARDING_STATE : 0);
	}
	writer_close_length(writer, length);
}

static void encode_add_path(struct writer *writer, const struct bgp_open *open)
{
	uint8_t bytes[4 * BGP_OPEN_FAMILY_LIMIT];
	struct writer list = writer_over(bytes, sizeof(bytes));

	for (size_t i = 0; i < open->family_count; i++) {
		unsigned int offers = open->families[i].offers;
		uint8_t ways = (offers & OFFER_TO_RECEIVE_PATHS ? PATHS_RECEIVED : 0) |
			       (offers & OFFER_TO_SEND_PATHS ? PATHS_SENT : 0);

		if (ways)
			writer_uint(&list, 4, open->families[i].code << 8 | ways);
	}
	if (list.length == 0)
		return;
	writer_uint(writer, 1, CAPABILITY_ADD_PATH);
	writer_uint(writer, 1, list.length);
	writer_bytes(writer, bytes, list.length);
}

static void encode_capabilities(struct writer *writer, const struct bgp_open *open)
{
	for (size_t i = 0; i < open->family_count; i++) {
		uint32_t code = open->families[i].code;

		encode_capability(writer, CAPABILITY_FAMILY, 4, code >> 8 << 16 | (code & 0xff));
	}
	if (open->route_refresh)
		encode_capability(writer, CAPABILITY_ROUTE_REFRESH, 0, 0);
	if (open->extended_next_hop)
		encode_capability(writer, CAPABILITY_EXTENDED_NEXT_HOP, 6, IPV4_OVER_IPV6);
	if (open->extended_messages)
		encode_capability(writer, CAPABILITY_EXTENDED_MESSAGES, 0, 0);
	if (open->marks_end_of_rib)
		encode_restart(writer, open);
	if (open->four_byte_as)
		encode_capability(writer, CAPABILITY_FOUR_BYTE_AS, 4, open->as_number);
	encode_add_path(writer, open);
	if (open->enhanced_refresh)
		encode_capability(writer, CAPABILITY_ENHANCED_REFRESH, 0, 0);
}

void bgp_open_encode(struct writer *writer, const struct bgp_open *open)
{
	bgp_message_begin(writer, BGP_OPEN);
	writer_uint(writer, 1, BGP_VERSION);
	writer_uint(writer, 2, as_number_narrow(open->as_number));
	writer_uint(writer, 2, open->hold_seconds);
	writer_uint(writer, 4, open->router_id);

	struct length_field parameters = writer_open_length(writer, 1);

	writer_uint(writer, 1, PARAMETER_CAPABILITIES);

	struct length_field capabilities = writer_open_length(writer, 1);

	encode_capabilities(writer, open);
	writer_close_length(writer, capabilities);
	writer_close_length(writer, parameters);
	bgp_message_end(writer);
}
