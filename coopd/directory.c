#include "coopd/directory.h"

#include <string.h>

void coop_directory_init(struct coop_directory *directory)
{
	/* Pages that no claim has touched cost no memory. */
	*directory = (struct coop_directory){
		.slices = xcalloc((size_t)COOP_SLICES, sizeof(struct coop_slice)),
		.members = HASH_TABLE(struct coop_member, node, address),
	};
}

void coop_directory_release(struct coop_directory *directory)
{
	HASH_FOR_EACH(struct coop_member, member, &directory->members) {
		hash_remove(&directory->members, member);
		timer_stop(&member->lease);
		free(member);
	}
	for (unsigned int i = 0; i < COOP_SLICES; i++)
		free(directory->slices[i].claims);
	free(directory->slices);
	VECTOR_FREE(&directory->by_index);
}

struct coop_member *coop_directory_add_member(struct coop_directory *directory,
					      const struct ip_address *address)
{
	size_t index = 0;

	if (directory->members.count == COOP_LEAF_LIMIT)
		return NULL;
	while (index < directory->by_index.count && directory->by_index.items[index])
		index++;
	if (index == directory->by_index.count)
		VECTOR_APPEND(&directory->by_index, NULL);

	struct coop_member *member = NEW(struct coop_member);

	member->address = *address;
	member->index = index;
	directory->by_index.items[index] = member;
	hash_insert(&directory->members, member);
	return member;
}

void coop_directory_remove_member(struct coop_directory *directory, struct coop_member *member)
{
	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++)
		coop_directory_clear_shard(directory, member, shard);
	directory->by_index.items[member->index] = NULL;
	hash_remove(&directory->members, member);
	timer_stop(&member->lease);
	free(member);
}

struct coop_member *coop_directory_owner(const struct coop_directory *directory,
					 const struct coop_claim *claim)
{
	return directory->by_index.items[claim->member];
}

/* Whether the member has a claim to the key. *place is where it is, or would go. */
static bool locate(const struct coop_slice *slice, const struct coop_member *member,
		   const struct coop_key *key, size_t *place)
{
	size_t low = 0, high = slice->count;

	while (low < high) {
		size_t middle = (low + high) / 2;
		const struct coop_claim *claim = &slice->claims[middle];
		int order = coop_key_compare(&claim->key, key);

		if (order == 0)
			order = COMPARE(claim->member, member->index);
		if (order == 0) {
			*place = middle;
			return true;
		}
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	*place = low;
	return false;
}

const struct coop_claim *coop_directory_find(const struct coop_directory *directory,
					     const struct coop_member *member,
					     const struct coop_key *key)
{
	const struct coop_slice *slice = &directory->slices[coop_key_slice(key)];
	size_t place;

	return locate(slice, member, key, &place) ? &slice->claims[place] : NULL;
}

/* Count a claim in, with a sign of 1, or out, with -1. */
static void account(struct coop_directory *directory, unsigned int slice,
		    const struct coop_claim *claim, int sign)
{
	struct coop_holding *holding =
		&coop_directory_owner(directory, claim)->holdings[slice / COOP_SLICES_PER_SHARD];

	holding->checksum += (uint32_t)sign * coop_claim_checksum(claim);
	holding->count += sign;
	directory->claim_count += sign;
	if (directory->touched)
		directory->touched(directory, slice);
}

/* Growing by an eighth, not by doubling, keeps the unused room of 16,384 arrays small. */
static void open_gap(struct coop_slice *slice, size_t place)
{
	if (slice->count == slice->capacity) {
		slice->capacity += slice->capacity / 8 + 1;
		slice->claims =
			xreallocarray(slice->claims, slice->capacity, sizeof(*slice->claims));
	}
	memmove(&slice->claims[place + 1], &slice->claims[place],
		(slice->count++ - place) * sizeof(*slice->claims));
}

static void shorten(struct coop_slice *slice, size_t count)
{
	slice->count = count;
	if (count > 0)
		return;
	free(slice->claims);
	*slice = (struct coop_slice){ 0 };
}

static bool says_the_same(const struct coop_claim *left, const struct coop_claim *right)
{
	return left->version == right->version && left->class_id == right->class_id &&
	       left->sticky == right->sticky && mac_equal(&left->mac, &right->mac);
}

bool coop_directory_put(struct coop_directory *directory, struct coop_member *member,
			struct coop_claim claim)
{
	unsigned int number = coop_key_slice(&claim.key);
	struct coop_slice *slice = &directory->slices[number];
	size_t place;

	if (!locate(slice, member, &claim.key, &place))
		open_gap(slice, place);
	else if (says_the_same(&slice->claims[place], &claim))
		return false;
	else
		account(directory, number, &slice->claims[place], -1);
	claim.member = member->index;
	slice->claims[place] = claim;
	account(directory, number, &claim, 1);
	return true;
}

bool coop_directory_remove(struct coop_directory *directory, struct coop_member *member,
			   const struct coop_key *key)
{
	unsigned int number = coop_key_slice(key);
	struct coop_slice *slice = &directory->slices[number];
	size_t place;

	if (!locate(slice, member, key, &place))
		return false;
	account(directory, number, &slice->claims[place], -1);
	memmove(&slice->claims[place], &slice->claims[place + 1],
		(slice->count - place - 1) * sizeof(*slice->claims));
	shorten(slice, slice->count - 1);
	return true;
}

void coop_directory_clear_shard(struct coop_directory *directory, struct coop_member *member,
				unsigned int shard)
{
	for (unsigned int number = shard * COOP_SLICES_PER_SHARD; member->holdings[shard].count > 0;
	     number++) {
		struct coop_slice *slice = &directory->slices[number];
		size_t kept = 0;

		SLICE_FOR_EACH(claim, slice) {
			if (claim->member == member->index)
				account(directory, number, claim, -1);
			else
				slice->claims[kept++] = *claim;
		}
		shorten(slice, kept);
	}
}

static bool beats(const struct coop_directory *directory, const struct coop_claim *claim,
		  const struct coop_claim *rival)
{
	if (claim->sticky != rival->sticky)
		return claim->sticky;
	if (claim->version != rival->version)
		return claim->version > rival->version;
	return ip_compare(&coop_directory_owner(directory, claim)->address,
			  &coop_directory_owner(directory, rival)->address) < 0;
}

const struct coop_claim *coop_directory_winner(const struct coop_directory *directory,
					       const struct coop_slice *slice,
					       const struct coop_claim *claim)
{
	const struct coop_claim *end = slice->claims + slice->count;

	while (claim > slice->claims && coop_key_compare(&claim[-1].key, &claim->key) == 0)
		claim--;

	const struct coop_claim *winner = claim;

	while (++claim < end && coop_key_compare(&claim->key, &winner->key) == 0)
		if (beats(directory, claim, winner))
			winner = claim;
	return winner;
}
