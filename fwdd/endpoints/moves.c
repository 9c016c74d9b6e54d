#include "fwdd/endpoints/moves.h"

#include "lib/memory.h"

struct move_record {
	struct hash_node node;
	TAILQ_ENTRY(move_record) link;
	microseconds opened;
	uint32_t count;
	uint32_t sequence;
	struct mover mover;
};

void moves_init(struct moves *moves, struct clock *clock)
{
	moves->clock = clock;
	moves->records = HASH_TABLE(struct move_record, node, mover);
	TAILQ_INIT(&moves->by_age);
}

static void close_window(struct moves *moves, struct move_record *record)
{
	TAILQ_REMOVE(&moves->by_age, record, link);
	hash_remove(&moves->records, record);
	free(record);
}

void moves_clear(struct moves *moves)
{
	HASH_FOR_EACH(struct move_record, record, &moves->records)
		close_window(moves, record);
}

bool moves_count(struct moves *moves, const struct mover *mover)
{
	microseconds now = clock_now(moves->clock);
	struct move_record *record, *next;

	TAILQ_FOREACH_SAFE(record, &moves->by_age, link, next) {
		if (now - record->opened < moves->window && moves->records.count < MOVERS_LIMIT)
			break;
		close_window(moves, record);
	}
	record = hash_find(&moves->records, mover);
	if (!record) {
		record = NEW(struct move_record);
		record->mover = *mover;
		record->opened = now;
		hash_insert(&moves->records, record);
		TAILQ_INSERT_TAIL(&moves->by_age, record, link);
	}
	return ++record->count >= moves->limit;
}

void moves_note_sequence(struct moves *moves, const struct mover *mover, uint32_t sequence)
{
	struct move_record *record = hash_find(&moves->records, mover);

	if (record)
		record->sequence = sequence;
}

uint32_t moves_last_sequence(const struct moves *moves, const struct mover *mover)
{
	const struct move_record *record = hash_find(&moves->records, mover);

	return record && clock_now(moves->clock) - record->opened < moves->window ? record->sequence
										  : 0;
}

void moves_forget(struct moves *moves, const struct mover *mover)
{
	struct move_record *record = hash_find(&moves->records, mover);

	if (record)
		close_window(moves, record);
}
