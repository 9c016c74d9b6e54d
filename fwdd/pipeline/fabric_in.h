/*
 * fwdd/pipeline/fabric_in.h - sort out what arrives on a FabricPath core port.
 *
 * Unicast for another switch goes on by its switch ID, and touches no MAC. What ends here teaches
 * its source only as far as this switch's own hosts take part in the conversation.
 */
#pragma once

#include "fwdd/pipeline/bridge.h"
#include "fwdd/pipeline/classify.h"

PIPELINE_INLINE uint32_t read_fabric_address(const struct mac_address *address)
{
	const uint8_t *bytes = address->bytes;

	return fabric_destination((bytes[1] & 0x0f) << 8 | bytes[2], bytes[3],
				  bytes[4] << 8 | bytes[5]);
}

PIPELINE_INLINE uint16_t fabric_ftag(const struct packet *packet)
{
	return network16(packet->fabric.ftag_and_ttl) >> FABRIC_TTL_BITS;
}

PIPELINE_INLINE uint16_t fabric_ttl(const struct packet *packet)
{
	return network16(packet->fabric.ftag_and_ttl) & FABRIC_TTL_MASK;
}

/* The topology of the packet's VLAN, with its FTAG. NULL if the VLAN does not cross the fabric. */
PIPELINE_INLINE const struct topology_entry *find_topology(struct packet *packet, uint32_t *ftag)
{
	const struct member_entry *member = find_member(packet, FABRIC);

	if (!member)
		return NULL;
	*ftag = member->label;
	return find_entry(packet, TABLE_TOPOLOGY, ftag);
}

/* Go on with the frame inside. The header that is kept has this hop taken off its TTL. */
PIPELINE_INLINE bool parse_fabric(struct packet *packet, struct view view)
{
	const struct fabric_headers *headers = (const void *)(view.bytes + view.tag_size);

	if (packet->headers.ethernet.type != network16(ETHER_FABRICPATH) ||
	    (packet->tag & VLAN_ID_MASK))
		return drop(packet, DROP_NOT_FABRICPATH);
	if (!AT_HAND(view, headers) || headers->inner.type != network16(ETHER_VLAN) ||
	    mac_is_group(&packet->headers.ethernet.source))
		return drop(packet, DROP_MALFORMED);
	packet->fabric.ethernet = packet->headers.ethernet;
	packet->fabric.ftag_and_ttl = network16(network16(headers->outer.ftag_and_ttl) - 1);
	packet->source = read_fabric_address(&packet->fabric.ethernet.source);
	packet->tag = network16(headers->tag);
	packet->domain = packet->tag & VLAN_ID_MASK;
	if (!packet->domain)
		return drop(packet, DROP_UNKNOWN_VLAN);
	if (!(headers->outer.ftag_and_ttl & network16(FABRIC_TTL_MASK)))
		return drop(packet, DROP_TTL_EXPIRED);
	return parse(packet, view, view.tag_size + sizeof(headers->outer), VLAN_TAG_SIZE);
}

/* A tree has one way from each switch. A frame that comes by another is looping, or a double. */
PIPELINE_INLINE bool check_tree(struct packet *packet, const struct topology_entry *topology)
{
	struct switch_key key = { fabric_ftag(packet), switch_id_of(packet->source) };

	if (key.ftag != topology->trees[0] && key.ftag != topology->trees[1])
		return drop(packet, DROP_WRONG_TOPOLOGY);

	const uint32_t *port = find_entry(packet, TABLE_TREE, &key);

	return (port && *port == packet->port) || drop(packet, DROP_OFF_TREE);
}

/* Learn, and find the edge port of the destination MAC. That is 0 unless the MAC is local. */
PIPELINE_INLINE bool converse(struct packet *packet, uint32_t *port)
{
	const struct mac_address *to = &packet->headers.ethernet.destination;

	if (!check_source_mac(packet))
		return false;
	if (mac_is_reserved(to))
		return drop(packet, DROP_RESERVED_MAC);

	const struct endpoint_entry *entry = find_mac(packet, to);

	*port = entry && is_port(entry->destination) ? entry->destination : 0;
	if (!(packet->fabric.ethernet.source.bytes[1] & FABRIC_DONT_LEARN))
		hear_source(packet, mac_is_group(to) ? !mac_is_broadcast(to) : *port != 0);
	return true;
}

/* The edge port for unicast that ends here. A MAC that is not known goes by its local ID. */
PIPELINE_INLINE uint32_t deliver(struct packet *packet, uint32_t target)
{
	struct local_key key = local_part_of(target);
	uint32_t known = 0;

	if (!converse(packet, &known) || known)
		return known;

	const uint32_t *port = find_entry(packet, TABLE_LOCAL, &key);

	/* The host may have left that port since the far switch last heard from it. */
	if (!port || !find_member(packet, *port) || !use_port(packet, *port))
		return settle(packet, ACTION_FLOOD);
	return *port;
}

/* The frame's destination, or 0 once its fate is settled. */
PIPELINE_APART uint32_t switch_in_fabric(struct packet *packet)
{
	if (!packet)
		return 0;

	uint32_t ftag = 0, port = 0;
	const struct topology_entry *topology = find_topology(packet, &ftag);

	if (!topology)
		return drop(packet, DROP_UNKNOWN_VLAN);
	if (!port_set_has(&topology->core_ports, packet->port))
		return drop(packet, DROP_WRONG_TOPOLOGY);
	if (mac_is_group(&packet->fabric.ethernet.destination))
		return check_tree(packet, topology) && converse(packet, &port) &&
		       settle(packet, ACTION_FLOOD);
	if (fabric_ftag(packet) != ftag)
		return drop(packet, DROP_WRONG_TOPOLOGY);

	uint32_t target = read_fabric_address(&packet->fabric.ethernet.destination);
	uint16_t id = switch_id_of(target);
	bool ours = id != 0 && (id == topology->switch_id || id == topology->second_switch_id);

	return ours ? deliver(packet, target) : target;
}

PIPELINE_INLINE bool ingress_core(struct packet *packet, struct view view,
				  const struct port_entry *port, uint32_t *destination)
{
	if (packet->headers.ethernet.type == network16(ETHER_LAYER_2_ISIS))
		return settle(packet, ACTION_LINUX);
	if (!port->up)
		return drop(packet, DROP_INGRESS_DOWN);
	if (!parse_fabric(packet, view))
		return false;
	*destination = switch_in_fabric(packet);
	return *destination;
}
