/*
 * fwdd/pipeline/pipeline.h - the stages in their order.
 *
 *     switched port:  parse > classify_vlan  ------> learn > look_up_mac > egress > rewrite
 *     routed port:    parse > admit_routed > classify_vxlan ^
 *                                          > look_up_address ------------^
 *     core port:      parse > ingress_core ------------------------------^
 *
 * Every header of this folder compiles both for user space and for BPF, so each decision is
 * written once. The stages change nothing but the packet and a MAC's hit bit.
 */
#pragma once

#include "fwdd/pipeline/bridge.h"
#include "fwdd/pipeline/classify.h"
#include "fwdd/pipeline/egress.h"
#include "fwdd/pipeline/fabric_in.h"
#include "fwdd/pipeline/route.h"

/* Ends with a destination, or with the tenant's frame in a bridge domain. */
PIPELINE_INLINE bool ingress_routed(struct packet *packet, struct view view,
				    const struct port_entry *port, uint32_t *destination)
{
	if (!admit_routed(packet, port))
		return false;

	struct host_key key = { port->vrf, packet->headers.destination };
	const struct endpoint_entry *host = find_entry(packet, TABLE_HOST, &key);
	bool local = host && (host->flags & HOST_LOCAL);

	if (local && !is_vxlan(&packet->headers))
		return settle(packet, ACTION_LINUX);
	if (!port->up)
		return drop(packet, DROP_INGRESS_DOWN);
	if (!verify_ipv4_checksum(packet, view))
		return false;
	if (!local)
		return look_up_address(packet, &key, host, destination);
	return classify_vxlan(packet, view,
			      HANDLES_IP_OPTIONS ? packet->headers.transport_start
						 : offsetof(struct tunnel_headers, udp));
}

/* All stages up to the choice of a destination. */
PIPELINE_INLINE bool pipeline_ingress(struct packet *packet, struct view view,
				      uint32_t *destination)
{
	const struct port_entry *port = find_port(packet, packet->port);

	if (!port || port->role == PORT_UNUSED || (port->role == PORT_SWITCHED && !port->up))
		return drop(packet, DROP_INGRESS_DOWN);
	packet->salt = hash_step(0, mac_bits(&port->mac));
	packet->local_id = port->local_id;
	if (!parse(packet, view, 0, view.tag_size))
		return false;
	if (port->role == PORT_CORE)
		return ingress_core(packet, view, port, destination);
	if (port->role == PORT_ROUTED ? !ingress_routed(packet, view, port, destination)
				      : !classify_vlan(packet))
		return false;
	return !packet->domain || (learn(packet) && look_up_mac(packet, destination));
}

/* Settle what becomes of one copy. */
PIPELINE_INLINE void pipeline_egress(struct packet *packet, uint32_t destination)
{
	if (follow_destination(packet, destination) && check_size(packet))
		settle(packet, ACTION_SEND);
}

PIPELINE_INLINE void pipeline_decide(struct packet *packet, struct view view)
{
	uint32_t destination = 0;

	if (pipeline_ingress(packet, view, &destination))
		pipeline_egress(packet, destination);
}
