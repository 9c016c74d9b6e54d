/*
 * fwdd/resolve/settle.c - the order in which everything is derived.
 *
 * A step reads only what earlier steps have made, so one pass is enough. What repairs a failure
 * comes first, and an entry is written before those that refer to it and removed after them.
 */
#include "fwdd/resolve/resolve.h"

#include "fwdd/contracts/contracts.h"
#include "fwdd/directory/directory.h"
#include "fwdd/gateway/gateway.h"
#include "fwdd/stack.h"
#include "fwdd/state/routes.h"
#include "lib/fault.h"

/* True if a port may have a new device or a new configuration. */
static bool settle_ports(struct forwarding *core, unsigned int changes)
{
	bool rebound = ports_bind(&core->ports, core->kernel) || changes & CHANGED_CONFIG;

	if (rebound) {
		forwarding_kernel_routes_changed(core);
		resolve_groups(core);
	}
	links_bind(&core->links, &core->ports, core->config);
	if (rebound)
		contracts_cover(core);
	resolve_ports(core);
	/* After the port table, so that a device is cut off from Linux before it comes up. */
	ports_plan(&core->ports, core->kernel);
	HASH_FOR_EACH(struct vrf, vrf, &core->vrfs.by_name)
		routes_from_interfaces(vrf, &core->ports, core->kernel);
	return rebound;
}

static void settle_routes(struct forwarding *core, struct vrf *vrf, bool all)
{
	if (vrf->redistribution_changed)
		RIB_FOR_EACH(entry, &vrf->rib)
			rib_mark_dirty(&vrf->rib, entry);
	resolve_path_sets(core, vrf, all);
	resolve_routes(core, vrf);
}

static void answer_protocols(struct forwarding *core, struct vrf *vrf)
{
	answer_watches(core, vrf);
	answer_redistribution(core, vrf);
	core->multicast.routes_changed = true;
	rib_mark_clean(&vrf->rib);
	vrf->watches_changed = vrf->redistribution_changed = false;
}

static void settle_underlay(struct forwarding *core, unsigned int changes)
{
	if (changes & (CHANGED_CONFIG | CHANGED_BFD))
		routes_from_config(core->rib, core->config, core->bus);
	settle_routes(core, core->vrfs.underlay, changes & (CHANGED_DEVICES | CHANGED_NEIGHBORS));
}

/* True if tenants' next hops may lead elsewhere now. */
static bool settle_tunnels(struct forwarding *core, bool underlay_changed)
{
	TENANTS_FOR_EACH(vrf, &core->vrfs) {
		if (vrf_is_dirty(vrf))
			hold_tunnels(core, vrf);
	}
	return (underlay_changed || core->overlay.tunnels_changed) && resolve_tunnels(core);
}

static void settle_tenant(struct forwarding *core, struct vrf *vrf, unsigned int changes)
{
	if (changes & CHANGED_CONFIG)
		routes_from_vrf_config(vrf);
	settle_routes(core, vrf, changes & (CHANGED_DEVICES | CHANGED_REACH));
	answer_protocols(core, vrf);
	remove_unused_destinations(core, vrf);
	vrf_free_if_unused(&core->vrfs, vrf);
}

static void settle_tenants(struct forwarding *core, unsigned int changes)
{
	TENANTS_FOR_EACH(vrf, &core->vrfs) {
		if (changes & (CHANGED_DEVICES | CHANGED_REACH) || vrf_is_dirty(vrf))
			settle_tenant(core, vrf, changes);
	}
}

static void settle_overlay(struct forwarding *core, unsigned int changes, bool underlay_changed)
{
	if (changes & (CHANGED_DEVICES | CHANGED_FABRIC))
		resolve_fabricpath(core);
	if (changes & CHANGED_DEVICES) {
		resolve_vlans(core);
		resolve_links(core);
		resolve_edge_tunnels(core);
		withdraw_l3_vnis(core);
		resolve_vnis(core, changes & (CHANGED_CONFIG | CHANGED_LINKS));
		resolve_l3_vnis(core);
		contracts_uncover(core);
		endpoints_review(core, changes & CHANGED_CONFIG);
		advertisers_review(core);
	}
	if (settle_tunnels(core, underlay_changed))
		changes |= CHANGED_REACH;
	if (changes & CHANGED_DEVICES)
		resolve_scopes(core);
	settle_tenants(core, changes);
	resolve_peers(core);
	if (changes & CHANGED_DEVICES)
		forget_unreachable_macs(core);
	resolve_trees(core, underlay_changed || core->overlay.tunnels_changed);
	resolve_floods(core);
	resolve_macs(core);
}

static void report_overflow(struct forwarding *core)
{
	for (enum table_id table = 0; table < TABLE_COUNT; table++) {
		struct table_usage usage = tables_usage(core->tables, table);

		if (core->overflowing[table] == (usage.overflow > 0))
			continue;
		core->overflowing[table] = usage.overflow > 0;
		if (usage.overflow > 0)
			fault_raise(core->bus, "table-full", usage.name,
				    "The table holds %zu entries; the rest take the software path",
				    usage.used);
		else
			fault_clear(core->bus, "table-full", usage.name);
	}
}

void settle(struct forwarding *core)
{
	unsigned int changes = core->changes;
	bool rebound = false;
	bool underlay_changed = (changes & ~CHANGED_FABRIC) || vrf_is_dirty(core->vrfs.underlay);

	if (!core->config)
		return;
	core->changes = 0;
	timer_stop(&core->settle_timer);

	if (changes & CHANGED_DEVICES) {
		proxy_choose_address(core);
		rebound = settle_ports(core, changes);
	}
	if (changes & CHANGED_DEVICES && withdraw_changed_links(core))
		changes |= CHANGED_LINKS;
	if (underlay_changed)
		settle_underlay(core, changes);
	settle_overlay(core, changes, underlay_changed);
	if (changes & CHANGED_DEVICES) {
		review_fabric_ports(core, rebound);
		stacks_review(core);
	}
	if (underlay_changed) {
		kernel_copy_update(core);
		answer_protocols(core, core->vrfs.underlay);
	}

	if (underlay_changed || core->overlay.tunnels_changed) {
		remove_unused_tunnels(core);
		remove_unused_destinations(core, core->vrfs.underlay);
		remove_unused_neighbors(core);
	}
	multicast_settle(core, changes & CHANGED_DEVICES);
	links_free_retired(&core->links);
	remove_retired_ports(core);
	learning_review(core);
	report_overflow(core);
}
