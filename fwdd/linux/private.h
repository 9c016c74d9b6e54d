/*
 * fwdd/linux/private.h - what the files of this folder share.
 *
 * Each keeps a picture of part of the kernel. A notice updates the picture, and a reload
 * replaces it when notices were lost. Reloads return false if they must be tried again.
 */
#pragma once

#include "fwdd/linux/linux.h"
#include "fwdd/linux/netlink.h"
#include "fwdd/linux/settings.h"
#include "lib/hash.h"

struct linux_device {
	struct device device;
	struct hash_node node;
	bool listed;  /* Seen in the present reload. */
	bool changed; /* Since it was last held against its plan. */
	bool planned;
	struct device_plan plan;
};

struct linux_kernel {
	struct kernel kernel;
	struct forwarding *core;
	struct bus *bus;
	struct netlink *netlink;

	struct mnl_socket *notices;
	struct event *notices_event;
	struct timer reload_timer;

	struct hash_table devices;
	struct settings *settings;
	bool has_plans; /* Until then, what an earlier run left stays. */

	struct hash_table neighbors;
	struct stacks *stacks;

	struct timer route_retry_timer;
	bool routes_listed; /* Since the last flush. */
};

static inline struct linux_kernel *linux_of(struct kernel *kernel)
{
	return CONTAINER_OF(kernel, struct linux_kernel, kernel);
}

/* devices.c */
void devices_init(struct linux_kernel *self);
void devices_link_notice(void *context, const struct nlmsghdr *message);
void devices_address_notice(void *context, const struct nlmsghdr *message);
bool devices_reload(struct linux_kernel *self);
void devices_free(struct linux_kernel *self);

/* plans.c */
void plans_init(struct linux_kernel *self);
/* Hold the devices that have changed against their plans. */
void plans_enforce(struct linux_kernel *self);
/* The device is about to lose its name, and faults go by name. */
void plans_forget_name(struct linux_kernel *self, const struct linux_device *known);

/* neighbors.c */
void linux_neighbors_init(struct linux_kernel *self);
void linux_neighbors_notice(void *context, const struct nlmsghdr *message);
bool linux_neighbors_reload(struct linux_kernel *self);
void linux_neighbors_free(struct linux_kernel *self);

/* stacks.c */
void linux_stacks_init(struct linux_kernel *self, struct loop *loop, const char *run_directory);
/* Leaves the stacks themselves as they are. */
void linux_stacks_free(struct linux_kernel *self);

/* routes.c */
void linux_routes_init(struct linux_kernel *self, struct clock *clock);
void linux_routes_notice(struct linux_kernel *self, const struct nlmsghdr *message);
