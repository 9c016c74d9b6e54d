#include "isisd/core/database.h"

#include "isisd/core/flooding.h"
#include "isisd/core/instance.h"
#include "lib/fault.h"

#define FAULT_FULL "isis-database-full"

static int compare_lsps(const struct isis_lsp *left, const struct isis_lsp *right)
{
	return COMPARE(left->id, right->id);
}

RB_GENERATE_INTERNAL(isis_lsp_tree, isis_lsp, link, compare_lsps, UNUSED static)

void isis_database_init(struct isis_database *database, struct isis_instance *instance,
			enum isis_scope scope)
{
	*database = (struct isis_database){ .instance = instance,
					    .scope = scope,
					    .level = isis_scope_level(scope) };
}

bool isis_database_in_use(const struct isis_database *database)
{
	const struct isis_settings *settings = &database->instance->settings;

	return settings->levels & ISIS_LEVEL_BIT(database->level) &&
	       (database->scope != ISIS_SCOPE_GROUPS || settings->group_lsps);
}

struct isis_lsp *isis_database_seek(const struct isis_database *database, isis_lsp_id id)
{
	struct isis_lsp key = { .id = id };

	return RB_NFIND(isis_lsp_tree, (struct isis_lsp_tree *)&database->lsps, &key);
}

struct isis_lsp *isis_lsp_next(const struct isis_lsp *lsp)
{
	return RB_NEXT(isis_lsp_tree, NULL, (struct isis_lsp *)lsp);
}

struct isis_lsp *isis_database_find(const struct isis_database *database, isis_lsp_id id)
{
	struct isis_lsp *lsp = isis_database_seek(database, id);

	return lsp && lsp->id == id ? lsp : NULL;
}

struct isis_lsp *isis_database_find_node(const struct isis_database *database, isis_node_id node)
{
	struct isis_lsp *lsp = isis_database_find(database, isis_fragment(node, 0));

	return lsp && !lsp->purged ? lsp : NULL;
}

struct isis_lsp_entry isis_lsp_entry(const struct isis_lsp *lsp)
{
	uint16_t seconds = MAX(timer_remaining(&lsp->expiry) / SECONDS(1), 1);

	return (struct isis_lsp_entry){ .id = lsp->id,
					.sequence = lsp->sequence,
					.lifetime = lsp->purged ? 0 : seconds,
					.checksum = lsp->checksum };
}

struct cursor isis_lsp_tlvs(const struct isis_lsp *lsp)
{
	struct cursor tlvs = cursor_over(lsp->bytes + ISIS_LSP_HEADER_SIZE,
					 lsp->purged ? 0 : lsp->size - ISIS_LSP_HEADER_SIZE);

	if (tlvs.left > 0 && tlvs.at[0] == ISIS_TLV_AUTHENTICATION)
		isis_tlv_next(&tlvs, &(struct isis_tlv){ 0 });
	return tlvs;
}

bool isis_lsp_says(const struct isis_lsp *lsp, uint8_t flags, struct cursor tlvs)
{
	struct cursor own = isis_lsp_tlvs(lsp);

	return !lsp->purged && lsp->flags == flags && own.left == tlvs.left &&
	       memcmp(own.at, tlvs.at, tlvs.left) == 0;
}

static void discard(struct isis_lsp *lsp)
{
	RB_REMOVE(isis_lsp_tree, &lsp->database->lsps, lsp);
	lsp->database->count--;
	timer_stop(&lsp->expiry);
	free(lsp);
}

static void note_room(struct isis_database *database)
{
	if (database->overflowed && database->count < ISIS_DATABASE_LIMIT) {
		database->overflowed = false;
		fault_clear(database->instance->bus, FAULT_FULL, database->instance->name);
	}
}

void isis_database_clear(struct isis_database *database)
{
	while (!RB_EMPTY(&database->lsps))
		discard(RB_ROOT(&database->lsps));
	note_room(database);
}

bool isis_database_admit(struct isis_database *database)
{
	if (database->count < ISIS_DATABASE_LIMIT)
		return true;
	if (!database->overflowed)
		fault_raise(database->instance->bus, FAULT_FULL, database->instance->name,
			    "the level-%d database holds %d LSPs and takes no more",
			    database->level + 1, ISIS_DATABASE_LIMIT);
	database->overflowed = true;
	return false;
}

static void expire(struct timer *timer)
{
	struct isis_lsp *lsp = CONTAINER_OF(timer, struct isis_lsp, expiry);
	struct isis_database *database = lsp->database;

	if (lsp->purged) {
		discard(lsp);
		note_room(database);
	} else {
		isis_lsp_purge(lsp);
	}
}

static struct isis_lsp *lsp_new(struct isis_database *database, const struct isis_pdu *pdu)
{
	struct isis_lsp *lsp = xcalloc(1, sizeof(*lsp) + pdu->whole.left);
	const struct isis_lsp_entry *entry = &pdu->lsp.entry;
	/* No checksum covers the lifetime, so a short one may be corrupt (RFC 7987). */
	uint16_t seconds = MAX(entry->lifetime, database->instance->settings.lsp_lifetime_seconds);

	lsp->database = database;
	lsp->id = entry->id;
	lsp->sequence = entry->sequence;
	lsp->checksum = entry->checksum;
	lsp->size = pdu->whole.left;
	lsp->flags = pdu->lsp.flags;
	lsp->purged = entry->lifetime == 0;
	memcpy(lsp->bytes, pdu->whole.at, lsp->size);
	timer_init(&lsp->expiry, database->instance->clock, expire);
	timer_start(&lsp->expiry, SECONDS(lsp->purged ? ISIS_PURGE_SECONDS : seconds));
	return lsp;
}

struct isis_lsp *isis_database_store(struct isis_database *database, const struct isis_pdu *pdu)
{
	struct isis_lsp *lsp = lsp_new(database, pdu);
	struct isis_lsp *old = isis_database_find(database, lsp->id);
	bool changed = lsp->purged ? old && !old->purged
				   : !old || !isis_lsp_says(old, lsp->flags, isis_lsp_tlvs(lsp));

	if (old)
		discard(old);
	RB_INSERT(isis_lsp_tree, &database->lsps, lsp);
	database->count++;
	if (changed)
		database->instance->user->lsp_changed(database, lsp->id);
	return lsp;
}

void isis_database_issue(struct isis_database *database, struct isis_lsp_entry entry, uint8_t flags,
			 struct cursor tlvs)
{
	struct isis_instance *instance = database->instance;
	struct isis_pdu pdu = { .kind = ISIS_LSP,
				.scope = database->scope,
				.lsp = { entry, flags } };
	struct isis_draft draft;

	isis_draft_begin(&draft, &pdu, &instance->settings.authentication[database->level],
			 instance->clock, ISIS_PDU_LIMIT);
	writer_bytes(&draft.out, tlvs.at, tlvs.left);
	if (isis_pdu_decode(isis_draft_finish(&draft), &pdu) != ISIS_ACCEPTED)
		return;
	isis_flood(database, entry.id);
	isis_database_store(database, &pdu);
}

void isis_lsp_purge(struct isis_lsp *lsp)
{
	struct isis_lsp_entry entry = { .id = lsp->id,
					.sequence = MAX(lsp->sequence, lsp->rival_sequence) };

	isis_database_issue(lsp->database, entry, lsp->flags, cursor_over(NULL, 0));
}
