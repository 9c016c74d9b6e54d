/*
 * fwdd/resolve/settle.c - the order in which everything is derived.
 *
 * A step reads only what earlier steps have made, so one pass is enough. What repairs a failure
 * comes first, and an entry is written before those that refer to it and removed after them.
 */
#include "fwdd/resolve/resolve.h"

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
	resolve_ports(core);
	/* After the port table, so that a device is cut off from Linux before it comes up. */
	ports_plan(&core->ports, core->kernel);
	routes_from_ports(&core->rib, &core->ports, core->kernel);
	return rebound;
}

static void settle_underlay(struct forwarding *core, unsigned int changes)
{
	if (changes & (CHANGED_CONFIG | CHANGED_BFD))
		routes_from_config(&core->rib, core->config, core->bus);
	if (changes & CHANGED_REDISTRIBUTION)
		RIB_FOR_EACH(entry, &core->rib)
	rib_mark_dirty(&core->rib, entry);
	resolve_path_sets(core, changes & (CHANGED_DEVICES | CHANGED_NEIGHBORS));
	resolve_routes(core);
}

static void settle_overlay(struct forwarding *core, unsigned int changes, bool underlay_changed)
{
	if (changes & (CHANGED_DEVICES | CHANGED_FABRIC))
		resolve_fabricpath(core);
	if (changes & CHANGED_DEVICES) {
		resolve_vlans(core);
		resolve_vnis(core, changes & CHANGED_CONFIG);
		forget_unreachable_macs(core);
	}
	if (underlay_changed || core->overlay.tunnels_changed)
		resolve_tunnels(core);
	resolve_peers(core);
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
	bool underlay_changed = (changes & ~CHANGED_FABRIC) || core->rib.dirty.count > 0;

	if (!core->config)
		return;
	core->changes = 0;
	timer_stop(&core->settle_timer);

	if (changes & CHANGED_DEVICES)
		rebound = settle_ports(core, changes);
	if (underlay_changed)
		settle_underlay(core, changes);
	settle_overlay(core, changes, underlay_changed);
	if (changes & CHANGED_DEVICES)
		review_fabric_ports(core, rebound);
	if (underlay_changed) {
		kernel_copy_update(core);
		answer_watches(core);
		answer_redistribution(core);
		rib_mark_clean(&core->rib);
	}

	if (underlay_changed || core->overlay.tunnels_changed) {
		remove_unused_tunnels(core);
		remove_unused_destinations(core);
	}
	remove_retired_ports(core);
	learning_review(core);
	report_overflow(core);
}
