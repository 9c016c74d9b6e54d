/*
 * bgpd/export.h - whether a path is sent to a neighbour, and with which attributes.
 */
#pragma once

#include "bgpd/rib/attribute_set.h"

/* All that the answer depends on. Neighbours with equal profiles share their UPDATEs. */
struct export_profile {
	uint32_t local_as;
	uint32_t cluster_id;
	bool external;
	bool narrow_as;
	bool reflector_client;
	bool communities;
	bool extended_communities;
};

bool export_profile_equal(const struct export_profile *left, const struct export_profile *right);

/* The packed attributes to send, or none if the path is not for such neighbours. */
struct cursor export_attributes(const struct export_profile *profile,
				const struct attribute_set *set, struct arena *arena);
