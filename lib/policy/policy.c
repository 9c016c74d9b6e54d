#include "lib/policy/policy.h"

#include <string.h>

#include "lib/policy/prefix_list.h"
#include "lib/policy/route_map.h"
#include "lib/vector.h"

struct named {
	const char *name;
	void *compiled;
};

typedef VECTOR(struct named) name_index;

struct policy {
	struct arena arena;
	name_index ipv4_lists;
	name_index ipv6_lists;
	name_index attribute_lists[LIST_KIND_COUNT];
	name_index route_maps;
};

static int compare_names(const void *left, const void *right)
{
	return strcmp(((const struct named *)left)->name, ((const struct named *)right)->name);
}

static void *find(const name_index *index, const char *name)
{
	struct named key = { .name = name };
	const struct named *found = NULL;

	if (index->count > 0)
		found = bsearch(&key, index->items, index->count, sizeof(key), compare_names);
	return found ? found->compiled : NULL;
}

static void compile_lists(name_index *index, Weft__PrefixListConfig *const *lists, size_t count,
			  struct arena *arena)
{
	for (size_t i = 0; i < count; i++)
		VECTOR_APPEND(index, (struct named){ lists[i]->name,
						     prefix_list_compile(lists[i], arena) });
	VECTOR_SORT(index, compare_names);
}

static void compile_attribute_lists(name_index *index, struct list_configs lists,
				    struct arena *arena)
{
	for (size_t i = 0; i < lists.count; i++)
		VECTOR_APPEND(index,
			      (struct named){ lists.items[i]->name,
					      attribute_list_compile(lists.items[i], arena) });
	VECTOR_SORT(index, compare_names);
}

static void compile_maps(struct policy *policy, const Weft__Config *config,
			 const struct clause *own_clauses)
{
	struct route_map_compiler compiler = { policy, own_clauses, &policy->arena };
	Weft__RouteMapEntry *const *entries = config->route_maps;

	for (size_t first = 0, end = 0; first < config->n_route_maps; first = end) {
		const char *name = entries[first]->name;

		while (end < config->n_route_maps && strcmp(entries[end]->name, name) == 0)
			end++;
		struct route_map *map = route_map_compile(&compiler, entries + first, end - first);

		VECTOR_APPEND(&policy->route_maps, (struct named){ name, map });
	}
	VECTOR_SORT(&policy->route_maps, compare_names);
}

struct policy *policy_new(const Weft__Config *config, const struct clause *own_clauses)
{
	struct policy *policy = NEW(struct policy);

	compile_lists(&policy->ipv4_lists, config->ipv4_prefix_lists, config->n_ipv4_prefix_lists,
		      &policy->arena);
	compile_lists(&policy->ipv6_lists, config->ipv6_prefix_lists, config->n_ipv6_prefix_lists,
		      &policy->arena);
	for (enum list_kind kind = 0; kind < LIST_KIND_COUNT; kind++)
		for (int patterns = 0; patterns <= 1; patterns++)
			compile_attribute_lists(&policy->attribute_lists[kind],
						attribute_list_configs(config, kind, patterns),
						&policy->arena);
	compile_maps(policy, config, own_clauses);
	return policy;
}

static void release_lists(name_index *index)
{
	VECTOR_FOR_EACH(list, index)
		prefix_list_release(list->compiled);
	VECTOR_FREE(index);
}

void policy_free(struct policy *policy)
{
	if (!policy)
		return;
	release_lists(&policy->ipv4_lists);
	release_lists(&policy->ipv6_lists);
	for (enum list_kind kind = 0; kind < LIST_KIND_COUNT; kind++) {
		VECTOR_FOR_EACH(list, &policy->attribute_lists[kind])
			attribute_list_release(list->compiled);
		VECTOR_FREE(&policy->attribute_lists[kind]);
	}
	VECTOR_FREE(&policy->route_maps);
	arena_free(&policy->arena);
	free(policy);
}

const struct route_map *policy_route_map(const struct policy *policy, const char *name)
{
	return find(&policy->route_maps, name);
}

const struct prefix_list *policy_prefix_list(const struct policy *policy, enum ip_family family,
					     const char *name)
{
	return find(family == IP_V6 ? &policy->ipv6_lists : &policy->ipv4_lists, name);
}

const struct attribute_list *policy_attribute_list(const struct policy *policy, enum list_kind kind,
						   const char *name)
{
	return find(&policy->attribute_lists[kind], name);
}
