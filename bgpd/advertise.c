/*
 * bgpd/advertise.c - which feeds read which rows, and when.
 */
#include "bgpd/advertise.h"

#include "bgpd/batch.h"
#include "bgpd/sent_paths.h"

/*
 * Batches end on multiples of this, so that a feed from behind lands where the others stand.
 * So many MAC/IP routes just fill two of the 64 KB packets by which the kernel counts its work.
 */
#define BATCH_ROWS 3072
/* Batches for one feed in one turn of the loop. */
#define TURN_BATCHES 8

bool feed_takes(const struct feed *feed, const struct attribute_set *set,
		const struct exported_path *path)
{
	return export_reaches(&feed->profile, feed->source, set) &&
	       (!feed->wanted ||
		target_filter_passes(
			feed->wanted,
			attributes_find(path->attributes, ATTRIBUTE_EXTENDED_COMMUNITIES)));
}

static bool can_read(const struct advertiser *advertiser, const struct feed *feed)
{
	return !feed->stream->blocked && feed->reader.position < advertiser->rib->journal.count;
}

static bool reads_with(const struct feed *feed, const struct feed *leader)
{
	return feed->reader.position == leader->reader.position &&
	       feed->seat.column == leader->seat.column && !feed->stream->blocked &&
	       feed->sends_paths == leader->sends_paths &&
	       feed->stream->extended == leader->stream->extended &&
	       export_profile_equal(&feed->profile, &leader->profile);
}

static void read_batch(struct advertiser *advertiser, const struct feed *leader)
{
	size_t first = leader->reader.position;
	size_t end = MIN(roundup(first + 1, BATCH_ROWS), advertiser->rib->journal.count);
	struct audience audience = { .profile = &leader->profile, .column = leader->seat.column };

	VECTOR_FOR_EACH(feed, &advertiser->feeds) {
		if (!reads_with(*feed, leader))
			continue;
		audience.feeds[audience.count++] = *feed;
		if ((*feed)->known.position > first)
			end = MIN(end, (*feed)->known.position);
	}
	batch_send(advertiser, &audience, first, end);
	for (size_t i = 0; i < audience.count; i++)
		audience.feeds[i]->reader.position = end;
}

static int compare_positions(const void *left, const void *right)
{
	const struct feed *const *feeds[] = { left, right };

	return COMPARE((*feeds[0])->reader.position, (*feeds[1])->reader.position);
}

/* Give each feed a batch. The hindmost go first, and are carried along by those that they meet. */
static void serve_feeds(struct advertiser *advertiser)
{
	VECTOR_SORT(&advertiser->feeds, compare_positions);
	VECTOR_FOR_EACH(feed, &advertiser->feeds)
		(*feed)->served_from = (*feed)->reader.position;
	VECTOR_FOR_EACH(feed, &advertiser->feeds)
		if ((*feed)->served_from == (*feed)->reader.position && can_read(advertiser, *feed))
			read_batch(advertiser, *feed);
}

static void note_caught_up(const struct advertiser *advertiser, struct feed *feed)
{
	feed->version = advertiser->rib->version;
	if (feed->owes_end_of_refresh)
		stream_send_refresh(feed->stream, advertiser->codec->family, REFRESH_END);
	feed->owes_end_of_refresh = false;
	/* A review may yet bring routes whose next hop has just become reachable. */
	if (!feed->owes_end_of_rib || feed->awaits_targets || !advertiser->allows_end_of_rib ||
	    !rib_is_settled(advertiser->rib))
		return;
	feed->owes_end_of_rib = false;
	stream_send_end_of_rib(feed->stream, advertiser->codec->family);
}

static void take_turn(struct timer *timer)
{
	struct advertiser *advertiser = CONTAINER_OF(timer, struct advertiser, turn);

	for (size_t i = 0; i < TURN_BATCHES; i++)
		serve_feeds(advertiser);
	VECTOR_FOR_EACH(feed, &advertiser->feeds) {
		if (can_read(advertiser, *feed))
			advertiser_wake(advertiser);
		else if (!(*feed)->stream->blocked)
			note_caught_up(advertiser, *feed);
	}
	outbox_free(&advertiser->outbox);
}

void advertiser_init(struct advertiser *advertiser, struct clock *clock, struct rib *rib,
		     const struct nlri_codec *codec)
{
	*advertiser = (struct advertiser){ .rib = rib, .codec = codec };
	sent_paths_init(&advertiser->sent_paths);
	timer_init(&advertiser->turn, clock, take_turn);
}

void advertiser_free(struct advertiser *advertiser)
{
	timer_stop(&advertiser->turn);
	arena_free(&advertiser->scratch);
	VECTOR_FREE(&advertiser->feeds);
}

void advertiser_add(struct advertiser *advertiser, struct feed *feed)
{
	feed->seat = journal_take_seat(&advertiser->rib->journal);
	feed->owes_end_of_rib = true;
	journal_add_reader(&advertiser->rib->journal, &feed->reader);
	journal_add_reader(&advertiser->rib->journal, &feed->known);
	advertiser->rib->all_path_readers += feed->sends_paths;
	VECTOR_APPEND(&advertiser->feeds, feed);
	advertiser_wake(advertiser);
}

void advertiser_remove(struct advertiser *advertiser, struct feed *feed)
{
	struct feed *last = advertiser->feeds.items[--advertiser->feeds.count];

	VECTOR_FOR_EACH(place, &advertiser->feeds)
		if (*place == feed)
			*place = last;
	journal_remove_reader(&feed->reader);
	journal_remove_reader(&feed->known);
	advertiser->rib->all_path_readers -= feed->sends_paths;
	if (feed->sends_paths)
		sent_paths_forget(&advertiser->sent_paths, feed->seat);
	journal_leave_seat(&advertiser->rib->journal, feed->seat);
	/* Frees the destinations that were only waiting to be withdrawn from this neighbour. */
	rib_review(advertiser->rib, REVIEW_PATHS);
}

void advertiser_rewind(struct advertiser *advertiser, struct feed *feed)
{
	feed->known.position = 0;
	feed->reader.position = 0;
	advertiser_wake(advertiser);
}

void advertiser_reconsider(struct advertiser *advertiser, struct feed *feed)
{
	feed->known.position = MAX(feed->known.position, feed->reader.position);
	feed->reader.position = 0;
	advertiser_wake(advertiser);
}

void advertiser_refresh(struct advertiser *advertiser, struct feed *feed)
{
	/* Before End-of-RIB, the markers would cut a graceful restart short. */
	if (!feed->owes_end_of_rib && !feed->owes_end_of_refresh) {
		stream_send_refresh(feed->stream, advertiser->codec->family, REFRESH_BEGIN);
		feed->owes_end_of_refresh = true;
	}
	advertiser_rewind(advertiser, feed);
}

void advertiser_wake(struct advertiser *advertiser)
{
	timer_start_within(&advertiser->turn, 0);
}

void advertiser_allow_end_of_rib(struct advertiser *advertiser)
{
	advertiser->allows_end_of_rib = true;
	advertiser_wake(advertiser);
}
