/*
 * bgpd/batch.c - routes are sorted into bundles, and each bundle is encoded once.
 *
 * A bundle holds the routes that can share an UPDATE: announcements with one attribute set and
 * one verdict of policy, or withdrawals for one set of seats. Export rules run once for a bundle.
 */
#include "bgpd/batch.h"

#include "bgpd/sent_paths.h"
#include "bgpd/wire/update.h"

#define ENTRIES_AT_ONCE 64

struct route_name {
	const struct destination *destination;
	uint32_t path_id; /* Zero unless the audience takes several paths. */
};

struct entry {
	struct entry *next;
	struct route_name name;
};

struct bundle_key {
	struct export_choice choice; /* Without a set for withdrawals. */
	uint64_t uninformed;	     /* The seats that do not know this yet. */
};

struct bundle {
	struct hash_node node;
	struct bundle_key key;
	struct bundle *next;
	uint64_t reached; /* The seats that it holds true for. */
	uint64_t too_long_for;
	struct exported_path path;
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
	uint64_t rereading; /* Seats for which all that they have of these rows is up to date. */
	size_t message_limit;
	struct entry *spare;
	size_t spare_count;
	struct hash_table bundles;
	struct bundle_list announcements;
	struct bundle_list withdrawals;
};

static void apply_export_rules(struct batch *batch, struct bundle *bundle)
{
	const struct audience *audience = batch->audience;
	uint64_t seats = 0;

	bundle->path =
		export_path(audience->profile, &bundle->key.choice, &batch->advertiser->scratch);
	for (size_t i = 0; i < audience->count && bundle->path.attributes.left > 0; i++)
		if (feed_takes(audience->feeds[i], bundle->key.choice.set, &bundle->path))
			seats |= audience->feeds[i]->seat.bit;
	if (update_has_room(bundle->path.attributes, batch->message_limit))
		bundle->reached = seats;
	else
		bundle->too_long_for = seats;
}

static struct bundle *add_bundle(struct batch *batch, struct bundle_list *list,
				 const struct bundle_key *key)
{
	struct bundle *bundle = ARENA_NEW(&batch->advertiser->scratch, struct bundle);

	bundle->key = *key;
	bundle->last = &bundle->first;
	if (key->choice.set)
		apply_export_rules(batch, bundle);
	else
		bundle->reached = key->uninformed;
	hash_insert(&batch->bundles, bundle);
	*list->last = bundle;
	list->last = &bundle->next;
	return bundle;
}

/* The key comes in parts, since building it for every route would stall the processor. */
static inline struct bundle *find_bundle(struct batch *batch, struct bundle_list *list,
					 const struct export_choice *choice, uint64_t uninformed)
{
	const struct bundle *recent = list->recent;

	if (!recent || recent->key.uninformed != uninformed ||
	    memcmp(&recent->key.choice, choice, sizeof(*choice)) != 0) {
		struct bundle_key key = { *choice, uninformed };

		list->recent = hash_find(&batch->bundles, &key);
		if (!list->recent)
			list->recent = add_bundle(batch, list, &key);
	}
	return list->recent;
}

static void add_entry(struct batch *batch, struct bundle *bundle, struct route_name name)
{
	if (batch->spare_count == 0) {
		batch->spare_count = ENTRIES_AT_ONCE;
		batch->spare = arena_allocate(&batch->advertiser->scratch,
					      ENTRIES_AT_ONCE * sizeof(struct entry));
	}
	batch->spare->name = name;
	*bundle->last = batch->spare;
	bundle->last = &batch->spare->next;
	batch->spare++;
	batch->spare_count--;
}

/* Returns the seats that will have the path. `holders` have it, or an earlier form of it. */
static inline uint64_t announce(struct batch *batch, const struct export_choice *choice,
				struct route_name name, uint64_t holders)
{
	struct bundle *bundle = find_bundle(batch, &batch->announcements, choice,
					    batch->seats & ~(holders & batch->rereading));

	add_entry(batch, bundle, name);
	return bundle->reached;
}

/* Take a path from its holders, except for those that were just told of it. */
static inline void withdraw_from_rest(struct batch *batch, struct route_name name,
				      uint64_t *holders, uint64_t told)
{
	static const struct export_choice nothing;
	uint64_t rest = *holders & batch->seats & ~told;

	if (rest)
		add_entry(batch, find_bundle(batch, &batch->withdrawals, &nothing, rest), name);
	*holders = (*holders & ~batch->seats) | told;
}

static void sort_best_path(struct batch *batch, const struct destination *destination,
			   uint64_t *sent)
{
	struct route_name name = { .destination = destination };
	struct export_choice choice =
		export_choose(batch->audience->profile, destination, destination_best(destination));

	withdraw_from_rest(batch, name, sent,
			   choice.set ? announce(batch, &choice, name, *sent) : 0);
}

static void offer_paths(struct batch *batch, struct sent_paths *record)
{
	const struct destination *destination = record->key.destination;
	size_t count = 0;

	for (const struct path *path = destination->paths; path && count < ADD_PATH_LIMIT;
	     path = path->next) {
		struct export_choice choice =
			export_choose(batch->audience->profile, destination,
				      path_is_usable(path->set) ? path->set : NULL);
		struct sent_path *place = choice.set ? sent_paths_place(record, choice.set) : NULL;

		/* A default route that is originated for the audience stands for every path. */
		if (!place || place->offered)
			continue;

		struct route_name name = { destination, sent_path_id(record, place) };

		place->offered = true;
		place->told = announce(batch, &choice, name, place->seats);
		count++;
	}
}

static void sort_all_paths(struct batch *batch, const struct destination *destination,
			   uint64_t *sent)
{
	struct hash_table *records = &batch->advertiser->sent_paths;
	struct sent_paths *record = sent_paths_open(records, destination, batch->audience->column);

	offer_paths(batch, record);
	VECTOR_FOR_EACH(place, &record->paths)
		withdraw_from_rest(batch,
				   (struct route_name){ destination, sent_path_id(record, place) },
				   &place->seats, place->told);
	*sent = (*sent & ~batch->seats) | (sent_paths_close(records, record) & batch->seats);
}

/* Fill one UPDATE, from this entry on. Returns the first entry that did not fit. */
static const struct entry *send_update(const struct batch *batch, const struct bundle *bundle,
				       const struct entry *entry)
{
	const struct nlri_codec *codec = batch->advertiser->codec;
	const struct attribute_set *set = bundle->key.choice.set;
	struct cursor data = set ? attribute_set_data(set) : (struct cursor){ 0 };
	uint8_t bytes[BGP_EXTENDED_MESSAGE_LIMIT];
	struct update_builder update = { .space = writer_over(bytes, batch->message_limit) };

	if (set)
		update_begin_announcement(&update, codec->family, &bundle->path.next_hop,
					  bundle->path.attributes);
	else
		update_begin_withdrawal(&update, codec->family);
	for (; entry; entry = entry->next) {
		const struct destination *destination = entry->name.destination;
		size_t length = update.writer.length;

		if (entry->name.path_id)
			writer_uint(&update.writer, PATH_ID_SIZE, entry->name.path_id);
		codec->encode(&update.writer, destination->key, destination->key_size, &data);
		if (update.writer.failed) {
			update.writer.failed = false;
			update.writer.length = length;
			break;
		}
	}

	struct cursor message = update_end(&update);

	outbox_add(&batch->advertiser->outbox, message, bundle->reached & bundle->key.uninformed);
	return entry;
}

static void count_oversized(const struct audience *audience, const struct bundle *bundle)
{
	for (const struct entry *entry = bundle->first; entry; entry = entry->next)
		for (size_t i = 0; i < audience->count; i++)
			if (audience->feeds[i]->seat.bit & bundle->too_long_for)
				audience->feeds[i]->oversized++;
}

static void send_bundles(const struct batch *batch, const struct bundle_list *list)
{
	for (const struct bundle *bundle = list->first; bundle; bundle = bundle->next) {
		if (bundle->too_long_for)
			count_oversized(batch->audience, bundle);
		if (!(bundle->reached & bundle->key.uninformed))
			continue;
		for (const struct entry *entry = bundle->first; entry;)
			entry = send_update(batch, bundle, entry);
	}
}

void batch_send(struct advertiser *advertiser, const struct audience *audience, size_t first,
		size_t end)
{
	struct journal *journal = &advertiser->rib->journal;
	uint64_t *sent = journal->columns.items[audience->column].sent;
	const struct feed *model = audience->feeds[0];
	struct batch batch = {
		.advertiser = advertiser,
		.audience = audience,
		.message_limit = stream_message_limit(model->stream),
		.bundles = HASH_TABLE(struct bundle, node, key),
		.announcements.last = &batch.announcements.first,
		.withdrawals.last = &batch.withdrawals.first,
	};

	for (size_t i = 0; i < audience->count; i++) {
		batch.seats |= audience->feeds[i]->seat.bit;
		if (audience->feeds[i]->known.position >= end)
			batch.rereading |= audience->feeds[i]->seat.bit;
	}
	for (size_t row = first; row < end; row++) {
		if (journal->rows[row] && model->sends_paths)
			sort_all_paths(&batch, journal->rows[row], &sent[row]);
		else if (journal->rows[row])
			sort_best_path(&batch, journal->rows[row], &sent[row]);
	}

	/* When a MAC moves, its new route should arrive before the old one is taken away. */
	send_bundles(&batch, &batch.announcements);
	send_bundles(&batch, &batch.withdrawals);
	for (size_t i = 0; i < audience->count; i++)
		outbox_deliver(&advertiser->outbox, audience->feeds[i]->seat.bit,
			       audience->feeds[i]->stream);
	outbox_empty(&advertiser->outbox);
	if (batch.withdrawals.first)
		rib_collect_rows(advertiser->rib, first, end);
	hash_clear(&batch.bundles);
	arena_reset(&advertiser->scratch);
}
