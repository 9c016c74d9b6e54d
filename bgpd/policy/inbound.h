/*
 * bgpd/policy/inbound.h - from a path as it was received to the path that enters the table.
 *
 * A set that is changed or rejected remembers the set that was received. New rules are therefore
 * applied by a review of the table, without the neighbour's help.
 */
#pragma once

#include "bgpd/policy/filter.h"
#include "bgpd/rib/rib.h"

struct inbound_rules {
	struct route_filter filter;
	uint32_t own_as;
	uint32_t local_as; /* The one that we show this neighbour instead, or zero. */
	uint32_t router_id;
	uint32_t cluster_id;
	uint16_t weight;
	uint8_t allowed_own_as;
	bool prepends_local_as;
	bool rewrites_target_as;
	bool keeps_all;
	bool drains;	     /* Graceful shutdown (RFC 8326): ours, */
	bool heeds_draining; /* and another's. */
};

/* The last answer, which mostly serves the next route too. Start with just `rib` set. */
struct inbound {
	struct rib *rib;
	const struct attribute_set *received;
	enum rejection fault; /* Of the received set, whatever the route. */
	enum rejection rejection;
	struct route_map_verdict verdict;
	struct attribute_set *result;
};

bool inbound_rules_equal(const struct inbound_rules *left, const struct inbound_rules *right);

/* Apply the rules of the set's source. The result lasts until the next call. */
struct attribute_set *inbound_apply(struct inbound *inbound, struct cursor key,
				    struct attribute_set *received);
void inbound_finish(struct inbound *inbound);

/* The revise() hook of every table. */
struct attribute_set *inbound_revise(struct rib *rib, struct cursor key, struct attribute_set *set);
