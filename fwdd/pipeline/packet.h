/*
 * fwdd/pipeline/packet.h - what the stages know about one frame, and what they decide.
 *
 * A back end fills in the arrival, runs pipeline_decide(), and carries out the action. Entries
 * are copied here, not pointed to, so a decision stays whole while the tables change.
 */
#pragma once

#include "fwdd/pipeline/drop.h"
#include "fwdd/pipeline/wire.h"
#include "fwdd/tables/layout.h"

/*
 * The bytes at hand, which in BPF may be just the headers. They are kept apart from the packet,
 * because BPF keeps that in a map, where there can be no pointers.
 */
struct view {
	const uint8_t *bytes;
	const uint8_t *end;
	uint32_t tag_size; /* 0 if the VLAN tag is absent, or Linux has taken it out. */
};

/* The frame being forwarded: the one that arrived or that inside VXLAN or FabricPath. */
struct headers {
	struct ethernet_header ethernet; /* With the type that follows the VLAN tag, if any. */
	uint16_t network_start;		 /* Offsets count from the first byte that arrived. */
	/* The rest is zero unless a well-formed IP header follows. */
	uint16_t transport_start;
	uint32_t network_end;
	uint16_t fragment; /* IPv4's flags and offset. */
	uint16_t source_port;
	uint16_t destination_port;
	uint8_t protocol;
	uint8_t ttl;
	uint8_t traffic_class;
	uint8_t icmpv6_type;
	struct table_address source;
	struct table_address destination;
};

enum action {
	ACTION_DROP,
	ACTION_LINUX, /* Leave it to the switch's own stack. */
	ACTION_SEND,  /* Rewrite it as the egress says. */
	ACTION_FLOOD, /* Run pipeline_egress() for each destination of the domain. */
	ACTION_GLEAN, /* The egress has a port or a link, and a next hop, but no MAC. */
	ACTION_LOCAL, /* It is for the router of its VRF. */
	ACTION_GROUP, /* It came by a routed port, and is for multicast routing. */
};

enum rewrite {
	REWRITE_BRIDGE, /* Only the VLAN tag may change. */
	REWRITE_ROUTE,
	REWRITE_TUNNEL,
	REWRITE_FABRIC,
};

struct egress {
	uint32_t port;
	uint32_t ifindex;
	uint32_t mtu;
	uint16_t link;	   /* For a glean: the domain to look in, or 0 for the port. */
	uint16_t link_mtu; /* Of the link that it was routed to, or 0. */
	uint32_t label;	   /* A VLAN, 0 for untagged, or a tunnel's VNI. */
	struct table_address tunnel_source;
	struct table_address target; /* The address routed toward; for a glean, the one to find. */
	struct mac_address neighbor_mac;
	struct mac_address port_mac;
	bool needs_checksum; /* Of a tunnel's UDP header. */
	uint8_t rewrite;     /* enum rewrite */
	bool takes_tags;
	bool is_nvgre; /* These two are for a tunnel to a port's host. */
	uint16_t outer_vlan;
	uint8_t journey; /* JOURNEY_RELAYED or JOURNEY_FLOODED. */
};

/* The sender's class, as VXLAN carries it. */
struct group_tag {
	uint16_t class;
	uint8_t flags; /* GROUP_APPLIED and GROUP_DONT_LEARN. */
};

/* What filters match. ICMPv6 counts as ICMP. */
struct flow {
	uint16_t ethertype;
	uint16_t traits; /* enum flow_trait */
	uint16_t source_port;
	uint16_t destination_port;
	uint8_t protocol;
	uint8_t kind; /* enum flow_kind */
};

/* What a rule asks of the back end, once the packet's fate is final. */
struct verdict {
	uint32_t rule; /* The one to count it for, or 0. */
	uint16_t copy_port;
	uint16_t source;
	uint16_t destination;
	bool logs;
};

/* A packet that follows a leaked route is judged in both VRFs. */
enum { VERDICT_WITHIN, VERDICT_LEAVING, VERDICT_LIMIT };

struct policy {
	struct zone_entry zone; /* Zero where no contracts hold. */
	struct flow flow;
	uint16_t mac_class; /* Of the destination MAC's entry. */
	bool settled;	    /* It has been redirected, and is not judged again. */
	bool sender_judged; /* For all the copies to a multicast EPG. */
	bool remarked;	    /* headers.traffic_class is new. */
	struct policy_key key;
	struct policy_rule rule;
	struct verdict verdicts[VERDICT_LIMIT];
};

/* What the outer headers said, if the frame came in VXLAN. */
struct tunnel_arrival {
	struct table_address vtep;
	uint32_t vni;
	uint8_t ttl;
	uint8_t journey; /* JOURNEY_RELAYED or JOURNEY_FLOODED. */
	bool in_fabric;	 /* Of its VNI. */
};

/* What pipeline/directory.h works with. */
struct directory_lookup {
	struct scope_entry scope;
	struct directory_key key;
	uint16_t class; /* These two are of that key's entry. */
	bool bounces;
	bool is_proxy; /* The frame was sent to the proxy address. */
	bool relays;
	bool source_is_endpoint; /* Of a routed packet. */
	/* If it has a VNI: a source for a leaf to learn, or an address for an oracle to glean. */
	struct directory_key news;
};

/* Where a frame came from. Later stages replace these in the packet, but leaves this. */
struct origin {
	uint32_t domain;
	uint32_t source;
	struct ethernet_header ethernet;
	struct group_tag group;
};

struct packet {
	/* The arrival. */
	const struct tables *tables; /* BPF has its maps instead. */
	uint32_t size;
	uint32_t segment_size; /* Of the largest frame that it stands for, counted like `size`. */
	uint32_t port;
	uint16_t tag; /* The VLAN tag's priority and ID, or 0. */

	/* The findings. */
	uint16_t local_id; /* Of the arrival port. */
	bool unlearnt;	   /* The source MAC is to be learnt at its origin. */
	bool inspected;	   /* The control side must see it before it goes on. */
	bool new_source;   /* The source address is to be learnt at its origin. */
	bool new_vtep;	   /* So is the VTEP that it came from. */
	bool routed;
	bool tunnel_checksum;  /* It came in VXLAN with a UDP checksum. */
	bool tunnel_is_open;   /* It came in a VNI that admits any VTEP. */
	bool tunnel_teaches;   /* It came in a VNI that learns from its traffic. */
	uint8_t tunnel_family; /* Of the VTEP that it came from. */
	bool incomplete;       /* The back end lacked something, so the decision is void. */
	uint32_t source; /* The port, tunnel or far switch that it came from, as a destination. */
	uint32_t domain;
	uint32_t vrf;
	uint32_t salt; /* Differs between switches, so that they do not all pick alike. */
	uint32_t flow_hash;
	struct tunnel_arrival tunnel;
	struct directory_lookup directory;
	struct origin origin;
	struct group_tag group;
	struct policy policy;
	struct headers headers;
	struct address_entry route;
	struct next_hop hop;
	uint32_t destination;	     /* What routing has chosen. */
	struct fabric_header fabric; /* To leave by a core port with. */

	/* The decision. */
	enum action action;
	enum drop_reason drop;
	struct egress egress;
};

/* A stage returns true to go on, and false once the frame's fate is settled. */
PIPELINE_INLINE bool settle(struct packet *packet, enum action action)
{
	packet->action = action;
	return false;
}

PIPELINE_INLINE bool drop(struct packet *packet, enum drop_reason reason)
{
	packet->drop = reason;
	return settle(packet, ACTION_DROP);
}

/* The class that a tag gives its sender's entry. A switch's own frames give none. */
PIPELINE_INLINE uint16_t class_taught(const struct group_tag *tag)
{
	return tag->class == CLASS_SWITCH ? CLASS_NONE : tag->class;
}

/* The outer TTL to leave with. */
PIPELINE_INLINE uint8_t tunnel_ttl(const struct packet *packet)
{
	return packet->directory.relays ? packet->tunnel.ttl - 1 : INITIAL_TTL;
}

/* Whether the drop is of a routed packet, for a reason that ICMP can tell its sender. */
PIPELINE_INLINE bool drop_is_reported(const struct packet *packet)
{
	return packet->routed &&
	       (packet->drop == DROP_NO_ROUTE || packet->drop == DROP_NO_NEIGHBOR ||
		packet->drop == DROP_TOO_BIG || packet->drop == DROP_TTL_EXPIRED);
}

/* Without a VLAN tag, and without the headers of a tunnel or of FabricPath. */
PIPELINE_INLINE uint32_t tenant_frame_size(const struct packet *packet)
{
	return packet->size - packet->headers.network_start + sizeof(struct ethernet_header);
}

/* The most that the egress takes, counted from the frame's network header. */
PIPELINE_INLINE uint32_t egress_room(const struct egress *egress)
{
	uint32_t overhead = 0;

	if (egress->rewrite == REWRITE_TUNNEL)
		overhead = tunnel_size(egress->tunnel_source.family);
	else if (egress->rewrite == REWRITE_FABRIC)
		overhead = FABRIC_OVERHEAD;

	uint32_t room = egress->mtu > overhead ? egress->mtu - overhead : 0;

	return egress->link_mtu && egress->link_mtu < room ? egress->link_mtu : room;
}
