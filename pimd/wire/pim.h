/*
 * pimd/wire/pim.h - PIM's messages (RFC 7761, section 4.9, and RFC 5015, section 3.7).
 */
#pragma once

#include "lib/clock.h"
#include "pimd/wire/datagram.h"

/* What RFC 7761 assumes of a router that does not say. */
#define PIM_PROPAGATION_DELAY MILLISECONDS(500)
#define PIM_OVERRIDE_INTERVAL MILLISECONDS(2500)
/* The size of the part of a Register that precedes its packet. */
#define PIM_REGISTER_HEADER_SIZE 8

enum pim_type {
	PIM_HELLO,
	PIM_REGISTER,
	PIM_REGISTER_STOP,
	PIM_JOIN_PRUNE,
	PIM_ASSERT = 5,
	PIM_ELECTION = 10,
	PIM_TYPE_LIMIT,
};

struct pim_hello {
	microseconds hold_time; /* Zero is a goodbye. It may be TIME_NEVER. */
	microseconds propagation_delay;
	microseconds override_interval;
	bool has_priority;
	bool bidirectional;
	uint32_t priority;
	uint32_t generation;
	struct cursor addresses; /* For pim_read_address(). */
};

/* Of a Register or its Stop. */
struct pim_registration {
	struct ip_address group;
	struct ip_address source; /* In a Stop, none for any. */
	bool is_null;
	struct datagram data;
};

enum pim_tree { TREE_SHARED, TREE_SOURCE, TREE_SOURCE_ON_SHARED };

struct pim_entry {
	struct ip_address group;
	struct ip_address source; /* Of the shared tree, the RP. */
	uint8_t tree;		  /* enum pim_tree */
	bool prunes;
};

struct pim_join_prune {
	struct ip_address upstream;
	microseconds hold_time; /* It may be TIME_NEVER. */
	/* For pim_next_entry(). They are known to be well formed. */
	struct cursor rest;
	struct ip_prefix group;
	unsigned int groups_left, joins_left, prunes_left;
};

/* A router's claim to forward on a link. */
struct pim_metric {
	bool shared;
	uint32_t preference;
	uint32_t metric;
	struct ip_address address;
};

struct pim_assert {
	struct ip_address group;
	struct ip_address source; /* It may be none if the metric is the shared tree's. */
	struct pim_metric metric;
};

enum pim_election_step { ELECTION_OFFER = 1, ELECTION_WINNER, ELECTION_BACKOFF, ELECTION_PASS };

struct pim_election {
	enum pim_election_step step;
	struct ip_address rendezvous_point;
	struct pim_metric sender;
	struct pim_metric successor; /* In a Backoff and a Pass. */
	microseconds backoff;
};

struct pim_message {
	enum pim_type type;
	union {
		struct pim_hello hello;
		struct pim_registration registration;
		struct pim_join_prune join_prune;
		struct pim_assert assertion;
		struct pim_election election;
	};
};

/* It checks the checksum too, which for a Register may leave out the packet. */
enum multicast_drop pim_decode(const struct datagram *datagram, struct pim_message *message);
/* Entries for whole ranges of groups, which RFC 7761 has dropped, are passed over. */
bool pim_next_entry(struct pim_join_prune *message, struct pim_entry *entry);
/* An encoded unicast address. One of another family fails the cursor. */
struct ip_address pim_read_address(struct cursor *in, enum ip_family family);

/* Any but a Join/Prune. The checksum is left zero, and a Register's packet is left to be added. */
void pim_encode(struct writer *out, const struct pim_message *message);
/*
 * The entries are in order of group, and a group's joins come before its prunes. Returns how many
 * fitted. A group is split only if it is the first.
 */
size_t pim_encode_join_prune(struct writer *out, const struct ip_address *upstream,
			     microseconds hold_time, const struct pim_entry *entries, size_t count);
void pim_write_address(struct writer *out, const struct ip_address *address);
/* For a message that is in the writer, and goes between these addresses. */
void pim_set_checksum(struct writer *message, const struct ip_address *from,
		      const struct ip_address *to);

struct ip_address pim_all_routers(enum ip_family family);
/* The claim of a router that has no route. */
struct pim_metric pim_infinite_metric(const struct ip_address *address);
bool pim_metric_is_infinite(const struct pim_metric *metric);
/* RFC 7761, section 4.6.3. */
bool pim_metric_beats(const struct pim_metric *one, const struct pim_metric *other);
