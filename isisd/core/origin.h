/*
 * isisd/core/origin.h - our own LSPs in one database.
 *
 * One procedure serves every occasion: work out what our node and our pseudonodes should say,
 * issue each fragment that differs from the database, and purge whatever else bears our name.
 */
#pragma once

#include "isisd/core/content.h"
#include "isisd/core/database.h"
#include "isisd/core/throttle.h"
#include "isisd/wire/system.h"

struct isis_origin {
	struct isis_database *database;
	struct isis_content content;
	struct isis_throttle throttle;
	struct timer refresh_timer;
	struct timer wrap_timer; /* Runs while we keep silent, to start again from number 1. */
	struct timer key_timer;
	size_t signature_size;
	uint32_t key_fingerprint; /* Of the key that our LSPs are signed with. */
	bool refresh_due;
	bool contested;	       /* Since the last run, a rival of our fragment 0 has been seen. */
	unsigned int contests; /* Such runs in close succession. */
	microseconds last_contest;
	uint64_t issued;
};

void isis_origin_init(struct isis_origin *origin, struct isis_database *database);
/* Also clears its faults. It can be run again afterwards. */
void isis_origin_free(struct isis_origin *origin);

/* Bring our LSPs up to date: soon, or before returning. */
void isis_origin_request(struct isis_origin *origin);
void isis_origin_run(struct isis_origin *origin);
/* Purge all our LSPs. */
void isis_origin_retire(struct isis_origin *origin);

/*
 * A neighbour has `theirs`, which is no older than `held` (NULL if we hold none). If it is the
 * rival of an LSP that we issue, arrange to beat it and return true: it is not to be stored.
 */
bool isis_origin_defend(struct isis_origin *origin, struct isis_lsp *held,
			const struct isis_lsp_entry *theirs);
/* An LSP in our name that we did not issue has been stored. */
void isis_origin_inherit(struct isis_origin *origin, struct isis_lsp *lsp);
