/*
 * isisd/core/database.h - the LSPs of one scope, in the order of their IDs.
 *
 * An LSP is kept as the bytes that arrived and is parsed when it is needed, so it costs little
 * more than its size. When its lifetime ends it becomes a purge, and a minute later it is gone.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "isisd/wire/pdu.h"
#include "lib/clock.h"

#define ISIS_DATABASE_LIMIT 100000
/* How long a purge is kept: ISO 10589's ZeroAgeLifetime. */
#define ISIS_PURGE_SECONDS 60

struct isis_circuit;
struct isis_instance;

struct isis_lsp {
	RB_ENTRY(isis_lsp) link;
	struct isis_database *database;
	struct timer expiry;
	isis_lsp_id id;
	uint32_t sequence;
	/* If the LSP is in our name: the number of a version, not ours, that it has to beat. */
	uint32_t rival_sequence;
	uint16_t checksum;
	uint16_t size;
	uint8_t flags;
	bool purged;
	uint8_t bytes[];
};

struct isis_database {
	struct isis_instance *instance;
	enum isis_scope scope;
	enum isis_level level;
	RB_HEAD(isis_lsp_tree, isis_lsp) lsps;
	size_t count;
	bool overflowed;
	uint64_t corrupt_lifetimes;
};

void isis_database_init(struct isis_database *database, struct isis_instance *instance,
			enum isis_scope scope);
void isis_database_clear(struct isis_database *database);
/* Whether the instance keeps this database. */
bool isis_database_in_use(const struct isis_database *database);

struct isis_lsp *isis_database_find(const struct isis_database *database, isis_lsp_id id);
/* A node's fragment 0, unless it is missing or purged. Without it the others do not count. */
struct isis_lsp *isis_database_find_node(const struct isis_database *database, isis_node_id node);
/* The first LSP whose ID is at least `id`, and the one after another. */
struct isis_lsp *isis_database_seek(const struct isis_database *database, isis_lsp_id id);
struct isis_lsp *isis_lsp_next(const struct isis_lsp *lsp);

/* Whether there is room for another system's new LSP. If not, a fault says so. */
bool isis_database_admit(struct isis_database *database);
/* Replace, and free, any version that is held. */
struct isis_lsp *isis_database_store(struct isis_database *database, const struct isis_pdu *pdu);
/* Make an LSP from a header and TLVs, sign it, store it and flood it. */
void isis_database_issue(struct isis_database *database, struct isis_lsp_entry entry, uint8_t flags,
			 struct cursor tlvs);
/* Replace the LSP with its purge, which frees it. */
void isis_lsp_purge(struct isis_lsp *lsp);

/* With the lifetime that is left now. */
struct isis_lsp_entry isis_lsp_entry(const struct isis_lsp *lsp);
/* What the LSP says: nothing if it is purged, and never a leading authentication TLV. */
struct cursor isis_lsp_tlvs(const struct isis_lsp *lsp);
bool isis_lsp_says(const struct isis_lsp *lsp, uint8_t flags, struct cursor tlvs);
