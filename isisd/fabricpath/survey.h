/*
 * isisd/fabricpath/survey.h - who is connected to us, and which switch IDs they claim.
 *
 * A link that is held back from data is advertised with the unusable metric. So the switches
 * beyond it count in a clash of IDs before any frame can reach them, while the LSP that a dead
 * switch has left behind counts for nothing.
 *
 * Like the graph in it, a survey must be freed before the database changes.
 */
#pragma once

#include "isisd/core/graph.h"
#include "isisd/fabricpath/wire/capability.h"

enum fabricpath_reach {
	REACH_NONE,
	REACH_CONNECTED, /* By adjacencies, some of which are held. */
	REACH_JOINED,	 /* By links that carry data. */
};

struct fabricpath_claimant {
	isis_system_id system;
	struct fabricpath_claim claim;
	bool joined;
	/* Frames to the ID go here. One that is being checked has routes, ready for its first use.
	 */
	bool owns;
};

struct fabricpath_survey {
	isis_system_id self;
	struct isis_graph graph;      /* Of the default topology. */
	enum fabricpath_reach *reach; /* By vertex. */
	/* Of the connected switches, by ID. For one ID those in use come first, then the stronger.
	 */
	VECTOR(struct fabricpath_claimant) claimants;
};

/* A link has the unusable metric unless both of its ends have cleared it. */
void fabricpath_graph_build(struct isis_graph *graph, const struct isis_database *database,
			    uint16_t topology);

void fabricpath_survey_take(struct fabricpath_survey *survey, const struct isis_database *database);
void fabricpath_survey_free(struct fabricpath_survey *survey);

enum fabricpath_reach fabricpath_survey_reach(const struct fabricpath_survey *survey,
					      isis_system_id system);
/* Whether two switches use one ID, so that a new link could join them. */
bool fabricpath_survey_has_clash(const struct fabricpath_survey *survey);
