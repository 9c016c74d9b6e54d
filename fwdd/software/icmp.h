/*
 * fwdd/software/icmp.h - tell the sender why its packet was not routed.
 */
#pragma once

#include "fwdd/pipeline/packet.h"
#include "fwdd/software/software.h"

/* Errors are limited to a burst, and then to one for each interval. */
#define ICMP_BURST    50
#define ICMP_INTERVAL MILLISECONDS(10)

struct icmp_limiter {
	microseconds paid_until;
};

#define IPV6_ERROR_LIMIT 1280

struct icmp_error {
	struct ethernet_header ethernet;
	uint8_t ip[IPV6_ERROR_LIMIT];
};

/* Whether an error suits the packet's drop reason, and is allowed. It then counts as sent. */
bool icmp_error_is_due(struct icmp_limiter *limiter, microseconds now, const struct packet *packet,
		       const uint8_t *bytes);
/* The frame lies in `error`, and lacks only its source MAC. */
struct frame icmp_write_error(struct icmp_error *error, const struct packet *packet,
			      const uint8_t *bytes, const struct table_address *source);
