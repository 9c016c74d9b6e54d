/*
 * bgpd/io/tcp.h - the speaker's transport: TCP on port 179, over IPv4 and IPv6.
 */
#pragma once

#include "bgpd/bgp.h"
#include "lib/loop.h"

struct bgp_io;

/* Listens at once; with a NULL `vrf`, in the default one. NULL with errno set on failure. */
struct bgp_io *bgp_io_new(struct loop *loop, const char *run_directory, const char *vrf);
struct bgp_transport bgp_io_transport(struct bgp_io *io);
/* Name the speaker that is given incoming connections, before the loop runs. */
void bgp_io_serve(struct bgp_io *io, struct bgp *bgp);
/* Free the speaker first. */
void bgp_io_free(struct bgp_io *io);
