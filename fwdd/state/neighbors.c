#include "fwdd/state/neighbors.h"

struct neighbor *neighbor_at(struct hash_table *neighbors, const struct path *path)
{
	struct neighbor *neighbor = hash_find(neighbors, path);

	if (!neighbor) {
		neighbor = NEW(struct neighbor);
		neighbor->path = *path;
		hash_insert(neighbors, neighbor);
	}
	return neighbor;
}

bool neighbor_set_mac(struct hash_table *neighbors, const struct path *path,
		      const struct mac_address *mac)
{
	struct neighbor *neighbor = hash_find(neighbors, path);
	bool had_mac = neighbor && neighbor->has_mac;

	if (!mac || !mac_is_unicast(mac)) {
		if (had_mac)
			neighbor->has_mac = false;
		return had_mac;
	}
	if (had_mac && mac_equal(mac, &neighbor->mac))
		return false;
	neighbor = neighbor_at(neighbors, path);
	neighbor->mac = *mac;
	neighbor->has_mac = true;
	return true;
}

void neighbor_forget(struct hash_table *neighbors, struct neighbor *neighbor)
{
	hash_remove(neighbors, neighbor);
	free(neighbor);
}
