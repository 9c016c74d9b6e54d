/*
 * pimd/msdp/msdp.h - MSDP (RFC 3618), by which RPs tell each other of their sources. No I/O.
 */
#pragma once

#include "pimd/routing/router.h"

struct msdp_peer;

struct msdp *msdp_new(struct pim_router *router);
/* Before the router takes a configuration, which may end the instances whose routes we hold. */
void msdp_release_routes(struct msdp *msdp);
/* After the router has taken it. */
void msdp_configure(struct msdp *msdp);
void msdp_free(struct msdp *msdp);

/* A connection has arrived. Call msdp_connected() next; or, if it is NULL, close the socket. */
struct msdp_peer *msdp_accept(struct msdp *msdp, const char *vrf, void *socket,
			      const struct ip_address *remote);
/* News from the transport. Each may close the socket before it returns. */
void msdp_connected(struct msdp_peer *peer);
void msdp_received(struct msdp_peer *peer, struct cursor bytes);
void msdp_closed(struct msdp_peer *peer, const char *reason);

/* Their subject is the struct msdp. */
extern const struct operation msdp_operations[];
