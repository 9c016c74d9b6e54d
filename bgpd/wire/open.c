/*
 * bgpd/wire/open.c - the OPEN message and its capabilities.
 */
#include "bgpd/wire/open.h"

#include "bgpd/wire/as_path.h"

#define BGP_VERSION	       4
#define PARAMETER_CAPABILITIES 2
#define PARAMETERS_EXTENDED    255 /* RFC 9072: lengths take two bytes. */

enum capability {
	CAPABILITY_FAMILY = 1,
	CAPABILITY_ROUTE_REFRESH = 2,
	CAPABILITY_GRACEFUL_RESTART = 64,
	CAPABILITY_FOUR_BYTE_AS = 65,
};

void bgp_open_add_family(struct bgp_open *open, uint32_t family)
{
	if (open->family_count < BGP_OPEN_FAMILY_LIMIT)
		open->families[open->family_count++] = family;
}

bool bgp_open_has_family(const struct bgp_open *open, uint32_t family)
{
	for (size_t i = 0; i < open->family_count; i++)
		if (open->families[i] == family)
			return true;
	return false;
}

static bool decode_capability(struct cursor *list, struct bgp_open *open)
{
	enum capability code = cursor_uint(list, 1);
	struct cursor value = cursor_take(list, cursor_uint(list, 1));
	uint32_t number;

	switch (code) {
	case CAPABILITY_FAMILY:
		number = cursor_uint(&value, 4);
		bgp_open_add_family(open, BGP_FAMILY_CODE(number >> 16, number & 0xff));
		break;
	case CAPABILITY_ROUTE_REFRESH:
		open->route_refresh = true;
		break;
	case CAPABILITY_GRACEFUL_RESTART:
		open->marks_end_of_rib = true;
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

	for (size_t i = 0; i < open->family_count; i++)
		encode_capability(writer, CAPABILITY_FAMILY, 4,
				  open->families[i] >> 8 << 16 | (open->families[i] & 0xff));
	if (open->route_refresh)
		encode_capability(writer, CAPABILITY_ROUTE_REFRESH, 0, 0);
	if (open->marks_end_of_rib)
		encode_capability(writer, CAPABILITY_GRACEFUL_RESTART, 2, 0);
	if (open->four_byte_as)
		encode_capability(writer, CAPABILITY_FOUR_BYTE_AS, 4, open->as_number);
	writer_close_length(writer, capabilities);
	writer_close_length(writer, parameters);
	bgp_message_end(writer);
}
