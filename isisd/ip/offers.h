/*
 * isisd/ip/offers.h - the prefixes of one family that we mean to advertise in one level.
 *
 * Of several offers of one prefix the cheapest stands, and one that a configured summary covers
 * stands for the summary instead.
 */
#pragma once

#include "isisd/ip/process.h"

struct isis_offer {
	struct hash_node node;
	struct isis_prefix prefix;
	bool is_summary;
};

struct isis_offers {
	const struct isis_process *process;
	enum isis_level level;
	enum isis_family family;
	VECTOR(struct isis_offer *) list; /* In the order of their first offers. */
	struct hash_table table;
	struct arena arena;
};

void isis_offers_init(struct isis_offers *offers, const struct isis_process *process,
		      enum isis_level level, enum isis_family family);
void isis_offers_free(struct isis_offers *offers);
void isis_offer(struct isis_offers *offers, struct isis_prefix prefix);
