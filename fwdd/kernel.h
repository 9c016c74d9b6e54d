/*
 * fwdd/kernel.h - what the core asks of the operating system, and how it hears from it.
 *
 * fwdd/linux/ is the real kernel; tests have a fake one. A kernel never calls the core from
 * within one of its own methods.
 */
#pragma once

#include <bsd/sys/queue.h>
#include <net/if.h>

#include "lib/address.h"
#include "lib/vector.h"

#define PATHS_LIMIT 64

struct forwarding;

struct device_address {
	struct ip_prefix prefix;
	bool ours; /* Put there by Weft, in this run or an earlier one. */
};

/* In one direction, since the device was made. */
struct device_traffic {
	uint64_t packets;
	uint64_t bytes;
	uint64_t errors;
	uint64_t discards;
};

/* A network device, configured or not. */
struct device {
	TAILQ_ENTRY(device) link;
	uint32_t index;
	char name[IFNAMSIZ];
	struct mac_address mac;
	uint32_t mtu;
	uint32_t largest_mtu; /* 0 if it knows no limit. */
	uint32_t speed_mbps;
	bool enabled;
	bool running; /* Enabled, and with carrier. */
	VECTOR(struct device_address) addresses;
	struct device_traffic received, sent; /* As of the last read_counters(). */
};

enum device_use { DEVICE_LOOPBACK, DEVICE_ROUTED, DEVICE_SWITCHED };

/* What the configuration makes of a device. */
struct device_plan {
	uint32_t index;
	enum device_use use;
	bool enabled;
	bool ipv6;
	uint32_t mtu; /* 0 leaves it alone. */
	VECTOR(struct ip_prefix) addresses;
};

/*
 * A station on a device's link or, with no address, any of them. It has no padding. The kernel
 * never sees the other two kinds, which have no device: the same on one of our own links, and a
 * VTEP's router.
 */
struct path {
	uint32_t device;
	struct ip_address address;
	uint8_t zero[3];
	uint16_t domain;
	struct mac_address router_mac;
	uint32_t vni;
};

/* A route of the main table. With no paths, it discards. */
struct kernel_route {
	struct ip_prefix prefix;
	const struct path *paths;
	size_t path_count;
	/* The rest is filled in only by list_routes(). */
	bool ours;
	const char *origin; /* The kind of program that added it, such as "ospf". */
	uint32_t distance;
	uint32_t metric;
};

typedef void kernel_route_visitor(void *context, const struct kernel_route *route);

struct kernel {
	TAILQ_HEAD(, device) devices;

	/* Make these plans true and keep them so. Any other device gets back what it had. */
	void (*plan_devices)(struct kernel *kernel, const struct device_plan *plans, size_t count);
	/* Optional. Bring every device's counters up to date. */
	void (*read_counters)(struct kernel *kernel);
	/* Start or stop keeping a neighbour's MAC resolved. */
	void (*want_neighbor)(struct kernel *kernel, const struct path *path, bool wanted);
	/* Try once to resolve it. */
	void (*solicit_neighbor)(struct kernel *kernel, const struct path *path);

	/* Changes to our routes may wait for flush_routes(). */
	void (*put_route)(struct kernel *kernel, const struct kernel_route *route);
	void (*remove_route)(struct kernel *kernel, const struct ip_prefix *prefix);
	void (*flush_routes)(struct kernel *kernel);
	/* Visit our routes and other programs'. False if some may have been missed. */
	bool (*list_routes)(struct kernel *kernel, kernel_route_visitor *visit, void *context);

	/* The rest is optional, and for the stacks of fwdd/stack.h. This has them follow
	 * stack_plan(). */
	void (*plan_stacks)(struct kernel *kernel, bool has_tenants);
	/* `type` is an EtherType in network order. False if the VRF has no stack. */
	bool (*deliver)(struct kernel *kernel, const char *vrf, uint16_t type, const void *packet,
			size_t size);
	void (*remove_stacks)(struct kernel *kernel);
};

/* Something in kernel->devices has changed. */
void forwarding_devices_changed(struct forwarding *core);
/* A neighbour has a MAC or, with NULL, has none any more. Not only wanted ones are reported. */
void forwarding_neighbor_changed(struct forwarding *core, const struct path *path,
				 const struct mac_address *mac);
/* The main table may have changed other than by our hand. */
void forwarding_kernel_routes_changed(struct forwarding *core);
