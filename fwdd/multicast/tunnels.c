/*
 * fwdd/multicast/tunnels.c - the VTEPs that a tenant's routes name, and the listeners behind
 * others.
 */
#include "fwdd/core.h"

static void count_tunnels(struct forwarding *core, const Weft__Object *object, int step)
{
	const Weft__MulticastRoute *route = object ? object->multicast_route : NULL;

	for (size_t i = 0; route && i <= route->n_tunnels; i++) {
		struct ip_address address = ip_from_field(
			i < route->n_tunnels ? route->tunnels[i] : route->upstream_vtep);

		if (!address.family)
			continue;
		overlay_count_hop(&core->overlay, &address, step);

		const struct tunnel *tunnel = hash_find(&core->overlay.tunnels, &address);

		/* Its destination is yet to be made, and the route is then written again. */
		if (step > 0 && tunnel->hop_count == 1 && !tunnel->destination)
			core->overlay.tunnels_changed = core->multicast.awaits_tunnels = true;
	}
}

void hold_route_tunnels(struct forwarding *core, const struct bus_change *change)
{
	count_tunnels(core, change->after, 1);
	count_tunnels(core, change->before, -1);
}

uint32_t tunnel_destination_of(const struct forwarding *core, ProtobufCBinaryData field)
{
	struct ip_address address = ip_from_field(field);
	const struct tunnel *tunnel = hash_find(&core->overlay.tunnels, &address);

	return tunnel ? tunnel->destination : 0;
}

static struct table_address address_of(ProtobufCBinaryData field)
{
	struct ip_address address = ip_from_field(field);

	return table_address_from_ip(&address);
}

static void count_key(struct forwarding *core, const struct listener_key *key, int step)
{
	const uint32_t *old = tables_find(core->tables, TABLE_LISTENER, key);
	uint32_t count = (old ? *old : 0) + step;

	if (count)
		tables_set(core->tables, TABLE_LISTENER, key, &count);
	else
		tables_delete(core->tables, TABLE_LISTENER, key);
}

static void count_listener(struct forwarding *core, const Weft__RemoteListener *listener, int step)
{
	struct listener_key key = { listener->key->vni, .vtep = address_of(listener->vtep) };

	key.group.family = IP_V4;
	if (listener->names_ipv4_groups)
		count_key(core, &key, step);
	key.group.family = IP_V6;
	if (listener->names_ipv6_groups)
		count_key(core, &key, step);
	key.source = address_of(listener->source);
	key.group = address_of(listener->group);
	if (!listener->names_ipv4_groups && !listener->names_ipv6_groups)
		count_key(core, &key, step);
}

void listener_take(struct forwarding *core, const struct bus_change *change)
{
	if (change->after)
		count_listener(core, change->after->remote_listener, 1);
	if (change->before)
		count_listener(core, change->before->remote_listener, -1);
}
