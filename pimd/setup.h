/*
 * pimd/setup.h - what main.c, or the simulator, gives to pimd's core.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "pimd/wire/datagram.h"

/* The parts that leave something to a successor. */
enum pimd_part { PIMD_SNOOPING, PIMD_ROUTING, PIMD_PARTS };

struct msdp_peer;

/* It stands for TCP. A `socket` is whatever it likes. None of these may call back into MSDP. */
struct msdp_transport {
	/* While it is wanted, give this VRF's calls to msdp_accept(). */
	void (*listen)(void *context, const char *vrf, bool wanted);
	/* msdp_connected() or msdp_closed() follows, unless it is NULL. */
	void *(*connect)(void *context, struct msdp_peer *peer, const char *vrf,
			 const struct ip_address *from, const struct ip_address *to);
	/* False if too much is unsent already. */
	bool (*send)(void *socket, struct cursor bytes);
	/* Called once for every socket, also after msdp_closed(). Nothing follows it. */
	void (*close)(void *socket);
	void *context;
};

struct pimd_host {
	/* Keep these bytes for a successor. */
	void (*save)(void *context, enum pimd_part part, struct cursor checkpoint);
	/* While it is wanted, give this VRF's unicast PIM to pim_receive_unicast(). */
	void (*listen)(void *context, const char *vrf, enum ip_family family, bool wanted);
	bool (*send)(void *context, const char *vrf, const struct datagram *datagram);
	void *context;
	struct msdp_transport msdp;
	/* A killed run's objects are in force. */
	bool restarted;
	/* What that run saved last, or nothing. These need only last for pimd_new(). */
	struct cursor checkpoints[PIMD_PARTS];
};

struct pimd_setup {
	struct clock *clock;
	struct bus *bus;
	uint64_t seed;
	struct pimd_host host;

	/* pimd_new() fills in the rest, for its parts. */
	void *owner;
	/* Each part calls this once, when it has published all that it should. */
	void (*converged)(void *owner);
	/* Routing has sent a frame from an SVI, which no trap brings to snooping. */
	void (*sent_in_vlan)(void *owner, const char *svi, struct cursor frame);
};
