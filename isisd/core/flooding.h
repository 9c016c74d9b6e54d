/*
 * isisd/core/flooding.h - what one circuit owes its neighbours of one database.
 *
 * This is the sending half of ISO 10589's update process; update.c is the receiving half. The
 * queues hold IDs and not LSPs, so they are no longer than the database, and a version that is
 * overtaken while it waits is never sent. LSPs leave in bursts with pauses between them, and on
 * a point-to-point circuit they are repeated until they are acknowledged.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "isisd/core/database.h"
#include "lib/hash.h"
#include "lib/vector.h"

TAILQ_HEAD(isis_debt_queue, isis_debt);

struct isis_flooding {
	struct isis_circuit *circuit;
	struct isis_database *database;
	bool active; /* The circuit has an adjacency that is up at the database's level. */

	struct hash_table debts; /* The LSPs whose SRM flag is set, each in one of the queues. */
	struct isis_debt_queue unsent;
	struct isis_debt_queue unacknowledged;
	struct timer transmit_timer;
	struct timer retransmit_timer;
	microseconds burst_began;
	unsigned int burst_length;

	VECTOR(struct isis_lsp_entry) mentions; /* For the next PSNP. */
	struct timer psnp_timer;
	struct timer csnp_timer;
};

void isis_flooding_init(struct isis_flooding *flooding, struct isis_circuit *circuit,
			struct isis_database *database);
/* Starting brings the two ends of a point-to-point circuit into step. Stopping forgets all. */
void isis_flooding_set_active(struct isis_flooding *flooding, bool active);

/* Owe an LSP on every active circuit. */
void isis_flood(struct isis_database *database, isis_lsp_id id);
/* Send what is owed on every circuit, as far as pacing allows, without waiting for the loop. */
void isis_flood_now(struct isis_database *database);

void isis_flooding_owe(struct isis_flooding *flooding, isis_lsp_id id);
void isis_flooding_owe_all(struct isis_flooding *flooding);
void isis_flooding_settle(struct isis_flooding *flooding, isis_lsp_id id);
/* List a version in a PSNP, which acknowledges it or asks for a newer one. */
void isis_flooding_mention(struct isis_flooding *flooding, struct isis_lsp_entry entry);
/* Send a complete set of CSNPs. The DIS of a LAN goes on sending them. */
void isis_flooding_describe(struct isis_flooding *flooding);
