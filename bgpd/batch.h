/*
 * bgpd/batch.h - a run of journal rows, turned into UPDATEs for neighbours that are alike.
 */
#pragma once

#include "bgpd/advertise.h"

/* Feeds with one profile and one form of message, whose seats are in one column. */
struct audience {
	const struct export_profile *profile;
	size_t column;
	size_t count;
	struct feed *feeds[JOURNAL_COLUMN_SEATS];
};

/* Send what the audience must hear of the rows from `first` up to `end`, and record it as sent. */
void batch_send(struct advertiser *advertiser, const struct audience *audience, size_t first,
		size_t end);
