/*
 * fwdd/pipeline/fabric_out.h - give a frame its FabricPath header, and choose its core port.
 */
#pragma once

#include "fwdd/pipeline/fabric_in.h"

/* One end of a flow. Without ports its address counts, and without IP its MAC. */
PIPELINE_INLINE uint64_t fold_end(const struct hash_recipe *recipe, const struct mac_address *mac,
				  const struct table_address *address, uint64_t port,
				  bool has_ports)
{
	const uint32_t *words = address->words;
	uint64_t end = (uint64_t)(words[1] ^ words[2]) << 32 | (words[0] ^ words[3]);

	if (address->family == IP_NONE)
		return mac_bits(mac);
	if (!has_ports || !recipe->ports)
		return end;
	return (recipe->addresses ? end : 0) ^ port << 48;
}

/* One of `count` choices, which is the same for every frame of a flow. */
PIPELINE_APART uint32_t choose_by_flow(const struct packet *packet,
				       const struct hash_recipe *recipe, uint32_t count)
{
	if (!packet || !recipe)
		return 0;

	const struct headers *headers = &packet->headers;
	bool has_ports =
		(headers->source_port | headers->destination_port) && !is_fragment(headers);
	uint64_t from = fold_end(recipe, &headers->ethernet.source, &headers->source,
				 headers->source_port, has_ports);
	uint64_t to = fold_end(recipe, &headers->ethernet.destination, &headers->destination,
			       headers->destination_port, has_ports);
	uint64_t hash = hash_step(0, (uint64_t)recipe->rotation << 16 |
					     (recipe->vlan ? packet->domain : 0));

	if (recipe->ends == HASH_SOURCE)
		hash = hash_step(hash, from);
	else if (recipe->ends == HASH_DESTINATION)
		hash = hash_step(hash, to);
	else if (recipe->ends == HASH_XOR)
		hash = hash_step(hash, from ^ to);
	else if (recipe->ends == HASH_SYMMETRIC && to < from)
		hash = hash_step(hash_step(hash, to), from);
	else
		hash = hash_step(hash_step(hash, from), to);
	return (hash_step(hash, 0) >> 32) * count >> 32;
}

PIPELINE_INLINE void write_fabric_address(struct mac_address *address, uint32_t destination,
					  const struct topology_entry *topology)
{
	uint16_t switch_id = switch_id_of(destination);
	struct local_key local = local_part_of(destination);
	uint16_t local_id = topology->hides_local_ids ? 0 : local.local_id;

	*address = (struct mac_address){ { FABRIC_LOCAL_BIT, switch_id >> 8, switch_id,
					   local.sub_switch_id, local_id >> 8, local_id } };
}

/* For a frame that enters the fabric here. The caller gives it a destination. */
PIPELINE_INLINE void begin_fabric_header(struct packet *packet,
					 const struct topology_entry *topology, uint16_t ftag,
					 uint8_t ttl)
{
	write_fabric_address(&packet->fabric.ethernet.source,
			     fabric_destination(topology->switch_id, 0, packet->local_id),
			     topology);
	packet->fabric.ethernet.type = network16(ETHER_FABRICPATH);
	packet->fabric.ftag_and_ttl = network16(ftag << FABRIC_TTL_BITS | ttl);
}

PIPELINE_INLINE bool rewrite_for_fabric(struct packet *packet)
{
	packet->egress.rewrite = REWRITE_FABRIC;
	return fabric_ttl(packet) > 0 || drop(packet, DROP_TTL_EXPIRED);
}

/* The flow's own path or, if that is down, the next that is up. */
PIPELINE_INLINE bool choose_core_port(struct packet *packet, const struct switch_entry *route,
				      const struct hash_recipe *recipe)
{
	uint32_t count = route->count;
	uint32_t first = choose_by_flow(packet, recipe, count);

	for (uint32_t i = 0; i < PATHS_TRIED; i++) {
		if (i >= route->count)
			return drop(packet, DROP_NO_PATH);
		if (use_port(packet, route->ports[(first + i) % count & (SWITCH_PATHS_LIMIT - 1)]))
			return true;
	}
	packet->incomplete |= count > PATHS_TRIED;
	return drop(packet, DROP_NO_PATH);
}

/* Unicast, from an edge port or in transit. */
PIPELINE_APART bool egress_fabric(struct packet *packet, uint32_t destination)
{
	if (!packet)
		return false;

	uint32_t ftag = 0;
	const struct topology_entry *topology = find_topology(packet, &ftag);

	if (is_tunnel(packet->source))
		return drop(packet, DROP_SPLIT_HORIZON);
	if (!topology)
		return drop(packet, DROP_NOT_MEMBER);
	if (is_port(packet->source)) {
		begin_fabric_header(packet, topology, ftag, topology->unicast_ttl);
		write_fabric_address(&packet->fabric.ethernet.destination, destination, topology);
	}

	const struct switch_entry *route = find_entry(
		packet, TABLE_SWITCH, &(struct switch_key){ ftag, switch_id_of(destination) });

	if (!route)
		return drop(packet, DROP_NO_PATH);
	return rewrite_for_fabric(packet) && choose_core_port(packet, route, &topology->path_hash);
}
