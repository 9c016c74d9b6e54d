/*
 * tests/sim/isis/domain.h - IS-IS systems on simulated wires, each with a bus in place of fwdd.
 *
 * Station N is named sN. It has the system ID N, the loopback 10.0.0.N/32, the process CORE and,
 * unless it is told otherwise, level 2 of area 49.0001. Its ports are numbered in the order in
 * which they are joined, and cost 10. A point-to-point link is unnumbered.
 */
#pragma once

#include "isisd/ip/port.h"
#include "tests/sim/wire.h"
#include "tests/support/bus_pair.h"
#include "tests/support/test.h"

#define STATION_PORTS 72
#define DOMAIN_SIZE   512

struct station_port {
	struct station *station;
	struct wire *wire;
	struct wire_tap *tap;
	uint32_t mtu;
	uint32_t speed_mbps;
	bool down;
};

struct station {
	struct domain *domain;
	unsigned int number;
	Weft__Config *config;
	struct station_port ports[STATION_PORTS]; /* From 1. */
	unsigned int port_count;
	struct bus *fwdd;
	uint64_t route_changes; /* As fwdd has seen them. */
	struct fabricpath_memory memory;

	/* While it runs. */
	struct isis *isis;
	struct bus *bus;
	struct bus_pair *pair;
};

struct domain {
	struct clock *clock;
	struct random dice;
	struct station *stations[DOMAIN_SIZE];
	VECTOR(struct wire *) wires;
	struct arena texts; /* What the functions below return. */
};

struct domain *domain_new(uint64_t seed);
void domain_free(struct domain *domain);
/* Made at its first mention. */
struct station *domain_station(struct domain *domain, unsigned int number);
struct wire *domain_wire(struct domain *domain);
struct wire *domain_link(struct domain *domain, unsigned int one, unsigned int other);
/* Stations 1 to `count`, each linked to the next. */
void domain_chain(struct domain *domain, unsigned int count);
/* A broadcast circuit, 192.168.0.0/24, that joins stations 1 to `count`. */
struct wire *domain_lan(struct domain *domain, unsigned int count);
/* Start the stations that are not running, and give them a second. */
void domain_start(struct domain *domain);
void domain_run(struct domain *domain, microseconds duration);
/* Carrier, at every end of a wire. */
void domain_set_carrier(struct domain *domain, const struct wire *wire, bool up);

/* With a hostname, and nothing else configured. */
struct station *station_new(struct domain *domain, unsigned int number);
/* These return the new port's number. The first configures nothing. */
unsigned int station_plug(struct station *station, struct wire *wire);
unsigned int station_join(struct station *station, struct wire *wire, bool point_to_point);
/* Add lines to the configuration, at any time. */
void station_configure(struct station *station, const char *format, ...) PRINTF_LIKE(2, 3);
void station_start(struct station *station, bool restarted);
void station_stop(struct station *station);
/* Without a word to the neighbours or to fwdd. */
void station_crash(struct station *station);
