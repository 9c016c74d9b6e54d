/*
 * lib/policy/prefix_list.h - compiling one prefix list. Daemons use lib/policy/policy.h.
 */
#pragma once

#include "lib/arena.h"
#include "lib/policy/policy.h"

/* Both ends are included. */
struct length_range {
	unsigned int shortest;
	unsigned int longest;
};

/* The prefix lengths that an entry matches. */
struct length_range prefix_list_entry_lengths(const Weft__PrefixListConfig__Entry *entry);

/* NULL for a list without entries. Release the list before its arena. */
struct prefix_list *prefix_list_compile(const Weft__PrefixListConfig *config, struct arena *arena);
void prefix_list_release(struct prefix_list *list);
