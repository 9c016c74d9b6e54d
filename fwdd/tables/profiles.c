/*
 * fwdd/tables/profiles.c - the capacities that `hardware profile` chooses among.
 */
#include "fwdd/tables/tables.h"

/* These follow from the width of an identifier, and are alike in every profile. */
#define FIXED_CAPACITIES                                                                      \
	[TABLE_PORT] = PORT_LIMIT - 1, [TABLE_TOPOLOGY] = 64, [TABLE_LOCAL] = PORT_LIMIT - 1, \
	[TABLE_DOMAIN] = DOMAIN_LIMIT - 1, [TABLE_ZONE] = DOMAIN_LIMIT,                       \
	[TABLE_SCOPE] = DOMAIN_LIMIT, [TABLE_EDGE] = PORT_LIMIT - 1,                          \
	[TABLE_LEG] = 2 * (PORT_LIMIT + DOMAIN_LIMIT)

const struct table_profile small_table_profile = { {
	FIXED_CAPACITIES,
	[TABLE_SEGMENT] = 1024,
	[TABLE_MEMBER] = 1024,
	[TABLE_MAC] = 1024,
	[TABLE_HOST] = 1024,
	[TABLE_ROUTE] = 1024,
	[TABLE_DESTINATION] = 1024,
	[TABLE_TUNNEL] = 128,
	[TABLE_SWITCH] = 1024,
	[TABLE_TREE] = 1024,
	[TABLE_GROUP] = 8192,
	[TABLE_REPLICATION] = 8192,
	[TABLE_MROUTE] = 1024,
	[TABLE_LISTENER] = 8192,
	[TABLE_CLASS] = 2048,
	[TABLE_POLICY] = 1024,
	[TABLE_COUNTER] = 1024,
	[TABLE_DIRECTORY] = 1024,
} };

const struct table_profile default_table_profile = { {
	FIXED_CAPACITIES,
	[TABLE_SEGMENT] = 16384,
	[TABLE_MEMBER] = 32768,
	[TABLE_MAC] = 131072,
	[TABLE_HOST] = 131072,
	[TABLE_ROUTE] = 65536,
	[TABLE_DESTINATION] = 32768,
	[TABLE_TUNNEL] = 2048,
	[TABLE_SWITCH] = 32768,
	[TABLE_TREE] = 65536,
	[TABLE_GROUP] = 131072,
	[TABLE_REPLICATION] = 131072,
	[TABLE_MROUTE] = 65536,
	[TABLE_LISTENER] = 262144,
	[TABLE_CLASS] = 131072,
	[TABLE_POLICY] = 131072,
	[TABLE_COUNTER] = 131072,
	[TABLE_DIRECTORY] = 131072,
} };

const struct table_profile large_table_profile = { {
	FIXED_CAPACITIES,
	[TABLE_SEGMENT] = 262144,
	[TABLE_MEMBER] = 1048576,
	[TABLE_MAC] = 2097152,
	[TABLE_HOST] = 2097152,
	[TABLE_ROUTE] = 2097152,
	[TABLE_DESTINATION] = 262144,
	[TABLE_TUNNEL] = 16384,
	[TABLE_SWITCH] = 32768,
	[TABLE_TREE] = 65536,
	[TABLE_GROUP] = 524288,
	[TABLE_REPLICATION] = 524288,
	[TABLE_MROUTE] = 131072,
	[TABLE_LISTENER] = 524288,
	[TABLE_CLASS] = 2097152,
	[TABLE_POLICY] = 1048576,
	[TABLE_COUNTER] = 1048576,
	[TABLE_DIRECTORY] = 4194304,
} };
