#include "fwdd/endpoints/index.h"

#include <string.h>

#include "lib/memory.h"

RB_HEAD(mac_ips, mac_ip);
RB_PROTOTYPE(mac_ips, mac_ip, node, mac_ip_compare)
RB_GENERATE(mac_ips, mac_ip, node, mac_ip_compare)

struct segment {
	struct hash_node node;
	uint32_t number;
	struct mac_ips pairs;
};

int mac_ip_compare(const struct mac_ip *left, const struct mac_ip *right)
{
	return memcmp(&left->mac, &right->mac, sizeof(left->mac))
		       ?: memcmp(&left->address, &right->address, sizeof(left->address));
}

void pairs_init(struct address_index *index)
{
	index->segments = HASH_TABLE(struct segment, node, number);
}

struct mac_ip *pairs_add(struct address_index *index, uint32_t segment, struct mac_ip *pair)
{
	struct segment *home = hash_find(&index->segments, &segment);

	if (!home) {
		home = NEW(struct segment);
		home->number = segment;
		hash_insert(&index->segments, home);
	}
	return RB_INSERT(mac_ips, &home->pairs, pair);
}

static void free_segment(struct address_index *index, struct segment *segment)
{
	hash_remove(&index->segments, segment);
	free(segment);
}

void pairs_remove(struct address_index *index, uint32_t segment, struct mac_ip *pair)
{
	struct segment *home = hash_find(&index->segments, &segment);

	RB_REMOVE(mac_ips, &home->pairs, pair);
	if (RB_EMPTY(&home->pairs))
		free_segment(index, home);
}

void pairs_free(struct address_index *index)
{
	HASH_FOR_EACH(struct segment, segment, &index->segments) {
		while (!RB_EMPTY(&segment->pairs))
			free(RB_REMOVE(mac_ips, &segment->pairs, RB_ROOT(&segment->pairs)));
		free_segment(index, segment);
	}
}

struct mac_ip *pairs_from(const struct address_index *index, uint32_t segment,
			  const struct mac_ip *lowest)
{
	struct segment *home = hash_find(&index->segments, &segment);

	return home ? RB_NFIND(mac_ips, &home->pairs, (struct mac_ip *)lowest) : NULL;
}

struct mac_ip *pairs_next(struct mac_ip *pair)
{
	return RB_NEXT(mac_ips, NULL, pair);
}
