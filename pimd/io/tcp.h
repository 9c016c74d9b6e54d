/*
 * pimd/io/tcp.h - MSDP's connections.
 */
#pragma once

#include "lib/daemon.h"
#include "pimd/msdp/msdp.h"

struct msdp_sockets {
	const struct daemon *daemon;
	struct msdp *msdp;
	LIST_HEAD(, msdp_listener) listeners;
};

struct msdp_transport msdp_sockets_transport(struct msdp_sockets *sockets);
