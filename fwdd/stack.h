/*
 * fwdd/stack.h - the seam between a VRF in the core and the Linux stack that speaks for it.
 *
 * A stack has the addresses of the VRF's links on one TAP device, and sends all through that. The
 * pipeline does the routing. A tenant's stack is a namespace (lib/vrf_socket.h). The default VRF's
 * is the switch's own, which needs the device only for its SVIs and subinterfaces.
 */
#pragma once

#include "fwdd/software/frame.h"
#include "fwdd/software/upcall.h"
#include "lib/vector.h"

#define STACK_DEVICE "weft-links"

struct forwarding;

struct stack_plan {
	uint32_t mtu;
	VECTOR(struct ip_prefix) addresses;
	/* For IPv4 and for IPv6: the source toward whatever is on none of those subnets. */
	struct ip_address sources[2];
};

/* The empty name is the default VRF's. Fills a zeroed plan; false if no such stack is to exist. */
bool stack_plan(const struct forwarding *core, const char *name, struct stack_plan *plan);
/* For the core, after a change of devices or links. */
void stacks_review(struct forwarding *core);
/* Route what a stack has sent. */
void stack_send(struct forwarding *core, const char *name, const struct frame *frame);
/* Offer a packet for a VRF's own address to its stack. True if it has one. */
bool stack_upcall(struct forwarding *core, const struct upcall *upcall);
