/*
 * bgpd/rib/journal.c - rows and columns are parallel arrays of one capacity.
 */
#include "bgpd/rib/journal.h"

#define LEAST_CAPACITY 64

void journal_free(struct journal *journal)
{
	VECTOR_FOR_EACH(column, &journal->columns)
		free(column->sent);
	VECTOR_FREE(&journal->columns);
	free(journal->rows);
}

static void leave_room_to_double(struct journal *journal)
{
	journal->capacity = MAX(2 * journal->count, LEAST_CAPACITY);
	journal->rows = xreallocarray(journal->rows, journal->capacity, sizeof(*journal->rows));
	VECTOR_FOR_EACH(column, &journal->columns)
		column->sent = xreallocarray(column->sent, journal->capacity, sizeof(uint64_t));
}

void journal_append(struct journal *journal, struct destination *destination)
{
	if (journal->count == journal->capacity)
		leave_room_to_double(journal);
	destination->row = journal->count++;
	journal->rows[destination->row] = destination;
	VECTOR_FOR_EACH(column, &journal->columns)
		column->sent[destination->row] = 0;
}

void journal_remove(struct journal *journal, const struct destination *destination)
{
	journal->rows[destination->row] = NULL;
	journal->holes++;
}

static void copy_bits(struct journal *journal, size_t from, size_t to)
{
	VECTOR_FOR_EACH(column, &journal->columns)
		column->sent[to] = column->sent[from];
}

void journal_move_to_end(struct journal *journal, struct destination *destination)
{
	size_t old_row = destination->row;

	journal_remove(journal, destination);
	journal_append(journal, destination);
	copy_bits(journal, old_row, destination->row);
}

bool journal_was_sent(const struct journal *journal, const struct destination *destination)
{
	VECTOR_FOR_EACH(column, &journal->columns)
		if (column->sent[destination->row])
			return true;
	return false;
}

/* Give the readers that stand at `from` their new place. Returns where the next one stands. */
static size_t move_readers(struct journal *journal, size_t from, size_t to)
{
	struct journal_reader *reader;
	size_t next = SIZE_MAX;

	LIST_FOREACH(reader, &journal->readers, link) {
		if (reader->position == from)
			reader->position = to;
		else if (reader->position > from)
			next = MIN(next, reader->position);
	}
	return next;
}

void journal_tidy(struct journal *journal)
{
	size_t kept = 0;
	size_t next_reader = 0;

	if (journal->holes < LEAST_CAPACITY || journal->holes < journal->count / 2)
		return;
	for (size_t row = 0; row < journal->count; row++) {
		struct destination *destination = journal->rows[row];

		if (row == next_reader)
			next_reader = move_readers(journal, row, kept);
		if (!destination)
			continue;
		copy_bits(journal, row, kept);
		journal->rows[kept] = destination;
		destination->row = kept++;
	}
	move_readers(journal, journal->count, kept);
	journal->count = kept;
	journal->holes = 0;
	if (journal->count < journal->capacity / 4)
		leave_room_to_double(journal);
}

void journal_add_reader(struct journal *journal, struct journal_reader *reader)
{
	reader->position = 0;
	LIST_INSERT_HEAD(&journal->readers, reader, link);
}

void journal_remove_reader(struct journal_reader *reader)
{
	LIST_REMOVE(reader, link);
}

struct journal_seat journal_take_seat(struct journal *journal)
{
	size_t index = 0;

	while (index < journal->columns.count && journal->columns.items[index].taken == UINT64_MAX)
		index++;
	if (index == journal->columns.count) {
		uint64_t *sent = xcalloc(MAX(journal->capacity, 1), sizeof(*sent));

		VECTOR_APPEND(&journal->columns, (struct journal_column){ .sent = sent });
	}

	struct journal_column *column = &journal->columns.items[index];
	struct journal_seat seat = { index, UINT64_C(1) << __builtin_ctzll(~column->taken) };

	column->taken |= seat.bit;
	return seat;
}

void journal_leave_seat(struct journal *journal, struct journal_seat seat)
{
	struct journal_column *column = &journal->columns.items[seat.column];

	column->taken &= ~seat.bit;
	for (size_t row = 0; row < journal->count; row++)
		column->sent[row] &= ~seat.bit;
}
