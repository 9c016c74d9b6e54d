/*
 * pimd/routing/checkpoint.c - the active sources, kept for a successor.
 *
 * Neighbours and hosts can be made to repeat what they want. But fwdd reports no flow that already
 * has a route, and a source that was told to stop registering stays silent for a minute.
 */
#include "pimd/routing/flow.h"
#include "pimd/routing/router.h"
#include "proto/pim_checkpoint.pb-c.h"

/* It costs a walk over all routes. */
#define SAVING_DELAY SECONDS(1)

static Weft__PimCheckpoint__Flow *record_flow(struct arena *arena, struct mroute *route)
{
	Weft__PimCheckpoint__Flow *flow =
		message_new(arena, &weft__pim_checkpoint__flow__descriptor);

	flow->vrf = route->instance->vrf.text;
	flow->group = ip_to_field(&route->key.group);
	flow->source = ip_to_field(&route->key.source);
	flow->flowing = route_is_flowing(route);
	flow->registered = timer_running(&route->registration);
	flow->on_source_tree = route->on_source_tree;
	return flow;
}

static void save(struct timer *timer)
{
	struct pim_router *router = CONTAINER_OF(timer, struct pim_router, saving);
	Weft__PimCheckpoint checkpoint = WEFT__PIM_CHECKPOINT__INIT;
	struct pim_instance *instance;
	struct arena arena = { 0 };
	struct mroute *route;

	RB_FOREACH(instance, pim_instances, &router->instances)
		RB_FOREACH(route, mroutes, &instance->routes)
			if (route_is_flowing(route) || timer_running(&route->registration))
				MESSAGE_APPEND(&arena, &checkpoint, flows,
					       record_flow(&arena, route));
	ProtobufCBinaryData packed = message_pack(&arena, &checkpoint.base);

	router->setup.host.save(router->setup.host.context, PIMD_ROUTING,
				cursor_over(packed.data, packed.len));
	arena_free(&arena);
}

void flows_checkpoint_changed(struct pim_router *router)
{
	timer_start_within(&router->saving, SAVING_DELAY);
}

void flows_checkpoint_init(struct pim_router *router)
{
	struct cursor bytes = router->setup.host.checkpoints[PIMD_ROUTING];

	timer_init(&router->saving, router->setup.clock, save);
	if (bytes.left > 0)
		text_append_bytes(&router->inherited, bytes.at, bytes.left);
}

static void restore_flow(struct pim_router *router, const Weft__PimCheckpoint__Flow *flow)
{
	struct tree_key key = { ip_from_field(flow->group), ip_from_field(flow->source) };
	struct pim_instance *instance = instance_find(router, flow->vrf, key.group.family);
	struct mroute *route = instance ? route_need(instance, &key) : NULL;

	if (!route)
		return;
	route->on_source_tree = flow->on_source_tree;
	if (flow->flowing)
		flow_set(route, FLOW_ACTIVE);
	if (flow->registered)
		timer_start(&route->registration, FLOW_LIFETIME);
}

void flows_checkpoint_restore(struct pim_router *router)
{
	struct arena arena = { 0 };
	const Weft__PimCheckpoint *checkpoint =
		message_unpack(&arena, &weft__pim_checkpoint__descriptor, router->inherited.bytes,
			       router->inherited.length);

	for (size_t i = 0; checkpoint && i < checkpoint->n_flows; i++)
		restore_flow(router, checkpoint->flows[i]);
	arena_free(&arena);
	text_free(&router->inherited);
	/* An older run's file must not outlive this one's start. */
	flows_checkpoint_changed(router);
}
