/*
 * fwdd/pipeline/next_hop.h - follow a route to its next hop: on a port, on a link, or at a VTEP.
 *
 * A next hop on a link is an address, which is looked up among the hosts of that link's VRF. So it
 * follows a host that moves, even to another VTEP, and a leaked subnet needs no copy of its hosts.
 * A packet that is routed to a link is from then on a frame of the switch's own in that domain.
 */
#pragma once

#include "fwdd/pipeline/bridge.h"
#include "fwdd/pipeline/classify.h"

PIPELINE_INLINE const struct destination_entry *find_destination(struct packet *packet, uint32_t id)
{
	return find_entry(packet, TABLE_DESTINATION, &id);
}

/* Take the entry if it is a next hop, unless that is on a port that is down. */
PIPELINE_INLINE bool use_hop(struct packet *packet, const struct destination_entry *entry)
{
	if (!entry)
		return false;
	if (entry->kind == DESTINATION_NEIGHBOR || entry->kind == DESTINATION_GLEAN) {
		if (!use_port(packet, entry->hop.port))
			return false;
	} else if (entry->kind != DESTINATION_ON_LINK && entry->kind != DESTINATION_VTEP) {
		return false;
	}
	packet->hop = entry->hop;
	return true;
}

/*
 * Fill in packet->hop and return its kind, or 0 if there is none. Of a group it is the flow's own
 * path or, if that is down, the next that is up. Other flows stay put.
 */
PIPELINE_APART uint32_t choose_hop(struct packet *packet, uint32_t destination)
{
	if (!packet)
		return 0;

	const struct destination_entry *entry = find_destination(packet, destination);

	if (!entry || entry->kind != DESTINATION_ECMP)
		return use_hop(packet, entry) ? entry->kind : 0;

	uint32_t count = entry->ecmp.count;
	uint32_t first = (hash_step(packet->salt, packet->flow_hash) >> 32) * count >> 32;

	for (uint32_t i = 0; i < count; i++) {
		if (i == PATHS_TRIED) {
			packet->incomplete = true;
			break;
		}

		const struct destination_entry *path = find_destination(
			packet, entry->ecmp.paths[(first + i) % count & (ECMP_LIMIT - 1)]);

		if (use_hop(packet, path))
			return path->kind;
	}
	return 0;
}

/* For a hop that must be on a routed port. */
PIPELINE_INLINE bool reach_neighbor(struct packet *packet, uint32_t kind)
{
	if (kind == DESTINATION_NEIGHBOR) {
		packet->egress.neighbor_mac = packet->hop.mac;
		return true;
	}
	if (kind != DESTINATION_GLEAN)
		return drop(packet, DROP_NO_PATH);
	if (packet->hop.address.family != IP_NONE)
		packet->egress.target = packet->hop.address;
	return settle(packet, ACTION_GLEAN);
}

PIPELINE_INLINE const struct domain_entry *find_link(struct packet *packet, uint32_t id)
{
	const struct domain_entry *domain = find_domain(packet, id);

	return domain && domain->flags & DOMAIN_ROUTES ? domain : NULL;
}

PIPELINE_INLINE bool reach_station(struct packet *packet)
{
	const struct domain_entry *link = find_link(packet, packet->route.domain);

	if (!link)
		return drop(packet, DROP_NO_PATH);
	packet->domain = packet->route.domain;
	packet->egress.link_mtu = link->mtu;
	packet->headers.ethernet.source = link->mac;
	packet->headers.ethernet.destination = packet->route.mac;
	packet->destination = link->port;
	return link->port || look_up_mac(packet, &packet->destination);
}

PIPELINE_INLINE void reach_vtep(struct packet *packet)
{
	packet->headers.ethernet.source = packet->hop.own_mac;
	packet->headers.ethernet.destination = packet->hop.mac;
	packet->egress.label = packet->hop.vni;
	packet->destination = packet->hop.tunnel;
	/* Or else the flows of one VTEP would all take one path through the underlay. */
	packet->salt = hash_step(packet->salt, 1);
}

/* Carry out packet->route. A link's address that has yet to be looked up makes it a glean. */
PIPELINE_APART bool follow_route(struct packet *packet)
{
	if (!packet)
		return false;
	if (mac_bits(&packet->route.mac))
		return reach_station(packet);
	if (packet->route.domain) {
		packet->egress.link = packet->route.domain;
		return settle(packet, ACTION_GLEAN);
	}
	packet->flow_hash = hash_flow(&packet->headers);

	/* The directory names a tunnel, and has filled in the hop. */
	uint32_t kind = packet->hop.tunnel ? DESTINATION_VTEP
					   : choose_hop(packet, packet->route.destination);

	if (kind == DESTINATION_ON_LINK) {
		packet->egress.link = packet->hop.domain;
		packet->egress.target = packet->hop.address;
		return settle(packet, ACTION_GLEAN);
	}
	if (kind == DESTINATION_VTEP) {
		reach_vtep(packet);
		return true;
	}
	packet->egress.rewrite = REWRITE_ROUTE;
	return reach_neighbor(packet, kind);
}

/* Replace the route with the host entry of the address that was to be gleaned, if it has one. */
PIPELINE_APART bool find_on_link(struct packet *packet)
{
	if (!packet)
		return false;

	const struct domain_entry *link = find_link(packet, packet->egress.link);

	if (!link)
		return drop(packet, DROP_NO_PATH);

	struct host_key key = { link->vrf, packet->egress.target };

	scope_address(&key.address, packet->egress.link);

	const struct address_entry *host = find_entry(packet, TABLE_HOST, &key);

	if (!host)
		return false;
	/* A leaked subnet brings its gateway's address along. */
	if (host->flags & HOST_OWN && packet->route.domain) {
		packet->vrf = link->vrf;
		return settle(packet, ACTION_LOCAL);
	}
	packet->route = *host;
	packet->route.class = CLASS_NONE; /* A next hop's class is not that of what lies beyond. */
	packet->egress.link = 0;
	return true;
}

/* In a COOP fabric, a host of a leaked subnet is sought in the VNI of the subnet's own VRF. */
PIPELINE_APART bool find_leaked_host(struct packet *packet)
{
	if (!packet || packet->action != ACTION_GLEAN || !packet->route.domain)
		return false;

	const struct domain_entry *link = find_link(packet, packet->egress.link);
	uint32_t vrf = packet->vrf;

	if (!link || link->vrf == vrf)
		return false;
	packet->vrf = link->vrf;

	uint32_t tunnel = route_by_directory(packet);

	packet->vrf = vrf;
	if (!tunnel)
		return false;
	packet->directory.source_is_endpoint = false; /* Not in that VRF. */
	packet->egress.link = 0;
	return true;
}

/* Ends in a domain, at a tunnel, or with no destination and a routed port as the egress. */
PIPELINE_INLINE bool find_next_hop(struct packet *packet)
{
	packet->domain = packet->source = packet->destination = packet->local_id = 0;
	packet->egress.target = packet->headers.destination;
	return follow_route(packet) ||
	       (packet->egress.link && (find_on_link(packet) || find_leaked_host(packet)) &&
		follow_route(packet));
}
