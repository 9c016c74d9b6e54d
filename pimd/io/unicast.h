/*
 * pimd/io/unicast.h - raw sockets for registers and their stops.
 *
 * These pass through Linux, not fwdd, because a register may need fragments.
 */
#pragma once

#include "lib/daemon.h"
#include "pimd/routing/router.h"

struct unicast_sockets {
	const struct daemon *daemon;
	struct pim_router *router;
	LIST_HEAD(, unicast_socket) open;
};

/* As in struct pimd_host. */
void unicast_listen(struct unicast_sockets *sockets, const char *vrf, enum ip_family family,
		    bool wanted);
bool unicast_send(const struct unicast_sockets *sockets, const char *vrf,
		  const struct datagram *datagram);
