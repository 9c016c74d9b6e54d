/*
 * fwdd/software/multicast.h - what snooping makes of a frame that floods (RFC 4541).
 */
#pragma once

#include "fwdd/pipeline/packet.h"
#include "fwdd/software/frame.h"

enum multicast_kind {
	MULTICAST_OTHER,   /* It floods: it is no IP multicast, or its group is the link's own. */
	MULTICAST_DATA,	   /* It goes where its group is wanted. */
	MULTICAST_REPORT,  /* A host joins or leaves. */
	MULTICAST_CONTROL, /* Any other IGMP or MLD, or a PIM hello. */
};

enum multicast_kind multicast_kind(const struct headers *headers, const struct frame *frame);
/* Narrow a set to the ports that want this data: edge ports or, with an FTAG, core ports. */
void multicast_prune(const struct packet *packet, uint32_t ftag, struct port_set *ports);
/* Whether the VTEP behind a tunnel of the packet's VLAN wants it, or has not said what it wants. */
bool multicast_is_wanted_at(const struct packet *packet, uint32_t tunnel);

/* These two are about the VLANs in which each VTEP routes for its own ports. */
bool multicast_stays_at_edge(const struct packet *packet, enum multicast_kind kind);
/* The other VTEPs need a host route to a source, even to one that sends nothing else. */
bool multicast_source_is_new(struct packet *packet);
