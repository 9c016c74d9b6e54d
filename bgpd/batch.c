/*
 * bgpd/batch.c - routes are sorted into bundles, and each bundle is encoded once.
 *
 * A bundle holds the routes that can share an UPDATE: announcements with one attribute set and
 * one verdict of policy, or withdrawals for one set of seats. Export rules run once for a bundle.
 */
#include "bgpd/batch.h"

#include "bgpd/wire/update.h"

struct entry {
	struct entry *next;
	struct destination *destination;
};

struct bundle_key {
	struct export_choice choice; /* Without a set for withdrawals. */
	uint64_t withdrawn_from;
};

struct bundle {
	struct hash_node node;
	struct bundle_key key;
	struct bundle *next;
	uint64_t seats;
	struct exported_path path;
	bool oversized;
	struct entry *first;
	struct entry **last;
};

/* Bundles in the order in which they were first needed. */
struct bundle_list {
	struct bundle *first;
	struct bundle **last;
	struct bundle *recent; /* Neighbouring rows mostly came in one UPDATE. */
};

struct batch {
	struct advertiser *advertiser;
	const struct audience *audience;
	uint64_t seats;
	struct hash_table bundles;
	struct bundle_list announcements;
	struct bundle_list withdrawals;
};

static void apply_export_rules(struct batch *batch, struct bundle *bundle)
{
	const struct audience *audience = batch->audience;
	const struct attribute_set *set = bundle->key.choice.set;

	bundle->path =
		export_path(audience->profile, &bundle->key.choice, &batch->advertiser->scratch);
	bundle->oversized = !update_has_room(bundle->path.attributes);
	if (bundle->path.attributes.left == 0 || bundle->oversized)
		return;
	for (size_t i = 0; i < audience->count; i++)
		if (export_reaches(audience->profile, audience->feeds[i]->source, set))
			bundle->seats |= audience->feeds[i]->seat.bit;
}

static struct bundle *add_bundle(struct batch *batch, struct bundle_list *list,
				 struct bundle_key key)
{
	struct bundle *bundle = ARENA_NEW(&batch->advertiser->scratch, struct bundle);

	bundle->key = key;
	bundle->seats = key.withdrawn_from;
	bundle->last = &bundle->first;
	if (key.choice.set)
		apply_export_rules(batch, bundle);
	hash_insert(&batch->bundles, bundle);
	*list->last = bundle;
	list->last = &bundle->next;
	return bundle;
}

static struct bundle *put_in_bundle(struct batch *batch, struct bundle_list *list,
				    struct bundle_key key, struct destination *destination)
{
	struct entry *entry = ARENA_NEW(&batch->advertiser->scratch, struct entry);
	struct bundle *bundle = list->recent;

	if (!bundle || memcmp(&bundle->key, &key, sizeof(key)) != 0)
		bundle = hash_find(&batch->bundles, &key);
	if (!bundle)
		bundle = add_bundle(batch, list, key);
	entry->destination = destination;
	*bundle->last = entry;
	bundle->last = &entry->next;
	list->recent = bundle;
	return bundle;
}

static void sort_row(struct batch *batch, struct destination *destination, uint64_t *sent)
{
	struct bundle_key announcement = { .choice = export_choose(batch->audience->profile,
								   destination,
								   destination_best(destination)) };
	uint64_t told = 0;

	if (announcement.choice.set)
		told = put_in_bundle(batch, &batch->announcements, announcement, destination)
			       ->seats;

	struct bundle_key withdrawal = { .withdrawn_from = *sent & batch->seats & ~told };

	if (withdrawal.withdrawn_from)
		put_in_bundle(batch, &batch->withdrawals, withdrawal, destination);
	*sent = (*sent & ~batch->seats) | told;
}

/* Fill one UPDATE, from this entry on. Returns the first entry that did not fit. */
static const struct entry *send_update(const struct batch *batch, const struct bundle *bundle,
				       const struct entry *entry)
{
	const struct nlri_codec *codec = batch->advertiser->codec;
	const struct attribute_set *set = bundle->key.choice.set;
	struct cursor data = set ? attribute_set_data(set) : (struct cursor){ 0 };
	struct update_builder update;

	if (set)
		update_begin_announcement(&update, codec->family, &bundle->path.next_hop,
					  bundle->path.attributes);
	else
		update_begin_withdrawal(&update, codec->family);
	for (; entry; entry = entry->next) {
		struct writer attempt = update.writer;

		codec->encode(&attempt, destination_key(entry->destination), data);
		if (attempt.failed)
			break;
		update.writer = attempt;
	}

	struct cursor message = update_end(&update);

	for (size_t i = 0; i < batch->audience->count; i++)
		if (batch->audience->feeds[i]->seat.bit & bundle->seats)
			stream_queue(batch->audience->feeds[i]->stream, message);
	return entry;
}

static void count_oversized(const struct audience *audience, const struct bundle *bundle)
{
	for (const struct entry *entry = bundle->first; entry; entry = entry->next)
		for (size_t i = 0; i < audience->count; i++)
			if (export_reaches(audience->profile, audience->feeds[i]->source,
					   bundle->key.choice.set))
				audience->feeds[i]->oversized++;
}

static void send_bundles(const struct batch *batch, const struct bundle_list *list)
{
	for (const struct bundle *bundle = list->first; bundle; bundle = bundle->next) {
		if (bundle->oversized)
			count_oversized(batch->audience, bundle);
		for (const struct entry *entry = bundle->first; entry && bundle->seats;)
			entry = send_update(batch, bundle, entry);
	}
}

void batch_send(struct advertiser *advertiser, const struct audience *audience, size_t first,
		size_t end)
{
	struct journal *journal = &advertiser->rib->journal;
	uint64_t *sent = journal->columns.items[audience->column].sent;
	struct batch batch = {
		.advertiser = advertiser,
		.audience = audience,
		.bundles = HASH_TABLE(struct bundle, node, key),
		.announcements.last = &batch.announcements.first,
		.withdrawals.last = &batch.withdrawals.first,
	};

	for (size_t i = 0; i < audience->count; i++)
		batch.seats |= audience->feeds[i]->seat.bit;
	for (size_t row = first; row < end; row++)
		if (journal->rows[row])
			sort_row(&batch, journal->rows[row], &sent[row]);

	/* When a MAC moves, its new route should arrive before the old one is taken away. */
	send_bundles(&batch, &batch.announcements);
	send_bundles(&batch, &batch.withdrawals);
	for (const struct bundle *bundle = batch.withdrawals.first; bundle; bundle = bundle->next)
		for (const struct entry *entry = bundle->first; entry; entry = entry->next)
			rib_collect(advertiser->rib, entry->destination);
	hash_clear(&batch.bundles);
	arena_reset(&advertiser->scratch);
}
