/*
 * fwdd/contracts/queries.c - the classes that this switch announces, and to whom it sends tags.
 *
 * A host's class comes from the pipeline's own code, so what is announced is what is enforced.
 */
#include "fwdd/contracts/contracts.h"

#include "fwdd/pipeline/classes.h"

uint16_t endpoint_class(const struct forwarding *core, uint32_t domain, uint32_t port,
			const struct ip_address *address)
{
	if (!core->contracts.zones.count || !is_port(port))
		return CLASS_NONE;

	struct packet packet = { .tables = core->tables };

	if (address)
		packet.headers.destination = table_address_from_ip(address);
	return enter_zone(&packet, domain) ? class_at_port(&packet, domain, port, END_DESTINATION)
					   : CLASS_NONE;
}

bool endpoint_is_proxied(const struct forwarding *core, uint32_t domain, uint32_t port,
			 const struct ip_address *address)
{
	const struct link *link = link_of_domain(&core->links, domain);
	const struct zone *zone = link ? zone_of_vrf(core, link->vrf->name.text) : NULL;

	if (!zone || !zone->proxied.count)
		return false;

	uint16_t class = endpoint_class(core, domain, port, address);

	VECTOR_FOR_EACH(proxied, &zone->proxied)
		if (*proxied == class)
			return true;
	return false;
}

/* Whether the link is the zone's, and neither it nor any of its ports is in an EPG. */
static bool leads_outside(const struct zone *zone, uint32_t domain)
{
	bool found = false;

	VECTOR_FOR_EACH(class, &zone->classes) {
		if (class->domain == domain && class->entry.class)
			return false;
		found |= class->domain == domain;
	}
	return found;
}

static uint16_t outside_class_of(const struct zone *zone, const struct ip_prefix *network)
{
	const struct zone_prefix *best = NULL;

	VECTOR_FOR_EACH(each, &zone->prefixes)
		if (each->set == PREFIXES_PLACED && each->prefix.length <= network->length &&
		    prefix_contains(&each->prefix, &network->address) &&
		    (!best || each->prefix.length >= best->prefix.length))
			best = each;
	if (!best || best->domain)
		return CLASS_NONE;
	VECTOR_FOR_EACH(each, &zone->prefixes)
		if (each->set == PREFIXES_PLACED && !each->domain && each->class != best->class &&
		    each->prefix.length > network->length &&
		    prefix_contains(network, &each->prefix.address))
			return CLASS_NONE;
	return best->class;
}

uint16_t route_class(const struct forwarding *core, const struct vrf *vrf,
		     const struct route *route)
{
	const struct zone *zone = vrf->id != DEFAULT_VRF ? zone_of_vrf(core, vrf->name.text) : NULL;
	const path_list *paths = &route->paths->resolution.paths;

	if (!zone || route->values->origin == FROM_PORTS || !paths->count)
		return CLASS_NONE;
	VECTOR_FOR_EACH(path, paths)
		if (!leads_outside(zone, path->domain))
			return CLASS_NONE;
	return outside_class_of(zone, &route->entry->prefix);
}

static void note_presence(void *found, UNUSED const struct bus_change *change)
{
	*(bool *)found = true;
}

bool vtep_takes_tags(const struct forwarding *core, const struct ip_address *vtep)
{
	const Weft__InterfaceConfig *interface = interface_find(core->config, "nve1");
	const Weft__NveConfig *nve = interface ? interface->nve : NULL;
	Weft__GroupPolicyPeer__Key key = WEFT__GROUP_POLICY_PEER__KEY__INIT;
	Weft__GroupPolicyPeer peer = WEFT__GROUP_POLICY_PEER__INIT;
	bool found = nve && nve->host_reachability_coop;

	for (size_t i = 0; nve && i < nve->n_group_policy_peers; i++) {
		struct ip_address address = ip_from_field(nve->group_policy_peers[i]);

		found |= ip_equal(&address, vtep);
	}
	key.vtep = ip_to_field(vtep);
	peer.key = &key;
	if (!found)
		bus_visit_key(core->bus, &peer.base, note_presence, &found);
	return found;
}
