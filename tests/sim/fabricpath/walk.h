/*
 * tests/sim/fabricpath/walk.h - following frames through what the stations have told fwdd.
 *
 * It obeys the comments of proto/state.proto and knows nothing of how isisd got there. A frame
 * that is refused, or goes round a loop, fails the test.
 */
#pragma once

#include "tests/sim/fabricpath/fabric.h"

/* The objects of every station at one instant. */
struct walk;

struct flood {
	unsigned int source; /* A station. */
	uint32_t ftag;
	uint32_t vlan;
	const char *group; /* NULL for a broadcast. */

	/* The result, by station. */
	uint8_t copies[DOMAIN_SIZE];
	bool passed_on[DOMAIN_SIZE];
};

#define FLOOD(from, tag, in_vlan, to) \
	((struct flood){ .source = (from), .ftag = (tag), .vlan = (in_vlan), .group = (to) })

struct walk *walk_new(const struct domain *domain);
void walk_free(struct walk *walk);

/* The station that every equal path ends at, or 0 if the source has no route. */
unsigned int walk_unicast(const struct walk *walk, unsigned int source, uint32_t topology,
			  uint32_t switch_id);
void walk_flood(const struct walk *walk, struct flood *flood);

/* The stations that get a copy, as in "2 3 5". A second copy fails the test. */
const char *flood_receivers(struct domain *domain, struct flood flood);
