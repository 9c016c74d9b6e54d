#include "isisd/fabricpath/fabricpath.h"

#include "isisd/fabricpath/port.h"
#include "isisd/fabricpath/wire/frame.h"

static void find_lowest_mac(void *context, const struct bus_change *change)
{
	struct mac_address mac = mac_from_field(change->after->interface->mac);
	struct cursor bytes = cursor_over(&mac, sizeof(mac));
	isis_system_id number = cursor_uint(&bytes, sizeof(mac)), *lowest = context;

	/* An SVI has no device, and may share its MAC with other switches. */
	if (change->object->interface->ifindex && mac_is_unicast(&mac) &&
	    (!*lowest || number < *lowest))
		*lowest = number;
}

static bool is_wanted(const struct isis *isis)
{
	return isis->config && isis->config->features && isis->config->features->fabricpath;
}

/* A system ID is kept once it is chosen, whatever becomes of the port that lent it. */
static void start_if_possible(struct isis *isis)
{
	isis_system_id system = isis->host.memory.system_id;

	if (isis->fabricpath || !is_wanted(isis) || !isis->interfaces_known)
		return;
	if (!system)
		bus_visit(isis->host.bus, BUS_KIND(INTERFACE), find_lowest_mac, &system);
	if (system)
		isis->fabricpath = fabricpath_domain_new(isis, system);
}

void isis_fabricpath_configure(struct isis *isis)
{
	if (!is_wanted(isis))
		isis_fabricpath_stop(isis);
	else if (isis->fabricpath)
		fabricpath_domain_configure(isis->fabricpath);
	else
		start_if_possible(isis);
}

void isis_fabricpath_stop(struct isis *isis)
{
	if (isis->fabricpath)
		fabricpath_domain_free(isis->fabricpath);
	isis->fabricpath = NULL;
}

void isis_fabricpath_interfaces_known(struct isis *isis)
{
	start_if_possible(isis);
}

void isis_fabricpath_note(struct isis *isis, const struct bus_change *change)
{
	bool is_interface = change->object->kind_case == WEFT__OBJECT__KIND_INTERFACE;
	struct fabricpath_domain *domain = isis->fabricpath;

	if (is_interface && !domain)
		start_if_possible(isis);
	else if (is_interface)
		fabricpath_ports_note(domain, change);
	else if (domain && FABRICPATH_INTEREST_KINDS >> change->object->kind_case & 1)
		isis_origin_request(&domain->instance.origins[ISIS_SCOPE_GROUPS]);
}

bool isis_fabricpath_receive(struct isis *isis, uint32_t ifindex, struct cursor bytes)
{
	struct isis_frame frame;

	if (!fabricpath_frame_decode(bytes, &frame))
		return false;
	struct fabricpath_port *port =
		isis->fabricpath ? fabricpath_port_on_device(isis->fabricpath, ifindex) : NULL;

	if (port && mac_equal(&frame.destination, &fabricpath_isis_group))
		isis_circuit_receive(&port->circuit, &frame.source, frame.pdu);
	else if (port)
		port->circuit.counters.drops[ISIS_DROP_OTHER_DESTINATION]++;
	return true;
}

bool isis_fabricpath_has_converged(const struct isis *isis)
{
	return !isis->fabricpath || isis->fabricpath->instance.restart.synchronized;
}
