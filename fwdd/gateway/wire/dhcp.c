#include "fwdd/gateway/wire/dhcp.h"

#define BOOT_REQUEST 1
#define BOOT_REPLY   2
/* The hardware type and the size of its addresses. */
#define ETHERNET       0x0106
#define HOPS_AT	       3
#define RELAY_AT       24
#define COOKIE_AT      236
#define COOKIE	       0x63825363
#define OPTIONS_AT     240
#define BROADCAST_FLAG 0x8000
/* Older relays and clients drop what is shorter (RFC 1542, section 2.1). */
#define SMALLEST_MESSAGE 300
#define TYPE_ACK	 5
#define VPN_BY_NAME	 0
#define VPN_DEFAULT	 255

enum { OPTION_PAD = 0, OPTION_TYPE = 53, OPTION_RELAY = 82, OPTION_END = 255 };

enum {
	RELAY_CIRCUIT = 1,
	RELAY_REMOTE_ID = 2,
	RELAY_LINK_SELECTION = 5,   /* RFC 3527 */
	RELAY_SERVER_OVERRIDE = 11, /* RFC 5107 */
	RELAY_VPN = 151,
};

/* False at the end mark, at the end of the bytes, or on a failure. */
static bool next_option(struct cursor *options, uint8_t *code, struct cursor *value)
{
	do {
		if (options->left == 0 || *options->at == OPTION_END)
			return false;
		*code = cursor_uint(options, 1);
	} while (*code == OPTION_PAD);
	*value = cursor_take(options, cursor_uint(options, 1));
	return !options->failed;
}

static uint32_t find_circuit(struct cursor relay_option)
{
	struct cursor value;
	uint8_t code;

	while (next_option(&relay_option, &code, &value))
		if (code == RELAY_CIRCUIT && value.left == 4)
			return cursor_uint(&value, 4);
	return 0;
}

static bool decode_options(struct cursor options, struct dhcp_message *message)
{
	struct cursor value;
	uint8_t code;

	message->options = options;
	while (next_option(&options, &code, &value)) {
		if (code == OPTION_TYPE)
			message->is_acknowledgement = cursor_uint(&value, 1) == TYPE_ACK;
		if (code == OPTION_RELAY) {
			message->has_relay_option = true;
			message->circuit = find_circuit(value);
		}
	}
	message->options.left -= options.left;
	return !options.failed;
}

bool dhcp_decode(struct cursor bytes, struct dhcp_message *message)
{
	*message = (struct dhcp_message){ .whole = bytes };

	struct cursor fixed = cursor_take(&bytes, COOKIE_AT);
	uint8_t operation = cursor_uint(&fixed, 1);
	uint16_t hardware = cursor_uint(&fixed, 2);

	message->is_request = operation == BOOT_REQUEST;
	message->hops = cursor_uint(&fixed, 1);
	cursor_take(&fixed, 6); /* The transaction, and the seconds that it has taken. */
	message->wants_broadcast = cursor_uint(&fixed, 2) & BROADCAST_FLAG;
	message->client = ip_read(&fixed, IP_V4);
	message->offered = ip_read(&fixed, IP_V4);
	cursor_take(&fixed, 4); /* The server to boot from. */
	message->relay = ip_read(&fixed, IP_V4);
	cursor_copy(&fixed, &message->client_mac, sizeof(message->client_mac));
	return cursor_uint(&bytes, 4) == COOKIE && hardware == ETHERNET &&
	       (message->is_request || operation == BOOT_REPLY) && decode_options(bytes, message);
}

static void put_option(struct writer *out, uint8_t code, const void *value, size_t size)
{
	writer_uint(out, 1, code);
	writer_uint(out, 1, size);
	writer_bytes(out, value, size);
}

void dhcp_encode_vpn(struct writer *out, const char *vpn)
{
	writer_uint(out, 1, vpn[0] ? VPN_BY_NAME : VPN_DEFAULT);
	writer_bytes(out, vpn, strlen(vpn));
}

static void put_relay_option(struct writer *out, const struct relay_notes *notes)
{
	uint32_t circuit = network32(notes->circuit);

	writer_uint(out, 1, OPTION_RELAY);

	struct length_field length = writer_open_length(out, 1);

	put_option(out, RELAY_CIRCUIT, &circuit, sizeof(circuit));
	put_option(out, RELAY_REMOTE_ID, &notes->remote_id, sizeof(notes->remote_id));
	if (notes->vpn || !ip_equal(&notes->link, &notes->relay))
		put_option(out, RELAY_LINK_SELECTION, notes->link.bytes, 4);
	if (notes->vpn) {
		put_option(out, RELAY_SERVER_OVERRIDE, notes->link.bytes, 4);
		writer_uint(out, 1, RELAY_VPN);

		struct length_field vpn_length = writer_open_length(out, 1);

		dhcp_encode_vpn(out, notes->vpn);
		writer_close_length(out, vpn_length);
	}
	writer_close_length(out, length);
}

/* All but the relay option and the end mark. */
static void copy_message(struct writer *out, const struct dhcp_message *message)
{
	struct cursor options = message->options, value;
	uint8_t code;

	writer_bytes(out, message->whole.at, OPTIONS_AT);
	while (next_option(&options, &code, &value))
		if (code != OPTION_RELAY)
			put_option(out, code, value.at, value.left);
}

static void finish(struct writer *out)
{
	writer_uint(out, 1, OPTION_END);
	if (out->length < SMALLEST_MESSAGE)
		writer_zeros(out, SMALLEST_MESSAGE - out->length);
}

void dhcp_encode_for_server(struct writer *out, const struct dhcp_message *request,
			    const struct relay_notes *notes)
{
	if (notes) {
		copy_message(out, request);
		writer_patch(out, RELAY_AT, 4, ip_to_number(&notes->relay));
		if (notes->circuit)
			put_relay_option(out, notes);
		finish(out);
	} else {
		writer_bytes(out, request->whole.at, request->whole.left);
	}
	writer_patch(out, HOPS_AT, 1, request->hops + 1);
}

void dhcp_encode_for_client(struct writer *out, const struct dhcp_message *reply)
{
	copy_message(out, reply);
	finish(out);
}
