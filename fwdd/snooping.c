/*
 * fwdd/snooping.c - IGMP, MLD and PIM hellos on their way to a daemon, and its frames back.
 */
#include "fwdd/core.h"

static const char *arrival_name(const struct forwarding *core, const struct trap *trap)
{
	const struct port *port = core->ports.by_number[trap->port];

	if (is_tunnel(trap->source))
		return core->overlay.interface.text;
	return port ? port->name.text : NULL;
}

enum trap_outcome snooping_trap(void *context, const struct trap *trap)
{
	struct forwarding *core = context;
	Weft__TrappedFrame trapped = WEFT__TRAPPED_FRAME__INIT;

	trapped.interface = (char *)arrival_name(core, trap);
	if (!trapped.interface || !core->bridge.vlans[trap->domain].traps[trap->ipv6])
		return TRAP_UNWANTED;
	trapped.vlan = trap->domain;
	trapped.from_fabric = !is_port(trap->source);
	trapped.frame.len = sizeof(*trap->ethernet) + trap->payload_size;
	trapped.frame.data = xcalloc(1, trapped.frame.len);
	memcpy(mempcpy(trapped.frame.data, trap->ethernet, sizeof(*trap->ethernet)), trap->payload,
	       trap->payload_size);

	bool sent = bus_send(core->bus, &trapped.base);

	free(trapped.frame.data);
	return sent ? TRAP_TAKEN : TRAP_LOST;
}

void snooping_inject(struct forwarding *core, const Weft__InjectedFrame *injected)
{
	const struct port *except = port_named(&core->ports, injected->except_interface);
	struct audience audience = {
		.edge_ports = ports_set(&core->ports, injected->interfaces, injected->n_interfaces,
					PORT_SWITCHED),
		.beyond = injected->to_fabric,
	};

	if (injected->all_edge_ports)
		VECTOR_FOR_EACH(port, &core->ports.all)
			if (*port != except)
				port_set_add(&audience.edge_ports, (*port)->number);
	if (core->backend.inject)
		core->backend.inject(core->backend.context, injected->vlan, &audience,
				     &(struct frame){ .bytes = injected->frame.data,
						      .size = injected->frame.len });
}
