/*
 * isisd/wire/id.h - the names of systems, LSPs, areas and levels.
 *
 * An ID is held as the number that its bytes spell. A node is a system with a pseudonode number,
 * and an LSP is a node with a fragment number, so a system's LSPs sort next to each other.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ISIS_SYSTEM_ID_SIZE 6
#define ISIS_NODE_ID_SIZE   7
#define ISIS_LSP_ID_SIZE    8
#define ISIS_AREA_LIMIT	    3

typedef uint64_t isis_system_id;
typedef uint64_t isis_node_id;
typedef uint64_t isis_lsp_id;

enum isis_level { ISIS_LEVEL_1, ISIS_LEVEL_2, ISIS_LEVELS };

/* A set of levels is written as the wire's circuit type: 1, 2, or 3 for both. */
#define ISIS_LEVEL_BIT(level) (1U << (level))
#define ISIS_BOTH_LEVELS      3U

/* Declares `level` as each member of a set in turn. */
#define ISIS_FOR_EACH_LEVEL(level, set)                                          \
	for (enum isis_level level = ISIS_LEVEL_1; level < ISIS_LEVELS; level++) \
		if ((set)&ISIS_LEVEL_BIT(level))

struct isis_area {
	uint8_t size;
	uint8_t bytes[13];
};

struct isis_areas {
	uint8_t count;
	struct isis_area items[ISIS_AREA_LIMIT];
};

struct isis_id_text {
	char text[40];
};

static inline isis_node_id isis_node(isis_system_id system, uint8_t pseudonode)
{
	return system << 8 | pseudonode;
}

static inline isis_system_id isis_node_system(isis_node_id node)
{
	return node >> 8;
}

static inline uint8_t isis_node_pseudonode(isis_node_id node)
{
	return node & 0xff;
}

static inline isis_lsp_id isis_fragment(isis_node_id node, uint8_t number)
{
	return node << 8 | number;
}

static inline isis_node_id isis_lsp_node(isis_lsp_id id)
{
	return id >> 8;
}

static inline isis_system_id isis_lsp_system(isis_lsp_id id)
{
	return id >> 16;
}

static inline uint8_t isis_lsp_number(isis_lsp_id id)
{
	return id & 0xff;
}

static inline enum isis_level isis_lowest_level(unsigned int levels)
{
	return levels & ISIS_LEVEL_BIT(ISIS_LEVEL_1) ? ISIS_LEVEL_1 : ISIS_LEVEL_2;
}

bool isis_areas_overlap(const struct isis_areas *left, const struct isis_areas *right);

/* 0000.0000.0001, 0000.0000.0001.00-00 and 49.0001 */
struct isis_id_text isis_system_format(isis_system_id system);
struct isis_id_text isis_lsp_id_format(isis_lsp_id id);
struct isis_id_text isis_area_format(const struct isis_area *area);
