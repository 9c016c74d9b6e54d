/*
 * fwdd/pipeline/directory.h - COOP: learning remote endpoints, and what becomes of a miss.
 *
 * A leaf sends a miss to the oracles' proxy address. An oracle, or a leaf that the endpoint has
 * left, relays it: only the outer destination changes, so the last leaf learns from the first.
 */
#pragma once

#include "fwdd/pipeline/classify.h"

PIPELINE_INLINE struct directory_key mac_in(uint32_t vni, const struct mac_address *mac)
{
	struct directory_key key = { .vni = vni };

	*(struct mac_address *)key.address.words = *mac;
	return key;
}

PIPELINE_INLINE bool same_address(const struct table_address *one,
				  const struct table_address *other)
{
	uint32_t difference = one->family ^ other->family;

	for (int i = 0; i < 4; i++)
		difference |= one->words[i] ^ other->words[i];
	return difference == 0;
}

/* Fill in packet->directory.scope. False if the VLAN or VRF is in no COOP fabric. */
PIPELINE_APART bool enter_scope(struct packet *packet, uint32_t key)
{
	if (!packet)
		return false;

	const struct scope_entry *scope = find_entry(packet, TABLE_SCOPE, &key);

	if (scope)
		packet->directory.scope = *scope;
	return scope;
}

/* The tunnel to the endpoint of packet->directory.key, or 0. It also gives the entry's details. */
PIPELINE_APART uint32_t find_endpoint(struct packet *packet)
{
	if (!packet)
		return 0;

	struct directory_key key = packet->directory.key;
	const struct directory_entry *entry = find_entry(packet, TABLE_DIRECTORY, &key);
	const struct tunnel_entry *tunnel =
		entry ? find_entry(packet, TABLE_TUNNEL, &entry->vtep) : NULL;

	if (!tunnel || !tunnel->in_fabric)
		return 0;
	packet->directory.class = entry->class;
	packet->directory.bounces = entry->bounces;
	return tunnel->destination;
}

/* Once the frame is in its domain and has its class. A MAC's class may vary with its addresses. */
PIPELINE_APART bool learn_remote(struct packet *packet)
{
	if (!packet || packet->origin.group.flags & GROUP_DONT_LEARN)
		return false;

	bool is_routed = is_private(packet->domain);
	bool class_varies = !is_routed && packet->policy.zone.flags & ZONE_SUBNETS;

	if (is_routed && packet->headers.source.family == IP_NONE)
		return false;

	struct directory_key key =
		is_routed ? (struct directory_key){ packet->tunnel.vni, packet->headers.source }
			  : mac_in(packet->tunnel.vni, &packet->headers.ethernet.source);
	struct directory_entry *entry = find_entry(packet, TABLE_DIRECTORY, &key);

	if (!entry || !same_address(&entry->vtep, &packet->tunnel.vtep) ||
	    (entry->class != class_taught(&packet->origin.group) && !class_varies))
		packet->directory.news = key;
	else if (!entry->hit)
		entry->hit = true;
	return true;
}

/* Pass the packet on as it came. Its outer TTL keeps falling, which ends a loop of bounces. */
PIPELINE_APART bool relay(struct packet *packet, uint32_t tunnel)
{
	if (!packet)
		return false;
	if (packet->tunnel.ttl <= 1)
		return drop(packet, DROP_TTL_EXPIRED);
	packet->directory.relays = packet->policy.settled = true;
	packet->group = packet->origin.group;
	packet->domain = 0;
	packet->destination = tunnel;
	packet->egress.label = packet->tunnel.vni;
	packet->egress.journey = JOURNEY_RELAYED;
	packet->flow_hash = hash_flow(&packet->headers);
	return true;
}

/*
 * Where the endpoint of packet->directory.key is to be sought, or 0 for among our own ports. What
 * came from the fabric is bounced, or is shown to the proxy if that has not seen it.
 */
PIPELINE_APART uint32_t choose_tunnel(struct packet *packet, uint32_t may_proxy)
{
	if (!packet || packet->tunnel.journey & JOURNEY_FLOODED)
		return 0;

	uint32_t tunnel = find_endpoint(packet);

	if (tunnel && (!is_tunnel(packet->source) || packet->directory.bounces))
		return tunnel;
	packet->directory.class = CLASS_NONE;
	packet->directory.bounces = false;
	return may_proxy && !(packet->tunnel.journey & JOURNEY_RELAYED)
		       ? packet->directory.scope.proxy
		       : 0;
}

/* A frame that is on its way to the proxy has not been relayed to its endpoint yet. */
PIPELINE_INLINE bool pass_on(struct packet *packet, uint32_t tunnel)
{
	if (!relay(packet, tunnel))
		return false;
	if (!packet->directory.bounces)
		packet->egress.journey = 0;
	return true;
}

/* For unicast whose MAC is not in the MAC table. Ends with packet->destination, or as a flood. */
PIPELINE_APART bool bridge_by_directory(struct packet *packet)
{
	if (!packet)
		return false;
	if (!enter_scope(packet, packet->domain))
		return settle(packet, ACTION_FLOOD);

	const struct scope_entry *scope = &packet->directory.scope;

	packet->directory.key = mac_in(scope->vni, &packet->headers.ethernet.destination);

	uint32_t tunnel = choose_tunnel(packet, scope->flags & SCOPE_PROXIES_UNKNOWN);

	if (!tunnel)
		return settle(packet, ACTION_FLOOD);
	if (is_tunnel(packet->source))
		return pass_on(packet, tunnel);
	packet->destination = tunnel;
	packet->policy.mac_class = packet->directory.class;
	return true;
}

/* An endpoint may be on one of our anycast gateways' subnets, or on one that we do not have. */
PIPELINE_APART bool may_be_endpoint(struct packet *packet)
{
	if (!packet)
		return false;

	const struct address_entry *route =
		find_route(packet, &(struct host_key){ packet->vrf, packet->headers.destination });

	if (!route)
		return true;

	const struct scope_entry *link =
		find_entry(packet, TABLE_SCOPE, &(uint32_t){ route->domain });

	return link && link->address_vni == packet->directory.scope.vni;
}

/* For an address that is not in the host table: the tunnel to route it into, or 0. */
PIPELINE_APART uint32_t route_by_directory(struct packet *packet)
{
	if (!packet || !enter_scope(packet, DOMAIN_LIMIT + packet->vrf))
		return 0;

	uint32_t vni = packet->directory.scope.vni;

	if (is_tunnel(packet->source) && packet->tunnel.vni != vni)
		return 0;
	packet->directory.key = (struct directory_key){ vni, packet->headers.destination };

	uint32_t tunnel = choose_tunnel(packet, true);

	if (!tunnel || (tunnel == packet->directory.scope.proxy && !may_be_endpoint(packet)))
		return 0;
	packet->route =
		(struct address_entry){ .destination = tunnel, .class = packet->directory.class };
	packet->hop = (struct next_hop){
		.tunnel = tunnel, .vni = vni, .mac = FABRIC_ROUTER_MAC, .own_mac = FABRIC_ROUTER_MAC
	};
	return tunnel;
}
