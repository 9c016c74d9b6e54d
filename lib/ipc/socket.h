/*
 * lib/ipc/socket.h - Unix sockets in a run directory, whose path may be of any length.
 */
#pragma once

#include <sys/types.h>

#include "lib/loop.h"

struct listener;

/* A non-blocking, connected descriptor, or -1 with errno set. */
int socket_connect(const char *directory, const char *name);

/*
 * Listen, replacing any socket of that name. `accepted` owns the descriptor that it is given.
 * NULL with errno set on failure.
 */
struct listener *listener_new(struct loop *loop, const char *directory, const char *name,
			      mode_t mode, void (*accepted)(void *context, int descriptor),
			      void *context);
/* Also removes the socket's file. NULL is allowed. */
void listener_free(struct listener *listener);
