/*
 * fwdd/endpoints/moves.h - counting moves, to tell two hosts with one name from one that travels.
 *
 * As in RFC 7432, section 15.1, a move opens a window, and the count ends with that window. Only
 * what has moved lately takes memory.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "lib/address.h"
#include "lib/clock.h"
#include "lib/hash.h"

/* Past this many open windows, the oldest is closed early. */
#define MOVERS_LIMIT 65536

/* A MAC or an address. The other is zero. */
struct mover {
	uint16_t vlan;
	struct mac_address mac;
	struct ip_address address;
	uint8_t zero;
};

struct moves {
	struct clock *clock;
	uint32_t limit;
	microseconds window;
	struct hash_table records;
	TAILQ_HEAD(, move_record) by_age;
};

void moves_init(struct moves *moves, struct clock *clock);
void moves_clear(struct moves *moves);
/* Count a move. True if that is too many. */
bool moves_count(struct moves *moves, const struct mover *mover);
/* The number that its last move here was given, kept while the window is open. Otherwise 0. */
void moves_note_sequence(struct moves *moves, const struct mover *mover, uint32_t sequence);
uint32_t moves_last_sequence(const struct moves *moves, const struct mover *mover);
void moves_forget(struct moves *moves, const struct mover *mover);
