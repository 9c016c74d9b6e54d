/*
 * bgpd/rib/journal.h - every destination of a table, in the order in which they last changed.
 *
 * This one list is every neighbour's queue. A change moves its destination to the end and leaves
 * a hole, at a cost that does not depend on the number of neighbours. A reader is only a position:
 * a new one starts at the top, a slow one costs no memory, and neither sees outdated changes.
 *
 * Beside each row is the Adj-RIB-Out: a bit for each neighbour that has been sent the route. The
 * bits are kept in columns of 64, and a neighbour has one seat in one column.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "bgpd/rib/destination.h"
#include "lib/vector.h"

#define JOURNAL_COLUMN_SEATS 64

struct journal_reader {
	LIST_ENTRY(journal_reader) link;
	size_t position; /* The next row to read. */
};

struct journal_column {
	uint64_t taken; /* Seats. */
	uint64_t *sent; /* By row. */
};

struct journal_seat {
	size_t column;
	uint64_t bit;
};

/* A zeroed journal is empty. */
struct journal {
	struct destination **rows; /* NULL is a hole. */
	size_t count;
	size_t capacity;
	size_t holes;
	VECTOR(struct journal_column) columns;
	LIST_HEAD(, journal_reader) readers;
};

void journal_free(struct journal *journal);

void journal_append(struct journal *journal, struct destination *destination);
void journal_move_to_end(struct journal *journal, struct destination *destination);
void journal_remove(struct journal *journal, const struct destination *destination);
bool journal_was_sent(const struct journal *journal, const struct destination *destination);
/* Close the holes if there are many. Rows and the readers' positions change. */
void journal_tidy(struct journal *journal);

void journal_add_reader(struct journal *journal, struct journal_reader *reader);
void journal_remove_reader(struct journal_reader *reader);
struct journal_seat journal_take_seat(struct journal *journal);
/* Also forgets what was sent from it. */
void journal_leave_seat(struct journal *journal, struct journal_seat seat);
