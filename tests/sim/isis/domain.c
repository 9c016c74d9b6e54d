#include "tests/sim/isis/domain.h"

#include <net/ethernet.h>

#include "config/config.h"

#define SPEED_MBPS 4000

struct domain *domain_new(uint64_t seed)
{
	struct domain *domain = NEW(struct domain);

	domain->clock = clock_new_virtual();
	domain->dice.state = seed;
	return domain;
}

void domain_free(struct domain *domain)
{
	for (size_t i = 0; i < DOMAIN_SIZE; i++) {
		struct station *station = domain->stations[i];

		if (!station)
			continue;
		if (station->isis)
			station_crash(station);
		bus_free(station->fwdd);
		config_free(station->config);
		free(station);
	}
	VECTOR_FOR_EACH(wire, &domain->wires)
		wire_free(*wire);
	VECTOR_FREE(&domain->wires);
	arena_free(&domain->texts);
	clock_free(domain->clock);
	free(domain);
}

static void publish_interface(struct station *station, const Weft__InterfaceConfig *config)
{
	bool loopback = interface_kind(config->name) == INTERFACE_LOOPBACK;
	uint8_t number = loopback ? 0 : strtoul(strchr(config->name, '/') + 1, NULL, 10);
	struct mac_address mac = { { 2, 0, 0, station->number >> 8, station->number, number } };
	struct ip_address link_local = { IP_V6,
					 { 0xfe, 0x80, [13] = station->number, [15] = number } };
	const Weft__InterfaceConfig *lender =
		config->ip_unnumbered ? interface_find(station->config, config->ip_unnumbered)
				      : config;
	Weft__Interface interface = WEFT__INTERFACE__INIT;
	Weft__Interface__Key key = WEFT__INTERFACE__KEY__INIT;

	key.name = config->name;
	interface.key = &key;
	interface.ifindex = number;
	interface.mac = mac_to_field(&mac);
	interface.mtu = station->ports[number].mtu;
	interface.up = !station->ports[number].down && !config->shutdown;
	interface.loopback = loopback;
	interface.speed_mbps = station->ports[number].speed_mbps;
	interface.n_addresses = lender->ip_address != NULL;
	interface.addresses = (Weft__Prefix **)&lender->ip_address;
	interface.unnumbered = lender != config;
	interface.n_ipv6_addresses = config->n_ipv6_addresses;
	interface.ipv6_addresses = config->ipv6_addresses;
	interface.link_local = ip_to_field(&link_local);
	bus_publish(station->fwdd, &interface.base);
}

static void publish_interfaces(struct station *station)
{
	for (size_t i = 0; i < station->config->n_interfaces; i++)
		if (interface_kind(station->config->interfaces[i]->name) != INTERFACE_NVE)
			publish_interface(station, station->config->interfaces[i]);
}

void station_configure(struct station *station, const char *format, ...)
{
	Weft__Config *old = station->config;
	struct findings findings = { 0 };
	struct text lines = { 0 };
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(&lines, format, arguments);
	va_end(arguments);
	station->config = config_merge(old, lines.bytes, lines.length, &findings);
	if (findings_refuse(&findings))
		ck_abort_msg("refused: %s", lines.bytes);
	findings_free(&findings);
	text_free(&lines);
	if (station->isis) {
		publish_interfaces(station);
		isis_configure(station->isis, station->config);
	}
	config_free(old);
}

static void count_route_change(void *context, UNUSED const struct bus_change *change)
{
	struct station *station = context;

	station->route_changes++;
}

struct station *station_new(struct domain *domain, unsigned int number)
{
	struct station *station = domain->stations[number] = NEW(struct station);

	station->domain = domain;
	station->number = number;
	station->config = config_new();
	station->fwdd = bus_new(domain->clock, "fwdd");
	bus_subscribe(station->fwdd, (struct bus_subscriber){ .kinds = BUS_KIND(ROUTE),
							      .changed = count_route_change,
							      .context = station });
	bus_converged(station->fwdd);
	station_configure(station, "hostname s%u", number);
	return station;
}

struct station *domain_station(struct domain *domain, unsigned int number)
{
	if (!domain->stations[number])
		station_configure(
			station_new(domain, number),
			"interface loopback0\n ip address 10.0.0.%u/32\n ip router isis CORE\n"
			"router isis CORE\n net 49.0001.0000.0000.%04x.00\n is-type level-2",
			number, number);
	return domain->stations[number];
}

struct wire *domain_wire(struct domain *domain)
{
	struct wire *wire = wire_new(domain->clock, random_next(&domain->dice));

	VECTOR_APPEND(&domain->wires, wire);
	return wire;
}

static void receive(void *context, const uint8_t *frame, size_t size)
{
	struct station_port *port = context;

	if (port->station->isis && !port->down && size <= ETH_HLEN + port->mtu)
		isis_receive(port->station->isis, port - port->station->ports,
			     cursor_over(frame, size));
}

static bool send_frame(void *context, uint32_t ifindex, struct cursor frame)
{
	struct station *station = context;

	if (!station->isis || station->ports[ifindex].down)
		return false;
	wire_send(station->ports[ifindex].tap, frame.at, frame.left);
	return true;
}

static void remember(void *context, const struct fabricpath_memory *memory)
{
	struct station *station = context;

	station->memory = *memory;
}

unsigned int station_plug(struct station *station, struct wire *wire)
{
	unsigned int number = ++station->port_count;
	struct station_port *port = &station->ports[number];

	*port = (struct station_port){ station, wire, wire_attach(wire, receive, port), .mtu = 1500,
				       .speed_mbps = SPEED_MBPS };
	return number;
}

unsigned int station_join(struct station *station, struct wire *wire, bool point_to_point)
{
	unsigned int number = station_plug(station, wire);

	if (point_to_point)
		station_configure(
			station,
			"interface Ethernet1/%u\n medium p2p\n ip unnumbered loopback0\n ip router isis CORE",
			number);
	else
		station_configure(
			station,
			"interface Ethernet1/%u\n ip address 192.168.0.%u/24\n ip router isis CORE",
			number, station->number);
	return number;
}

struct wire *domain_link(struct domain *domain, unsigned int one, unsigned int other)
{
	struct wire *wire = domain_wire(domain);

	station_join(domain_station(domain, one), wire, true);
	station_join(domain_station(domain, other), wire, true);
	return wire;
}

void domain_chain(struct domain *domain, unsigned int count)
{
	for (unsigned int number = 1; number < count; number++)
		domain_link(domain, number, number + 1);
}

struct wire *domain_lan(struct domain *domain, unsigned int count)
{
	struct wire *wire = domain_wire(domain);

	for (unsigned int number = 1; number <= count; number++)
		station_join(domain_station(domain, number), wire, false);
	return wire;
}

void domain_set_carrier(struct domain *domain, const struct wire *wire, bool up)
{
	for (size_t i = 0; i < DOMAIN_SIZE; i++) {
		struct station *station = domain->stations[i];

		for (size_t number = 1; station && number <= station->port_count; number++) {
			if (station->ports[number].wire == wire) {
				station->ports[number].down = !up;
				publish_interfaces(station);
			}
		}
	}
}

void station_start(struct station *station, bool restarted)
{
	struct domain *domain = station->domain;

	publish_interfaces(station);
	station->bus = bus_new(domain->clock, "isisd");
	station->isis = isis_new(&(struct isis_host){ .clock = domain->clock,
						      .bus = station->bus,
						      .seed = random_next(&domain->dice),
						      .restarted = restarted,
						      .memory = station->memory,
						      .send = send_frame,
						      .remember = remember,
						      .context = station });
	station->pair = bus_pair_new(domain->clock, station->fwdd, station->bus);
	isis_configure(station->isis, station->config);
}

void station_stop(struct station *station)
{
	bus_pair_free(station->pair);
	isis_free(station->isis);
	bus_free(station->bus);
	station->isis = NULL;
}

void station_crash(struct station *station)
{
	struct isis *isis = station->isis;

	/* This silences its ports. */
	station->isis = NULL;
	bus_pair_free(station->pair);
	isis_free(isis);
	bus_free(station->bus);
}

void domain_run(struct domain *domain, microseconds duration)
{
	clock_advance(domain->clock, duration);
}

void domain_start(struct domain *domain)
{
	for (size_t i = 0; i < DOMAIN_SIZE; i++)
		if (domain->stations[i] && !domain->stations[i]->isis)
			station_start(domain->stations[i], false);
	domain_run(domain, SECONDS(1));
}
