#include "pimd/routing/router.h"

#include "pimd/routing/decide.h"
#include "pimd/routing/neighbor.h"
#include "pimd/routing/policy.h"

/* A neighbour may take 5 s to answer our first hello, and 2.5 s more to repeat its joins. */
#define RESUMPTION_TIME SECONDS(8)
#define OVERLAY_KINDS	(BUS_KIND(LOCAL_VNI) | BUS_KIND(MVPN_ROUTE))

static void forget_port(struct pim_router *router, struct routed_port *port)
{
	hash_remove(&router->ports, port);
	VECTOR_FREE(&port->addresses);
	free(port);
}

static void add_addresses(struct routed_port *port, Weft__Prefix *const *fields, size_t count)
{
	for (size_t i = 0; i < count; i++)
		VECTOR_APPEND(&port->addresses, prefix_from_field(fields[i]));
}

static void port_changed(struct pim_router *router, const struct bus_change *change)
{
	const Weft__Interface *object = change->object->interface;
	struct interface_name name = interface_name_of(object->key->name);
	struct routed_port *port = hash_find(&router->ports, &name);

	router->ports_changed |= port || object->routed;
	pim_router_schedule(router);
	if (port)
		forget_port(router, port);
	if (!change->after || !object->up || !object->routed)
		return;
	port = NEW(struct routed_port);
	*port = (struct routed_port){ .name = name,
				      .vrf = vrf_name(object->vrf),
				      .mac = mac_from_field(object->mac),
				      .mtu = object->mtu,
				      .is_loopback = object->loopback,
				      .is_unnumbered = object->unnumbered,
				      .link_local = ip_from_field(object->link_local) };
	add_addresses(port, object->addresses, object->n_addresses);
	add_addresses(port, object->ipv6_addresses, object->n_ipv6_addresses);
	hash_insert(&router->ports, port);
}

struct ip_address pim_port_address(const struct pim_router *router, const char *name,
				   enum ip_family family)
{
	struct interface_name key = interface_name_of(name);
	const struct routed_port *port = hash_find(&router->ports, &key);

	if (port)
		VECTOR_FOR_EACH(prefix, &port->addresses)
			if (prefix->address.family == family)
				return prefix->address;
	return (struct ip_address){ 0 };
}

static void changed(void *context, const struct bus_change *change)
{
	const Weft__Object *object = change->object;

	if (object->kind_case == WEFT__OBJECT__KIND_MULTICAST_REPORT)
		pim_receive_report(context, object->multicast_report);
	else if (object->kind_case == WEFT__OBJECT__KIND_REVERSE_PATH)
		rpf_follow(context, change);
	else if (object->kind_case == WEFT__OBJECT__KIND_MULTICAST_INTEREST)
		interests_follow(context, change);
	else if (OVERLAY_KINDS >> object->kind_case & 1)
		overlay_follow(context, change);
	else if (object->kind_case == WEFT__OBJECT__KIND_INTERFACE)
		port_changed(context, change);
	else if (change->after)
		neighbors_follow_bfd(context, object->bfd_state);
}

static void resumption_ended(struct timer *timer)
{
	struct pim_router *router = CONTAINER_OF(timer, struct pim_router, resumption);

	router->resuming = false;
	routes_decide(router);
	pim_router_schedule(router);
	router->setup.converged(router->setup.owner);
}

/* Whichever of us has just started, messages have gone unheard. */
static void synchronized(void *context, const char *peer UNUSED)
{
	struct pim_router *router = context;

	router->lans.connected = true;
	HASH_FOR_EACH(struct pim_interface, interface, &router->interfaces)
		pim_interface_introduce(interface);
	if (router->resuming)
		timer_start(&router->resumption, RESUMPTION_TIME);
}

static void review_ports(struct pim_router *router)
{
	struct pim_instance *instance;

	router->ports_changed = false;
	RB_FOREACH(instance, pim_instances, &router->instances)
		instance_forget_addresses(instance);
	HASH_FOR_EACH(struct routed_port, port, &router->ports)
		VECTOR_FOR_EACH(prefix, &port->addresses)
			if (!port->is_unnumbered &&
			    (instance =
				     instance_find(router, port->vrf.text, prefix->address.family)))
				VECTOR_APPEND(&instance->addresses,
					      (struct own_address){ *prefix, port->name });
	pim_interfaces_review(router);
	overlays_review(router);
}

static void settle(struct timer *timer)
{
	struct pim_router *router = CONTAINER_OF(timer, struct pim_router, settling);
	struct pim_instance *instance;

	if (!router->config)
		return;
	if (router->ports_changed) {
		review_ports(router);
		router->observer.addresses_changed(router->observer.context);
	}
	if (router->overlays_changed)
		overlays_review(router);
	if (router->underlay_changed)
		underlay_review(router);
	RB_FOREACH(instance, pim_instances, &router->instances)
		instance_settle(instance);
	routes_decide(router);
	joins_flush(router);
}

void pim_router_schedule(struct pim_router *router)
{
	timer_start_within(&router->settling, 0);
}

struct pim_router *pim_router_new(const struct pimd_setup *setup)
{
	struct pim_router *router = NEW(struct pim_router);
	uint64_t kinds = BUS_KIND(INTERFACE) | BUS_KIND(BFD_STATE) | BUS_KIND(REVERSE_PATH) |
			 BUS_KIND(MULTICAST_INTEREST) | BUS_KIND(MULTICAST_REPORT) | OVERLAY_KINDS;

	router->setup = *setup;
	router->dice.state = setup->seed;
	router->ports = HASH_TABLE(struct routed_port, node, name);
	router->interfaces = HASH_TABLE(struct pim_interface, node, key);
	TAILQ_INIT(&router->dirty);
	data_trees_init(router);
	timer_init(&router->settling, setup->clock, settle);
	timer_init(&router->resumption, setup->clock, resumption_ended);
	joins_init(&router->joins, setup->clock);
	flows_checkpoint_init(router);
	bus_subscribe(setup->bus, (struct bus_subscriber){ kinds, changed, synchronized, router });
	return router;
}

void pim_router_configure(struct pim_router *router, const Weft__Config *config)
{
	bool is_first = !router->config;

	router->config = config;
	policy_free(router->policy);
	router->policy = policy_new(config, multicast_clauses);
	instances_configure(router);
	review_ports(router);
	pim_router_schedule(router);
	if (!is_first)
		return;
	flows_checkpoint_restore(router);
	router->resuming = router->setup.host.restarted && !RB_EMPTY(&router->instances);
	if (!router->resuming)
		router->setup.converged(router->setup.owner);
}

void pim_router_leave(struct pim_router *router)
{
	HASH_FOR_EACH(struct pim_interface, interface, &router->interfaces)
		hello_send_goodbye(interface);
}

void pim_router_free(struct pim_router *router)
{
	while (!RB_EMPTY(&router->instances))
		instance_free(RB_ROOT(&router->instances));
	HASH_FOR_EACH(struct routed_port, port, &router->ports)
		forget_port(router, port);
	hash_clear(&router->ports);
	hash_clear(&router->interfaces);
	hash_clear(&router->data_groups);
	joins_free(&router->joins);
	policy_free(router->policy);
	text_free(&router->inherited);
	timer_stop(&router->settling);
	timer_stop(&router->resumption);
	timer_stop(&router->saving);
	free(router);
}
