/*
 * fwdd/state/names.h - shared copies of the few strings that many routes and MACs repeat.
 *
 * Within one pool, equal strings have equal pointers. A zeroed pool is empty.
 */
#pragma once

#include "lib/hash.h"

struct names {
	struct hash_table table;
};

const char *name_hold(struct names *names, const char *string);
void name_release(struct names *names, const char *name);
