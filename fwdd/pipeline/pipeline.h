/*
 * fwdd/pipeline/pipeline.h - the stages in their order.
 *
 *     switched port:  parse > classify_vlan > learn > meet_gateway > look_up_mac > egress > rewrite
 *     routed port:    parse > classify_vxlan ---^          v              ^           ^
 *                           > look_up_address <------- enter_vrf          |           |
 *                                   `> find_next_hop ---------------------'-----------|
 *     core port:      parse > ingress_core > meet_gateway ------------------------------'
 *
 * In a COOP fabric the directory answers for look_up_mac and enter_vrf, and an oracle goes from
 * classify_vxlan by act_as_proxy to egress.
 * Contracts add classify_source once a frame is in a domain, and enforce_policy before egress.
 *
 * Every header of this folder compiles both for user space and for BPF, so each decision is
 * written once. The stages change nothing but the packet and a MAC's hit bit.
 */
#pragma once

#include "fwdd/pipeline/bridge.h"
#include "fwdd/pipeline/classify.h"
#include "fwdd/pipeline/egress.h"
#include "fwdd/pipeline/fabric_in.h"
#include "fwdd/pipeline/flow.h"
#include "fwdd/pipeline/gateway.h"
#include "fwdd/pipeline/mroute.h"
#include "fwdd/pipeline/policy.h"
#include "fwdd/pipeline/proxy.h"

/* Ends with a route, or with the tenant's frame in a domain. */
PIPELINE_INLINE bool ingress_routed(struct packet *packet, struct view view,
				    const struct port_entry *port)
{
	if (meet_group_router(packet))
		return settle(packet, ACTION_GROUP);
	if (!admit_routed(packet, port))
		return false;

	struct host_key key = { DEFAULT_VRF, packet->headers.destination };
	const struct address_entry *host = find_entry(packet, TABLE_HOST, &key);
	bool local = host && (host->flags & HOST_LOCAL);

	if (local && !is_vxlan(&packet->headers))
		return settle(packet, ACTION_LINUX);
	if (!port->up)
		return drop(packet, DROP_INGRESS_DOWN);
	if (!verify_ipv4_checksum(packet, view))
		return false;
	if (!local)
		return look_up_address(packet, &key, host);
	packet->directory.is_proxy = host->flags & HOST_PROXY;
	if (packet->headers.destination.family == IP_V6)
		return classify_vxlan(packet, view, offsetof(struct tunnel6_headers, udp));
	return classify_vxlan(packet, view,
			      HANDLES_IP_OPTIONS ? packet->headers.transport_start
						 : offsetof(struct tunnel_headers, udp));
}

/* A tagged frame on a routed port is for a subinterface. */
PIPELINE_INLINE bool classify(struct packet *packet, struct view view,
			      const struct port_entry *port, uint32_t *destination)
{
	if (port->role == PORT_CORE)
		return ingress_core(packet, view, port, destination);
	if (port->role == PORT_ROUTED && !(packet->tag & VLAN_ID_MASK))
		return ingress_routed(packet, view, port);
	if (!port->up)
		return drop(packet, DROP_INGRESS_DOWN);
	return classify_vlan(packet) &&
	       (!HANDLES_EDGE_TUNNELS || classify_edge_tunnel(packet, view));
}

/* Ends with a destination, or with packet->route. FabricPath has learnt and looked up already. */
PIPELINE_INLINE bool ingress_domain(struct packet *packet, struct view view, uint32_t *destination)
{
	bool from_fabric = is_fabric(packet->source);

	if (from_fabric ? is_fabric(*destination) : !learn(packet))
		return from_fabric;
	if (meet_gateway(packet)) {
		if (from_fabric)
			hear_source(packet, true);
		return ingress_gateway(packet, view);
	}
	if (from_fabric)
		return *destination;
	if (is_private(packet->domain))
		return refuse_bridging(packet);
	if (HANDLES_FLOODS && packet->inspected &&
	    mac_is_group(&packet->headers.ethernet.destination))
		*destination = direct_question(packet, view);
	return *destination || look_up_mac(packet, destination);
}

/* The stages that follow classifying, whether or not that has `admitted` the frame. */
PIPELINE_INLINE bool ingress_classified(struct packet *packet, struct view view, bool admitted,
					uint32_t *destination)
{
	packet->origin = (struct origin){ packet->domain, packet->source, packet->headers.ethernet,
					  packet->group };
	if (!admitted && packet->action != ACTION_FLOOD)
		return false;
	if (packet->directory.is_proxy && !act_as_proxy(packet, view))
		return false;
	if (packet->domain) {
		read_flow(packet, view);
		classify_source(packet);
	}
	if (packet->domain && !ingress_domain(packet, view, destination))
		return false;
	if (!packet->routed && !packet->directory.relays)
		return true;
	admitted = packet->directory.relays || find_next_hop(packet);
	*destination = packet->destination;
	return admitted;
}

/* All stages up to the choice of a destination. */
PIPELINE_INLINE bool pipeline_ingress(struct packet *packet, struct view view,
				      uint32_t *destination)
{
	const struct port_entry *port = find_port(packet, packet->port);

	if (!port || port->role == PORT_UNUSED)
		return drop(packet, DROP_INGRESS_DOWN);
	packet->salt = hash_step(0, mac_bits(&port->mac));
	packet->local_id = port->local_id;
	if (!parse(packet, view, 0, view.tag_size))
		return false;
	return ingress_classified(packet, view, classify(packet, view, port, destination),
				  destination);
}

/* Settle what becomes of one copy. */
PIPELINE_INLINE void pipeline_egress(struct packet *packet, uint32_t destination)
{
	packet->destination = destination;
	if (enforce_policy(packet) && follow_destination(packet, packet->destination) &&
	    check_size(packet))
		settle(packet, ACTION_SEND);
}

PIPELINE_INLINE void pipeline_decide(struct packet *packet, struct view view)
{
	uint32_t destination = 0;

	if (pipeline_ingress(packet, view, &destination))
		pipeline_egress(packet, destination);
}
