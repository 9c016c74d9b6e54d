/*
 * isisd/core/circuit.h - IS-IS on one link: every PDU comes in and goes out through here.
 */
#pragma once

#include "isisd/core/adjacency.h"
#include "isisd/core/flooding.h"
#include "isisd/core/instance.h"

enum isis_padding { ISIS_PAD_ALWAYS, ISIS_PAD_UNTIL_UP, ISIS_PAD_NEVER };

struct isis_circuit_level_settings {
	microseconds hello_interval;
	uint16_t hold_seconds;
	microseconds csnp_interval;
	uint8_t priority;
	struct isis_authentication authentication; /* Of hellos. */
};

struct isis_circuit_settings {
	/* The levels to run. None stops the circuit. */
	unsigned int levels;
	bool point_to_point;
	uint32_t id; /* Unique in the instance, and the same after a restart. */
	struct mac_address mac;
	size_t pdu_size; /* The longest that the link carries. */
	enum isis_padding padding;
	size_t padding_limit; /* Pad to no more than this, unless it is 0. */
	microseconds retransmit_interval;
	microseconds burst_interval;
	unsigned int burst_size;
	/* The hellos of a point-to-point circuit follow the lowest level that it runs. */
	struct isis_circuit_level_settings at[ISIS_LEVELS];
};

struct isis_counters {
	uint64_t received[ISIS_KINDS];
	uint64_t sent[ISIS_KINDS];
	uint64_t drops[ISIS_DROPS];
	uint64_t retransmissions;
	uint64_t adjacency_changes;
	uint64_t elections;
};

/* The last hello that was refused, until one from that sender brings an adjacency up. */
struct isis_refusal {
	enum isis_drop reason;
	struct mac_address sender;
	microseconds time;
};

struct isis_circuit {
	TAILQ_ENTRY(isis_circuit) link;
	struct isis_instance *instance;
	const char *name;
	struct isis_circuit_settings settings;
	TAILQ_HEAD(, isis_adjacency) adjacencies;
	struct isis_flooding flooding[ISIS_SCOPES];
	struct isis_circuit_restart restart;

	struct timer hello_timer;
	struct isis_throttle prompt_hello;
	microseconds hello_gap; /* Short after a change, and doubling up to the interval. */

	uint8_t pseudonode;	       /* The number that the LAN has while we are its DIS. */
	isis_node_id lan[ISIS_LEVELS]; /* The LAN's pseudonode, or 0 while it has none. */

	struct isis_counters counters;
	struct isis_refusal refusal;
};

/* The circuit is stopped until it is configured. The name must outlive it. */
void isis_circuit_add(struct isis_instance *instance, struct isis_circuit *circuit,
		      const char *name);
void isis_circuit_remove(struct isis_circuit *circuit);
/* Adjacencies survive, unless the levels, the type or the identity of the circuit change. */
void isis_circuit_configure(struct isis_circuit *circuit,
			    const struct isis_circuit_settings *settings);

void isis_circuit_receive(struct isis_circuit *circuit, const struct mac_address *sender,
			  struct cursor bytes);
void isis_circuit_send(struct isis_circuit *circuit, enum isis_pdu_kind kind, enum isis_level level,
		       struct cursor pdu);
void isis_circuit_send_draft(struct isis_circuit *circuit, enum isis_level level,
			     struct isis_draft *draft);
/* Show the operator why a neighbour's hellos lead nowhere. */
void isis_circuit_refuse(struct isis_circuit *circuit, const struct mac_address *sender,
			 enum isis_drop reason);

/* The level whose settings govern the hellos that serve `level`. */
enum isis_level isis_circuit_hello_level(const struct isis_circuit *circuit, enum isis_level level);
/* The levels at which some adjacency is up. */
unsigned int isis_circuit_levels_up(const struct isis_circuit *circuit);
bool isis_circuit_is_dis(const struct isis_circuit *circuit, enum isis_level level);
/* The node that our LSP lists for this circuit: the neighbour, the pseudonode, or 0 for none. */
isis_node_id isis_circuit_far_end(const struct isis_circuit *circuit, enum isis_level level,
				  uint16_t topology);
