/*
 * fwdd/linux/settings.h - settings of devices that we override, and give back.
 *
 * The value that a setting had is kept in the run directory before it is changed, so that a run
 * which follows a killed one can still restore it.
 */
#pragma once

#include "fwdd/kernel.h"
#include "fwdd/linux/netlink.h"
#include "lib/ipc/bus.h"

/* In the order in which they are applied: a device is enabled once all else is ready. */
enum setting {
	SETTING_MTU,
	SETTING_IPV4_SOURCE_FILTER,
	SETTING_IPV4_SKIP_DEAD_LINKS,
	SETTING_IPV6_ROUTER,
	SETTING_IPV6_SKIP_DEAD_LINKS,
	SETTING_IPV6_DUPLICATE_CHECK,
	SETTING_IPV6_DISABLED,
	SETTING_ENABLED,
	SETTING_COUNT,
};

#define SETTING_UNTOUCHED (-1)

struct settings;

/* Any socket will do: it identifies the namespace. */
struct settings *settings_open(struct netlink *netlink, int socket, struct bus *bus,
			       const char *run_directory);
void settings_close(struct settings *settings);

/* SETTING_UNTOUCHED if the device has no such setting. */
int settings_read(const struct device *device, enum setting setting);
/*
 * Give a device these values, restoring those that are SETTING_UNTOUCHED. A value is written
 * only when it differs from the last one given, so `ip link set ... down` is not fought.
 */
void settings_apply(struct settings *settings, const struct device *device,
		    const int values[SETTING_COUNT]);
/* The device no longer exists. */
void settings_forget(struct settings *settings, uint32_t index);
