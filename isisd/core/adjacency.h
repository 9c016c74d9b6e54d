/*
 * isisd/core/adjacency.h - a neighbour on a circuit, for as long as its hellos keep coming.
 *
 * A point-to-point circuit has at most one adjacency, for one level or both. A LAN has one for
 * each neighbour and level.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "isisd/wire/hello.h"
#include "isisd/wire/pdu.h"
#include "lib/clock.h"

struct isis_circuit;

struct isis_adjacency {
	TAILQ_ENTRY(isis_adjacency) link;
	struct isis_circuit *circuit;
	isis_system_id system;
	struct mac_address mac;
	unsigned int levels;
	enum isis_state state;
	microseconds changed_at;
	struct timer hold_timer;

	/* From its last hello. */
	struct isis_areas areas;
	struct cursor description; /* The TLVs that the core does not read, for the user. */
	struct isis_three_way three_way;
	uint8_t priority;
	isis_node_id lan;
	bool can_restart;
	bool restarting;
	bool suppressed; /* It asks not to be advertised yet. */

	bool awaits_acknowledgement; /* Of its restart request. */
};

/* A hello that has passed the checks that all circuits make. */
struct isis_greeting {
	const struct isis_pdu *pdu;
	struct isis_hello hello;
	struct mac_address sender;
	unsigned int levels; /* Those at which we can be adjacent to the sender. */
};

/* On a point-to-point circuit, the one adjacency whatever the level and address. */
struct isis_adjacency *isis_adjacency_find(const struct isis_circuit *circuit,
					   enum isis_level level, const struct mac_address *mac);
/* In the state Down, until the greeting has been applied. */
struct isis_adjacency *isis_adjacency_new(struct isis_circuit *circuit,
					  const struct isis_greeting *greeting);
/* Take in what a hello says, and move to the state that it implies. */
void isis_adjacency_apply(struct isis_adjacency *adjacency, const struct isis_greeting *greeting,
			  enum isis_state state);
/* Take it down and free it. The reason is for the log. */
void isis_adjacency_remove(struct isis_adjacency *adjacency, const char *reason);

bool isis_adjacency_is_up(const struct isis_adjacency *adjacency, enum isis_level level);
/* Up, and to be advertised and routed through. */
bool isis_adjacency_is_usable(const struct isis_adjacency *adjacency, enum isis_level level);
bool isis_adjacency_in_topology(const struct isis_adjacency *adjacency, uint16_t topology);
