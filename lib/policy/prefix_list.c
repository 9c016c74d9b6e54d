/*
 * lib/policy/prefix_list.c - the first entry that matches, without trying them all.
 *
 * Only an entry whose prefix holds the route can match it. So entries are grouped by prefix, one
 * walk down a tree finds the longest such group, and each group points to the next shorter one.
 */
#include "lib/policy/prefix_list.h"

#include "lib/message.h"
#include "lib/prefix_tree.h"

struct entry {
	struct entry *next; /* In the same group, with a higher sequence number. */
	uint32_t sequence;
	struct length_range lengths;
	bool permits;
};

struct group {
	struct ip_prefix prefix;
	const struct group *wider;
	struct entry *first;
};

struct prefix_list {
	struct prefix_tree groups;
};

struct length_range prefix_list_entry_lengths(const Weft__PrefixListConfig__Entry *entry)
{
	struct ip_prefix prefix = prefix_from_field(entry->prefix);
	struct length_range lengths = { prefix.length, prefix.length };

	if (entry->has_eq)
		return (struct length_range){ entry->eq, entry->eq };
	if (entry->has_ge)
		lengths = (struct length_range){ entry->ge, 8 * ip_size(&prefix.address) };
	if (entry->has_le)
		lengths.longest = entry->le;
	return lengths;
}

static void prepend_entry(struct prefix_list *list, const Weft__PrefixListConfig__Entry *config,
			  struct arena *arena)
{
	struct ip_prefix written = prefix_from_field(config->prefix);
	struct ip_prefix prefix = prefix_network(&written);
	struct group *group = prefix_tree_find(&list->groups, &prefix);
	struct entry *entry = ARENA_NEW(arena, struct entry);

	if (!group) {
		group = ARENA_NEW(arena, struct group);
		group->prefix = prefix;
		prefix_tree_set(&list->groups, &prefix, group);
	}
	*entry = (struct entry){ .next = group->first,
				 .sequence = config->sequence,
				 .lengths = prefix_list_entry_lengths(config),
				 .permits = !config->deny };
	group->first = entry;
}

struct prefix_list *prefix_list_compile(const Weft__PrefixListConfig *config, struct arena *arena)
{
	if (config->n_entries == 0)
		return NULL;
	struct prefix_list *list = ARENA_NEW(arena, struct prefix_list);

	for (size_t i = config->n_entries; i-- > 0;)
		prepend_entry(list, config->entries[i], arena);
	for (struct group *group = prefix_tree_after(&list->groups, &(struct ip_prefix){ 0 });
	     group; group = prefix_tree_after(&list->groups, &group->prefix))
		if (group->prefix.length > 0)
			group->wider = prefix_tree_match(&list->groups, &group->prefix.address,
							 group->prefix.length - 1);
	return list;
}

void prefix_list_release(struct prefix_list *list)
{
	if (list)
		prefix_tree_clear(&list->groups);
}

static const struct entry *first_match(const struct group *group, unsigned int length)
{
	const struct entry *entry = group->first;

	while (entry && (length < entry->lengths.shortest || length > entry->lengths.longest))
		entry = entry->next;
	return entry;
}

bool prefix_list_permits(const struct prefix_list *list, const struct ip_prefix *prefix)
{
	const struct entry *best = NULL;

	if (!list)
		return true;
	for (const struct group *group =
		     prefix_tree_match(&list->groups, &prefix->address, prefix->length);
	     group; group = group->wider) {
		const struct entry *entry = first_match(group, prefix->length);

		if (entry && (!best || entry->sequence < best->sequence))
			best = entry;
	}
	return best && best->permits;
}
