/*
 * isisd/io.h - the packet sockets, which serve all ports, and the files that outlive a run.
 */
#pragma once

#include "isisd/isis.h"
#include "lib/loop.h"

struct isis_io;

/* NULL with errno set on failure. */
struct isis_io *isis_io_new(const char *run_directory, const char *startup_file);
void isis_io_free(struct isis_io *io);
/* Start delivering frames. */
void isis_io_connect(struct isis_io *io, struct loop *loop, struct isis *isis);

/* What the last run remembered, or zeros. */
struct fabricpath_memory isis_io_recall(const struct isis_io *io);

/* For struct isis_host, with the io as their context. */
bool isis_io_send(void *context, uint32_t ifindex, struct cursor frame);
void isis_io_listen(void *context, uint32_t ifindex, bool wanted);
void isis_io_remember(void *context, const struct fabricpath_memory *memory);
