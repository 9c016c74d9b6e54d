/*
 * pimd/overlay/underlay.c - the trees of the default VRF that carry the tenants' multicast.
 *
 * Every sender is known from BGP and joined by name, so a tree stands before its first packet.
 */
#include "pimd/overlay/trees.h"

static const struct ip_address any_source;

static void add(struct pim_router *router, const struct ip_address *source,
		const struct ip_address *group, const char *interface)
{
	struct pim_instance *underlay = instance_find(router, "", group->family);
	struct interest interest = { { *group, *source }, interface_name_of(interface) };

	if (!underlay || !interest_is_sound(underlay, &interest))
		return;
	VECTOR_APPEND(&underlay->carried, interest);
	interest_count(underlay, &interest, true);
}

static void add_tenant(struct pim_instance *instance)
{
	const struct overlay *overlay = &instance->overlay;
	struct pim_router *router = instance->router;
	struct mroute *route;

	add(router, &any_source, &overlay->settings.group, OVERLAY_ATTACHMENT);
	add(router, &overlay->vtep, &overlay->settings.group, "");
	VECTOR_FOR_EACH(peer, &overlay->peers)
		add(router, &peer->vtep, &peer->group, OVERLAY_ATTACHMENT);
	RB_FOREACH(route, mroutes, &instance->routes) {
		const struct overlay_tree *tree = route->overlay;

		if (tree && tree->state)
			add(router, &overlay->vtep, &tree->data_group, "");
		if (tree && tree->tunnel.group.family)
			add(router, &tree->tunnel.vtep, &tree->tunnel.group, OVERLAY_ATTACHMENT);
	}
}

void underlay_touch(struct pim_router *router)
{
	router->underlay_changed = true;
	pim_router_schedule(router);
}

/* No route is decided in between, so one that is still wanted does not notice. */
void underlay_review(struct pim_router *router)
{
	struct pim_instance *instance;

	router->underlay_changed = false;
	RB_FOREACH(instance, pim_instances, &router->instances) {
		VECTOR_FOR_EACH(interest, &instance->carried)
			interest_count(instance, interest, false);
		instance->carried.count = 0;
	}
	RB_FOREACH(instance, pim_instances, &router->instances)
		if (instance->overlay.vtep.family)
			add_tenant(instance);
}
