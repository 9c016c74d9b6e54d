/*
 * fwdd/tables/mirror.h - how a back end follows the tables.
 *
 * A mirror is told that entries are missing before it could misforward for lack of them, and
 * that none are only after it has them all.
 */
#pragma once

#include "fwdd/tables/gaps.h"
#include "fwdd/tables/tables.h"

/* Embedded in the back end. */
struct table_mirror {
	/* False if the entry could not be stored: it then overflows. */
	bool (*write)(struct table_mirror *mirror, enum table_id table, const void *key,
		      const void *entry);
	void (*erase)(struct table_mirror *mirror, enum table_id table, const void *key);
	/* These three are for mirrors that forward, and may be NULL. */
	void (*set_gaps)(struct table_mirror *mirror, const struct table_gaps *gaps);
	bool (*take_hit)(struct table_mirror *mirror, enum table_id table, const void *key);
	struct counter_entry (*read_counter)(struct table_mirror *mirror, uint32_t rule);
};

/* The mirror is given the present entries at once. NULL removes it. */
void tables_set_mirror(struct tables *tables, struct table_mirror *mirror);
