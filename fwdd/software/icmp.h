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

/* Send the error that suits the packet's drop reason, if there is one and it is allowed. */
void icmp_report(struct icmp_limiter *limiter, microseconds now, const struct packet *packet,
		 const uint8_t *bytes, const struct software_output *output);
