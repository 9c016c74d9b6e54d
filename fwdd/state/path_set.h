/*
 * fwdd/state/path_set.h - the next hops that routes declare, shared among routes.
 *
 * A fabric has many routes but few distinct sets of next hops. Each set is stored and resolved
 * once and has one place in the tables, so a failed link costs a write per set, not per route.
 */
#pragma once

#include "fwdd/kernel.h"
#include "lib/hash.h"
#include "lib/interface.h"

enum outcome {
	OUTCOME_UNUSABLE,
	OUTCOME_DISCARD,
	OUTCOME_LOCAL, /* The switch itself. */
	OUTCOME_FORWARD,
};

/* A next hop as declared. It has no padding, and unused bytes are zero. */
struct hop {
	struct interface_name interface; /* If empty, other routes lead to the address. */
	struct ip_address address;	 /* If none, every destination is on the link. */
	bool backup;
	struct mac_address router_mac;
	uint32_t vni; /* If not 0, the address is a VTEP. */
};

typedef VECTOR(struct path) path_list;

/* Where a set of next hops leads at present. Both lists are sorted. */
struct resolution {
	enum outcome outcome;
	path_list paths;   /* Neighbours, or a single path without an address. */
	path_list standby; /* Backups that are kept ready. */
};

struct path_set {
	struct hash_node node;
	size_t references; /* At zero it waits for path_set_free(). */
	LIST_HEAD(, route) routes;

	/* Kept by resolve/. */
	struct resolution resolution;
	bool resolved;
	bool holds_tunnels;
	uint32_t destination; /* Its index in the tables, or 0. */

	enum outcome purpose;
	bool recursive;
	size_t hop_count;
	struct hop hops[];
};

struct path_sets {
	struct hash_table table; /* May be zeroed. */
};

/* A name that is too long to be an interface's is cut short, and still names none. */
struct hop hop_make(const char *interface, struct ip_address address);

/* Find or add a set, and gain a reference. It sorts the caller's hops. */
struct path_set *path_set_intern(struct path_sets *sets, enum outcome purpose, struct hop *hops,
				 size_t count);
/* Make *holder hold this set instead of the one that it held. Either may be NULL. */
void path_set_assign(struct path_set **holder, struct path_set *set);
void path_set_release(struct path_set *set);
void path_set_free(struct path_sets *sets, struct path_set *set);

int path_compare(const void *left, const void *right);
/* Whether destinations are stations on one link, each with a neighbour entry of its own. */
bool resolution_is_on_link(const struct resolution *resolution);
bool resolution_equal(const struct resolution *left, const struct resolution *right);
void resolution_free(struct resolution *resolution);
