/*
 * pimd/snooping/routers.h - the ports of a VLAN that lead to multicast routers.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "lib/clock.h"
#include "lib/interface.h"

struct snooped_vlan;

/* It exists while it is configured or its timer runs. */
struct router_port {
	RB_ENTRY(router_port) link;
	struct snooped_vlan *vlan;
	struct interface_name port;
	/* A tunnel or a core port. It is only shown: the fabric finds its routers by itself. */
	bool in_fabric;
	bool configured;
	struct timer expiry;
	microseconds since;
};

RB_HEAD(router_ports, router_port);
RB_PROTOTYPE(router_ports, router_port, link, router_port_compare)

/* A longer life that was promised earlier is kept, since a port may lead to several routers. */
void router_ports_hear(struct snooped_vlan *vlan, const char *port, bool in_fabric,
		       microseconds lifetime);
/* Forget what was learnt on this port. */
void router_ports_forget(struct snooped_vlan *vlan, const char *port);
void router_ports_configure(struct snooped_vlan *vlan);
void router_ports_free(struct snooped_vlan *vlan);
