#include "lib/snooping.h"
#include "pimd/routing/forwarder.h"
#include "pimd/routing/policy.h"
#include "pimd/routing/router.h"

static int pim_instance_compare(const struct pim_instance *left, const struct pim_instance *right)
{
	return COMPARE(left->family, right->family) ?: strcmp(left->vrf.text, right->vrf.text);
}

RB_GENERATE(pim_instances, pim_instance, link, pim_instance_compare)

struct pim_instance *instance_find(struct pim_router *router, const char *vrf,
				   enum ip_family family)
{
	struct pim_instance wanted = { .vrf = vrf_name(vrf), .family = family };

	return RB_FIND(pim_instances, &router->instances, &wanted);
}

void instance_touch(struct pim_instance *instance)
{
	instance->changed = true;
	pim_router_schedule(instance->router);
}

void instance_count_drop(struct pim_instance *instance, enum multicast_drop reason)
{
	instance->counters.drops[reason]++;
}

void instance_forget_addresses(struct pim_instance *instance)
{
	instance->addresses.count = 0;
	instance_touch(instance);
}

bool instance_owns(const struct pim_instance *instance, const struct ip_address *address)
{
	VECTOR_FOR_EACH(own, &instance->addresses)
		if (ip_equal(&own->prefix.address, address))
			return true;
	return false;
}

void instance_settle(struct pim_instance *instance)
{
	struct mroute *route;

	if (!instance->changed && !instance->paths_changed)
		return;
	if (instance->changed)
		HASH_FOR_EACH(struct rpf, path, &instance->paths)
			rpf_review(path);
	forwarders_review(instance);
	RB_FOREACH(route, mroutes, &instance->routes)
		if (instance->changed || (route_path(route) && route_path(route)->changed))
			route_touch(route);
	HASH_FOR_EACH(struct rpf, path, &instance->paths)
		path->changed = false;
	instance->changed = instance->paths_changed = false;
}

/* How closely the RP's range fits the group, or -1 if it does not serve it. */
static int closeness(const struct policy *policy, const Weft__PimConfig__RendezvousPoint *entry,
		     const struct ip_address *group)
{
	struct ip_prefix range = prefix_from_field(entry->groups);

	if (entry->groups)
		return prefix_contains(&range, group) ? range.length : -1;
	bool serves = list_permits(policy, entry->prefix_list, group) &&
		      map_permits(policy, entry->route_map, (struct tree_name){ .group = *group });

	return serves ? 0 : -1;
}

/* The longest range wins, and then the highest address, which is the last. */
struct group_mapping instance_map_group(const struct pim_instance *instance,
					const struct ip_address *group)
{
	const Weft__PimConfig *config = instance->config;
	struct group_mapping mapping = { MODE_SPARSE, NULL };
	int best = 0;

	if (group_is_source_specific(config, group))
		return (struct group_mapping){ MODE_SOURCE_SPECIFIC, NULL };
	for (size_t i = 0; i < config->n_rendezvous_points; i++) {
		const Weft__PimConfig__RendezvousPoint *entry = config->rendezvous_points[i];
		int fit = closeness(instance->router->policy, entry, group);

		if (fit < best)
			continue;
		best = fit;
		mapping.mode = entry->bidirectional ? MODE_BIDIRECTIONAL : MODE_SPARSE;
		mapping.rendezvous_point = instance->rendezvous_points.items[i];
	}
	return mapping;
}

static void listen_if(struct pim_instance *instance, bool wanted)
{
	const struct pimd_host *host = &instance->router->setup.host;

	if (instance->listens != wanted)
		host->listen(host->context, instance->vrf.text, instance->family, wanted);
	instance->listens = wanted;
}

static void apply_config(struct pim_instance *instance, const Weft__PimConfig *config)
{
	__typeof__(instance->rendezvous_points) old = instance->rendezvous_points;
	bool registers = false;
	struct mroute *route;

	instance->config = config;
	memset(&instance->rendezvous_points, 0, sizeof(old));
	for (size_t i = 0; i < config->n_rendezvous_points; i++) {
		struct ip_address address = ip_from_field(config->rendezvous_points[i]->address);

		VECTOR_APPEND(&instance->rendezvous_points, rpf_hold(instance, &address));
		registers |= !config->rendezvous_points[i]->bidirectional;
	}
	RB_FOREACH(route, mroutes, &instance->routes)
		route_map_group(route);
	VECTOR_FOR_EACH(path, &old)
		rpf_release(*path);
	VECTOR_FREE(&old);
	listen_if(instance, registers);
}

static void configure_instance(struct pim_router *router, const char *vrf, enum ip_family family,
			       const Weft__PimConfig *config)
{
	static const Weft__PimConfig defaults = WEFT__PIM_CONFIG__INIT;
	const Weft__FeatureConfig *features = router->config->features;
	struct pim_instance *instance = instance_find(router, vrf, family);
	bool is_new = !instance;

	if (!features || !(family == IP_V6 ? features->pim6 : features->pim))
		return;
	if (is_new) {
		instance = NEW(struct pim_instance);
		instance->vrf = vrf_name(vrf);
		instance->family = family;
		instance->router = router;
		instance->paths = HASH_TABLE(struct rpf, node, address);
		TAILQ_INIT(&instance->interfaces);
		RB_INSERT(pim_instances, &router->instances, instance);
	}
	apply_config(instance, config ? config : &defaults);
	if (!is_new)
		return;
	bus_visit(router->setup.bus, BUS_KIND(REVERSE_PATH), rpf_follow, router);
	interests_recall(instance);
	overlay_recall(instance);
}

void instances_configure(struct pim_router *router)
{
	const Weft__Config *config = router->config;
	struct pim_instance *instance, *next;
	struct pim_interface *interface;

	RB_FOREACH(instance, pim_instances, &router->instances)
		instance->config = NULL;
	configure_instance(router, "", IP_V4, config->pim);
	configure_instance(router, "", IP_V6, config->pim6);
	for (size_t i = 0; i < config->n_vrfs; i++) {
		configure_instance(router, config->vrfs[i]->name, IP_V4, config->vrfs[i]->pim);
		configure_instance(router, config->vrfs[i]->name, IP_V6, config->vrfs[i]->pim6);
	}
	RB_FOREACH_SAFE(instance, pim_instances, &router->instances, next) {
		if (instance->config)
			continue;
		TAILQ_FOREACH(interface, &instance->interfaces, link)
			hello_send_goodbye(interface);
		instance_free(instance);
	}
}

void instance_free(struct pim_instance *instance)
{
	instance->config = NULL;
	while (!TAILQ_EMPTY(&instance->interfaces))
		pim_interface_free(TAILQ_FIRST(&instance->interfaces));
	while (!RB_EMPTY(&instance->routes))
		route_free(RB_MAX(mroutes, &instance->routes));
	VECTOR_FOR_EACH(path, &instance->rendezvous_points)
		rpf_release(*path);
	overlay_release(instance);
	listen_if(instance, false);
	HASH_FOR_EACH(struct rpf, path, &instance->paths)
		rpf_free(path);
	VECTOR_FREE(&instance->rendezvous_points);
	VECTOR_FREE(&instance->addresses);
	RB_REMOVE(pim_instances, &instance->router->instances, instance);
	free(instance);
}
