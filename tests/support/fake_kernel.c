#include "tests/support/fake_kernel.h"

#include <stdio.h>
#include <string.h>

#define RETRY_INTERVAL SECONDS(1)

struct fake_device {
	struct device device;
	bool carrier;
};

struct fake_neighbor {
	struct hash_node node;
	struct path path;
	struct mac_address mac;
	bool known;
	bool wanted;
	bool solicited;
};

struct route_name {
	struct ip_prefix prefix;
	bool ours;
};

struct fake_route {
	struct hash_node node;
	struct route_name name;
	struct kernel_route route;
	struct path paths[];
};

static struct fake_kernel *fake_of(struct kernel *kernel)
{
	return CONTAINER_OF(kernel, struct fake_kernel, kernel);
}

struct device *fake_kernel_device(const struct fake_kernel *fake, const char *name)
{
	struct device *device;

	TAILQ_FOREACH(device, &fake->kernel.devices, link)
		if (strcmp(device->name, name) == 0)
			break;
	return device;
}

struct device *fake_kernel_device_at(const struct fake_kernel *fake, uint32_t index)
{
	struct device *device;

	TAILQ_FOREACH(device, &fake->kernel.devices, link)
		if (device->index == index)
			break;
	return device;
}

bool fake_device_has_address(const struct device *device, const struct ip_address *address)
{
	VECTOR_FOR_EACH(each, &device->addresses)
		if (ip_equal(&each->prefix.address, address))
			return true;
	return false;
}

static void tend_neighbors(struct timer *timer)
{
	struct fake_kernel *fake = CONTAINER_OF(timer, struct fake_kernel, neighbors_timer);

	HASH_FOR_EACH(struct fake_neighbor, neighbor, &fake->neighbors) {
		const struct device *device = fake_kernel_device_at(fake, neighbor->path.device);

		if (!device || !device->running)
			neighbor->known = false;
		else if (!neighbor->known && (neighbor->wanted || neighbor->solicited))
			neighbor->known =
				fake->find_neighbor &&
				fake->find_neighbor(fake->context, &neighbor->path, &neighbor->mac);
		neighbor->solicited = false;
		if (neighbor->wanted && !neighbor->known)
			timer_start_within(timer, RETRY_INTERVAL);
		if (fake->core)
			forwarding_neighbor_changed(fake->core, &neighbor->path,
						    neighbor->known ? &neighbor->mac : NULL);
	}
}

static struct fake_neighbor *touch_neighbor(struct fake_kernel *fake, const struct path *path)
{
	struct fake_neighbor *neighbor = hash_find(&fake->neighbors, path);

	if (!neighbor) {
		neighbor = NEW(struct fake_neighbor);
		neighbor->path = *path;
		hash_insert(&fake->neighbors, neighbor);
	}
	timer_start(&fake->neighbors_timer, 0);
	return neighbor;
}

static void want_neighbor(struct kernel *kernel, const struct path *path, bool wanted)
{
	touch_neighbor(fake_of(kernel), path)->wanted = wanted;
}

static void solicit_neighbor(struct kernel *kernel, const struct path *path)
{
	touch_neighbor(fake_of(kernel), path)->solicited = true;
}

static void report_devices(struct timer *timer)
{
	struct fake_kernel *fake = CONTAINER_OF(timer, struct fake_kernel, devices_timer);

	if (fake->core)
		forwarding_devices_changed(fake->core);
	timer_start(&fake->neighbors_timer, 0);
}

static void device_changed(struct fake_kernel *fake, struct device *device)
{
	device->running = device->enabled && ((struct fake_device *)device)->carrier;
	timer_start_within(&fake->devices_timer, 0);
}

/* fe80::, then the MAC. */
static struct device_address link_local_of(const struct device *device)
{
	struct device_address address = { .prefix = { { IP_V6, { 0xfe, 0x80 } }, 64 } };

	memcpy(address.prefix.address.bytes + 10, &device->mac, sizeof(device->mac));
	return address;
}

static void apply_plan(struct fake_kernel *fake, struct device *device,
		       const struct device_plan *plan)
{
	struct device before = *device;
	size_t size = before.addresses.count * sizeof(struct device_address);

	memset(&device->addresses, 0, sizeof(device->addresses));
	VECTOR_FOR_EACH(prefix, &plan->addresses)
		VECTOR_APPEND(&device->addresses, (struct device_address){ *prefix, true });
	if (plan->ipv6 && plan->enabled && plan->use == DEVICE_ROUTED)
		VECTOR_APPEND(&device->addresses, link_local_of(device));
	device->enabled = plan->enabled;
	device->mtu = plan->mtu ?: 1500;
	if (device->enabled != before.enabled || device->mtu != before.mtu ||
	    device->addresses.count != before.addresses.count ||
	    (size && memcmp(device->addresses.items, before.addresses.items, size) != 0))
		device_changed(fake, device);
	VECTOR_FREE(&before.addresses);
}

static void plan_devices(struct kernel *kernel, const struct device_plan *plans, size_t count)
{
	static const struct device_plan no_plan;
	struct device *device;

	TAILQ_FOREACH(device, &kernel->devices, link) {
		const struct device_plan *plan = &no_plan;

		for (size_t i = 0; i < count; i++)
			if (plans[i].index == device->index)
				plan = &plans[i];
		apply_plan(fake_of(kernel), device, plan);
	}
}

struct device *fake_kernel_add_device(struct fake_kernel *fake, const char *name,
				      struct mac_address mac)
{
	struct fake_device *added = NEW(struct fake_device);

	added->carrier = true;
	added->device = (struct device){
		.index = ++fake->last_index, .mac = mac, .mtu = 1500, .speed_mbps = 10000
	};
	TAILQ_INSERT_TAIL(&fake->kernel.devices, &added->device, link);
	fake_kernel_rename(fake, &added->device, name);
	return &added->device;
}

void fake_kernel_remove_device(struct fake_kernel *fake, struct device *device)
{
	device_changed(fake, device);
	TAILQ_REMOVE(&fake->kernel.devices, device, link);
	VECTOR_FREE(&device->addresses);
	free(device);
}

void fake_kernel_rename(struct fake_kernel *fake, struct device *device, const char *name)
{
	snprintf(device->name, sizeof(device->name), "%s", name);
	device_changed(fake, device);
}

void fake_kernel_set_carrier(struct fake_kernel *fake, struct device *device, bool carrier)
{
	((struct fake_device *)device)->carrier = carrier;
	device_changed(fake, device);
}

static void erase_route(struct fake_kernel *fake, const struct ip_prefix *prefix, bool ours)
{
	struct fake_route *stored = hash_find(&fake->routes, &(struct route_name){ *prefix, ours });

	if (stored)
		hash_remove(&fake->routes, stored);
	free(stored);
}

static void store_route(struct fake_kernel *fake, const struct kernel_route *route, bool ours)
{
	struct fake_route *stored =
		xcalloc(1, sizeof(*stored) + route->path_count * sizeof(struct path));

	erase_route(fake, &route->prefix, ours);
	for (size_t i = 0; i < route->path_count; i++)
		stored->paths[i] = route->paths[i];
	stored->name = (struct route_name){ route->prefix, ours };
	stored->route = *route;
	stored->route.paths = stored->paths;
	stored->route.ours = ours;
	hash_insert(&fake->routes, stored);
}

static void put_route(struct kernel *kernel, const struct kernel_route *route)
{
	fake_of(kernel)->route_writes++;
	store_route(fake_of(kernel), route, true);
}

static void remove_route(struct kernel *kernel, const struct ip_prefix *prefix)
{
	fake_of(kernel)->route_writes++;
	erase_route(fake_of(kernel), prefix, true);
}

static void flush_routes(UNUSED struct kernel *kernel)
{
}

static bool list_routes(struct kernel *kernel, kernel_route_visitor *visit, void *context)
{
	const struct fake_kernel *fake = fake_of(kernel);

	if (fake->interrupts_listings)
		return false;
	HASH_FOR_EACH(struct fake_route, stored, &fake->routes)
		visit(context, &stored->route);
	return true;
}

void fake_kernel_put_route(struct fake_kernel *fake, const struct kernel_route *route)
{
	store_route(fake, route, route->ours);
	if (fake->core)
		forwarding_kernel_routes_changed(fake->core);
}

void fake_kernel_remove_route(struct fake_kernel *fake, const struct ip_prefix *prefix, bool ours)
{
	erase_route(fake, prefix, ours);
	if (fake->core)
		forwarding_kernel_routes_changed(fake->core);
}

const struct kernel_route *fake_kernel_route(const struct fake_kernel *fake,
					     const struct ip_prefix *prefix)
{
	struct fake_route *stored = hash_find(&fake->routes, &(struct route_name){ *prefix, true });

	return stored ? &stored->route : NULL;
}

void fake_kernel_report_to(struct fake_kernel *fake, struct forwarding *core)
{
	fake->core = core;
	HASH_FOR_EACH(struct fake_neighbor, neighbor, &fake->neighbors)
		neighbor->wanted = false;
	timer_start(&fake->devices_timer, 0);
}

struct fake_kernel *fake_kernel_new(struct clock *clock)
{
	struct fake_kernel *fake = NEW(struct fake_kernel);

	fake->kernel = (struct kernel){
		.plan_devices = plan_devices,
		.want_neighbor = want_neighbor,
		.solicit_neighbor = solicit_neighbor,
		.put_route = put_route,
		.remove_route = remove_route,
		.flush_routes = flush_routes,
		.list_routes = list_routes,
	};
	TAILQ_INIT(&fake->kernel.devices);
	fake->neighbors = HASH_TABLE(struct fake_neighbor, node, path);
	fake->routes = HASH_TABLE(struct fake_route, node, name);
	timer_init(&fake->neighbors_timer, clock, tend_neighbors);
	timer_init(&fake->devices_timer, clock, report_devices);
	fake_kernel_add_device(fake, "lo", (struct mac_address){ 0 });
	return fake;
}

void fake_kernel_free(struct fake_kernel *fake)
{
	struct device *device, *next;

	TAILQ_FOREACH_SAFE(device, &fake->kernel.devices, link, next)
		fake_kernel_remove_device(fake, device);
	HASH_FOR_EACH(struct fake_neighbor, neighbor, &fake->neighbors) {
		hash_remove(&fake->neighbors, neighbor);
		free(neighbor);
	}
	HASH_FOR_EACH(struct fake_route, stored, &fake->routes)
		erase_route(fake, &stored->name.prefix, stored->name.ours);
	timer_stop(&fake->neighbors_timer);
	timer_stop(&fake->devices_timer);
	free(fake);
}
