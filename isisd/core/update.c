#include "isisd/core/update.h"

#include "isisd/core/circuit.h"

/* Above zero if the neighbour's version is newer than the one held, which may be none. */
static int compare_with(const struct isis_lsp_entry *theirs, const struct isis_lsp *held)
{
	if (!held)
		return 1;
	struct isis_lsp_entry ours = isis_lsp_entry(held);

	return isis_lsp_entry_compare(theirs, &ours);
}

static struct isis_origin *origin_of(const struct isis_database *database)
{
	return &database->instance->origins[database->scope];
}

static void accept_lsp(struct isis_flooding *flooding, const struct isis_pdu *pdu)
{
	struct isis_database *database = flooding->database;
	isis_lsp_id id = pdu->lsp.entry.id;

	if (isis_lsp_system(id) == database->instance->system) {
		/* Left by an earlier run. It goes no further: we replace it or purge it. */
		isis_origin_inherit(origin_of(database), isis_database_store(database, pdu));
		return;
	}
	/* In this order, the LSP is on its way before its consequences are computed. */
	isis_flood(database, id);
	isis_database_store(database, pdu);
}

/* The sign that RFC 7987 asks to be reported: so short a lifetime, long after the first exchange.
 */
static bool lifetime_looks_corrupt(const struct isis_adjacency *sender, uint16_t lifetime)
{
	microseconds age = clock_now(sender->circuit->instance->clock) - sender->changed_at;

	return lifetime != 0 && lifetime < ISIS_PURGE_SECONDS && age >= SECONDS(ISIS_PURGE_SECONDS);
}

static enum isis_drop receive_lsp(struct isis_flooding *flooding, struct isis_adjacency *sender,
				  const struct isis_pdu *pdu)
{
	struct isis_database *database = flooding->database;
	const struct isis_lsp_entry *entry = &pdu->lsp.entry;
	struct isis_lsp *held = isis_database_find(database, entry->id);
	int order = compare_with(entry, held);

	if (order < 0) {
		isis_flooding_owe(flooding, entry->id);
		return ISIS_ACCEPTED;
	}
	if (!held && entry->lifetime != 0 && !isis_database_admit(database))
		return ISIS_DROP_DATABASE_FULL;
	/* The purge of an LSP that we do not hold is acknowledged, and no more. */
	if (!isis_origin_defend(origin_of(database), held, entry) && order > 0 &&
	    (held || entry->lifetime != 0)) {
		database->corrupt_lifetimes += lifetime_looks_corrupt(sender, entry->lifetime);
		accept_lsp(flooding, pdu);
	}
	isis_flooding_settle(flooding, entry->id);
	if (flooding->circuit->settings.point_to_point)
		isis_flooding_mention(flooding, *entry);
	isis_restart_note_lsp(database, entry->id);
	return ISIS_ACCEPTED;
}

static void receive_entry(struct isis_flooding *flooding, const struct isis_lsp_entry *entry)
{
	struct isis_database *database = flooding->database;
	struct isis_lsp *held = isis_database_find(database, entry->id);
	int order = compare_with(entry, held);

	if (order < 0) {
		isis_flooding_owe(flooding, entry->id);
		return;
	}
	isis_flooding_settle(flooding, entry->id);
	if (isis_origin_defend(origin_of(database), held, entry) || order == 0)
		return;
	if (held)
		isis_flooding_mention(flooding, isis_lsp_entry(held));
	else if (entry->lifetime != 0 && entry->sequence != 0)
		isis_flooding_mention(flooding,
				      (struct isis_lsp_entry){ .id = entry->id,
							       .lifetime = entry->lifetime,
							       .checksum = entry->checksum });
	else
		return;
	isis_restart_await_lsp(database, entry->id);
}

/* Owe all that the CSNP's range holds. Its entries then settle what the neighbour has. */
static void owe_range(struct isis_flooding *flooding, const struct isis_pdu *csnp)
{
	for (struct isis_lsp *lsp = isis_database_seek(flooding->database, csnp->csnp.first);
	     lsp && lsp->id <= csnp->csnp.last; lsp = isis_lsp_next(lsp))
		if (!lsp->purged)
			isis_flooding_owe(flooding, lsp->id);
}

static void receive_snp(struct isis_flooding *flooding, const struct isis_pdu *pdu)
{
	struct isis_circuit *circuit = flooding->circuit;
	struct isis_reader reader = { .tlvs = pdu->tlvs };
	struct cursor record;

	/* On a LAN, requests are for the DIS to answer. */
	if (pdu->kind == ISIS_PSNP && !circuit->settings.point_to_point &&
	    !isis_circuit_is_dis(circuit, flooding->database->level))
		return;
	if (pdu->kind == ISIS_CSNP)
		owe_range(flooding, pdu);
	while (isis_reader_next(&reader, ISIS_TLV_LSP_ENTRIES, ISIS_LSP_ENTRY_SIZE, &record)) {
		struct isis_lsp_entry entry = isis_lsp_entry_decode(&record);

		receive_entry(flooding, &entry);
	}
	if (pdu->kind == ISIS_CSNP)
		isis_restart_note_csnp(circuit, pdu);
}

enum isis_drop isis_update_receive(struct isis_adjacency *sender, const struct isis_pdu *pdu)
{
	struct isis_flooding *flooding = &sender->circuit->flooding[pdu->scope];

	if (pdu->kind == ISIS_LSP)
		return receive_lsp(flooding, sender, pdu);
	receive_snp(flooding, pdu);
	return ISIS_ACCEPTED;
}
