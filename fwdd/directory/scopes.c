/*
 * fwdd/directory/scopes.c - which VLANs and VRFs find their endpoints through the oracles.
 */
#include "fwdd/directory/directory.h"
#include "fwdd/endpoints/endpoints.h"

static uint32_t proxy_tunnel(const struct forwarding *core)
{
	const struct tunnel *tunnel = hash_find(&core->overlay.tunnels, &core->directory.address);

	return tunnel ? tunnel->destination : 0;
}

/* Only behind an anycast gateway is a host's own leaf sure to learn its addresses. */
static struct scope_entry scope_of(const struct forwarding *core, uint16_t vlan,
				   const Weft__NveConfig__Member *member)
{
	const struct link *link = routing_link(core, vlan);
	struct scope_entry scope = { .vni = member->vni, .proxy = proxy_tunnel(core) };

	if (link && link->config->anycast_gateway)
		scope.address_vni = link->vrf->vni;
	if (scope.proxy && !member->floods_unknown_unicast && !member->suppress_unknown_unicast)
		scope.flags |= SCOPE_PROXIES_UNKNOWN;
	if (scope.proxy && scope.address_vni && !member->floods_arp)
		scope.flags |= SCOPE_DIRECTS_QUESTIONS;
	return scope;
}

static void draft_scopes(const struct forwarding *core, struct tables *draft)
{
	const Weft__NveConfig *nve = coop_tunnel_endpoint(core->config);

	for (size_t i = 0; i < nve->n_members; i++) {
		uint32_t vlan = directory_vlan(core, nve->members[i]->vni);
		struct scope_entry scope = scope_of(core, vlan, nve->members[i]);

		if (vlan)
			tables_set(draft, TABLE_SCOPE, &vlan, &scope);
	}
	TENANTS_FOR_EACH(vrf, &core->vrfs) {
		if (vrf->vni)
			tables_set(draft, TABLE_SCOPE, &(uint32_t){ DOMAIN_LIMIT + vrf->id },
				   &(struct scope_entry){ vrf->vni, vrf->vni,
							  .proxy = proxy_tunnel(core) });
	}
}

/* What a VLAN reports, and where it floods, follow its scope. */
static void mark_if_changed(struct forwarding *core, const struct tables *draft, uint32_t vlan)
{
	const struct scope_entry *old = tables_find(core->tables, TABLE_SCOPE, &vlan);
	const struct scope_entry *new = tables_find(draft, TABLE_SCOPE, &vlan);
	struct learnt_mac *learnt;

	if (old == new || (old && new &&memcmp(old, new, sizeof(*old)) == 0))
		return;
	RB_FOREACH(learnt, learnt_macs, &core->bridge.vlans[vlan].macs)
		bridge_mark_mac(&core->bridge, vlan, &learnt->mac);
	bridge_mark_floods(&core->bridge, vlan);
}

void resolve_scopes(struct forwarding *core)
{
	if (!is_coop_leaf(core) && tables_usage(core->tables, TABLE_SCOPE).used == 0)
		return;

	struct tables *draft = tables_new(&default_table_profile);

	if (is_coop_leaf(core))
		draft_scopes(core, draft);
	for (uint32_t vlan = 1; vlan < VLAN_LIMIT; vlan++)
		mark_if_changed(core, draft, vlan);
	tables_copy(core->tables, draft, TABLE_SCOPE);
	tables_free(draft);
}
