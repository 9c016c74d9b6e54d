/*
 * isisd/ip/route.h - a process's routes, and their publication.
 *
 * Each computation fills a new table, and what differs from the last one is published. Equal
 * lists of next hops are stored once.
 */
#pragma once

#include "isisd/ip/family.h"
#include "lib/hash.h"
#include "lib/interface.h"
#include "lib/ipc/bus.h"

#define ISIS_PATH_LIMIT 64

/* In the order of preference, which follows RFC 5302, section 3.3. */
enum isis_route_kind {
	ISIS_ROUTE_OWN, /* A subnet of ours. It is not published, and keeps others' claims out. */
	ISIS_ROUTE_LEVEL_1,
	ISIS_ROUTE_SUMMARY_INTO_2,
	ISIS_ROUTE_LEVEL_2,
	ISIS_ROUTE_SUMMARY_INTO_1,
	ISIS_ROUTE_LEAKED_DOWN,
	ISIS_ROUTE_ATTACHED, /* The default route to the nearest way out of the area. */
};

struct isis_next_hop {
	struct interface_name interface;
	struct ip_address address;
};

struct isis_next_hops {
	struct hash_node node;
	uint8_t count;
	bool has_backup; /* It follows the others. */
	struct isis_next_hop items[];
};

struct isis_route {
	struct hash_node node;
	struct ip_prefix prefix;
	uint8_t kind; /* enum isis_route_kind */
	bool external;
	uint32_t metric;
	uint32_t tag;
	const struct isis_next_hops *next_hops; /* NULL for a summary, or a subnet of ours. */

	/* While one level's routes are being worked out. */
	const uint64_t *exits;
	uint32_t advertiser;
};

struct isis_route_table {
	struct hash_table routes;
	struct hash_table next_hops;
	struct arena arena;
	uint32_t distances[ISIS_FAMILIES];
};

void isis_route_table_init(struct isis_route_table *table);
void isis_route_table_free(struct isis_route_table *table);
/* The prefix must not be in the table yet. */
struct isis_route *isis_route_add(struct isis_route_table *table, const struct ip_prefix *prefix);
/* The table's own copy. `items` must have zeros in every unused byte. */
const struct isis_next_hops *isis_next_hops_intern(struct isis_route_table *table,
						   const struct isis_next_hop *items, size_t count,
						   bool has_backup);

const char *isis_route_kind_name(enum isis_route_kind kind);
void isis_routes_publish(struct bus *bus, const char *tag, const struct isis_route_table *before,
			 const struct isis_route_table *after);
