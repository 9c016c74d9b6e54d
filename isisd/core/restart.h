/*
 * isisd/core/restart.h - catching up after a start, and helping a neighbour to (RFC 8706).
 *
 * An instance is synchronized once each circuit has described its neighbours' databases, or has
 * stayed silent, and every LSP so described has arrived. After a crash it also asks neighbours to
 * keep their adjacencies, and until then holds back its LSPs and routes: the old ones still serve.
 *
 * A point-to-point neighbour that knows nothing of restarts often keeps the adjacency all the
 * same, because our circuit ID is unchanged. RFC 8706 would reset it, to make it send its
 * database. We send CSNPs instead, which has that effect and loses no traffic. On a LAN such a
 * neighbour needs to find itself in our first hello, so there we listen before we speak.
 */
#pragma once

#include "isisd/core/adjacency.h"
#include "isisd/core/database.h"
#include "lib/hash.h"

struct isis_restart {
	bool holding;
	bool circuits_known;
	bool synchronized;
	struct hash_table awaited[ISIS_SCOPES];
	struct timer check_timer;
	struct timer limit_timer; /* T2 */
};

struct isis_circuit_restart {
	struct timer retry_timer; /* T1, which runs until the circuit has done its part. */
	unsigned int retries;
	bool requesting;
	bool listening;				  /* No hello is sent yet. */
	isis_lsp_id described_up_to[ISIS_SCOPES]; /* By CSNPs without a gap. */
};

void isis_restart_begin(struct isis_instance *instance, bool graceful);
/* The user has configured every circuit that exists at the start. */
void isis_restart_circuits_known(struct isis_instance *instance);
void isis_restart_free(struct isis_instance *instance);

void isis_restart_circuit_started(struct isis_circuit *circuit);
void isis_restart_circuit_stopped(struct isis_circuit *circuit);
void isis_restart_note_csnp(struct isis_circuit *circuit, const struct isis_pdu *csnp);
void isis_restart_await_lsp(struct isis_database *database, isis_lsp_id id);
void isis_restart_note_lsp(struct isis_database *database, isis_lsp_id id);

/* What our next hello says. An acknowledgement is given out once. */
struct isis_restart_signal isis_restart_signal(struct isis_circuit *circuit, enum isis_level level);
/* Whether the sender asks for help, and we give it. */
bool isis_restart_is_requested(const struct isis_circuit *circuit,
			       const struct isis_greeting *greeting);
void isis_restart_help(struct isis_adjacency *adjacency);
