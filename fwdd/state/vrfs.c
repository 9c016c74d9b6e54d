#include "fwdd/state/vrfs.h"

#include "fwdd/state/neighbors.h"

static struct vrf *add_vrf(struct vrfs *vrfs, const char *name, uint32_t id, struct clock *clock)
{
	struct vrf *vrf = NEW(struct vrf);

	vrf->name = vrf_name(name);
	vrf->id = id;
	vrf->rib.clock = clock;
	vrf->rib.entries.slab = &vrfs->slab;
	vrf->hops = NEIGHBOR_TABLE;
	vrf->watches = HASH_TABLE(struct watch, node, address);
	hash_insert(&vrfs->by_name, vrf);
	if (id == vrfs->by_id.count)
		VECTOR_APPEND(&vrfs->by_id, NULL);
	vrfs->by_id.items[id] = vrf;
	return vrf;
}

static void free_vrf(struct vrfs *vrfs, struct vrf *vrf)
{
	HASH_FOR_EACH(struct watch, watch, &vrf->watches) {
		hash_remove(&vrf->watches, watch);
		free(watch);
	}
	HASH_FOR_EACH(struct neighbor, hop, &vrf->hops)
		neighbor_forget(&vrf->hops, hop);
	rib_clear(&vrf->rib);
	VECTOR_FREE(&vrf->links);
	hash_remove(&vrfs->by_name, vrf);
	vrfs->by_id.items[vrf->id] = NULL;
	id_return(&vrfs->ids, &vrf->id);
	free(vrf);
}

void vrfs_init(struct vrfs *vrfs, struct clock *clock)
{
	vrfs->by_name = HASH_TABLE(struct vrf, node, name);
	vrfs->ids.next = DEFAULT_VRF + 1;
	vrfs->underlay = add_vrf(vrfs, "", DEFAULT_VRF, clock);
	vrfs->underlay->up = true;
}

void vrfs_free(struct vrfs *vrfs)
{
	HASH_FOR_EACH(struct vrf, vrf, &vrfs->by_name)
		free_vrf(vrfs, vrf);
	slab_free(&vrfs->slab);
	VECTOR_FREE(&vrfs->by_id);
	VECTOR_FREE(&vrfs->ids.returned);
}

void vrfs_configure(struct vrfs *vrfs, const Weft__Config *config)
{
	TENANTS_FOR_EACH(vrf, vrfs) {
		vrf->config = NULL;
		vrf->up = false;
	}
	for (size_t i = 0; i < config->n_vrfs; i++) {
		struct vrf *vrf = vrf_at(vrfs, config->vrfs[i]->name);

		vrf->config = config->vrfs[i];
		vrf->up = !vrf->config->shutdown;
	}
}

void vrf_free_if_unused(struct vrfs *vrfs, struct vrf *vrf)
{
	size_t users = vrf->links.count + vrf->rib.entries.count + vrf->watches.count;

	for (size_t protocol = 0; protocol < PROTOCOL_COUNT; protocol++)
		users += vrf->redistributions[protocol];
	if (users == 0 && !vrf->config && vrf != vrfs->underlay)
		free_vrf(vrfs, vrf);
}

struct vrf *vrf_named(const struct vrfs *vrfs, const char *name)
{
	struct vrf_name key = vrf_name(name);

	return hash_find(&vrfs->by_name, &key);
}

struct vrf *vrf_at(struct vrfs *vrfs, const char *name)
{
	return vrf_named(vrfs, name)
		       ?: add_vrf(vrfs, name, id_take(&vrfs->ids), vrfs->underlay->rib.clock);
}

struct vrf *vrf_with_id(const struct vrfs *vrfs, uint32_t id)
{
	return id < vrfs->by_id.count ? vrfs->by_id.items[id] : NULL;
}

const char *vrf_label(const struct vrf *vrf)
{
	return vrf->id == DEFAULT_VRF ? "default" : vrf->name.text;
}

bool vrf_is_dirty(const struct vrf *vrf)
{
	return vrf->rib.dirty.count > 0 || vrf->watches_changed || vrf->redistribution_changed;
}
