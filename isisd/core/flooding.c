#include "isisd/core/flooding.h"

#include "isisd/core/circuit.h"

/* Long enough to gather a burst into one PSNP. */
#define PSNP_DELAY MILLISECONDS(2)
/* A PSNP is sent early when it has this many entries, which fill 1,492 bytes with a digest. */
#define PSNP_ENTRIES 85

struct isis_debt {
	struct hash_node node;
	isis_lsp_id id;
	TAILQ_ENTRY(isis_debt) link;
	microseconds sent; /* Zero while it is in the queue of the unsent. */
};

static microseconds now(const struct isis_flooding *flooding)
{
	return clock_now(flooding->database->instance->clock);
}

static struct isis_debt_queue *queue_of(struct isis_flooding *flooding,
					const struct isis_debt *debt)
{
	return debt->sent ? &flooding->unacknowledged : &flooding->unsent;
}

/* Put an LSP at the end of the queue that `sent` implies. One that is still unsent stays put. */
static void enqueue(struct isis_flooding *flooding, isis_lsp_id id, microseconds sent)
{
	struct isis_debt *debt = hash_find(&flooding->debts, &id);

	if (!debt) {
		debt = NEW(struct isis_debt);
		debt->id = id;
		hash_insert(&flooding->debts, debt);
	} else if (debt->sent || sent) {
		TAILQ_REMOVE(queue_of(flooding, debt), debt, link);
	} else {
		return;
	}
	debt->sent = sent;
	TAILQ_INSERT_TAIL(queue_of(flooding, debt), debt, link);
	if (sent)
		timer_start_within(&flooding->retransmit_timer,
				   flooding->circuit->settings.retransmit_interval);
	else if (!timer_running(&flooding->transmit_timer))
		timer_start(&flooding->transmit_timer, 0);
}

void isis_flooding_owe(struct isis_flooding *flooding, isis_lsp_id id)
{
	if (flooding->active)
		enqueue(flooding, id, 0);
}

void isis_flooding_owe_all(struct isis_flooding *flooding)
{
	for (struct isis_lsp *lsp = isis_database_seek(flooding->database, 0); lsp;
	     lsp = isis_lsp_next(lsp))
		isis_flooding_owe(flooding, lsp->id);
}

void isis_flooding_settle(struct isis_flooding *flooding, isis_lsp_id id)
{
	struct isis_debt *debt = hash_find(&flooding->debts, &id);

	if (debt) {
		TAILQ_REMOVE(queue_of(flooding, debt), debt, link);
		hash_remove(&flooding->debts, debt);
		free(debt);
	}
}

static void send_lsp(struct isis_flooding *flooding, struct isis_lsp *lsp)
{
	struct writer stored = { .start = lsp->bytes, .length = lsp->size, .capacity = lsp->size };

	writer_patch(&stored, ISIS_LSP_LIFETIME_OFFSET, 2, isis_lsp_entry(lsp).lifetime);
	isis_circuit_send(flooding->circuit, ISIS_LSP, flooding->database->level,
			  cursor_over(lsp->bytes, lsp->size));
	flooding->burst_length++;
}

static void transmit(struct timer *timer)
{
	struct isis_flooding *flooding = CONTAINER_OF(timer, struct isis_flooding, transmit_timer);
	const struct isis_circuit_settings *settings = &flooding->circuit->settings;

	if (now(flooding) >= flooding->burst_began + settings->burst_interval) {
		flooding->burst_began = now(flooding);
		flooding->burst_length = 0;
	}
	while (!TAILQ_EMPTY(&flooding->unsent) && flooding->burst_length < settings->burst_size) {
		isis_lsp_id id = TAILQ_FIRST(&flooding->unsent)->id;
		struct isis_lsp *lsp = isis_database_find(flooding->database, id);

		if (lsp)
			send_lsp(flooding, lsp);
		if (lsp && settings->point_to_point)
			enqueue(flooding, id, now(flooding));
		else
			isis_flooding_settle(flooding, id);
	}
	if (!TAILQ_EMPTY(&flooding->unsent))
		timer_start(
			timer,
			MAX(flooding->burst_began + settings->burst_interval - now(flooding), 0));
}

static void retransmit(struct timer *timer)
{
	struct isis_flooding *flooding =
		CONTAINER_OF(timer, struct isis_flooding, retransmit_timer);
	struct isis_debt *debt;

	while ((debt = TAILQ_FIRST(&flooding->unacknowledged))) {
		microseconds wait = debt->sent + flooding->circuit->settings.retransmit_interval -
				    now(flooding);

		if (wait > 0) {
			timer_start(timer, wait);
			return;
		}
		flooding->circuit->counters.retransmissions++;
		enqueue(flooding, debt->id, 0);
	}
}

void isis_flood(struct isis_database *database, isis_lsp_id id)
{
	struct isis_circuit *circuit;

	TAILQ_FOREACH(circuit, &database->instance->circuits, link)
		isis_flooding_owe(&circuit->flooding[database->scope], id);
}

void isis_flood_now(struct isis_database *database)
{
	struct isis_circuit *circuit;

	TAILQ_FOREACH(circuit, &database->instance->circuits, link)
		if (!TAILQ_EMPTY(&circuit->flooding[database->scope].unsent))
			transmit(&circuit->flooding[database->scope].transmit_timer);
}

static void begin_snp(struct isis_flooding *flooding, struct isis_draft *draft,
		      struct isis_pdu header)
{
	struct isis_instance *instance = flooding->database->instance;

	header.scope = flooding->database->scope;
	header.source = instance->system;
	isis_draft_begin(draft, &header,
			 &instance->settings.authentication[flooding->database->level],
			 instance->clock,
			 MIN(instance->settings.lsp_size, flooding->circuit->settings.pdu_size));
}

static void send_snp(struct isis_flooding *flooding, struct isis_draft *draft)
{
	isis_circuit_send_draft(flooding->circuit, flooding->database->level, draft);
}

static bool pack_entry(struct isis_packer *packer, struct isis_lsp_entry entry)
{
	uint8_t bytes[ISIS_LSP_ENTRY_SIZE];
	struct writer out = writer_over(bytes, sizeof(bytes));

	isis_lsp_entry_encode(&out, &entry);
	return isis_pack(packer, ISIS_TLV_LSP_ENTRIES, 0, cursor_over(bytes, sizeof(bytes)));
}

static void send_psnps(struct timer *timer)
{
	struct isis_flooding *flooding = CONTAINER_OF(timer, struct isis_flooding, psnp_timer);

	for (size_t next = 0; next < flooding->mentions.count;) {
		struct isis_draft draft;
		struct isis_packer packer = { .out = &draft.out };

		begin_snp(flooding, &draft, (struct isis_pdu){ .kind = ISIS_PSNP });
		do
			pack_entry(&packer, flooding->mentions.items[next++]);
		while (next < flooding->mentions.count &&
		       writer_room(&draft.out) >= ISIS_TLV_HEADER_SIZE + ISIS_LSP_ENTRY_SIZE);
		send_snp(flooding, &draft);
	}
	VECTOR_FREE(&flooding->mentions);
}

void isis_flooding_mention(struct isis_flooding *flooding, struct isis_lsp_entry entry)
{
	VECTOR_APPEND(&flooding->mentions, entry);
	if (flooding->mentions.count >= PSNP_ENTRIES)
		send_psnps(&flooding->psnp_timer);
	else
		timer_start_within(&flooding->psnp_timer, PSNP_DELAY);
}

/* Describe the LSPs from `first` that fit into one CSNP, and return the last ID that it covers. */
static isis_lsp_id send_csnp(struct isis_flooding *flooding, isis_lsp_id first)
{
	struct isis_lsp *lsp = isis_database_seek(flooding->database, first);
	struct isis_draft draft;
	struct isis_packer packer = { .out = &draft.out };
	isis_lsp_id last = UINT64_MAX;

	begin_snp(flooding, &draft,
		  (struct isis_pdu){ .kind = ISIS_CSNP, .csnp = { first, last } });
	for (; lsp && pack_entry(&packer, isis_lsp_entry(lsp)); lsp = isis_lsp_next(lsp))
		last = lsp->id;
	if (!lsp)
		last = UINT64_MAX;
	writer_patch(&draft.out, ISIS_CSNP_LAST_OFFSET, ISIS_LSP_ID_SIZE, last);
	send_snp(flooding, &draft);
	return last;
}

static void send_csnps(struct timer *timer)
{
	struct isis_flooding *flooding = CONTAINER_OF(timer, struct isis_flooding, csnp_timer);
	struct isis_circuit *circuit = flooding->circuit;
	enum isis_level level = flooding->database->level;
	isis_lsp_id last = send_csnp(flooding, 0);

	while (last != UINT64_MAX)
		last = send_csnp(flooding, last + 1);
	if (isis_circuit_is_dis(circuit, level))
		timer_start(timer, random_jitter(&circuit->instance->random,
						 circuit->settings.at[level].csnp_interval));
}

void isis_flooding_describe(struct isis_flooding *flooding)
{
	if (flooding->active)
		timer_start_within(&flooding->csnp_timer, 0);
}

/*
 * ISO 10589 sends a new neighbour the whole database. Here it counts as sent already: the CSNPs
 * then settle what the neighbour has and fetch what it lacks, and if they are lost,
 * retransmission sends it all.
 */
static void bring_into_step(struct isis_flooding *flooding)
{
	for (struct isis_lsp *lsp = isis_database_seek(flooding->database, 0); lsp;
	     lsp = isis_lsp_next(lsp))
		enqueue(flooding, lsp->id, now(flooding));
	isis_flooding_describe(flooding);
}

static void forget_all(struct isis_flooding *flooding)
{
	HASH_FOR_EACH(struct isis_debt, debt, &flooding->debts)
		isis_flooding_settle(flooding, debt->id);
	hash_clear(&flooding->debts);
	VECTOR_FREE(&flooding->mentions);
	timer_stop(&flooding->transmit_timer);
	timer_stop(&flooding->retransmit_timer);
	timer_stop(&flooding->psnp_timer);
	timer_stop(&flooding->csnp_timer);
}

void isis_flooding_set_active(struct isis_flooding *flooding, bool active)
{
	if (active == flooding->active)
		return;
	flooding->active = active;
	if (!active)
		forget_all(flooding);
	else if (flooding->circuit->settings.point_to_point)
		bring_into_step(flooding);
}

void isis_flooding_init(struct isis_flooding *flooding, struct isis_circuit *circuit,
			struct isis_database *database)
{
	struct clock *clock = database->instance->clock;

	*flooding = (struct isis_flooding){ .circuit = circuit,
					    .database = database,
					    .debts = HASH_TABLE(struct isis_debt, node, id) };
	TAILQ_INIT(&flooding->unsent);
	TAILQ_INIT(&flooding->unacknowledged);
	timer_init(&flooding->transmit_timer, clock, transmit);
	timer_init(&flooding->retransmit_timer, clock, retransmit);
	timer_init(&flooding->psnp_timer, clock, send_psnps);
	timer_init(&flooding->csnp_timer, clock, send_csnps);
}
