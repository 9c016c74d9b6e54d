/*
 * fwdd/software/upcall.h - what routing in a VRF hands to the control side.
 */
#pragma once

#include "fwdd/pipeline/wire.h"

enum upcall_reason {
	/*
	 * ARP, ICMPv6 of types 133 to 137, or UDP to a DHCP port, in a domain that has a link or is
	 * inspected, and before it is bridged or routed. Other group frames on a link's own port
	 * come too. It goes no further if it is taken.
	 */
	UPCALL_INSPECT,
	/* IP for an address of the VRF's own. If it is not taken, it is counted as a drop. */
	UPCALL_LOCAL,
	/*
	 * A port sent a packet to be routed from `address`, which is on the link's subnet but is
	 * not attached there with that MAC. The packet goes on whatever the answer.
	 */
	UPCALL_NEW_SOURCE,
	/* Find `address` in `domain`. The packet is held for 3 s, and leaves once that is attached.
	 */
	UPCALL_GLEAN,
	/* A contract's rule logs `packet`, which goes on whatever the answer. */
	UPCALL_LOG,
	/* The directory lacks what `packet` gives as its news. The packet goes on regardless. */
	UPCALL_DIRECTORY,
	/* `address` is not known in the VNI of `domain`, which learns its VTEPs from traffic. */
	UPCALL_NEW_VTEP,
	/* For multicast routing, in the order of MulticastReport.Reason. They come last. */
	UPCALL_GROUP_CONTROL,
	UPCALL_UNROUTED,
	UPCALL_REFUSED,
	UPCALL_SAMPLED,
	UPCALL_REGISTERED,
	UPCALL_BUSY,
};

struct upcall {
	enum upcall_reason reason;
	uint32_t vrf;
	/* That of its arrival, except for a glean. 0 by the underlay, and from the switch itself.
	 */
	uint32_t domain;
	uint32_t port;
	uint32_t source; /* That port, or a tunnel or a far switch behind it. */
	struct ip_address address;
	const struct ethernet_header *ethernet; /* Without any VLAN tag. A glean has none. */
	/* For the first two reasons, and multicast's. Its offloads are finished. */
	const uint8_t *payload;
	size_t payload_size;
	const struct packet *packet; /* For UPCALL_LOG and UPCALL_DIRECTORY. */
};
