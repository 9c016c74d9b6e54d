/*
 * fwdd/directory/state.h - what the core keeps for a COOP fabric.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "fwdd/tables/tables.h"
#include "lib/clock.h"
#include "lib/coop_role.h"
#include "lib/hash.h"

#define RECENT_GLEANS 256

/* A leaf's record of an entry in the directory table. */
struct remote_endpoint {
	struct hash_node node;
	TAILQ_ENTRY(remote_endpoint) link;
	struct directory_key key;
	microseconds last_heard; /* 0 if it has not been since it left. */
	microseconds last_checked;
	microseconds left_at; /* 0 unless it bounces. */
};

struct directory {
	enum coop_role role;
	const Weft__CoopConfig *config; /* With a role. */
	struct ip_address address;	/* The oracles' proxy address, or none. */

	/* On a leaf. */
	struct hash_table remotes;
	TAILQ_HEAD(, remote_endpoint) aging_queue; /* By last_checked. */
	struct timer aging_timer;

	/* On an oracle. */
	bool is_ready;
	microseconds gleaned_at[RECENT_GLEANS]; /* By the address's hash. */
};
