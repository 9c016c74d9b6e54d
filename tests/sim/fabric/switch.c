#include "tests/sim/fabric/switch.h"

#include <stdio.h>

#include "config/config.h"
#include "lib/interface.h"
#include "tests/sim/bgp/transport.h"
#include "tests/support/test.h"

static struct sim_port *port_of_device(const struct sim_switch *self, uint32_t index)
{
	VECTOR_FOR_EACH(port, &self->ports)
		if ((*port)->device->index == index)
			return *port;
	return NULL;
}

/* fwdd's number for a port, or 0 if it has not taken the device. */
static uint32_t table_port_of(const struct sim_port *port)
{
	size_t unseen = tables_usage(port->owner->tables, TABLE_PORT).used;

	for (uint32_t number = 1; unseen > 0; number++) {
		const struct port_entry *entry =
			tables_find(port->owner->tables, TABLE_PORT, &number);

		if (entry && entry->ifindex == port->device->index)
			return number;
		unseen -= entry != NULL;
	}
	return 0;
}

static bool transmit(const struct sim_switch *self, uint32_t index, const void *bytes, size_t size)
{
	const struct sim_port *port = port_of_device(self, index);

	if (!port || !port->device->running)
		return false;
	wire_send(port->tap, bytes, size);
	return true;
}

static void send_forwarded(void *context, uint32_t number, const struct frame *frame)
{
	const struct sim_switch *self = context;
	const struct port_entry *entry = tables_find(self->tables, TABLE_PORT, &number);

	transmit(self, entry->ifindex, frame->bytes, frame->size);
}

static void inject(void *context, uint32_t domain, const struct audience *audience,
		   const struct frame *frame)
{
	const struct sim_switch *self = context;

	software_inject(self->path, domain, audience, frame);
}

static bool send_isis(void *context, uint32_t index, struct cursor frame)
{
	const struct sim_switch *self = context;

	/* A daemon that is being killed has lost its bus, and says no goodbye. */
	return self->isisd.pair && transmit(self, index, frame.at, frame.left);
}

static void receive(void *context, const uint8_t *bytes, size_t size)
{
	const struct sim_port *port = context;
	const struct sim_switch *self = port->owner;
	const struct frame frame = { .bytes = bytes, .size = size };

	if (!port->device->running || !self->path)
		return;
	if (software_receive(self->path, table_port_of(port), &frame) && self->isis)
		isis_receive(self->isis, port->device->index, cursor_over(bytes, size));
}

static bool find_neighbor(void *context, const struct path *path, struct mac_address *mac)
{
	const struct sim_port *port = port_of_device(context, path->device);
	const struct device *other = port && port->far_end ? port->far_end->device : NULL;

	if (!other || port->wire->cut || !fake_device_has_address(other, &path->address))
		return false;
	*mac = other->mac;
	return true;
}

static void originate(void *context, const struct departure *departure, const struct frame *frame)
{
	const struct sim_switch *self = context;

	software_originate(self->path, departure, frame);
}

static bool grow_on_heap(struct lasting_memory *memory, size_t size)
{
	memory->bytes = xreallocarray(memory->bytes, size, 1);
	memset((char *)memory->bytes + memory->size, 0, size - memory->size);
	memory->size = size;
	return true;
}

static void start_fwdd(struct sim_switch *self, bool restarted)
{
	struct clock *clock = self->network->clock;

	self->hub = bus_new(clock, "fwdd");
	self->tables = tables_new(&default_table_profile);
	self->forwarding = forwarding_new(&(struct forwarding_setup){
		.clock = clock,
		.bus = self->hub,
		.kernel = &self->kernel->kernel,
		.tables = self->tables,
		.endpoint_memory = &self->endpoint_memory,
		.restarted = restarted,
		.backend = { .inject = inject, .originate = originate, .context = self } });

	struct pipeline_events events = forwarding_events(self->forwarding);

	self->path = software_new(self->tables, clock, &events,
				  &(struct software_output){ send_forwarded, self });
	fake_kernel_report_to(self->kernel, self->forwarding);
}

struct sim_switch *sim_switch_new(struct tcp_network *network, uint16_t number)
{
	struct sim_switch *self = NEW(struct sim_switch);

	self->network = network;
	self->number = number;
	self->kernel = fake_kernel_new(network->clock);
	self->kernel->find_neighbor = find_neighbor;
	self->kernel->context = self;
	self->endpoint_memory.grow = grow_on_heap;
	start_fwdd(self, false);
	return self;
}

struct sim_port *sim_switch_add_port(struct sim_switch *self, unsigned int number,
				     struct wire *wire)
{
	struct sim_port *port = NEW(struct sim_port);
	struct mac_address mac = { { 0x02, 0xfa, self->number >> 8, self->number & 0xff, 0,
				     number } };
	char name[IFNAMSIZ];

	snprintf(name, sizeof(name), "eth%u", number);
	port->owner = self;
	port->device = fake_kernel_add_device(self->kernel, name, mac);
	port->wire = wire;
	port->tap = wire_attach(wire, receive, port);
	VECTOR_APPEND(&self->ports, port);
	return port;
}

static void start_isisd(struct sim_switch *self, bool restarted)
{
	struct clock *clock = self->network->clock;

	self->isisd.bus = bus_new(clock, "isisd");
	self->isis = isis_new(&(struct isis_host){ .clock = clock,
						   .bus = self->isisd.bus,
						   .seed = random_next(&self->network->dice),
						   .restarted = restarted,
						   .send = send_isis,
						   .context = self });
	isis_configure(self->isis, self->config);
	self->isisd.pair = bus_pair_new(clock, self->hub, self->isisd.bus);
}

static void start_bgpd(struct sim_switch *self, bool restarted)
{
	struct clock *clock = self->network->clock;
	const Weft__InterfaceConfig *loopback = interface_find(self->config, "loopback0");
	struct ip_address address =
		prefix_from_field(loopback->n_ipv6_addresses && !loopback->ip_address
					  ? loopback->ipv6_addresses[0]
					  : loopback->ip_address)
			.address;

	if (!self->bgp_host)
		self->bgp_host = tcp_host_new(self->network, &address);
	self->bgpd.bus = bus_new(clock, "bgpd");
	self->bgp = bgp_start_on_host(self->bgp_host, self->bgpd.bus,
				      random_next(&self->network->dice));
	if (restarted)
		bgp_note_restart(self->bgp);
	bgp_configure(self->bgp, self->config);
	self->bgpd.pair = bus_pair_new(clock, self->hub, self->bgpd.bus);
}

static void kill_isisd(struct sim_switch *self)
{
	bus_pair_free(self->isisd.pair);
	self->isisd.pair = NULL;
	isis_free(self->isis);
	bus_free(self->isisd.bus);
}

static void kill_bgpd(struct sim_switch *self)
{
	bus_pair_free(self->bgpd.pair);
	bgp_crash_on_host(self->bgp_host, self->bgp);
	bus_free(self->bgpd.bus);
}

static void free_fwdd(struct sim_switch *self)
{
	software_free(self->path);
	forwarding_free(self->forwarding);
	tables_free(self->tables);
	bus_free(self->hub);
	self->path = NULL;
	self->forwarding = NULL;
	self->tables = NULL;
	self->hub = NULL;
}

/* Those that run lose their links to the hub, and get new ones if there is a hub. */
static void relink_daemons(struct sim_switch *self, struct bus *hub)
{
	struct sim_daemon *daemons[] = { &self->isisd, &self->bgpd, &self->pimd, &self->coopd };

	for (size_t i = 0; i < ARRAY_SIZE(daemons); i++) {
		struct sim_daemon *daemon = daemons[i];

		if (daemon->pair)
			bus_pair_free(daemon->pair);
		daemon->pair = hub && daemon->bus
				       ? bus_pair_new(self->network->clock, hub, daemon->bus)
				       : NULL;
	}
}

void sim_switch_kill_fwdd(struct sim_switch *self)
{
	relink_daemons(self, NULL);
	fake_kernel_report_to(self->kernel, NULL);
	free_fwdd(self);
}

void sim_switch_restart_fwdd(struct sim_switch *self)
{
	start_fwdd(self, true);
	forwarding_configure(self->forwarding, self->config);
	relink_daemons(self, self->hub);
}

void sim_switch_crash_fwdd(struct sim_switch *self)
{
	sim_switch_kill_fwdd(self);
	sim_switch_restart_fwdd(self);
}

void sim_switch_crash_isisd(struct sim_switch *self)
{
	kill_isisd(self);
	start_isisd(self, true);
}

void sim_switch_crash_bgpd(struct sim_switch *self)
{
	kill_bgpd(self);
	start_bgpd(self, true);
}

static Weft__Config *load(const char *text)
{
	struct findings findings = { 0 };
	Weft__Config *typed = config_load(text, strlen(text), &findings, NULL);

	ck_assert_msg(!findings_refuse(&findings), "line %u: %s", findings.list.items[0].line,
		      findings.list.items[0].text);
	Weft__Config *resolved = config_resolve(typed);

	config_free(typed);
	findings_free(&findings);
	return resolved;
}

void sim_switch_configure(struct sim_switch *self, const char *text)
{
	Weft__Config *old = self->config;

	self->config = load(text);
	forwarding_configure(self->forwarding, self->config);
	if (self->isis)
		isis_configure(self->isis, self->config);
	else if (config_needs_daemon(self->config, "isisd"))
		start_isisd(self, false);
	if (self->bgp)
		bgp_configure(self->bgp, self->config);
	else if (config_needs_daemon(self->config, "bgpd"))
		start_bgpd(self, false);
	if (self->multicast)
		pimd_configure(self->multicast, self->config);
	else if (config_needs_daemon(self->config, "pimd"))
		sim_start_pimd(self, false);
	if (self->coop || config_needs_daemon(self->config, "coopd"))
		sim_configure_coopd(self);
	if (old)
		config_free(old);
}

void sim_switch_free(struct sim_switch *self)
{
	if (self->isis)
		kill_isisd(self);
	if (self->bgp)
		kill_bgpd(self);
	if (self->multicast)
		sim_kill_pimd(self);
	if (self->coop)
		sim_kill_coopd(self);
	for (size_t part = 0; part < PIMD_PARTS; part++)
		text_free(&self->multicast_checkpoints[part]);
	free_fwdd(self);
	free(self->endpoint_memory.bytes);
	fake_kernel_free(self->kernel);
	VECTOR_FOR_EACH(port, &self->ports) {
		wire_detach((*port)->tap);
		free(*port);
	}
	VECTOR_FREE(&self->ports);
	if (self->config)
		config_free(self->config);
	free(self);
}

bool sim_switch_has_address(const struct sim_switch *self, const struct ip_address *address)
{
	return fake_device_has_address(fake_kernel_device(self->kernel, "lo"), address);
}

struct sim_port *sim_switch_route(const struct sim_switch *self, const struct ip_address *host)
{
	struct ip_prefix prefix = prefix_of_host(host);
	const struct kernel_route *route = fake_kernel_route(self->kernel, &prefix);

	return route && route->path_count > 0 ? port_of_device(self, route->paths[0].device) : NULL;
}
