/*
 * fwdd/state/neighbors.h - stations on our links: those that Linux knows, and those we need.
 */
#pragma once

#include "fwdd/kernel.h"
#include "lib/hash.h"

struct neighbor {
	struct hash_node node;
	struct path path;
	struct mac_address mac;
	bool has_mac;

	/* Kept by resolve/, which frees a neighbour that has neither a MAC nor users. */
	size_t users; /* The resolutions that name it. */
	bool wanted;  /* What the kernel was last told. */
	uint32_t destination;
};

#define NEIGHBOR_TABLE HASH_TABLE(struct neighbor, node, path)

/* Find or add. */
struct neighbor *neighbor_at(struct hash_table *neighbors, const struct path *path);
/* NULL for no MAC. True if that is news. */
bool neighbor_set_mac(struct hash_table *neighbors, const struct path *path,
		      const struct mac_address *mac);
void neighbor_forget(struct hash_table *neighbors, struct neighbor *neighbor);
