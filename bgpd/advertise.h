/*
 * bgpd/advertise.h - keeping each neighbour up to date with one table.
 *
 * A feed reads the table's journal for one neighbour, a batch at a time and only while its stream
 * has room. Feeds that are alike and stand at the same row read together, so that their UPDATEs
 * are built once. Nobody waits for company: a feed that falls behind reads alone until it has
 * caught up.
 */
#pragma once

#include "bgpd/export.h"
#include "bgpd/outbox.h"
#include "bgpd/rib/rib.h"
#include "bgpd/target_filter.h"
#include "bgpd/wire/nlri.h"

struct feed {
	/* Filled in by the owner. */
	struct export_profile profile;
	struct stream *stream;
	const struct bgp_source *source; /* The neighbour's own paths, which never go back to it. */
	const struct target_filter *wanted; /* NULL if it takes every route. */
	bool awaits_targets; /* So the end of the table is not yet the end of its routes. */
	bool sends_paths;    /* All that are usable, not just the best. */

	struct journal_reader reader;
	struct journal_reader known; /* What it has of the rows before this is up to date. */
	struct journal_seat seat;
	size_t served_from; /* Its position when the present round of batches began. */
	bool owes_end_of_rib;
	bool owes_end_of_refresh;
	uint64_t version;   /* The table's, when the feed last reached the end. */
	uint64_t oversized; /* Routes held back because their attributes fill a message. */
};

struct advertiser {
	struct rib *rib;
	const struct nlri_codec *codec;
	VECTOR(struct feed *) feeds;
	struct hash_table sent_paths;
	bool allows_end_of_rib;
	struct timer turn;
	struct arena scratch; /* For the batch being built. */
	struct outbox outbox;
};

/* Whether a path that the feed's profile exports in this form goes to this very neighbour. */
bool feed_takes(const struct feed *feed, const struct attribute_set *set,
		const struct exported_path *path);

void advertiser_init(struct advertiser *advertiser, struct clock *clock, struct rib *rib,
		     const struct nlri_codec *codec);
void advertiser_free(struct advertiser *advertiser);

void advertiser_add(struct advertiser *advertiser, struct feed *feed);
void advertiser_remove(struct advertiser *advertiser, struct feed *feed);
/* Send the whole table again, and withdraw what the feed should no longer have. */
void advertiser_rewind(struct advertiser *advertiser, struct feed *feed);
/* Likewise, between the markers that let the neighbour drop what is not repeated (RFC 7313). */
void advertiser_refresh(struct advertiser *advertiser, struct feed *feed);
/* It wants other routes than before. Send only the difference. */
void advertiser_reconsider(struct advertiser *advertiser, struct feed *feed);
/* A stream has room again. */
void advertiser_wake(struct advertiser *advertiser);
/* The table now holds all our own routes, so a feed that reaches its end may say so. */
void advertiser_allow_end_of_rib(struct advertiser *advertiser);
