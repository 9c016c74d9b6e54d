/*
 * isisd/io.h - the packet sockets, which serve all ports.
 */
#pragma once

#include "isisd/isis.h"
#include "lib/loop.h"

struct isis_io;

/* NULL with errno set on failure. */
struct isis_io *isis_io_new(void);
void isis_io_free(struct isis_io *io);
/* Start delivering frames. */
void isis_io_connect(struct isis_io *io, struct loop *loop, struct isis *isis);

/* For struct isis_host, with the io as their context. */
bool isis_io_send(void *context, uint32_t ifindex, struct cursor frame);
void isis_io_listen(void *context, uint32_t ifindex, bool wanted);
