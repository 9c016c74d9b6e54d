/*
 * bgpd/rib/rib.c - the routes of one address family.
 *
 * Every change to a destination's paths lies between begin_change() and end_change().
 */
#include "bgpd/rib/rib.h"

#include "bgpd/wire/nlri.h"

/* Rows reviewed in one turn of the loop. */
#define REVIEW_SLICE 8192

static uint32_t hash_key(struct cursor key)
{
	return hash_bytes(key.at, key.left, 0);
}

static struct destination *find_hashed(const struct rib *rib, struct cursor key, uint32_t hash)
{
	for (struct hash_node *node = hash_chain(&rib->destinations, hash); node;
	     node = node->next) {
		struct destination *destination = CONTAINER_OF(node, struct destination, node);

		if (node->hash == hash && bytes_equal(destination_key(destination), key))
			return destination;
	}
	return NULL;
}

struct destination *rib_find(const struct rib *rib, struct cursor key)
{
	return find_hashed(rib, key, hash_key(key));
}

static struct destination *add_destination(struct rib *rib, struct cursor key, uint32_t hash)
{
	struct destination *destination =
		slab_allocate(&rib->slab, offsetof(struct destination, key) + key.left);

	*destination = (struct destination){ .key_size = key.left };
	memcpy(destination->key, key.at, key.left);
	hash_insert_hashed(&rib->destinations, destination, hash);
	journal_append(&rib->journal, destination);
	return destination;
}

static void wake(struct timer *timer)
{
	if (!timer_running(timer))
		timer_start(timer, 0);
}

void rib_collect(struct rib *rib, struct destination *destination)
{
	if (destination->paths || journal_was_sent(&rib->journal, destination))
		return;
	journal_remove(&rib->journal, destination);
	hash_remove(&rib->destinations, destination);
	slab_release(&rib->slab, destination);
	wake(&rib->upkeep);
}

/* The link that points to a source's path, or the NULL link at the end of the list. */
static struct path **find_path(struct destination *destination, const struct bgp_source *source)
{
	struct path **link = &destination->paths;

	while (*link && !source_same_speaker((*link)->set->source, source))
		link = &(*link)->next;
	return link;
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
		       struct attribute_set *old_best, bool report_anyway)
{
	decision_select(destination, &rib->decision);
	if (destination_best(destination) != old_best) {
		journal_move_to_end(&rib->journal, destination);
		wake(&rib->upkeep);
		note_new_best(rib, destination);
	} else if (report_anyway || rib->reports_every_change) {
		report(rib, destination);
	}
	attribute_set_release(&rib->attributes, old_best);
	rib_collect(rib, destination);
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
	uint32_t hash = hash_key(key);
	struct destination *destination = find_hashed(rib, key, hash);

	if (!destination) {
		/* Its row is new and unread, so it need not move. */
		destination = add_destination(rib, key, hash);
		add_path(rib, &destination->paths, set);
		destination->has_best = path_is_usable(set);
		if (destination->has_best)
			note_new_best(rib, destination);
		return;
	}

	struct attribute_set *old_best = begin_change(destination);
	struct path **link = find_path(destination, set->source);

	if (*link)
		remove_path(rib, link);
	add_path(rib, link, set);
	end_change(rib, destination, old_best, false);
}

void rib_withdraw(struct rib *rib, struct cursor key, const struct bgp_source *source)
{
	struct destination *destination = rib_find(rib, key);
	struct path **link = destination ? find_path(destination, source) : NULL;

	if (!link || !*link)
		return;

	struct attribute_set *old_best = begin_change(destination);

	remove_path(rib, link);
	end_change(rib, destination, old_best, false);
}

void rib_retire(struct rib *rib, struct bgp_source *source)
{
	source->retired = true;
	source_release(source);
	rib_review(rib, REVIEW_PATHS);
}

static void revise_path(struct rib *rib, const struct destination *destination, struct path *path)
{
	struct attribute_set *old = path->set;

	if (!old->source->rules || old->source->retired)
		return;
	path->set = rib->hooks->revise(rib, destination_key(destination), old);
	count_path(rib, old, -1);
	count_path(rib, path->set, 1);
	attribute_set_release(&rib->attributes, old);
}

static void review_destination(struct rib *rib, struct destination *destination)
{
	struct attribute_set *old_best = begin_change(destination);
	bool thorough = rib->reviewing == REVIEW_ALL;

	for (struct path **link = &destination->paths; *link;) {
		if (thorough)
			revise_path(rib, destination, *link);
		if ((*link)->set->source->retired || (thorough && !rib_wants(rib, (*link)->set)))
			remove_path(rib, link);
		else
			link = &(*link)->next;
	}
	end_change(rib, destination, old_best, thorough);
}

/* A review runs to the end before the next begins, so that constant churn starves no route. */
static void review_slice(struct rib *rib)
{
	if (rib->reviewing == REVIEW_NONE) {
		rib->reviewing = rib->next_review;
		rib->next_review = REVIEW_NONE;
		rib->review.position = 0;
	}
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
		.destinations = HASH_TABLE(struct destination, node, key_size),
	};
	attribute_table_init(&rib->attributes, next_hops);
	journal_add_reader(&rib->journal, &rib->review);
	timer_init(&rib->upkeep, clock, do_upkeep);
}

void rib_free(struct rib *rib)
{
	timer_stop(&rib->upkeep);
	hash_clear(&rib->destinations);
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
