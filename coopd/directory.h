/*
 * coopd/directory.h - the claims that a switch holds: an oracle all, a leaf its own.
 *
 * A slice is an array sorted by key, so a claim costs 40 bytes and no pointer, and rival claims
 * to one key are neighbours. Any change moves claims, so keep no pointer to one across it.
 */
#pragma once

#include "coopd/claim.h"
#include "lib/clock.h"
#include "lib/hash.h"
#include "lib/vector.h"

#define COOP_CLAIM_LIMIT (8U << 20)
#define COOP_LEAF_LIMIT	 4096

/* One leaf's claims in one shard. */
struct coop_holding {
	uint64_t stamp; /* 0 until the first report. */
	uint32_t checksum;
	uint32_t count;
};

/* A leaf. */
struct coop_member {
	struct hash_node node;
	struct ip_address address;
	struct ip_address vtep; /* None while it is only known from before a restart. */
	uint16_t index;
	bool awaited;
	struct coop *coop;
	struct timer lease;
	struct coop_holding holdings[COOP_SHARDS];
};

struct coop_slice {
	struct coop_claim *claims;
	uint32_t count;
	uint32_t capacity;
};

struct coop_directory {
	struct coop_slice *slices;
	size_t claim_count;
	struct hash_table members;
	VECTOR(struct coop_member *) by_index; /* With gaps. */
	/* Optional: the claims in a slice have changed. */
	void (*touched)(struct coop_directory *directory, unsigned int slice);
};

#define SLICE_FOR_EACH(claim, slice)                     \
	for (struct coop_claim *claim = (slice)->claims; \
	     claim && claim < (slice)->claims + (slice)->count; claim++)

void coop_directory_init(struct coop_directory *directory);
void coop_directory_release(struct coop_directory *directory);

/* NULL at the limit. */
struct coop_member *coop_directory_add_member(struct coop_directory *directory,
					      const struct ip_address *address);
/* With its claims. */
void coop_directory_remove_member(struct coop_directory *directory, struct coop_member *member);
struct coop_member *coop_directory_owner(const struct coop_directory *directory,
					 const struct coop_claim *claim);

const struct coop_claim *coop_directory_find(const struct coop_directory *directory,
					     const struct coop_member *member,
					     const struct coop_key *key);
/* Add or replace. Both say whether anything changed. */
bool coop_directory_put(struct coop_directory *directory, struct coop_member *member,
			struct coop_claim claim);
bool coop_directory_remove(struct coop_directory *directory, struct coop_member *member,
			   const struct coop_key *key);
void coop_directory_clear_shard(struct coop_directory *directory, struct coop_member *member,
				unsigned int shard);

/* The claim that wins among those to the same key as this one, which is in the slice. */
const struct coop_claim *coop_directory_winner(const struct coop_directory *directory,
					       const struct coop_slice *slice,
					       const struct coop_claim *claim);
