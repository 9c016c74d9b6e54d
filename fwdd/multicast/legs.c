/*
 * fwdd/multicast/legs.c - the interfaces that route multicast, and the frames to and from pimd.
 */
#include "fwdd/core.h"

uint32_t leg_named(const struct forwarding *core, const char *name, uint32_t *vrf)
{
	const struct link *link = link_named(&core->links, name);
	const struct port *port = port_named(&core->ports, name);

	*vrf = link ? link->vrf->id : DEFAULT_VRF;
	if (name[0] && strcmp(name, core->overlay.interface.text) == 0)
		return LEG_TUNNELS;
	if (link)
		return link->up && link->domain ? leg_of_domain(link->domain) : 0;
	return port && port->routed && port->up ? port->number : 0;
}

uint32_t leg_in_vrf(const struct forwarding *core, const struct vrf *vrf, const char *name)
{
	uint32_t home, leg = leg_named(core, name, &home);

	if (vrf && vrf->id != DEFAULT_VRF && leg == LEG_TUNNELS)
		return vrf->vni ? leg_of_domain(vrf->vni_domain) : 0;
	return vrf && vrf->id == home ? leg : 0;
}

/* The empty name is the switch itself. NULL if the interface has gone. */
static const char *arrival_name(const struct forwarding *core, const struct upcall *upcall)
{
	const struct link *link = link_of_domain(&core->links, upcall->domain);
	const struct port *port = core->ports.by_number[upcall->port];

	if (upcall->domain)
		return link ? link->name.text : NULL;
	return port ? port->name.text : upcall->port ? NULL : "";
}

bool multicast_upcall(struct forwarding *core, const struct upcall *upcall)
{
	Weft__MulticastReport report = WEFT__MULTICAST_REPORT__INIT;
	struct vrf *vrf = vrf_with_id(&core->vrfs, upcall->vrf);

	report.interface = (char *)arrival_name(core, upcall);
	if (vrf && vrf->vni && upcall->domain == vrf->vni_domain) {
		report.interface = core->overlay.interface.text;
		report.vrf = vrf->name.text;
	}
	if (!report.interface)
		return false;
	report.reason = upcall->reason - UPCALL_GROUP_CONTROL;
	report.frame.len = sizeof(*upcall->ethernet) + upcall->payload_size;
	report.frame.data = xcalloc(1, report.frame.len);
	memcpy(mempcpy(report.frame.data, upcall->ethernet, sizeof(*upcall->ethernet)),
	       upcall->payload, upcall->payload_size);

	bool sent = bus_send(core->bus, &report.base);

	free(report.frame.data);
	return sent;
}

void injection_take(struct forwarding *core, const struct bus_change *change)
{
	const Weft__MulticastInjection *injection = change->object->multicast_injection;
	struct frame frame = { .bytes = injection->frame.data, .size = injection->frame.len };

	for (size_t i = 0; core->backend.originate && i < injection->n_interfaces; i++) {
		struct departure departure = { .routed = injection->routed };

		departure.leg = leg_named(core, injection->interfaces[i], &departure.vrf);
		if (injection->vrf[0])
			departure.leg = leg_in_vrf(core, vrf_named(&core->vrfs, injection->vrf),
						   injection->interfaces[i]);
		if (departure.leg)
			core->backend.originate(core->backend.context, &departure, &frame);
	}
}

void leg_take(struct forwarding *core, UNUSED const struct bus_change *change)
{
	core->multicast.legs_changed = true;
}

struct leg_draft {
	const struct forwarding *core;
	struct tables *tables;
};

static void draft_leg(void *context, const struct bus_change *change)
{
	const struct leg_draft *draft = context;
	const Weft__MulticastInterface__Key *name = change->object->multicast_interface->key;
	const struct vrf *tenant = name->vrf[0] ? vrf_named(&draft->core->vrfs, name->vrf) : NULL;
	struct leg_entry entry = {
		.routes_at_edge = change->object->multicast_interface->routes_at_edge != 0
	};
	struct leg_key key = { leg_named(draft->core, name->name, &entry.vrf),
			       name->ipv6 ? IP_V6 : IP_V4 };

	if (name->vrf[0])
		key.leg = leg_in_vrf(draft->core, tenant, name->name);
	if (tenant)
		entry = (struct leg_entry){ tenant->id, .vni = tenant->vni };
	if (key.leg && object_is_sound(change))
		tables_set(draft->tables, TABLE_LEG, &key, &entry);
}

void resolve_legs(struct forwarding *core)
{
	struct leg_draft draft = { core, tables_new(&default_table_profile) };

	bus_visit(core->bus, BUS_KIND(MULTICAST_INTERFACE), draft_leg, &draft);
	draft_tree_legs(core, draft.tables);
	tables_copy(core->tables, draft.tables, TABLE_LEG);
	tables_free(draft.tables);
}

void multicast_settle(struct forwarding *core, bool interfaces_changed)
{
	if (interfaces_changed || core->multicast.awaits_tunnels)
		resolve_mroutes(core);
	core->multicast.awaits_tunnels = false;
	if (interfaces_changed || core->multicast.legs_changed)
		resolve_legs(core);
	if (interfaces_changed || core->multicast.floods_changed)
		declare_flood_groups(core);
	core->multicast.legs_changed = core->multicast.floods_changed = false;
	answer_path_watches(core);
}
