#include "fwdd/directory/directory.h"

#include "fwdd/endpoints/endpoints.h"
#include "fwdd/pipeline/packet.h"

void directory_init(struct forwarding *core)
{
	cache_init(core);
}

void directory_free(struct forwarding *core)
{
	cache_clear(core);
	timer_stop(&core->directory.aging_timer);
}

/* A leaf keeps a tunnel to the proxy. */
static void hold_proxy(struct forwarding *core, int step)
{
	if (is_coop_leaf(core) && core->directory.address.family != IP_NONE)
		overlay_count_hop(&core->overlay, &core->directory.address, step);
}

void directory_configure(struct forwarding *core)
{
	struct directory *directory = &core->directory;
	const Weft__CoopConfig *config = core->config->coop;

	hold_proxy(core, -1);
	directory->role = coop_identity_of(core->config).role;
	directory->config = config;
	directory->address =
		config ? ip_from_field(config->proxy_address) : (struct ip_address){ 0 };
	hold_proxy(core, 1);
	cache_review(core);
}

size_t directory_local_limit(const struct forwarding *core, size_t limit)
{
	return is_coop_leaf(core) ? MIN(limit, core->directory.config->local_limit) : limit;
}

const char *directory_check_vtep(const Weft__Object *object)
{
	struct ip_address vtep = ip_from_field(object->fabric_vtep->key->address);

	return ip_is_unicast(&vtep) ? NULL : "the VTEP is missing or is not unicast";
}

void directory_take_vtep(struct forwarding *core, const struct bus_change *change)
{
	struct ip_address vtep = ip_from_field(change->object->fabric_vtep->key->address);

	overlay_set_in_fabric(&core->overlay, &vtep, change->after);
	for (uint16_t vlan = 0; vlan < VLAN_LIMIT; vlan++)
		if (core->bridge.vlans[vlan].vni)
			bridge_mark_floods(&core->bridge, vlan);
}

/* Every leaf has the anycast MAC, and another's speaks with it for proxy ARP. */
static bool is_from_gateway(const struct forwarding *core, const struct origin *origin)
{
	const struct link *link = routing_link(core, origin->domain);

	return link && mac_equal(&link->mac, &origin->ethernet.source);
}

bool directory_upcall(struct forwarding *core, const struct upcall *upcall)
{
	const struct packet *packet = upcall->packet;

	if (packet->directory.is_proxy)
		proxy_glean(core, &packet->directory.news);
	else if (is_coop_leaf(core) && !is_from_gateway(core, &packet->origin))
		cache_hear(
			core, &packet->directory.news,
			&(struct directory_entry){ packet->tunnel.vtep,
						   .class = class_taught(&packet->origin.group) });
	return true;
}
