#include "pimd/routing/forwarder.h"
#include "pimd/routing/neighbor.h"
#include "pimd/routing/router.h"

/* Room for the Ethernet and IP headers. */
#define HEADERS_LIMIT 64

struct pim_interface *pim_interface_find(const struct pim_router *router, const char *name,
					 enum ip_family family)
{
	return hash_find(&router->interfaces,
			 &(struct pim_interface_key){ interface_name_of(name), family });
}

bool pim_interface_send_frame(struct pim_interface *interface, struct cursor frame)
{
	const struct pimd_setup *setup = &interface->instance->router->setup;
	Weft__MulticastInjection injection = WEFT__MULTICAST_INJECTION__INIT;
	char *name = interface->key.name.text;

	injection.n_interfaces = 1;
	injection.interfaces = &name;
	injection.frame = (ProtobufCBinaryData){ frame.left, (uint8_t *)frame.at };
	if (interface_vlan(name))
		setup->sent_in_vlan(setup->owner, name, frame);
	if (bus_send(setup->bus, &injection.base))
		return true;
	instance_count_drop(interface->instance, MULTICAST_DROP_SEND_FAILED);
	return false;
}

void pim_interface_send_bytes(struct pim_interface *interface, enum pim_type type,
			      struct cursor message)
{
	uint8_t bytes[HEADERS_LIMIT + PIM_MESSAGE_LIMIT];
	struct writer frame = writer_over(bytes, sizeof(bytes));

	if (interface->role != ROLE_ACTIVE)
		return;
	datagram_encode(&frame, &interface->lan.mac,
			&(struct datagram){ interface->address,
					    pim_all_routers(interface->key.family), IPPROTO_PIM, 1,
					    .payload = message });
	interface->instance->counters.sent[type] +=
		pim_interface_send_frame(interface, cursor_over(bytes, frame.length));
}

void pim_interface_send(struct pim_interface *interface, const struct pim_message *message)
{
	uint8_t bytes[PIM_MESSAGE_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));

	pim_encode(&out, message);
	pim_interface_send_bytes(interface, message->type, cursor_over(bytes, out.length));
}

static void declare(const struct pim_interface *interface, bool exists)
{
	Weft__MulticastInterface__Key key = WEFT__MULTICAST_INTERFACE__KEY__INIT;
	Weft__MulticastInterface object = WEFT__MULTICAST_INTERFACE__INIT;

	key.name = (char *)interface->key.name.text;
	key.ipv6 = interface->key.family == IP_V6;
	object.key = &key;
	object.routes_at_edge = interface->routes_at_edge;
	if (interface->role >= ROLE_PASSIVE)
		(exists ? bus_publish : bus_withdraw)(interface->instance->router->setup.bus,
						      &object.base);
}

void pim_interface_declare(const struct pim_interface *interface)
{
	declare(interface, true);
}

static void refresh_joins(struct timer *timer)
{
	struct pim_interface *interface = CONTAINER_OF(timer, struct pim_interface, join_timer);

	joins_repeat(interface);
	timer_start(timer, random_jitter(&interface->instance->router->dice,
					 SECONDS(interface->config->join_seconds)));
}

static struct pim_interface *add_interface(struct pim_instance *instance, const char *name,
					   enum pim_role role)
{
	struct pim_router *router = instance->router;
	struct pim_interface *interface = NEW(struct pim_interface), *later;

	interface->key = (struct pim_interface_key){ interface_name_of(name), instance->family };
	interface->instance = instance;
	interface->role = role;
	interface->generation = random_next(&router->dice);
	TAILQ_INIT(&interface->neighbors);
	hello_init(interface);
	timer_init(&interface->join_timer, router->setup.clock, refresh_joins);
	lan_init(&interface->lan, &listeners_class, &router->lans, router->setup.clock,
		 instance->family);
	interface->lan.name = interface->key.name;
	if (role != ROLE_ATTACHMENT)
		hash_insert(&router->interfaces, interface);
	declare(interface, true);
	TAILQ_FOREACH(later, &instance->interfaces, link)
		if (interface_name_compare(name, later->key.name.text) < 0)
			break;
	if (later)
		TAILQ_INSERT_BEFORE(later, interface, link);
	else
		TAILQ_INSERT_TAIL(&instance->interfaces, interface, link);
	return interface;
}

struct pim_interface *pim_attachment(struct pim_instance *instance, const char *name)
{
	struct pim_interface *interface;

	TAILQ_FOREACH(interface, &instance->interfaces, link)
		if (interface->role == ROLE_ATTACHMENT &&
		    strcmp(interface->key.name.text, name) == 0)
			return interface;
	return add_interface(instance, name, ROLE_ATTACHMENT);
}

void pim_interface_free(struct pim_interface *interface)
{
	struct pim_instance *instance = interface->instance;

	lan_free(&interface->lan);
	routes_forget_interface(interface);
	joins_forget(&instance->router->joins, interface);
	forwarders_free(interface);
	while (!TAILQ_EMPTY(&interface->neighbors))
		neighbor_remove(TAILQ_FIRST(&interface->neighbors),
				"PIM has stopped on the interface");
	timer_stop(&interface->hello_timer);
	timer_stop(&interface->join_timer);
	declare(interface, false);
	if (interface->role != ROLE_ATTACHMENT)
		hash_remove(&instance->router->interfaces, interface);
	TAILQ_REMOVE(&instance->interfaces, interface, link);
	instance_touch(instance);
	free(interface);
}

void pim_interface_introduce(struct pim_interface *interface)
{
	if (interface->role < ROLE_PASSIVE)
		return;
	election_connected(&interface->lan);
	lan_solicit(&interface->lan, NULL);
	if (interface->role != ROLE_ACTIVE)
		return;
	/* The first is for speed: the unicast routes will soon lead here. It may come too early. */
	hello_send(interface);
	timer_start(&interface->hello_timer, LAN_SETTLING_TIME);
	timer_start_within(&interface->join_timer, SECONDS(1));
}

/* What an interface should be. It has no instance if it should not exist. */
struct plan {
	struct pim_instance *instance;
	const struct routed_port *port;
	const Weft__PimInterfaceConfig *config;
	enum pim_role role;
	struct ip_address address;
};

static struct plan make_plan(struct pim_router *router, const Weft__InterfaceConfig *config,
			     enum ip_family family)
{
	struct interface_name name = interface_name_of(config->name);
	struct plan plan = { .port = hash_find(&router->ports, &name),
			     .config = family == IP_V6 ? config->pim6 : config->pim };

	if (!plan.port || !plan.config || !plan.config->sparse_mode)
		return (struct plan){ 0 };
	plan.role = plan.port->is_loopback ? ROLE_LOOPBACK
		    : plan.config->passive ? ROLE_PASSIVE
					   : ROLE_ACTIVE;
	plan.address = family == IP_V6 && !plan.port->is_loopback
			       ? plan.port->link_local
			       : pim_port_address(router, config->name, family);
	if (plan.address.family)
		plan.instance = instance_find(router, plan.port->vrf.text, family);
	return plan;
}

static void retire(struct pim_interface *interface)
{
	hello_send_goodbye(interface);
	pim_interface_free(interface);
}

static void review_interface(struct pim_router *router, const Weft__InterfaceConfig *config,
			     enum ip_family family)
{
	struct plan plan = make_plan(router, config, family);
	struct pim_interface *interface = pim_interface_find(router, config->name, family);
	bool stays = interface && interface->instance == plan.instance &&
		     interface->role == plan.role && ip_equal(&interface->address, &plan.address);

	if (interface && !stays)
		retire(interface);
	if (!plan.instance)
		return;
	if (!stays)
		interface = add_interface(plan.instance, config->name, plan.role);
	interface->config = plan.config;
	interface->address = plan.address;
	interface->mtu = plan.port->mtu;
	interface->lan.mac = plan.port->mac;
	if (plan.role >= ROLE_PASSIVE)
		listeners_configure(interface, family == IP_V6 ? config->mld : config->igmp);
	neighbors_configure(interface);
	hello_configure(interface);
	if (timer_running(&interface->join_timer))
		timer_start_within(&interface->join_timer, SECONDS(plan.config->join_seconds));
	if (!stays && router->lans.connected)
		pim_interface_introduce(interface);
}

void pim_interfaces_review(struct pim_router *router)
{
	HASH_FOR_EACH(struct pim_interface, interface, &router->interfaces)
		interface->config = NULL;
	for (size_t i = 0; i < router->config->n_interfaces; i++) {
		review_interface(router, router->config->interfaces[i], IP_V4);
		review_interface(router, router->config->interfaces[i], IP_V6);
	}
	HASH_FOR_EACH(struct pim_interface, interface, &router->interfaces)
		if (!interface->config)
			retire(interface);
}
