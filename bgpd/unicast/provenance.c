#include "bgpd/unicast/provenance.h"

struct provenance provenance_of(const struct attribute_set *set)
{
	struct provenance provenance = { .kind = PROVENANCE_NATIVE };

	if (!path_is_native(set))
		memcpy(&provenance, attribute_set_data(set).at, sizeof(provenance));
	return provenance;
}

bool path_is_native(const struct attribute_set *set)
{
	return set->data_size == 0;
}

struct cursor provenance_pack(struct arena *arena, const struct provenance *provenance,
			      const Weft__SelectedRoute *leaked)
{
	size_t size =
		sizeof(*provenance) + (leaked ? weft__selected_route__get_packed_size(leaked) : 0);
	uint8_t *bytes = arena_allocate(arena, size);

	memcpy(bytes, provenance, sizeof(*provenance));
	if (leaked)
		weft__selected_route__pack(leaked, bytes + sizeof(*provenance));
	return cursor_over(bytes, size);
}

const Weft__SelectedRoute *provenance_leaked_route(struct arena *arena,
						   const struct attribute_set *set)
{
	struct cursor data = attribute_set_data(set);

	cursor_take(&data, sizeof(struct provenance));
	return message_unpack(arena, &weft__selected_route__descriptor, data.at, data.left);
}

static bool has_native_path(const struct destination *destination)
{
	for (const struct path *path = destination->paths; path; path = path->next)
		if (path_is_native(path->set) && path_is_usable(path->set))
			return true;
	return false;
}

/*
 * A host is where it moved to last. A leak yields to the VRF's own paths: if it could displace
 * them, two VRFs that lend each other one prefix might both stop lending it, and both start again.
 */
static int64_t rank(const struct destination *destination, const struct attribute_set *set)
{
	struct provenance provenance = provenance_of(set);

	if (provenance.kind == PROVENANCE_LOCAL_HOST)
		return INT64_MAX;
	if (provenance.kind == PROVENANCE_LEAK && has_native_path(destination))
		return -1;
	return provenance.sequence;
}

int provenance_prefer(const struct destination *destination, const struct attribute_set *left,
		      const struct attribute_set *right)
{
	return COMPARE(rank(destination, right), rank(destination, left));
}
