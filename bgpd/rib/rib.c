/*
 * bgpd/rib/rib.c - the routes of one address family.
 *
 * Every change to a destination's paths lies between begin_change() and end_change().
 */
#include "bgpd/rib/rib.h"

#include "bgpd/wire/nlri.h"

/* Rows reviewed in one turn of the loop. */
#define REVIEW_SLICE	   8192
#define COLLECTED_TOGETHER 64

/* What has happened to a destination's paths, whichever of them is the best. */
enum change { CHANGED_NOTHING = 0, CHANGED_PATHS = 1 << 0, CHANGED_RULES = 1 << 1 };

struct destination *rib_find(const struct rib *rib, struct cursor key)
{
	return index_find(&rib->destinations, index_key_of(&rib->destinations, key));
}

static struct destination *add_destination(struct rib *rib, struct index_key key)
{
	struct destination *destination =
		slab_allocate(&rib->slab, offsetof(struct destination, key) + key.size);

	*destination = (struct destination){ .key_size = key.size };
	memcpy(destination->key, key.bytes, key.size);
	index_insert(&rib->destinations, destination, key.hash);
	journal_append(&rib->journal, destination);
	return destination;
}

static void wake(struct timer *timer)
{
	if (!timer_running(timer))
		timer_start(timer, 0);
}

static bool is_abandoned(const struct rib *rib, const struct destination *destination)
{
	return destination && !destination->paths && !journal_was_sent(&rib->journal, destination);
}

static struct index_key key_of(const struct rib *rib, const struct destination *destination)
{
	return index_key_of(&rib->destinations, destination_key(destination));
}

static void remove_destination(struct rib *rib, struct destination *destination, uint32_t hash)
{
	journal_remove(&rib->journal, destination);
	index_remove(&rib->destinations, destination, hash);
	slab_release(&rib->slab, destination);
}

static void collect(struct rib *rib, struct destination *destination)
{
	if (!is_abandoned(rib, destination))
		return;
	remove_destination(rib, destination, key_of(rib, destination).hash);
	wake(&rib->upkeep);
}

/* Each step is taken for all of the rows, so that their waits for memory overlap. */
static void collect_together(struct rib *rib, size_t first, size_t end)
{
	struct destination *abandoned[COLLECTED_TOGETHER];
	struct index_key keys[COLLECTED_TOGETHER];
	size_t count = 0;

	for (size_t row = first; row < end; row++)
		if (is_abandoned(rib, rib->journal.rows[row]))
			abandoned[count++] = rib->journal.rows[row];
	for (size_t i = 0; i < count; i++)
		keys[i] = key_of(rib, abandoned[i]);
	for (size_t i = 0; i < count; i++)
		index_prefetch(&rib->destinations, keys[i]);
	for (size_t i = 0; i < count; i++)
		remove_destination(rib, abandoned[i], keys[i].hash);
}

void rib_collect_rows(struct rib *rib, size_t first, size_t end)
{
	for (size_t row = first; row < end; row += COLLECTED_TOGETHER)
		collect_together(rib, row, MIN(row + COLLECTED_TOGETHER, end));
	wake(&rib->upkeep);
}

/* The link that points to a source's path, or the NULL link at the end of the list. */
static struct path **find_path(struct destination *destination, const struct bgp_source *source,
			       uint32_t path_id)
{
	struct path **link = &destination->paths;

	while (*link && (!source_same_speaker((*link)->set->source, source) ||
			 (*link)->set->path_id != path_id))
		link = &(*link)->next;
	return link;
}

bool rib_has_room(const struct rib *rib, struct index_key key, const struct attribute_set *set)
{
	const struct destination *destination = index_find(&rib->destinations, key);
	size_t others = 0;

	for (const struct path *path = destination ? destination->paths : NULL; path;
	     path = path->next)
		others += path->set->source == set->source && path->set->path_id != set->path_id;
	return others < ADD_PATH_LIMIT;
}

static void count_path(struct rib *rib, const struct attribute_set *set, int change)
{
	if (set->marks.rejection) {
		set->source->rejected_count += change;
	} else {
		set->source->path_count += change;
		rib->path_count += change;
	}
}

static void add_path(struct rib *rib, struct path **link, struct attribute_set *set)
{
	struct path *path = slab_allocate(&rib->slab, sizeof(*path));

	*path = (struct path){ .next = *link, .set = attribute_set_hold(set) };
	*link = path;
	count_path(rib, set, 1);
}

static void remove_path(struct rib *rib, struct path **link)
{
	struct path *path = *link;

	*link = path->next;
	count_path(rib, path->set, -1);
	attribute_set_release(&rib->attributes, path->set);
	slab_release(&rib->slab, path);
}

/* Returns the best set, held so that no other can take its address. */
static struct attribute_set *begin_change(const struct destination *destination)
{
	return attribute_set_hold(destination_best(destination));
}

static void report(struct rib *rib, const struct destination *destination)
{
	rib->hooks->chosen(rib->family, destination);
}

static void note_new_best(struct rib *rib, const struct destination *destination)
{
	rib->version++;
	wake(rib->listener);
	report(rib, destination);
}

/* May free the destination. */
static void end_change(struct rib *rib, struct destination *destination,
		       struct attribute_set *old_best, enum change change)
{
	decision_select(destination, &rib->decision);

	bool has_new_best = destination_best(destination) != old_best;

	if (has_new_best || (change & CHANGED_PATHS && rib->all_path_readers > 0)) {
		journal_move_to_end(&rib->journal, destination);
		wake(&rib->upkeep);
		wake(rib->listener);
	}
	if (has_new_best)
		note_new_best(rib, destination);
	else if (change & CHANGED_RULES || rib->reports_every_change)
		report(rib, destination);
	attribute_set_release(&rib->attributes, old_best);
	collect(rib, destination);
}

bool rib_wants(const struct rib *rib, const struct attribute_set *set)
{
	struct bgp_source *source = set->source;

	/* What is dropped must be asked for again when it comes to be wanted. */
	if (!source->can_refresh || source->keeps_all)
		return true;
	if ((!set->marks.rejection || source->rejected_count < REJECTED_PATH_LIMIT) &&
	    rib->hooks->wants(rib->family, set))
		return true;
	source->has_dropped_paths = true;
	return false;
}

void rib_announce(struct rib *rib, struct cursor key, struct attribute_set *set)
{
	rib_announce_path(rib, index_key_of(&rib->destinations, key), set);
}

void rib_announce_path(struct rib *rib, struct index_key key, struct attribute_set *set)
{
	struct destination *destination = index_find(&rib->destinations, key);

	if (!destination) {
		/* Its row is new and unread, so it need not move. */
		destination = add_destination(rib, key);
		add_path(rib, &destination->paths, set);
		destination->has_best = path_is_usable(set);
		if (destination->has_best)
			note_new_best(rib, destination);
		return;
	}

	struct attribute_set *old_best = begin_change(destination);
	struct path **link = find_path(destination, set->source, set->path_id);
	enum change change = *link && (*link)->set == set ? CHANGED_NOTHING : CHANGED_PATHS;

	if (*link)
		remove_path(rib, link);
	add_path(rib, link, set);
	end_change(rib, destination, old_best, change);
}

void rib_announce_values(struct rib *rib, struct cursor key, const struct attribute_values *values)
{
	struct attribute_set *set = attribute_set_intern(&rib->attributes, values);

	rib_announce(rib, key, set);
	attribute_set_release(&rib->attributes, set);
}

void rib_withdraw(struct rib *rib, struct cursor key, const struct bgp_source *source)
{
	rib_withdraw_path(rib, index_key_of(&rib->destinations, key), source, 0);
}

void rib_withdraw_path(struct rib *rib, struct index_key key, const struct bgp_source *source,
		       uint32_t path_id)
{
	struct destination *destination = index_find(&rib->destinations, key);
	struct path **link = destination ? find_path(destination, source, path_id) : NULL;

	if (!link || !*link)
		return;

	struct attribute_set *old_best = begin_change(destination);

	remove_path(rib, link);
	end_change(rib, destination, old_best, CHANGED_PATHS);
}

void rib_retire(struct rib *rib, struct bgp_source *source)
{
	source->retired = true;
	source_release(source);
	rib_review(rib, REVIEW_PATHS);
}

/* False if it stays as it is. */
static bool revise_path(struct rib *rib, const struct destination *destination, struct path *path)
{
	struct attribute_set *old = path->set;

	if (!old->source->rules || old->source->retired)
		return false;
	path->set = rib->hooks->revise(rib, destination_key(destination), old);

	bool changed = path->set != old;

	count_path(rib, old, -1);
	count_path(rib, path->set, 1);
	attribute_set_release(&rib->attributes, old);
	return changed;
}

/* Whether its next hop has come or gone since its row was written. */
static bool has_flipped(const struct rib *rib, const struct destination *destination,
			const struct attribute_set *set)
{
	return set->tracked && set->tracked->flip > rib->flips_reviewed &&
	       destination->row < rib->review_end.position;
}

static void review_destination(struct rib *rib, struct destination *destination)
{
	struct attribute_set *old_best = begin_change(destination);
	bool thorough = rib->reviewing == REVIEW_ALL;
	enum change change = thorough ? CHANGED_RULES : CHANGED_NOTHING;

	for (struct path **link = &destination->paths; *link;) {
		if ((thorough && revise_path(rib, destination, *link)) ||
		    has_flipped(rib, destination, (*link)->set))
			change |= CHANGED_PATHS;
		if ((*link)->set->source->retired || (thorough && !rib_wants(rib, (*link)->set))) {
			remove_path(rib, link);
			change |= CHANGED_PATHS;
		} else {
			link = &(*link)->next;
		}
	}
	end_change(rib, destination, old_best, change);
}

static void begin_review(struct rib *rib)
{
	rib->reviewing = rib->next_review;
	rib->next_review = REVIEW_NONE;
	rib->review.position = 0;
	rib->review_end.position = rib->journal.count;
	rib->flips_reviewed = rib->flips_in_review;
	rib->flips_in_review = rib->attributes.next_hops->flips;
}

/* A review runs to the end before the next begins, so that constant churn starves no route. */
static void review_slice(struct rib *rib)
{
	if (rib->reviewing == REVIEW_NONE)
		begin_review(rib);
	for (size_t i = 0; i < REVIEW_SLICE && rib->review.position < rib->journal.count; i++) {
		struct destination *destination = rib->journal.rows[rib->review.position++];

		if (destination)
			review_destination(rib, destination);
	}
	if (rib->review.position == rib->journal.count)
		rib->reviewing = REVIEW_NONE;
}

static void do_upkeep(struct timer *timer)
{
	struct rib *rib = CONTAINER_OF(timer, struct rib, upkeep);

	if (!rib_is_settled(rib))
		review_slice(rib);
	journal_tidy(&rib->journal);
	wake(rib_is_settled(rib) ? rib->listener : &rib->upkeep);
}

void rib_review(struct rib *rib, enum review_depth depth)
{
	rib->next_review = MAX(rib->next_review, depth);
	wake(&rib->upkeep);
}

bool rib_is_settled(const struct rib *rib)
{
	return rib->reviewing == REVIEW_NONE && rib->next_review == REVIEW_NONE;
}

void rib_init(struct rib *rib, struct clock *clock, struct next_hop_table *next_hops,
	      const struct rib_hooks *hooks, struct timer *listener)
{
	*rib = (struct rib){
		.hooks = hooks,
		.listener = listener,
		.decision.prefer = hooks->prefer,
		.destinations.slab = &rib->slab,
	};
	attribute_table_init(&rib->attributes, next_hops);
	journal_add_reader(&rib->journal, &rib->review);
	journal_add_reader(&rib->journal, &rib->review_end);
	timer_init(&rib->upkeep, clock, do_upkeep);
}

void rib_free(struct rib *rib)
{
	timer_stop(&rib->upkeep);
	index_free(&rib->destinations);
	for (size_t row = 0; row < rib->journal.count; row++) {
		struct destination *destination = rib->journal.rows[row];

		if (!destination)
			continue;
		while (destination->paths)
			remove_path(rib, &destination->paths);
		slab_release(&rib->slab, destination);
	}
	journal_free(&rib->journal);
	slab_free(&rib->slab);
}
