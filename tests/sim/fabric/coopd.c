/*
 * tests/sim/fabric/coopd.c - coopd's host in a simulated switch, which cannot run bgpd beside it.
 */
#include "lib/coop_role.h"
#include "tests/sim/coop/transport.h"
#include "tests/sim/fabric/switch.h"

static void keep_no_roster(void *context UNUSED, const struct ip_address *leaves UNUSED,
			   size_t count UNUSED)
{
}

/* Nothing more leaves from an address that the switch has given up. */
static void take_address(struct sim_switch *self)
{
	struct ip_address address = coop_identity_of(self->config).address;

	if (self->coop_host && ip_equal(&self->coop_host->address, &address))
		return;
	if (self->coop_host)
		self->coop_host->dead = true;
	self->coop_host = tcp_host_new(self->network, &address);
}

void sim_configure_coopd(struct sim_switch *self)
{
	struct clock *clock = self->network->clock;

	take_address(self);
	if (!self->coop) {
		self->coopd.bus = bus_new(clock, "coopd");
		self->coop = coop_new(clock, self->coopd.bus, coop_transport_on(&self->coop_host),
				      (struct coop_roster){ .save = keep_no_roster });
		self->coopd.pair = bus_pair_new(clock, self->hub, self->coopd.bus);
	}
	coop_configure(self->coop, self->config);
	coop_listen_on(self->coop_host, self->coop);
}

void sim_kill_coopd(struct sim_switch *self)
{
	bus_pair_free(self->coopd.pair);
	coop_free(self->coop);
	bus_free(self->coopd.bus);
	tcp_listen(self->coop_host, NULL, NULL);
	self->coopd = (struct sim_daemon){ 0 };
	self->coop = NULL;
}
