#include "pimd/snooping/instance.h"

/* PIM can ask for ever, but its hellos still come. */
#define LONGEST_LIFETIME SECONDS(3 * 24 * 3600)

static int router_port_compare(const struct router_port *left, const struct router_port *right)
{
	return interface_name_compare(left->port.text, right->port.text);
}

RB_GENERATE(router_ports, router_port, link, router_port_compare)

static struct router_port *find_router(struct snooped_vlan *vlan, const char *port)
{
	return RB_FIND(router_ports, &vlan->routers,
		       &(struct router_port){ .port = interface_name_of(port) });
}

static void free_router(struct router_port *router)
{
	timer_stop(&router->expiry);
	RB_REMOVE(router_ports, &router->vlan->routers, router);
	free(router);
}

static void remove_if_unused(struct router_port *router)
{
	struct snooped_vlan *vlan = router->vlan;

	if (router->configured || timer_running(&router->expiry))
		return;
	free_router(router);
	snooped_vlan_publish(vlan);
	snooping_checkpoint_changed(vlan->snooping);
}

static void expired(struct timer *timer)
{
	remove_if_unused(CONTAINER_OF(timer, struct router_port, expiry));
}

static struct router_port *need_router(struct snooped_vlan *vlan, const char *port, bool in_fabric)
{
	struct router_port *router = find_router(vlan, port);

	if (router)
		return router;
	router = NEW(struct router_port);
	router->vlan = vlan;
	router->port = interface_name_of(port);
	router->in_fabric = in_fabric;
	router->since = clock_now(vlan->snooping->setup.clock);
	timer_init(&router->expiry, vlan->snooping->setup.clock, expired);
	RB_INSERT(router_ports, &vlan->routers, router);
	snooped_vlan_publish(vlan);
	snooping_checkpoint_changed(vlan->snooping);
	return router;
}

void router_ports_hear(struct snooped_vlan *vlan, const char *port, bool in_fabric,
		       microseconds lifetime)
{
	if (lifetime == 0)
		return;
	struct timer *expiry = &need_router(vlan, port, in_fabric)->expiry;

	timer_start(expiry, MAX(timer_remaining(expiry), MIN(lifetime, LONGEST_LIFETIME)));
}

void router_ports_forget(struct snooped_vlan *vlan, const char *port)
{
	struct router_port *router = find_router(vlan, port);

	if (!router)
		return;
	timer_stop(&router->expiry);
	remove_if_unused(router);
}

void router_ports_configure(struct snooped_vlan *vlan)
{
	struct router_port *router, *next;

	RB_FOREACH(router, router_ports, &vlan->routers)
		router->configured = false;
	for (size_t i = 0; i < vlan->lan.config->n_router_interfaces; i++) {
		const char *port = vlan->lan.config->router_interfaces[i];

		if (interface_bridges(interface_find(vlan->snooping->config, port), vlan->id))
			need_router(vlan, port, false)->configured = true;
	}
	RB_FOREACH_SAFE(router, router_ports, &vlan->routers, next)
		remove_if_unused(router);
}

void router_ports_free(struct snooped_vlan *vlan)
{
	while (!RB_EMPTY(&vlan->routers))
		free_router(RB_ROOT(&vlan->routers));
}
