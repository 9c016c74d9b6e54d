/*
 * fwdd/software/group_router.h - routed multicast: a copy for each outgoing interface.
 */
#pragma once

#include "fwdd/software/transmit.h"

#define REPORT_SLOTS 4096
#define METER_SLOTS  4096

struct group_router {
	struct software_path *path;
	const struct tables *tables;
	struct clock *clock;
	struct path_counters *counters;
	/* Offer the control side the frame as it arrived. */
	bool (*hand_up)(struct software_path *path, const struct packet *packet,
			const struct frame *frame, enum upcall_reason reason);
	/* Go on with the frame inside. The port is 0 if it has come through the control side. */
	void (*end_tunnel)(struct software_path *path, uint32_t port, const struct frame *frame);
	struct transmitter *encapsulator;
	/* How often each flow has been reported lately. Flows that share a slot reset each other.
	 */
	struct report_slot {
		uint32_t flow;
		uint16_t second;
		uint16_t count;
	} slots[REPORT_SLOTS];
	/* The bytes of metered flows in this second. Of two that meet in a slot, the first has it.
	 */
	struct meter {
		uint32_t flow;
		uint32_t second;
		uint64_t bytes;
	} meters[METER_SLOTS];
};

/* For a frame that the pipeline has decided on. False if it is nothing to multicast routing. */
bool group_router_receive(struct group_router *router, const struct packet *arrival,
			  const struct frame *frame);
/* Send an untagged frame from an interface, with that one's MAC. If it is `routed`, its TTL falls.
 */
void group_router_send(struct group_router *router, uint32_t leg, bool routed,
		       const struct frame *frame);
/* For a frame whose tunnel leads to a group. What it sends is routed as the switch's own. */
struct transmitter *group_router_encapsulator(struct group_router *router);
