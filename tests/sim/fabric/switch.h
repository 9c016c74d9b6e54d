/*
 * tests/sim/fabric/switch.h - a whole switch: the daemons' own cores around a fake kernel.
 *
 * It plays weftd's part: it runs the cores that a configuration needs, and can kill and restart
 * one. Frames go through the software path, and BGP through the simulated TCP.
 */
#pragma once

#include "bgpd/bgp.h"
#include "fwdd/forwarding.h"
#include "isisd/isis.h"
#include "pimd/pimd.h"
#include "tests/sim/tcp.h"
#include "tests/sim/wire.h"
#include "tests/support/bus_pair.h"
#include "tests/support/fake_kernel.h"

struct sim_port {
	struct sim_switch *owner;
	struct device *device;
	struct wire *wire;
	struct wire_tap *tap;
	struct sim_port *far_end; /* NULL toward a host. */
};

/* A protocol daemon's side of the bus. Both are NULL while it does not run. */
struct sim_daemon {
	struct bus *bus;
	struct bus_pair *pair;
};

struct sim_switch {
	struct tcp_network *network;
	uint16_t number;
	Weft__Config *config;
	VECTOR(struct sim_port *) ports;

	struct fake_kernel *kernel;
	struct lasting_memory endpoint_memory;
	/* These four are NULL while fwdd is dead. */
	struct bus *hub;
	struct tables *tables;
	struct forwarding *forwarding;
	struct software_path *path;

	struct sim_daemon isisd, bgpd;
	struct isis *isis;
	struct bgp *bgp;
	struct tcp_host *bgp_host; /* With the address of loopback0. */

	struct sim_daemon coopd;
	struct coop *coop;
	struct tcp_host *coop_host;

	struct sim_daemon pimd;
	struct pimd *multicast;
	struct text multicast_checkpoints[PIMD_PARTS];
	struct wire *unicast_wire; /* Brings other switches' unicast PIM. */
	struct wire_tap *unicast_slot;
	struct tcp_host *msdp_host;
};

/* `number` makes its MACs unique. Its seeds come from the network's dice. */
struct sim_switch *sim_switch_new(struct tcp_network *network, uint16_t number);
void sim_switch_free(struct sim_switch *self);

/* Add the device of Ethernet1/`number`, plugged into a wire that outlives the switch. */
struct sim_port *sim_switch_add_port(struct sim_switch *self, unsigned int number,
				     struct wire *wire);
/* Replace the whole configuration, which must load without a finding. */
void sim_switch_configure(struct sim_switch *self, const char *text);
/* As `kill -9`, and weftd's restart at once. */
void sim_switch_crash_fwdd(struct sim_switch *self);
void sim_switch_crash_isisd(struct sim_switch *self);
void sim_switch_crash_bgpd(struct sim_switch *self);
void sim_switch_crash_pimd(struct sim_switch *self);
/* The two halves of that for fwdd. As on the software back end, nothing is forwarded between. */
void sim_switch_kill_fwdd(struct sim_switch *self);
void sim_switch_restart_fwdd(struct sim_switch *self);

bool sim_switch_has_address(const struct sim_switch *self, const struct ip_address *address);
/* The port by which the switch's own stack would send to that host, or NULL. */
struct sim_port *sim_switch_route(const struct sim_switch *self, const struct ip_address *host);

/* coopd.c. The first starts it if need be. */
void sim_configure_coopd(struct sim_switch *self);
void sim_kill_coopd(struct sim_switch *self);

/* pimd.c */
void sim_start_pimd(struct sim_switch *self, bool restarted);
void sim_kill_pimd(struct sim_switch *self);
/* msdp.c */
struct msdp_transport sim_msdp_transport(struct sim_switch *self);
