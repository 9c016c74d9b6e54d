/*
 * fwdd/software/software.h - the software path: the whole pipeline, with no I/O and no globals.
 *
 * It defines how a switch forwards. fwdd ties it to sockets (fwdd/datapath/datapath.h), and the
 * simulator to its links. Callbacks may write the tables. Only an upcall may pass it a frame, and
 * only one of the switch's own.
 */
#pragma once

#include "fwdd/pipeline/counters.h"
#include "fwdd/software/frame.h"
#include "fwdd/software/upcall.h"
#include "fwdd/tables/tables.h"
#include "lib/clock.h"

/* The largest frame: 64 KB from segmentation offload, and its headers. */
#define FRAME_LIMIT (65536 + 128)

/* A frame that met a GLEAN destination. */
struct punt {
	uint32_t ingress_port;
	struct frame frame; /* As it arrived. */
	uint32_t egress_port;
	struct ip_address next_hop; /* The neighbour to find on that port. */
};

/* IGMP, MLD or a PIM hello that is about to flood. */
struct trap {
	uint32_t domain;
	uint32_t port;
	uint32_t source; /* That port, or a tunnel or a far switch behind it. */
	bool ipv6;
	const struct ethernet_header *ethernet; /* Without any VLAN tag. */
	const uint8_t *payload;
	size_t payload_size;
};

enum trap_outcome { TRAP_UNWANTED, TRAP_TAKEN, TRAP_LOST };

/* Some of the destinations of a bridge domain. */
struct audience {
	struct port_set edge_ports;
	bool beyond; /* The tunnels, and a FabricPath tree. */
};

/* How a frame of the switch's own leaves. */
struct departure {
	uint32_t vrf; /* Without a domain, it is routed here. */
	uint32_t domain;
	uint32_t destination; /* In that domain, or 0 to go by its MAC. */
	uint32_t vni; /* In place of a domain: it enters the tunnel `destination` as it is. */
	/* If it passes on a tenant's packet: that packet, whose contracts then hold for it. */
	const struct packet *cause;
	uint32_t port; /* In place of those: it leaves by this routed port, as it is. */
	uint32_t leg;  /* Or it is multicast, for group_router_send(). */
	bool routed;   /* It is another's packet, and may be fragmented. */
};

/* What the pipeline asks of the control side. */
struct pipeline_events {
	/* The MAC spoke from a port or a far switch where the MAC table does not have it. */
	void (*learn)(void *context, const struct mac_key *key, uint32_t source);
	/*
	 * Find this neighbour. The software path holds a few such frames for a few seconds, and
	 * sends them on when the tables allow.
	 */
	void (*punt)(void *context, const struct punt *punt);
	/* A report or a leave that is taken goes on to no edge port. */
	enum trap_outcome (*trap)(void *context, const struct trap *trap);
	/* True if it was taken. */
	bool (*upcall)(void *context, const struct upcall *upcall);
	/* The address that an error for `peer` comes from, or none. `domain` may be 0. */
	struct ip_address (*error_source)(void *context, uint32_t vrf, uint32_t domain,
					  const struct ip_address *peer);
	void *context;
};

struct software_output {
	void (*send)(void *context, uint32_t port, const struct frame *frame);
	void *context;
};

struct software_path;

struct software_path *software_new(struct tables *tables, struct clock *clock,
				   const struct pipeline_events *events,
				   const struct software_output *output);
void software_free(struct software_path *path);

/* Forward a frame. True if it is for the switch's own stack instead, and was left alone. */
bool software_receive(struct software_path *path, uint32_t port, const struct frame *frame);
/* Send an untagged frame of the switch's own into a bridge domain. */
void software_inject(struct software_path *path, uint32_t domain, const struct audience *audience,
		     const struct frame *frame);
/* Bridge or route an untagged frame of the switch's own. Its TTL stays as it is. */
void software_originate(struct software_path *path, const struct departure *departure,
			const struct frame *frame);
const struct path_counters *software_counters(const struct software_path *path);
