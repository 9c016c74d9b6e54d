/*
 * isisd/state.h - the inside of struct isis, which its processes share.
 */
#pragma once

#include "isisd/isis.h"
#include "lib/hash.h"
#include "lib/random.h"
#include "lib/vector.h"

struct isis {
	struct isis_host host;
	struct random random;
	const Weft__Config *config;
	struct policy *policy;
	VECTOR(struct isis_process *) processes; /* Those that run, sorted by tag. */
	struct hash_table listeners;		 /* The ports that run a circuit, by ifindex. */
	struct fabricpath_domain *fabricpath;	 /* NULL unless it runs. */
	bool interfaces_known;
	bool converged;
	struct timer request_timer;
};

/* Publish afresh, soon, what we ask of other daemons: BFD sessions and routes to redistribute. */
void isis_review_requests(struct isis *isis);
/* Tell the bus if every process has complete routes. */
void isis_review_convergence(struct isis *isis);
