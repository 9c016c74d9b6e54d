/*
 * lib/prefix_tree.h - a map from IP prefixes to values, with longest-prefix matching.
 *
 * One tree holds both families. Prefixes must have no host bits, and values must not be NULL.
 * The tree never owns its values. A zeroed tree is empty, and an empty one holds no memory.
 */
#pragma once

#include "lib/address.h"
#include "lib/slab.h"

struct prefix_tree {
	struct prefix_node *roots[2]; /* IPv4 and IPv6. */
	size_t count;
	struct slab *slab; /* Optional, and set while it is empty: where its nodes come from. */
};

void *prefix_tree_find(const struct prefix_tree *tree, const struct ip_prefix *prefix);
/* Add a value, or replace the one that the prefix has. */
void prefix_tree_set(struct prefix_tree *tree, const struct ip_prefix *prefix, void *value);
/* Harmless if the prefix is absent. */
void prefix_tree_remove(struct prefix_tree *tree, const struct ip_prefix *prefix);
/* Forget all values without touching them. */
void prefix_tree_clear(struct prefix_tree *tree);

/* The value of the longest prefix, of at most `longest` bits, that holds the address. */
void *prefix_tree_match(const struct prefix_tree *tree, const struct ip_address *address,
			int longest);

/*
 * The value of the first prefix after this one, which need not be in the tree; a zeroed prefix
 * comes before all. The order is by family, then address, then length.
 */
void *prefix_tree_after(const struct prefix_tree *tree, const struct ip_prefix *prefix);
