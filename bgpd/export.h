/*
 * bgpd/export.h - whether a path is sent to a neighbour, and with which attributes.
 *
 * export_choose() is asked about each route, and is cheap without policy. export_path() is asked
 * once for all routes with an equal choice, and export_reaches() once for each neighbour.
 */
#pragma once

#include "bgpd/policy/filter.h"
#include "bgpd/rib/destination.h"
#include "lib/prefix_tree.h"

/* All that the answer depends on. Neighbours with equal profiles share their UPDATEs. */
struct export_profile {
	struct route_filter filter;
	const struct prefix_tree *summaries; /* Routes within these are held back. */
	uint32_t own_as;
	uint32_t local_as; /* Goes in front of our own, unless it is zero. */
	uint32_t cluster_id;
	bool reflector_client;
	bool communities;
	bool extended_communities;
	bool checks_peer_as;
	bool overrides_as;
	bool next_hop_self;
	bool next_hop_self_all;
	bool default_originate;
	bool drains; /* Graceful shutdown (RFC 8326). */

	/* From the session. Each is set only where it matters, so that more profiles are equal. */
	bool external;
	bool narrow_as;
	bool needs_ipv4_next_hop;
	uint32_t overridden_as;
	struct ip_address self;
};

/* It has no padding. */
struct export_choice {
	const struct attribute_set *set; /* NULL if nothing is to be sent. */
	struct route_map_verdict verdict;
};

struct exported_path {
	struct cursor attributes; /* Packed. None if the path is not for such neighbours. */
	struct ip_address next_hop;
};

bool export_profile_equal(const struct export_profile *left, const struct export_profile *right);

struct export_choice export_examine(const struct export_profile *profile,
				    const struct destination *destination,
				    const struct attribute_set *offered);

/* `offered` is the path that the table would send, or NULL. */
static inline struct export_choice export_choose(const struct export_profile *profile,
						 const struct destination *destination,
						 const struct attribute_set *offered)
{
	if (route_filter_is_empty(&profile->filter) && !profile->summaries &&
	    !profile->default_originate)
		return (struct export_choice){ .set = offered };
	return export_examine(profile, destination, offered);
}

struct exported_path export_path(const struct export_profile *profile,
				 const struct export_choice *choice, struct arena *arena);

/* A path goes back neither to its neighbour nor, as a rule, to that neighbour's AS. */
static inline bool export_reaches(const struct export_profile *profile,
				  const struct bgp_source *neighbor,
				  const struct attribute_set *set)
{
	return !source_same_speaker(neighbor, set->source) &&
	       !(profile->external && profile->checks_peer_as &&
		 set->neighbor_as == neighbor->as_number);
}

/* Whether one of these summaries, which may be NULL, holds the prefix and is wider. */
bool export_is_suppressed(const struct prefix_tree *summaries, const struct ip_prefix *prefix);
