/*
 * weft/lab/guest/devices.h - what both sides of a guest do with network devices.
 */
#pragma once

#include <stdbool.h>

struct mnl_socket;

/* `flags` are those of ifconfig, with IFF_LOWER_UP. */
typedef void device_changed(void *context, const char *name, unsigned flags);

/* NULL with errno set on failure. */
struct mnl_socket *devices_watch(void);
/* When the socket is readable. */
void devices_hear(struct mnl_socket *watch, device_changed *changed, void *context);
/* Give lines of commands to ip or tc, and say whether all succeeded. */
bool devices_run_batch(const char *program, const char *lines);
