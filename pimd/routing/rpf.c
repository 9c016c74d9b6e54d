#include "pimd/routing/neighbor.h"
#include "pimd/routing/router.h"

static void declare_watch(const struct rpf *path, bool wanted)
{
	Weft__ReversePathKey key = WEFT__REVERSE_PATH_KEY__INIT;
	Weft__ReversePathWatch watch = WEFT__REVERSE_PATH_WATCH__INIT;

	key.vrf = path->instance->vrf.text;
	key.address = ip_to_field(&path->address);
	watch.key = &key;
	(wanted ? bus_publish : bus_withdraw)(path->instance->router->setup.bus, &watch.base);
}

void rpf_review(struct rpf *path)
{
	path->is_own = instance_owns(path->instance, &path->address);
	if (path->answered)
		return;
	path->hops.count = 0;
	VECTOR_FOR_EACH(own, &path->instance->addresses)
		if (prefix_contains(&own->prefix, &path->address))
			VECTOR_APPEND(&path->hops, (struct rpf_hop){ .interface = own->interface });
}

static struct rpf *need_path(struct pim_instance *instance, const struct ip_address *address)
{
	struct rpf *path = hash_find(&instance->paths, address);

	if (path)
		return path;
	path = NEW(struct rpf);
	path->address = *address;
	path->instance = instance;
	hash_insert(&instance->paths, path);
	rpf_review(path);
	return path;
}

void rpf_free(struct rpf *path)
{
	hash_remove(&path->instance->paths, path);
	VECTOR_FREE(&path->hops);
	free(path);
}

struct rpf *rpf_hold(struct pim_instance *instance, const struct ip_address *address)
{
	struct rpf *path = need_path(instance, address);

	if (path->holders++ == 0)
		declare_watch(path, true);
	return path;
}

void rpf_release(struct rpf *path)
{
	if (!path || --path->holders > 0)
		return;
	declare_watch(path, false);
	if (!path->answered)
		rpf_free(path);
}

void rpf_follow(void *router, const struct bus_change *change)
{
	const Weft__ReversePath *object = change->object->reverse_path;
	struct ip_address address = ip_from_field(object->key->address);
	struct pim_instance *instance = instance_find(router, object->key->vrf, address.family);

	if (!instance)
		return;
	struct rpf *path = need_path(instance, &address);

	if (!change->after) {
		path->answered = false;
		if (path->holders == 0)
			rpf_free(path);
		return;
	}
	path->answered = path->changed = instance->paths_changed = true;
	path->distance = object->distance;
	path->metric = object->metric;
	path->hops.count = 0;
	for (size_t i = 0; i < object->n_hops; i++)
		VECTOR_APPEND(&path->hops,
			      (struct rpf_hop){ interface_name_of(object->hops[i]->interface),
						ip_from_field(object->hops[i]->neighbor) });
	pim_router_schedule(router);
}

struct ip_address rpf_neighbor_at(const struct pim_interface *interface,
				  const struct ip_address *address)
{
	const struct pim_neighbor *neighbor = neighbor_of_next_hop(interface, address);

	return neighbor ? neighbor->address : (struct ip_address){ 0 };
}

static struct way way_of_hop(const struct rpf *path, const struct rpf_hop *hop)
{
	const struct pim_instance *instance = path->instance;
	struct pim_interface *interface =
		pim_interface_find(instance->router, hop->interface.text, instance->family);

	if (!interface || interface->instance != instance)
		return overlay_way(path, hop);
	return (struct way){ interface, rpf_neighbor_at(interface, &hop->neighbor),
			     .is_connected = !hop->neighbor.family };
}

struct way rpf_choose(const struct rpf *path, const struct ip_address *group)
{
	struct way best = { 0 };
	uint64_t best_score = 0;

	if (!path || path->is_own)
		return best;
	struct ip_address tree[] = { path->address, *group };
	uint32_t seed = hash_bytes(tree, sizeof(tree), 0);

	VECTOR_FOR_EACH(hop, &path->hops) {
		struct way way = way_of_hop(path, hop);
		uint64_t score = (uint64_t)(way.neighbor.family != IP_NONE) << 32 |
				 hash_bytes(hop, sizeof(*hop), seed);

		if (way.interface && score >= best_score) {
			best = way;
			best_score = score;
		}
	}
	return best;
}

struct pim_metric rpf_metric(const struct rpf *path, const struct pim_interface *interface)
{
	if (path && path->is_own)
		return (struct pim_metric){ .address = interface->address };
	if (!path || path->hops.count == 0)
		return pim_infinite_metric(&interface->address);
	return (struct pim_metric){ false, MIN(path->distance, INT32_MAX), path->metric,
				    interface->address };
}
