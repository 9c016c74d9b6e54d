/*
 * tests/sim/fabric/network.h - whole switches, the cables between them, and hosts that count
 * frames.
 */
#pragma once

#include "tests/sim/fabric/switch.h"

struct sim_host {
	struct mac_address mac;
	struct wire_tap *tap;
	size_t received; /* Test frames that were for this host, broadcasts included. */
	size_t strays;	 /* Those for other hosts. */
	uint32_t next_flow;
};

struct sim_network {
	struct clock *clock;
	struct random dice;
	struct tcp_network *tcp;
	VECTOR(struct sim_switch *) switches;
	VECTOR(struct sim_host *) hosts;
	VECTOR(struct wire *) wires;
	/* One end of each cable between two switches. */
	VECTOR(struct sim_port *) cables;
};

struct sim_network *sim_network_new(uint64_t seed);
void sim_network_free(struct sim_network *network);

struct sim_switch *sim_add_switch(struct sim_network *network);
struct sim_port *sim_add_cable(struct sim_network *network, struct sim_switch *one,
			       unsigned int ones_port, struct sim_switch *other,
			       unsigned int others_port);
/* Both ends see the carrier change. For a silent failure, cut the wire instead. */
void sim_set_carrier(struct sim_port *cable, bool carrier);

struct sim_host *sim_add_host(struct sim_network *network, struct sim_switch *leaf,
			      unsigned int port);
/* One UDP datagram, of a new flow each time. With no `to`, a broadcast. */
void sim_host_send(struct sim_host *from, const struct sim_host *to);
/* Zero every host's counts. */
void sim_reset_counts(struct sim_network *network);
