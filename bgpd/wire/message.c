/*
 * bgpd/wire/message.c - the header, KEEPALIVE, NOTIFICATION and ROUTE-REFRESH (RFC 2918).
 */
#include "bgpd/wire/message.h"

#include "lib/memory.h"

#define MARKER	    "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff"
#define MARKER_SIZE 16

static const struct {
	size_t least;
	size_t most;
} sizes[BGP_MESSAGE_TYPE_END] = {
	[BGP_OPEN] = { 29, BGP_MESSAGE_LIMIT },
	[BGP_UPDATE] = { 23, BGP_EXTENDED_MESSAGE_LIMIT },
	[BGP_NOTIFICATION] = { 21, BGP_EXTENDED_MESSAGE_LIMIT },
	[BGP_KEEPALIVE] = { BGP_HEADER_SIZE, BGP_HEADER_SIZE },
	[BGP_ROUTE_REFRESH] = { 23, BGP_EXTENDED_MESSAGE_LIMIT },
};

/* The row with subcode zero ends each code, and stands for the subcodes that are not listed. */
static const struct {
	uint16_t code;
	const char *name;
} error_names[] = {
	{ BGP_ERROR_MARKER, "connection not synchronized" },
	{ BGP_ERROR_LENGTH, "bad message length" },
	{ BGP_ERROR_TYPE, "bad message type" },
	{ 0x0100, "bad message header" },
	{ BGP_ERROR_VERSION, "unsupported version" },
	{ BGP_ERROR_PEER_AS, "bad peer AS" },
	{ BGP_ERROR_IDENTIFIER, "bad BGP identifier" },
	{ BGP_ERROR_PARAMETER, "unsupported optional parameter" },
	{ BGP_ERROR_HOLD_TIME, "unacceptable hold time" },
	{ 0x0207, "unsupported capability" },
	{ BGP_ERROR_OPEN, "bad OPEN" },
	{ BGP_ERROR_ATTRIBUTE_LIST, "malformed attribute list" },
	{ BGP_ERROR_WELL_KNOWN, "unrecognized well-known attribute" },
	{ BGP_ERROR_OPTIONAL_ATTRIBUTE, "bad optional attribute" },
	{ BGP_ERROR_NETWORK, "invalid network field" },
	{ 0x0300, "bad UPDATE" },
	{ BGP_ERROR_HOLD_EXPIRED, "hold timer expired" },
	{ 0x0500, "unexpected message" },
	{ BGP_CEASE_PREFIX_LIMIT, "too many prefixes" },
	{ BGP_CEASE_SHUTDOWN, "administrative shutdown" },
	{ BGP_CEASE_DECONFIGURED, "peer de-configured" },
	{ BGP_CEASE_RESET, "administrative reset" },
	{ BGP_CEASE_REJECTED, "connection rejected" },
	{ BGP_CEASE_RECONFIGURED, "configuration change" },
	{ BGP_CEASE_COLLISION, "connection collision" },
	{ 0x0608, "out of resources" },
	{ 0x0609, "hard reset" },
	{ BGP_CEASE_BFD_DOWN, "BFD down" },
	{ 0x0600, "cease" },
	{ 0x0700, "bad ROUTE-REFRESH" },
	{ BGP_ERROR_SEND_HOLD_EXPIRED, "send hold timer expired" },
};

struct bgp_error bgp_header_decode(struct cursor bytes, bool extended, struct bgp_header *header)
{
	struct cursor marker = cursor_take(&bytes, MARKER_SIZE);
	struct cursor size_field = cursor_take(&bytes, 2);
	struct cursor type_field = cursor_take(&bytes, 1);
	struct bgp_error bad_length = { BGP_ERROR_LENGTH, size_field };
	struct bgp_error bad_type = { BGP_ERROR_TYPE, type_field };

	header->size = cursor_uint(&size_field, 2);
	header->type = cursor_uint(&type_field, 1);
	if (bytes.failed || memcmp(marker.at, MARKER, MARKER_SIZE) != 0)
		return BGP_ERROR(BGP_ERROR_MARKER);
	if (header->type < BGP_OPEN || header->type >= BGP_MESSAGE_TYPE_END)
		return bad_type;
	if (header->size < sizes[header->type].least || header->size > sizes[header->type].most ||
	    (header->size > BGP_MESSAGE_LIMIT && !extended))
		return bad_length;
	return BGP_ERROR(BGP_NO_ERROR);
}

void bgp_message_begin(struct writer *writer, enum bgp_message_type type)
{
	writer_bytes(writer, MARKER, MARKER_SIZE);
	writer_zeros(writer, 2);
	writer_uint(writer, 1, type);
}

void bgp_message_end(struct writer *writer)
{
	writer_patch(writer, MARKER_SIZE, 2, writer->length);
}

void bgp_keepalive_encode(struct writer *writer)
{
	bgp_message_begin(writer, BGP_KEEPALIVE);
	bgp_message_end(writer);
}

struct bgp_error bgp_notification_decode(struct cursor body)
{
	uint16_t code = cursor_uint(&body, 2);

	return (struct bgp_error){ code, body };
}

void bgp_notification_encode(struct writer *writer, struct bgp_error error)
{
	bgp_message_begin(writer, BGP_NOTIFICATION);
	writer_uint(writer, 2, error.code);
	writer_bytes(writer, error.data.at, MIN(error.data.left, writer_room(writer)));
	bgp_message_end(writer);
}

const char *bgp_error_name(uint16_t code)
{
	for (size_t i = 0; i < ARRAY_SIZE(error_names); i++)
		if (error_names[i].code == code || error_names[i].code == (code & 0xff00))
			return error_names[i].name;
	return "unknown error";
}

struct cursor bgp_error_remark(struct bgp_error error)
{
	if (error.code != BGP_CEASE_SHUTDOWN && error.code != BGP_CEASE_RESET)
		return (struct cursor){ 0 };
	return cursor_take(&error.data, cursor_uint(&error.data, 1));
}

struct bgp_error bgp_refresh_decode(struct cursor body, struct bgp_refresh *refresh)
{
	struct bgp_error bad_length = { BGP_ERROR_REFRESH_LENGTH, body };
	uint16_t afi = cursor_uint(&body, 2);

	refresh->kind = cursor_uint(&body, 1);
	refresh->family = BGP_FAMILY_CODE(afi, cursor_uint(&body, 1));
	if (body.left > 0 && (refresh->kind == REFRESH_BEGIN || refresh->kind == REFRESH_END))
		return bad_length;
	return BGP_ERROR(BGP_NO_ERROR);
}

void bgp_refresh_encode(struct writer *writer, struct bgp_refresh refresh)
{
	bgp_message_begin(writer, BGP_ROUTE_REFRESH);
	writer_uint(writer, 2, refresh.family >> 8);
	writer_uint(writer, 1, refresh.kind);
	writer_uint(writer, 1, refresh.family & 0xff);
	bgp_message_end(writer);
}
