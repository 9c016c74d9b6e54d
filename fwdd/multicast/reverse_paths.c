/*
 * fwdd/multicast/reverse_paths.c - the unicast routes toward pimd's sources and RPs.
 */
#include "fwdd/resolve/resolve.h"

struct path_watch {
	struct hash_node node;
	struct path_watch_key {
		struct vrf_name vrf;
		struct ip_address address;
	} key;
	bool wanted;
	bool touched;
};

void multicast_init(struct multicast *multicast, struct clock *clock)
{
	timer_init(&multicast->sweep, clock, sweep_discovered_vteps);
	multicast->watches = HASH_TABLE(struct path_watch, node, key);
}

void multicast_free(struct multicast *multicast)
{
	timer_stop(&multicast->sweep);
	HASH_FOR_EACH(struct path_watch, watch, &multicast->watches) {
		hash_remove(&multicast->watches, watch);
		free(watch);
	}
	VECTOR_FREE(&multicast->touched_watches);
}

const char *path_watch_check(const Weft__Object *object)
{
	struct ip_address address = ip_from_field(object->reverse_path_watch->key->address);

	return ip_is_unicast(&address) ? NULL : "the address is missing or is not unicast";
}

void path_watch_take(struct forwarding *core, const struct bus_change *change)
{
	const Weft__ReversePathKey *name = change->object->reverse_path_watch->key;
	struct path_watch_key key = { vrf_name(name->vrf), ip_from_field(name->address) };
	struct path_watch *watch = hash_find(&core->multicast.watches, &key);

	if (!watch) {
		watch = NEW(struct path_watch);
		watch->key = key;
		hash_insert(&core->multicast.watches, watch);
	}
	watch->wanted = change->after;
	if (!watch->touched)
		VECTOR_APPEND(&core->multicast.touched_watches, watch);
	watch->touched = true;
}

static void add_hop(struct arena *arena, Weft__ReversePath *answer, const char *interface,
		    const struct ip_address *neighbor)
{
	Weft__ReversePath__Hop *hop = message_new(arena, &weft__reverse_path__hop__descriptor);

	hop->interface = (char *)interface;
	hop->neighbor = ip_to_field(neighbor);
	MESSAGE_APPEND(arena, answer, hops, hop);
}

static void describe(const struct forwarding *core, const struct route *route, struct arena *arena,
		     Weft__ReversePath *answer)
{
	const struct path_set *set = route->paths;

	answer->distance = route->values->distance;
	answer->metric = route->values->metric;
	if (route->values->origin == FROM_PORTS)
		add_hop(arena, answer, set->hops[0].interface.text, &(struct ip_address){ 0 });
	else
		VECTOR_FOR_EACH(path, &set->resolution.paths)
			add_hop(arena, answer,
				path->vni ? core->overlay.interface.text
					  : path_interface(core, path),
				&path->address);
}

static void answer_watch(struct forwarding *core, struct path_watch *watch, struct arena *arena)
{
	const struct vrf *vrf = vrf_named(&core->vrfs, watch->key.vrf.text);
	const struct route *route = vrf ? rib_lookup(&vrf->rib, &watch->key.address) : NULL;
	Weft__ReversePathKey key = WEFT__REVERSE_PATH_KEY__INIT;
	Weft__ReversePath answer = WEFT__REVERSE_PATH__INIT;

	key.vrf = watch->key.vrf.text;
	key.address = ip_to_field(&watch->key.address);
	answer.key = &key;
	if (route)
		describe(core, route, arena, &answer);
	(watch->wanted ? bus_publish : bus_withdraw)(core->bus, &answer.base);
	arena_reset(arena);
	watch->touched = false;
	if (watch->wanted)
		return;
	hash_remove(&core->multicast.watches, watch);
	free(watch);
}

/* After a restart, an answer from before the routes are back would tear the trees down. */
void answer_path_watches(struct forwarding *core)
{
	struct multicast *multicast = &core->multicast;
	struct arena arena = { 0 };

	if (core->recovering)
		return;
	if (multicast->routes_changed)
		HASH_FOR_EACH(struct path_watch, watch, &multicast->watches)
			answer_watch(core, watch, &arena);
	else
		VECTOR_FOR_EACH(watch, &multicast->touched_watches)
			answer_watch(core, *watch, &arena);
	VECTOR_FREE(&multicast->touched_watches);
	multicast->routes_changed = false;
	arena_free(&arena);
}
