#include "fwdd/state/path_set.h"

#include <string.h>

struct hop hop_make(const char *interface, struct ip_address address)
{
	struct hop hop = { .address = address };

	memcpy(hop.interface.text, interface, strnlen(interface, sizeof(hop.interface.text) - 1));
	return hop;
}

static int hop_compare(const void *left, const void *right)
{
	return memcmp(left, right, sizeof(struct hop));
}

static bool has_hops(const struct path_set *set, const struct hop *hops, size_t count)
{
	return set->hop_count == count &&
	       (count == 0 || memcmp(set->hops, hops, count * sizeof(*hops)) == 0);
}

struct path_set *path_set_intern(struct path_sets *sets, enum outcome purpose, struct hop *hops,
				 size_t count)
{
	vector_sort(hops, count, sizeof(*hops), hop_compare);

	uint32_t hash = hash_bytes(hops, count * sizeof(*hops), purpose);
	struct path_set *set;

	for (struct hash_node *node = hash_chain(&sets->table, hash); node; node = node->next) {
		set = CONTAINER_OF(node, struct path_set, node);
		if (set->purpose == purpose && has_hops(set, hops, count)) {
			set->references++;
			return set;
		}
	}
	set = xcalloc(1, sizeof(*set) + count * sizeof(*hops));
	set->references = 1;
	set->purpose = purpose;
	set->hop_count = count;
	for (size_t i = 0; i < count; i++) {
		set->hops[i] = hops[i];
		set->recursive |= !hops[i].interface.text[0] && !hops[i].vni;
	}
	hash_insert_hashed(&sets->table, set, hash);
	return set;
}

void path_set_assign(struct path_set **holder, struct path_set *set)
{
	if (set)
		set->references++;
	path_set_release(*holder);
	*holder = set;
}

void path_set_release(struct path_set *set)
{
	if (set)
		set->references--;
}

void path_set_free(struct path_sets *sets, struct path_set *set)
{
	hash_remove(&sets->table, set);
	resolution_free(&set->resolution);
	free(set);
}

int path_compare(const void *left, const void *right)
{
	const struct path *one = left, *other = right;

	return COMPARE(one->device, other->device) ?: COMPARE(one->domain, other->domain) ?:
	       ip_compare(&one->address, &other->address) ?: COMPARE(one->vni, other->vni) ?:
	       memcmp(&one->router_mac, &other->router_mac, sizeof(one->router_mac));
}

bool resolution_is_on_link(const struct resolution *resolution)
{
	return resolution->paths.count > 0 && resolution->paths.items[0].address.family == IP_NONE;
}

static bool lists_equal(const path_list *left, const path_list *right)
{
	return left->count == right->count &&
	       (left->count == 0 ||
		memcmp(left->items, right->items, left->count * sizeof(struct path)) == 0);
}

bool resolution_equal(const struct resolution *left, const struct resolution *right)
{
	return left->outcome == right->outcome && lists_equal(&left->paths, &right->paths) &&
	       lists_equal(&left->standby, &right->standby);
}

void resolution_free(struct resolution *resolution)
{
	VECTOR_FREE(&resolution->paths);
	VECTOR_FREE(&resolution->standby);
}
