#include "fwdd/gateway/wire/advertisement.h"

#include <netinet/icmp6.h>

#define BODY_LIMIT 1232
/* The defaults of RFC 4861, section 6.2.1: 30 days and 7 days. */
#define VALID_SECONDS	  2592000
#define PREFERRED_SECONDS 604800
/* Hosts make addresses only from a prefix of this length. */
#define AUTONOMOUS_LENGTH 64

static void open_option(struct writer *body, uint8_t type, size_t size)
{
	writer_uint(body, 1, type);
	writer_uint(body, 1, size / 8);
}

static void encode_prefix(struct writer *body, const struct ip_prefix *prefix, bool autonomous)
{
	struct ip_prefix network = prefix_network(prefix);

	open_option(body, ND_OPT_PREFIX_INFORMATION, sizeof(struct nd_opt_prefix_info));
	writer_uint(body, 1, network.length);
	writer_uint(body, 1,
		    ND_OPT_PI_FLAG_ONLINK |
			    (autonomous && network.length == AUTONOMOUS_LENGTH ? ND_OPT_PI_FLAG_AUTO
									       : 0));
	writer_uint(body, 4, VALID_SECONDS);
	writer_uint(body, 4, PREFERRED_SECONDS);
	writer_zeros(body, 4);
	writer_bytes(body, network.address.bytes, sizeof(network.address.bytes));
}

static void encode_body(struct writer *body, const struct advertisement *advertisement)
{
	size_t written = 0;

	writer_uint(body, 1, INITIAL_TTL);
	writer_uint(body, 1,
		    (advertisement->managed ? ND_RA_FLAG_MANAGED : 0) |
			    (advertisement->other_configuration ? ND_RA_FLAG_OTHER : 0));
	writer_uint(body, 2, advertisement->lifetime_seconds);
	writer_zeros(body, 8); /* The hosts keep their own timers. */
	open_option(body, ND_OPT_SOURCE_LINKADDR, 2 + sizeof(advertisement->mac));
	writer_bytes(body, &advertisement->mac, sizeof(advertisement->mac));
	if (advertisement->mtu) {
		open_option(body, ND_OPT_MTU, sizeof(struct nd_opt_mtu));
		writer_uint(body, 6, advertisement->mtu);
	}
	for (size_t i = 0; i < advertisement->prefix_count; i++)
		if (advertisement->prefixes[i].address.family == IP_V6 &&
		    written++ < ADVERTISED_PREFIX_LIMIT)
			encode_prefix(body, &advertisement->prefixes[i], advertisement->autonomous);
}

void advertisement_encode(struct writer *frame, const struct advertisement *advertisement,
			  const struct mac_address *to)
{
	uint8_t bytes[BODY_LIMIT];
	struct writer body = writer_over(bytes, sizeof(bytes));

	encode_body(&body, advertisement);
	datagram_write(frame, &(struct host_datagram){ .from = advertisement->mac,
						       .to = to ? *to : ipv6_group_mac(&all_nodes),
						       .source = advertisement->source,
						       .destination = all_nodes,
						       .ttl = DISCOVERY_HOP_LIMIT,
						       .type = ND_ROUTER_ADVERT,
						       .body = cursor_over(bytes, body.length) });
}
