/*
 * fwdd/resolve/fabric_ports.c - which FabricPath VLANs have an edge here, and whether the core
 * ports can carry that edge's largest frames.
 */
#include "fwdd/resolve/resolve.h"

#include <net/ethernet.h>

#include "lib/fault.h"

static uint32_t expected_mtu(const struct port *port, bool replanned)
{
	return (replanned ? port_planned_mtu(port) : 0) ?: port->mtu;
}

/* The largest MTU among the VLAN's edge ports that forward, or 0 if none does. */
static uint32_t edge_mtu(const struct forwarding *core, uint16_t vlan, bool replanned)
{
	uint32_t mtu = 0;

	VECTOR_FOR_EACH(port, &core->ports.all)
		if (port_bridges(*port, vlan))
			mtu = MAX(mtu, expected_mtu(*port, replanned));
	return mtu;
}

static void report_mtu(struct forwarding *core, const struct port *port, uint32_t mtu,
		       uint32_t tenant_mtu)
{
	uint32_t needed = tenant_mtu + FABRIC_OVERHEAD;

	if (!port->core || !port->device || mtu >= needed)
		fault_clear(core->bus, "core-mtu", port->name.text);
	else
		fault_raise(core->bus, "core-mtu", port->name.text,
			    "Packets of %u bytes need an MTU of %u here, but the device %s %u",
			    tenant_mtu, needed,
			    mtu == port->largest_mtu ? "allows only" : "is set to", mtu);
}

void review_fabric_ports(struct forwarding *core, bool replanned)
{
	Weft__ActiveVlan__Key key = WEFT__ACTIVE_VLAN__KEY__INIT;
	Weft__ActiveVlan active = WEFT__ACTIVE_VLAN__INIT;
	uint32_t largest_mtu = ETHERMTU;

	active.key = &key;
	bus_begin_refresh(core->bus, BUS_KIND(ACTIVE_VLAN));
	for (size_t i = 0; i < core->config->n_vlans; i++) {
		const Weft__VlanConfig *vlan = core->config->vlans[i];

		if (!is_fabric_vlan(vlan))
			continue;
		uint32_t mtu = edge_mtu(core, vlan->id, replanned);

		key.vlan = vlan->id;
		/* An SVI must hear ARP requests, even on a switch that has no hosts. */
		if (mtu || link_of_domain(&core->links, vlan->id))
			bus_publish(core->bus, &active.base);
		largest_mtu = MAX(largest_mtu, mtu);
	}
	bus_end_refresh(core->bus, BUS_KIND(ACTIVE_VLAN));
	VECTOR_FOR_EACH(port, &core->ports.all)
		report_mtu(core, *port, expected_mtu(*port, replanned), largest_mtu);
}
