/*
 * tests/support/fake_kernel.h - a kernel for fwdd's core, in memory and on a virtual clock.
 *
 * Like Linux, it resolves neighbours by itself, forgets them when a link fails, and outlives the
 * core. It starts with the device lo. Link $(FWDD_CORE_LIBS) after $(SUPPORT_LIBS).
 */
#pragma once

#include "fwdd/kernel.h"
#include "lib/clock.h"
#include "lib/hash.h"

struct fake_kernel {
	struct kernel kernel;
	/* Stands for ARP: true, with its MAC, if the neighbour would answer now. */
	bool (*find_neighbor)(void *context, const struct path *path, struct mac_address *mac);
	void *context;
	bool interrupts_listings; /* Each lists nothing, and says that it failed. */
	size_t route_writes;

	struct forwarding *core;
	struct timer devices_timer;
	struct timer neighbors_timer;
	uint32_t last_index;
	struct hash_table neighbors;
	struct hash_table routes;
};

struct fake_kernel *fake_kernel_new(struct clock *clock);
void fake_kernel_free(struct fake_kernel *fake);
/* Tell a new core all that there is, and later changes. With NULL, the core has died. */
void fake_kernel_report_to(struct fake_kernel *fake, struct forwarding *core);

/* It has an MTU of 1500 and a cable, and is disabled until a plan enables it. */
struct device *fake_kernel_add_device(struct fake_kernel *fake, const char *name,
				      struct mac_address mac);
void fake_kernel_remove_device(struct fake_kernel *fake, struct device *device);
void fake_kernel_rename(struct fake_kernel *fake, struct device *device, const char *name);
void fake_kernel_set_carrier(struct fake_kernel *fake, struct device *device, bool carrier);
/* These two give NULL if there is none. */
struct device *fake_kernel_device(const struct fake_kernel *fake, const char *name);
struct device *fake_kernel_device_at(const struct fake_kernel *fake, uint32_t index);
bool fake_device_has_address(const struct device *device, const struct ip_address *address);

/* Act as another program. A prefix has at most one route of ours, and one of theirs. */
void fake_kernel_put_route(struct fake_kernel *fake, const struct kernel_route *route);
void fake_kernel_remove_route(struct fake_kernel *fake, const struct ip_prefix *prefix, bool ours);
/* Our route to exactly this prefix, or NULL. */
const struct kernel_route *fake_kernel_route(const struct fake_kernel *fake,
					     const struct ip_prefix *prefix);
