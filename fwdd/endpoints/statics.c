/*
 * fwdd/endpoints/statics.c - the MACs and addresses that the configuration fixes.
 */
#include "fwdd/endpoints/endpoints.h"

static void declare_mac(struct forwarding *core, const Weft__StaticMacConfig *line)
{
	struct mac_name name = { line->vlan, mac_from_field(line->mac) };
	const struct port *port =
		line->interface ? port_named(&core->ports, line->interface) : NULL;

	if (core->bridge.vlans[name.vlan].configured)
		bridge_fix_mac(&core->bridge, &name,
			       port_bridges(port, name.vlan) ? port->number : 0, line->drop);
}

void statics_review_macs(struct forwarding *core)
{
	struct learnt_mac *learnt, *next;

	TAILQ_FOREACH(learnt, &core->bridge.static_macs, aging_link)
		learnt->stale = true;
	for (size_t i = 0; i < core->config->n_static_macs; i++)
		declare_mac(core, core->config->static_macs[i]);
	TAILQ_FOREACH_SAFE(learnt, &core->bridge.static_macs, aging_link, next)
		if (learnt->stale)
			bridge_release_mac(&core->bridge, learnt);
}

static void declare_addresses(struct endpoints *table, const struct link *link,
			      Weft__GatewayConfig__Neighbor *const *lines, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct binding_key key = { link->domain, ip_from_field(lines[i]->address), 0 };
		struct mac_address mac = mac_from_field(lines[i]->mac);

		if (!link_has_address(link, &key.address))
			binding_set(table, &key, &mac, ORIGIN_STATIC);
	}
}

void statics_review_addresses(struct forwarding *core)
{
	struct endpoints *table = &core->endpoints;
	struct binding *binding;

	TAILQ_FOREACH(binding, &table->fixed, link)
		binding->stale = binding->origin == ORIGIN_STATIC;
	VECTOR_FOR_EACH(link, &core->links.all) {
		const Weft__GatewayConfig *lines = gateway_settings(*link);

		if (!link_routes(*link) || !(*link)->domain)
			continue;
		declare_addresses(table, *link, lines->ipv4_neighbors, lines->n_ipv4_neighbors);
		declare_addresses(table, *link, lines->ipv6_neighbors, lines->n_ipv6_neighbors);
	}
	TAILQ_FOREACH(binding, &table->fixed, link)
		if (binding->stale)
			binding_forget(table, binding);
}
