/*
 * fwdd/pipeline/trees.h - the outer groups of a COOP fabric, which name a VNI and an FTAG tree.
 *
 * They are 225.0.0.0/15, or the same 32 bits after ff08::. The low 4 bits are the tree, and the 13
 * above them the low bits of the VNI.
 */
#pragma once

#include "fwdd/pipeline/wire.h"
#include "fwdd/tables/layout.h"

#define FIRST_TREE_GROUP    0xe1000000
#define TREE_GROUP_BITS	    17
#define TREE_BITS	    4
#define TREE_GROUP_IPV6_TOP 0xff080000

PIPELINE_INLINE struct table_address tree_group(uint32_t family, uint32_t vni, uint32_t tree)
{
	uint32_t low =
		network32(FIRST_TREE_GROUP | (vni << TREE_BITS | tree) % (1 << TREE_GROUP_BITS));

	if (family == IP_V4)
		return (struct table_address){ IP_V4, { low } };
	return (struct table_address){ IP_V6, { network32(TREE_GROUP_IPV6_TOP), 0, 0, low } };
}

/* The tree that a group names, or FTAG_TREE_LIMIT and above if it names none. */
PIPELINE_INLINE uint32_t tree_of_group(const struct table_address *group)
{
	const uint32_t *words = group->words;
	uint32_t low = network32(group->family == IP_V4 ? words[0] : words[3]);

	if (group->family != IP_V4 &&
	    (words[0] != network32(TREE_GROUP_IPV6_TOP) || words[1] || words[2]))
		return FTAG_TREE_LIMIT;
	return (low ^ FIRST_TREE_GROUP) >> TREE_GROUP_BITS ? FTAG_TREE_LIMIT
							   : low % (1 << TREE_BITS);
}

/* What stands for all of a tree's groups in an mroute_key. */
PIPELINE_INLINE struct table_address tree_as_group(uint32_t tree)
{
	return (struct table_address){ IP_NONE, { tree } };
}
