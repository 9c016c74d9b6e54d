/*
 * bgpd/target_filter.c - a membership may name only the first bits of a target, so targets are
 * looked up as prefixes, in the first half of an IPv6 address.
 */
#include "bgpd/target_filter.h"

#include "bgpd/wire/unicast.h"
#include "lib/memory.h"

#define ORIGIN_SIZE 4
#define TARGET_SIZE 8

struct membership {
	struct hash_node node;
	uint8_t key[MEMBERSHIP_SIZE + 1];
};

static struct ip_address take_target(struct cursor *bytes)
{
	struct ip_address target = { .family = IP_V6 };

	cursor_copy(bytes, target.bytes, TARGET_SIZE);
	return target;
}

static struct ip_prefix targets_of(const struct membership *membership)
{
	struct cursor key = cursor_over(membership->key + ORIGIN_SIZE, TARGET_SIZE);
	int length = membership->key[MEMBERSHIP_SIZE] - 8 * ORIGIN_SIZE;

	return (struct ip_prefix){ take_target(&key), MAX(length, 0) };
}

void target_filter_init(struct target_filter *filter)
{
	*filter = (struct target_filter){ .memberships = HASH_TABLE(struct membership, node, key) };
}

bool target_filter_add(struct target_filter *filter, struct cursor key)
{
	if (filter->overflowed || hash_find(&filter->memberships, key.at))
		return false;
	if (filter->memberships.count == TARGET_FILTER_LIMIT) {
		filter->overflowed = true;
		return true;
	}

	struct membership *membership = NEW(struct membership);

	cursor_copy(&key, membership->key, sizeof(membership->key));
	hash_insert(&filter->memberships, membership);

	struct ip_prefix targets = targets_of(membership);
	size_t *count = prefix_tree_find(&filter->targets, &targets);

	if (!count) {
		count = NEW(size_t);
		prefix_tree_set(&filter->targets, &targets, count);
	}
	return ++*count == 1;
}

static bool forget(struct target_filter *filter, struct membership *membership)
{
	struct ip_prefix targets = targets_of(membership);
	size_t *count = prefix_tree_find(&filter->targets, &targets);

	hash_remove(&filter->memberships, membership);
	free(membership);
	if (--*count > 0)
		return false;
	prefix_tree_remove(&filter->targets, &targets);
	free(count);
	return true;
}

bool target_filter_remove(struct target_filter *filter, struct cursor key)
{
	struct membership *membership = hash_find(&filter->memberships, key.at);

	return membership && forget(filter, membership);
}

void target_filter_clear(struct target_filter *filter)
{
	HASH_FOR_EACH(struct membership, membership, &filter->memberships)
		forget(filter, membership);
	filter->overflowed = false;
}

bool target_filter_passes(const struct target_filter *filter, struct cursor extended_communities)
{
	if (filter->overflowed ||
	    prefix_tree_find(&filter->targets, &(struct ip_prefix){ .address.family = IP_V6 }))
		return true;
	while (extended_communities.left > 0) {
		struct ip_address target = take_target(&extended_communities);

		if (prefix_tree_match(&filter->targets, &target, 8 * TARGET_SIZE))
			return true;
	}
	return false;
}
