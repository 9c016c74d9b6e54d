/*
 * fwdd/contracts/entries.c - a zone's entries in the tables.
 *
 * The rules of two classes are one list while they are few. Otherwise a rule for a few ports is
 * listed under each of them, and one for a longer range under each block of ports that it touches.
 */
#include "fwdd/contracts/zone.h"

#include <string.h>

#define LONGEST_PLAIN_LIST (2 * RULES_PER_PART)
#define WIDEST_BY_PORT	   4
#define WIDEST_BY_BLOCK	   1024

struct pass {
	const struct zone *zone;
	struct tables *tables;
	bool erases;
};

/* A rule's place in one list. */
struct listing {
	uint16_t index; /* enum rule_index */
	uint16_t value;
	uint32_t rule;
};

typedef VECTOR(struct listing) listing_vector;

static void put(const struct pass *pass, enum table_id table, const void *key, const void *entry)
{
	if (pass->erases)
		tables_delete(pass->tables, table, key);
	else
		tables_set(pass->tables, table, key, entry);
}

static uint32_t width_of(struct port_range range)
{
	return range.last - range.first + 1;
}

/* Returns the index that it chose. */
static enum rule_index list_rule(listing_vector *listings, const struct rule_match *match,
				 uint32_t rule, bool indexes)
{
	bool by_source = width_of(match->source_ports) < width_of(match->destination_ports);
	struct port_range range = by_source ? match->source_ports : match->destination_ports;
	enum rule_index index = by_source ? INDEX_SOURCE_PORT : INDEX_DESTINATION_PORT;

	if (!indexes || width_of(range) > WIDEST_BY_BLOCK) {
		index = INDEX_NONE;
		range = (struct port_range){ 0 };
	} else if (width_of(range) > WIDEST_BY_PORT) {
		index = by_source ? INDEX_SOURCE_BLOCK : INDEX_DESTINATION_BLOCK;
		range = (struct port_range){ range.first >> PORT_BLOCK_BITS,
					     range.last >> PORT_BLOCK_BITS };
	}
	for (uint32_t value = range.first; value <= range.last; value++)
		VECTOR_APPEND(listings, (struct listing){ index, value, rule });
	return index;
}

static int compare_lists(const struct listing *left, const struct listing *right)
{
	return COMPARE(left->index, right->index) ?: COMPARE(left->value, right->value);
}

static int compare_listings(const void *left, const void *right)
{
	return compare_lists(left, right)
		       ?: COMPARE(((const struct listing *)left)->rule,
				  ((const struct listing *)right)->rule);
}

/* Write the list that `key` names, whose listings begin at `at`. Returns where the next begins. */
static size_t put_list(const struct pass *pass, struct policy_key key, uint16_t indexes,
		       const listing_vector *listings, size_t at)
{
	struct listing list = { key.index, key.value, 0 };
	struct policy_entry part = { .indexes = indexes };

	for (; at < listings->count && compare_lists(&listings->items[at], &list) == 0; at++) {
		uint32_t number = listings->items[at].rule;
		const struct zone_rule *rule = &pass->zone->rules.items[number];

		if (part.count == RULES_PER_PART) {
			part.continues = true;
			put(pass, TABLE_POLICY, &key, &part);
			part = (struct policy_entry){ .indexes = indexes };
			key.part++;
		}
		part.rules[part.count++] =
			(struct policy_rule){ rule->id, number + 1, rule->match, rule->action };
	}
	put(pass, TABLE_POLICY, &key, &part);
	return at;
}

static void put_pair(const struct pass *pass, size_t first, size_t end)
{
	const struct zone_rule *rules = pass->zone->rules.items;
	struct policy_key key = { pass->zone->entry.id, rules[first].source,
				  rules[first].destination, .index = INDEX_NONE };
	listing_vector listings = { 0 };
	uint16_t indexes = 0;

	for (size_t i = first; i < end; i++)
		indexes |= 1 << list_rule(&listings, &rules[i].match, i,
					  end - first > LONGEST_PLAIN_LIST);
	VECTOR_SORT(&listings, compare_listings);
	for (size_t at = put_list(pass, key, indexes, &listings, 0); at < listings.count;) {
		key.index = listings.items[at].index;
		key.value = listings.items[at].value;
		at = put_list(pass, key, 0, &listings, at);
	}
	VECTOR_FREE(&listings);
}

static void put_zone(const struct pass *pass)
{
	const struct zone *zone = pass->zone;
	const struct zone_rule *rules = zone->rules.items;

	VECTOR_FOR_EACH(class, &zone->classes)
		put(pass, TABLE_CLASS,
		    &(struct class_key){ zone->entry.id, class->domain, class->port },
		    &class->entry);
	VECTOR_FOR_EACH(prefix, &zone->prefixes) {
		struct route_key key = route_key_from_prefix(
			prefix_set_vrf(zone->entry.id, prefix->set), &prefix->prefix);

		put(pass, TABLE_ROUTE, &key,
		    &(struct address_entry){ .class = prefix->class, .domain = prefix->domain });
	}
	for (size_t first = 0, end = 0; first < zone->rules.count; first = end) {
		while (end < zone->rules.count && rules[end].source == rules[first].source &&
		       rules[end].destination == rules[first].destination)
			end++;
		put_pair(pass, first, end);
	}
}

void zone_write(const struct zone *zone, struct tables *tables)
{
	put_zone(&(struct pass){ zone, tables, false });
}

void zone_erase(const struct zone *zone, struct tables *tables)
{
	put_zone(&(struct pass){ zone, tables, true });
}

#define SAME_ITEMS(left, right)           \
	((left).count == (right).count && \
	 (!(left).count ||                \
	  !memcmp((left).items, (right).items, (left).count * sizeof(*(left).items))))

bool zones_are_alike(const struct zone *left, const struct zone *right)
{
	if (left->rules.count != right->rules.count || !SAME_ITEMS(left->keys, right->keys) ||
	    !SAME_ITEMS(left->classes, right->classes) ||
	    !SAME_ITEMS(left->prefixes, right->prefixes))
		return false;
	for (size_t i = 0; i < left->rules.count; i++)
		if (left->rules.items[i].id != right->rules.items[i].id)
			return false;
	return true;
}

void zone_free(struct zone *zone)
{
	VECTOR_FREE(&zone->keys);
	VECTOR_FREE(&zone->classes);
	VECTOR_FREE(&zone->prefixes);
	VECTOR_FREE(&zone->proxied);
	VECTOR_FREE(&zone->rules);
	free(zone);
}
