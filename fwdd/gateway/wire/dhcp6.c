/*
 * fwdd/gateway/wire/dhcp6.c - the DHCPv6 half of dhcp.h.
 */
#include "fwdd/gateway/wire/dhcp.h"

#define ETHERNET 1

enum { ADVERTISE = 2, REPLY = 7, RECONFIGURE = 10, RELAY_FORWARD = 12, RELAY_REPLY = 13 };

enum {
	OPTION_LEASES = 3,
	OPTION_ADDRESS = 5,
	OPTION_RELAYED = 9,
	OPTION_INTERFACE = 18,
	OPTION_VPN = 68,
	OPTION_CLIENT_MAC = 79,
};

static bool next_option(struct cursor *options, uint16_t *code, struct cursor *value)
{
	if (options->left == 0)
		return false;
	*code = cursor_uint(options, 2);
	*value = cursor_take(options, cursor_uint(options, 2));
	return !options->failed;
}

static bool decode_relayed(struct cursor bytes, struct dhcp6_message *message)
{
	struct cursor value;
	uint16_t code;

	message->hops = cursor_uint(&bytes, 1);
	ip_read(&bytes, IP_V6); /* The link, which the circuit names better. */
	message->peer = ip_read(&bytes, IP_V6);
	while (next_option(&bytes, &code, &value)) {
		if (code == OPTION_RELAYED)
			message->inner = value;
		if (code == OPTION_INTERFACE && value.left == 4)
			message->circuit = cursor_uint(&value, 4);
	}
	return !bytes.failed && message->inner.left > 0;
}

bool dhcp6_decode(struct cursor bytes, struct dhcp6_message *message)
{
	*message = (struct dhcp6_message){ .whole = bytes };

	uint8_t type = cursor_uint(&bytes, 1);

	if (type == RELAY_FORWARD || type == RELAY_REPLY) {
		message->kind = type == RELAY_FORWARD ? DHCP6_RELAY_FORWARD : DHCP6_RELAY_REPLY;
		return decode_relayed(bytes, message);
	}
	if (type == ADVERTISE || type == REPLY || type == RECONFIGURE)
		message->kind = DHCP6_FROM_SERVER;
	return !cursor_take(&bytes, 3).failed;
}

static struct length_field open_option(struct writer *out, uint16_t code)
{
	writer_uint(out, 2, code);
	return writer_open_length(out, 2);
}

void dhcp6_encode_for_server(struct writer *out, const struct dhcp6_message *message,
			     const struct ip_address *peer, const struct relay_notes *notes)
{
	bool from_client = message->kind == DHCP6_FROM_CLIENT;
	struct length_field length;

	writer_uint(out, 1, RELAY_FORWARD);
	writer_uint(out, 1, from_client ? 0 : message->hops + 1);
	writer_bytes(out, notes->link.bytes, 16);
	writer_bytes(out, peer->bytes, 16);

	length = open_option(out, OPTION_INTERFACE);
	writer_uint(out, 4, notes->circuit);
	writer_close_length(out, length);
	if (from_client) {
		length = open_option(out, OPTION_CLIENT_MAC);
		writer_uint(out, 2, ETHERNET);
		writer_bytes(out, &notes->remote_id, sizeof(notes->remote_id));
		writer_close_length(out, length);
	}
	if (notes->vpn) {
		length = open_option(out, OPTION_VPN);
		dhcp_encode_vpn(out, notes->vpn);
		writer_close_length(out, length);
	}
	length = open_option(out, OPTION_RELAYED);
	writer_bytes(out, message->whole.at, message->whole.left);
	writer_close_length(out, length);
}

void dhcp6_visit_leases(struct cursor reply,
			void (*visit)(void *context, const struct ip_address *address),
			void *context)
{
	struct cursor leases, lease;
	uint16_t code;

	if (cursor_uint(&reply, 4) >> 24 != REPLY)
		return;
	while (next_option(&reply, &code, &leases)) {
		if (code != OPTION_LEASES)
			continue;
		cursor_take(&leases, 12); /* The association's ID, and its two timers. */
		while (next_option(&leases, &code, &lease)) {
			struct ip_address address = ip_read(&lease, IP_V6);
			uint32_t valid_seconds = cursor_uint(&lease, 8) & UINT32_MAX;

			if (code == OPTION_ADDRESS && valid_seconds > 0)
				visit(context, &address);
		}
	}
}
