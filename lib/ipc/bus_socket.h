/*
 * lib/ipc/bus_socket.h - bus links carried by the hub's Unix socket.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "lib/loop.h"

#define BUS_SOCKET_NAME "fwdd.sock"

struct bus_server;
struct bus_client;

/* Make this bus the hub. NULL with errno set on failure. */
struct bus_server *bus_server_new(struct loop *loop, struct bus *bus, const char *run_directory);
void bus_server_free(struct bus_server *server);

/* Connect to the hub, and keep reconnecting whenever it is away. */
struct bus_client *bus_client_new(struct loop *loop, struct bus *bus, const char *run_directory);
/* Leave in good order: the hub removes our objects at once instead of keeping them as stale. */
void bus_client_free(struct bus_client *client);
