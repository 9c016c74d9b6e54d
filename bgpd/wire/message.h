/*
 * bgpd/wire/message.h - the header of every BGP message, and the short messages (RFC 4271).
 */
#pragma once

#include "lib/cursor.h"
#include "lib/writer.h"

#define BGP_HEADER_SIZE	  19
#define BGP_MESSAGE_LIMIT 4096
/* Between speakers that both offer extended messages (RFC 8654). */
#define BGP_EXTENDED_MESSAGE_LIMIT 65535

/* An AFI and a SAFI as one number, laid out as in MP_REACH_NLRI. Zero is no family. */
#define BGP_FAMILY_CODE(afi, safi) ((uint32_t)(afi) << 8 | (safi))
#define BGP_IPV4_UNICAST	   BGP_FAMILY_CODE(1, 1)
#define BGP_IPV6_UNICAST	   BGP_FAMILY_CODE(2, 1)
#define BGP_L2VPN_EVPN		   BGP_FAMILY_CODE(25, 70)
#define BGP_IPV4_MVPN		   BGP_FAMILY_CODE(1, 5)
#define BGP_IPV6_MVPN		   BGP_FAMILY_CODE(2, 5)
#define BGP_TARGET_MEMBERSHIP	   BGP_FAMILY_CODE(1, 132)

enum bgp_message_type {
	BGP_OPEN = 1,
	BGP_UPDATE,
	BGP_NOTIFICATION,
	BGP_KEEPALIVE,
	BGP_ROUTE_REFRESH,
	BGP_MESSAGE_TYPE_END,
};

/* A NOTIFICATION's code in the high byte, and its subcode in the low one. */
enum bgp_error_code {
	BGP_NO_ERROR = 0,
	BGP_ERROR_MARKER = 0x0101,
	BGP_ERROR_LENGTH = 0x0102,
	BGP_ERROR_TYPE = 0x0103,
	BGP_ERROR_OPEN = 0x0200,
	BGP_ERROR_VERSION = 0x0201,
	BGP_ERROR_PEER_AS = 0x0202,
	BGP_ERROR_IDENTIFIER = 0x0203,
	BGP_ERROR_PARAMETER = 0x0204,
	BGP_ERROR_HOLD_TIME = 0x0206,
	BGP_ERROR_ATTRIBUTE_LIST = 0x0301,
	BGP_ERROR_WELL_KNOWN = 0x0302,
	BGP_ERROR_OPTIONAL_ATTRIBUTE = 0x0309,
	BGP_ERROR_NETWORK = 0x030a,
	BGP_ERROR_HOLD_EXPIRED = 0x0400,
	BGP_ERROR_IN_OPEN_SENT = 0x0501,
	BGP_ERROR_IN_OPEN_CONFIRM = 0x0502,
	BGP_ERROR_IN_ESTABLISHED = 0x0503,
	BGP_CEASE_PREFIX_LIMIT = 0x0601,
	BGP_CEASE_SHUTDOWN = 0x0602,
	BGP_CEASE_DECONFIGURED = 0x0603,
	BGP_CEASE_RESET = 0x0604,
	BGP_CEASE_REJECTED = 0x0605,
	BGP_CEASE_RECONFIGURED = 0x0606,
	BGP_CEASE_COLLISION = 0x0607,
	BGP_CEASE_BFD_DOWN = 0x060a,
	BGP_ERROR_REFRESH_LENGTH = 0x0701,
	BGP_ERROR_SEND_HOLD_EXPIRED = 0x0800,
};

struct bgp_error {
	uint16_t code; /* enum bgp_error_code, or whatever a neighbour sent. */
	struct cursor data;
};

#define BGP_ERROR(error_code) ((struct bgp_error){ .code = (error_code) })

struct bgp_header {
	enum bgp_message_type type;
	size_t size; /* Of the whole message. */
};

/* Checks the size against the type, so the fixed fields of the body are known to be there. */
struct bgp_error bgp_header_decode(struct cursor bytes, bool extended, struct bgp_header *header);

/* A writer holds one message, from its first byte. */
void bgp_message_begin(struct writer *writer, enum bgp_message_type type);
void bgp_message_end(struct writer *writer);

void bgp_keepalive_encode(struct writer *writer);

struct bgp_error bgp_notification_decode(struct cursor body);
void bgp_notification_encode(struct writer *writer, struct bgp_error error);
const char *bgp_error_name(uint16_t code);
/* The words that an operator gave with a shutdown or a reset (RFC 9003). Unchecked, or empty. */
struct cursor bgp_error_remark(struct bgp_error error);

/* RFC 7313 */
enum refresh_kind { REFRESH_REQUEST, REFRESH_BEGIN, REFRESH_END };

struct bgp_refresh {
	uint32_t family;
	enum refresh_kind kind; /* Or whatever a neighbour sent. */
};

struct bgp_error bgp_refresh_decode(struct cursor body, struct bgp_refresh *refresh);
void bgp_refresh_encode(struct writer *writer, struct bgp_refresh refresh);
