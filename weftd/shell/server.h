/*
 * weftd/shell/server.h - the socket that shells connect to.
 *
 * Its mode is the whole of access control: the owner, and the group `weft` if there is one.
 */
#pragma once

#include "weftd/weftd.h"

#define SHELL_LIMIT 64

struct shell_server;

/* NULL after logging why not. */
struct shell_server *shell_server_new(struct weftd *weftd);
/* Disconnects every shell. NULL is allowed. */
void shell_server_free(struct shell_server *server);
