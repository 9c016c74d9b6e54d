#include "isisd/core/origin.h"

#include <stdio.h>

#include "isisd/core/circuit.h"
#include "lib/fault.h"

#define FAULT_NO_KEY "isis-no-key"
#define FAULT_FULL   "isis-lsp-full"
#define FAULT_WRAP   "isis-sequence-wrapped"

/* A restart costs a contest or two. More than that takes a living rival. */
#define DUPLICATE_CONTESTS 5
#define CONTEST_MEMORY	   SECONDS(60)

/* The calendar may be set at any time. */
#define KEY_REVIEW SECONDS(60)

struct subject {
	char text[96];
};

static struct subject fault_subject(const struct isis_origin *origin)
{
	static const char *const scopes[ISIS_SCOPES] = { "level-1", "level-2", "groups" };
	struct subject subject;

	snprintf(subject.text, sizeof(subject.text), "%s %s", origin->database->instance->name,
		 scopes[origin->database->scope]);
	return subject;
}

/* Purge our LSPs from `first` to `last`. */
static void purge_range(struct isis_origin *origin, isis_lsp_id first, isis_lsp_id last)
{
	struct isis_lsp *lsp = isis_database_seek(origin->database, first);

	while (lsp && lsp->id <= last) {
		struct isis_lsp *next = isis_lsp_next(lsp);

		if (!lsp->purged)
			isis_lsp_purge(lsp);
		lsp = next;
	}
}

static void purge_nodes(struct isis_origin *origin, uint8_t first, uint8_t last)
{
	isis_system_id system = origin->database->instance->system;

	purge_range(origin, isis_fragment(isis_node(system, first), 0),
		    isis_fragment(isis_node(system, last), UINT8_MAX));
}

void isis_origin_retire(struct isis_origin *origin)
{
	purge_nodes(origin, 0, UINT8_MAX);
	isis_flood_now(origin->database);
}

/* ISO 10589, 7.3.16.1: wait until every copy with the highest number has aged out. */
static void begin_wrap(struct isis_origin *origin)
{
	struct isis_instance *instance = origin->database->instance;
	int seconds = instance->settings.lsp_lifetime_seconds + ISIS_PURGE_SECONDS;

	timer_start(&origin->wrap_timer, SECONDS(seconds));
	fault_raise(instance->bus, FAULT_WRAP, fault_subject(origin).text,
		    "an LSP's sequence numbers have run out, so ours are withdrawn for %d seconds",
		    seconds);
}

static void end_wrap(struct timer *timer)
{
	struct isis_origin *origin = CONTAINER_OF(timer, struct isis_origin, wrap_timer);

	fault_clear(origin->database->instance->bus, FAULT_WRAP, fault_subject(origin).text);
	isis_origin_request(origin);
}

static void issue_fragment(struct isis_origin *origin, isis_lsp_id id, uint8_t flags,
			   struct cursor tlvs)
{
	struct isis_database *database = origin->database;
	const struct isis_lsp *held = isis_database_find(database, id);
	uint32_t highest = held ? MAX(held->sequence, held->rival_sequence) : 0;

	if (held && !held->rival_sequence && !origin->refresh_due &&
	    isis_lsp_says(held, flags, tlvs))
		return;
	if (highest == UINT32_MAX) {
		begin_wrap(origin);
		return;
	}
	struct isis_lsp_entry entry = { .id = id,
					.sequence = highest + 1,
					.lifetime =
						database->instance->settings.lsp_lifetime_seconds };

	isis_database_issue(database, entry, flags, tlvs);
	origin->issued++;
}

/* Returns the number of records that found no room. */
static size_t issue_node(struct isis_origin *origin, isis_node_id node,
			 struct isis_content *content)
{
	const struct isis_settings *settings = &origin->database->instance->settings;
	struct isis_fragments *fragments = isis_content_divide(
		content, settings->lsp_size - ISIS_LSP_HEADER_SIZE - origin->signature_size);
	uint8_t system_type = settings->levels & ISIS_LEVEL_BIT(ISIS_LEVEL_2) ? 3 : 1;
	size_t left_out = fragments->left_out;

	for (size_t number = 0; number < ISIS_FRAGMENT_LIMIT; number++) {
		const struct writer *tlvs = &fragments->tlvs[number];
		isis_lsp_id id = isis_fragment(node, number);

		if (tlvs->length > 0)
			issue_fragment(origin, id, system_type | (number == 0 ? content->flags : 0),
				       cursor_over(tlvs->start, tlvs->length));
		else
			purge_range(origin, id, id);
	}
	isis_fragments_free(fragments);
	return left_out;
}

static void introduce(struct writer *out, const struct isis_settings *settings)
{
	isis_areas_encode(out, &settings->areas);
	if (settings->hostname)
		isis_tlv_write(out, ISIS_TLV_HOSTNAME, settings->hostname,
			       strnlen(settings->hostname, ISIS_TLV_VALUE_LIMIT));
}

static void issue_own_node(struct isis_origin *origin)
{
	struct isis_instance *instance = origin->database->instance;
	struct isis_content *content = &origin->content;

	isis_content_begin(content);
	/* A system with no interest in any group needs no GM-LSP at all. */
	if (origin->database->scope != ISIS_SCOPE_GROUPS)
		introduce(&content->preamble, &instance->settings);
	instance->user->describe(origin->database, content);
	size_t left_out = issue_node(origin, isis_node(instance->system, 0), content);

	if (left_out > 0)
		fault_raise(
			instance->bus, FAULT_FULL, fault_subject(origin).text,
			"%zu entries do not fit into %d fragments and are not advertised; summarise, or raise lsp-mtu",
			left_out, ISIS_FRAGMENT_LIMIT);
	else
		fault_clear(instance->bus, FAULT_FULL, fault_subject(origin).text);
}

static void add_member(struct isis_content *content, isis_system_id system)
{
	isis_content_add(content, isis_neighbor_encode(
					  &(struct isis_neighbor){ .node = isis_node(system, 0) }));
}

static void issue_pseudonode(struct isis_origin *origin, const struct isis_circuit *circuit)
{
	enum isis_level level = origin->database->level;
	struct isis_content content = { 0 };
	struct isis_adjacency *adjacency;

	isis_content_begin(&content);
	add_member(&content, circuit->instance->system);
	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		if (isis_adjacency_is_usable(adjacency, level))
			add_member(&content, adjacency->system);
	issue_node(origin, circuit->lan[level], &content);
	isis_content_free(&content);
}

static void issue_pseudonodes(struct isis_origin *origin)
{
	bool issued[UINT8_MAX + 1] = { false };
	struct isis_circuit *circuit;

	TAILQ_FOREACH(circuit, &origin->database->instance->circuits, link) {
		if (isis_circuit_is_dis(circuit, origin->database->level)) {
			issue_pseudonode(origin, circuit);
			issued[circuit->pseudonode] = true;
		}
	}
	for (size_t number = 1; number <= UINT8_MAX; number++)
		if (!issued[number])
			purge_nodes(origin, number, number);
}

static void count_contest(struct isis_origin *origin)
{
	struct isis_instance *instance = origin->database->instance;
	microseconds now = clock_now(instance->clock);

	origin->contests = now - origin->last_contest < CONTEST_MEMORY ? origin->contests + 1 : 1;
	origin->last_contest = now;
	origin->contested = false;
	if (origin->contests >= DUPLICATE_CONTESTS)
		isis_instance_report_duplicate(instance, "it keeps replacing our LSP");
}

/* A new key means new LSPs, before the neighbours stop accepting the old one. */
static void follow_key(struct isis_origin *origin)
{
	const struct isis_instance *instance = origin->database->instance;
	const struct isis_authentication *authentication =
		&instance->settings.authentication[origin->database->level];
	microseconds now = clock_wall_time(instance->clock);
	struct isis_key key;
	bool signs = isis_send_key(authentication, instance->clock, &key);
	uint32_t fingerprint =
		signs ? hash_bytes(key.secret.bytes, key.secret.size, key.id << 8 | key.algorithm)
		      : 0;

	origin->refresh_due |= fingerprint != origin->key_fingerprint;
	origin->key_fingerprint = fingerprint;
	origin->signature_size = signs ? isis_signature_size(&key) : 0;
	if (authentication->enabled)
		timer_start(
			&origin->key_timer,
			MIN(key_chain_next_change(authentication->chain, now) - now, KEY_REVIEW));
	if (authentication->enabled && !signs)
		fault_raise(instance->bus, FAULT_NO_KEY, fault_subject(origin).text,
			    "the key chain is not defined or has no key to send with now");
	else
		fault_clear(instance->bus, FAULT_NO_KEY, fault_subject(origin).text);
}

static void review_key(struct timer *timer)
{
	isis_origin_run(CONTAINER_OF(timer, struct isis_origin, key_timer));
}

void isis_origin_run(struct isis_origin *origin)
{
	struct isis_instance *instance = origin->database->instance;
	/* At three quarters of the lifetime, which makes ISO 10589's 900 seconds of 1,200. */
	microseconds refresh_interval = SECONDS(instance->settings.lsp_lifetime_seconds) * 3 / 4;

	if (!isis_database_in_use(origin->database) || instance->restart.holding)
		return;
	if (origin->contested)
		count_contest(origin);
	follow_key(origin);
	if (!timer_running(&origin->wrap_timer)) {
		issue_own_node(origin);
		issue_pseudonodes(origin);
	}
	if (timer_running(&origin->wrap_timer))
		purge_nodes(origin, 0, UINT8_MAX);
	if (origin->refresh_due || !timer_running(&origin->refresh_timer))
		timer_start(&origin->refresh_timer,
			    random_jitter(&instance->random, refresh_interval));
	origin->refresh_due = false;
	isis_flood_now(origin->database);
}

void isis_origin_request(struct isis_origin *origin)
{
	isis_throttle_request(&origin->throttle);
}

static void run_throttled(struct isis_throttle *throttle)
{
	isis_origin_run(CONTAINER_OF(throttle, struct isis_origin, throttle));
}

static void refresh(struct timer *timer)
{
	struct isis_origin *origin = CONTAINER_OF(timer, struct isis_origin, refresh_timer);

	origin->refresh_due = true;
	isis_origin_run(origin);
}

bool isis_origin_defend(struct isis_origin *origin, struct isis_lsp *held,
			const struct isis_lsp_entry *theirs)
{
	struct isis_instance *instance = origin->database->instance;

	if (!held || held->purged || isis_lsp_system(held->id) != instance->system ||
	    instance->restart.holding)
		return false;
	struct isis_lsp_entry ours = isis_lsp_entry(held);

	/* An earlier run may have issued the very same bytes, and those would expire too soon. */
	if (isis_lsp_entry_compare(theirs, &ours) == 0 &&
	    theirs->lifetime + ISIS_PURGE_SECONDS >= ours.lifetime)
		return false;
	held->rival_sequence = MAX(held->rival_sequence, theirs->sequence);
	if (held->id == isis_fragment(isis_node(instance->system, 0), 0) && theirs->lifetime != 0)
		origin->contested = true;
	isis_origin_request(origin);
	return true;
}

void isis_origin_inherit(struct isis_origin *origin, struct isis_lsp *lsp)
{
	lsp->rival_sequence = lsp->sequence;
	isis_origin_request(origin);
}

void isis_origin_init(struct isis_origin *origin, struct isis_database *database)
{
	struct clock *clock = database->instance->clock;

	*origin = (struct isis_origin){ .database = database };
	isis_throttle_init(&origin->throttle, clock, run_throttled);
	timer_init(&origin->refresh_timer, clock, refresh);
	timer_init(&origin->key_timer, clock, review_key);
	timer_init(&origin->wrap_timer, clock, end_wrap);
}

void isis_origin_free(struct isis_origin *origin)
{
	struct bus *bus = origin->database->instance->bus;

	isis_throttle_cancel(&origin->throttle);
	timer_stop(&origin->refresh_timer);
	timer_stop(&origin->wrap_timer);
	timer_stop(&origin->key_timer);
	isis_content_free(&origin->content);
	fault_clear(bus, FAULT_NO_KEY, fault_subject(origin).text);
	fault_clear(bus, FAULT_FULL, fault_subject(origin).text);
	fault_clear(bus, FAULT_WRAP, fault_subject(origin).text);
}
