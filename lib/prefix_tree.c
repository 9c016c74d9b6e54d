/*
 * lib/prefix_tree.c - a binary trie without its one-way nodes.
 *
 * A node without a value is a fork, and always has both children.
 */
#include "lib/prefix_tree.h"

#include <string.h>

#include "lib/memory.h"

struct prefix_node {
	struct prefix_node *children[2];
	void *value;
	struct ip_prefix prefix;
};

static int bit_at(const struct ip_address *address, int position)
{
	return address->bytes[position / 8] >> (7 - position % 8) & 1;
}

/* How many leading bits two addresses share, up to a limit. */
static int shared_bits(const struct ip_address *left, const struct ip_address *right, int limit)
{
	for (int at = 0; at < limit; at += 8) {
		unsigned int difference = left->bytes[at / 8] ^ right->bytes[at / 8];

		if (difference)
			return MIN(limit, at + __builtin_clz(difference) - 24);
	}
	return limit;
}

/* Whether the node's prefix holds the first `length` bits of the address. */
static bool covers(const struct prefix_node *node, const struct ip_address *address, int length)
{
	int own = node->prefix.length;

	return own <= length && shared_bits(&node->prefix.address, address, own) == own;
}

static size_t root_of(const struct ip_address *address)
{
	return address->family == IP_V6;
}

/* Nothing holds "no address". */
static const struct prefix_node *search_root(const struct prefix_tree *tree,
					     const struct ip_address *address)
{
	return address->family == IP_NONE ? NULL : tree->roots[root_of(address)];
}

void *prefix_tree_find(const struct prefix_tree *tree, const struct ip_prefix *prefix)
{
	const struct prefix_node *node = search_root(tree, &prefix->address);

	while (node && node->prefix.length < prefix->length)
		node = node->children[bit_at(&prefix->address, node->prefix.length)];
	return node && covers(node, &prefix->address, prefix->length) ? node->value : NULL;
}

static struct prefix_node *new_node(const struct prefix_tree *tree)
{
	if (!tree->slab)
		return NEW(struct prefix_node);
	return memset(slab_allocate(tree->slab, sizeof(struct prefix_node)), 0,
		      sizeof(struct prefix_node));
}

static void free_node(const struct prefix_tree *tree, struct prefix_node *node)
{
	if (tree->slab)
		slab_release(tree->slab, node);
	else
		free(node);
}

/* Put a new node for the prefix's first `length` bits above the one at `link`, if any. */
static void interpose(const struct prefix_tree *tree, struct prefix_node **link,
		      const struct ip_prefix *prefix, int length)
{
	struct prefix_node *node = new_node(tree);

	node->prefix = prefix_network(&(struct ip_prefix){ prefix->address, length });
	if (*link)
		node->children[bit_at(&(*link)->prefix.address, length)] = *link;
	*link = node;
}

void prefix_tree_set(struct prefix_tree *tree, const struct ip_prefix *prefix, void *value)
{
	const struct ip_address *address = &prefix->address;
	struct prefix_node **link = &tree->roots[root_of(address)];

	for (;; link = &(*link)->children[bit_at(address, (*link)->prefix.length)]) {
		if (!*link)
			interpose(tree, link, prefix, prefix->length);
		else if (!covers(*link, address, prefix->length))
			interpose(tree, link, prefix,
				  shared_bits(&(*link)->prefix.address, address, prefix->length));
		if ((*link)->prefix.length == prefix->length)
			break;
	}
	tree->count += !(*link)->value;
	(*link)->value = value;
}

/* Remove the node at `link` if it neither has a value nor forks. */
static void prune(const struct prefix_tree *tree, struct prefix_node **link)
{
	struct prefix_node *node = *link;

	if (node->value || (node->children[0] && node->children[1]))
		return;
	*link = node->children[node->children[0] == NULL];
	free_node(tree, node);
}

void prefix_tree_remove(struct prefix_tree *tree, const struct ip_prefix *prefix)
{
	struct prefix_node **link = &tree->roots[root_of(&prefix->address)];
	struct prefix_node **parent = NULL;

	if (!prefix_tree_find(tree, prefix))
		return;
	while ((*link)->prefix.length < prefix->length) {
		parent = link;
		link = &(*link)->children[bit_at(&prefix->address, (*link)->prefix.length)];
	}
	(*link)->value = NULL;
	tree->count--;
	prune(tree, link);
	if (parent)
		prune(tree, parent);
}

static void free_nodes(const struct prefix_tree *tree, struct prefix_node *node)
{
	if (!node)
		return;
	free_nodes(tree, node->children[0]);
	free_nodes(tree, node->children[1]);
	free_node(tree, node);
}

void prefix_tree_clear(struct prefix_tree *tree)
{
	free_nodes(tree, tree->roots[0]);
	free_nodes(tree, tree->roots[1]);
	*tree = (struct prefix_tree){ .slab = tree->slab };
}

void *prefix_tree_match(const struct prefix_tree *tree, const struct ip_address *address,
			int longest)
{
	const struct prefix_node *node = search_root(tree, address);
	void *best = NULL;

	longest = MIN(longest, (int)ip_size(address) * 8);
	while (node && covers(node, address, longest)) {
		if (node->value)
			best = node->value;
		if (node->prefix.length == longest)
			break;
		node = node->children[bit_at(address, node->prefix.length)];
	}
	return best;
}

static void *first_value(const struct prefix_node *node)
{
	while (node && !node->value)
		node = node->children[0];
	return node ? node->value : NULL;
}

static void *value_after(const struct prefix_node *node, const struct ip_prefix *prefix)
{
	if (!node)
		return NULL;
	if (!covers(node, &prefix->address, prefix->length))
		return ip_compare(&node->prefix.address, &prefix->address) >= 0 ? first_value(node)
										: NULL;
	void *value = value_after(node->children[0], prefix);

	return value ? value : value_after(node->children[1], prefix);
}

void *prefix_tree_after(const struct prefix_tree *tree, const struct ip_prefix *prefix)
{
	if (prefix->address.family == IP_V6)
		return value_after(tree->roots[1], prefix);

	void *value = prefix->address.family == IP_V4 ? value_after(tree->roots[0], prefix)
						      : first_value(tree->roots[0]);

	return value ? value : first_value(tree->roots[1]);
}
