/*
 * bgpd/rib/next_hop.c - an entry exists while its address is held or reachable.
 */
#include "bgpd/rib/next_hop.h"

void next_hop_table_init(struct next_hop_table *table, struct bus *bus)
{
	table->bus = bus;
	table->entries = HASH_TABLE(struct next_hop, node, address);
}

void next_hop_table_free(struct next_hop_table *table)
{
	HASH_FOR_EACH(struct next_hop, next_hop, &table->entries) {
		hash_remove(&table->entries, next_hop);
		free(next_hop);
	}
}

static struct next_hop *find_or_add(struct next_hop_table *table, const struct ip_address *address)
{
	struct next_hop *next_hop = hash_find(&table->entries, address);

	if (!next_hop) {
		next_hop = NEW(struct next_hop);
		next_hop->table = table;
		next_hop->address = *address;
		hash_insert(&table->entries, next_hop);
	}
	return next_hop;
}

static void drop_if_unreachable(struct next_hop *next_hop)
{
	if (next_hop->reachable)
		return;
	hash_remove(&next_hop->table->entries, next_hop);
	free(next_hop);
}

static void declare_watch(const struct next_hop *next_hop)
{
	Weft__NextHopKey key = WEFT__NEXT_HOP_KEY__INIT;
	Weft__NextHopWatch watch = WEFT__NEXT_HOP_WATCH__INIT;

	key.vrf = next_hop->table->vrf.text;
	key.address = ip_to_field(&next_hop->address);
	watch.key = &key;
	if (next_hop->references > 0)
		bus_publish(next_hop->table->bus, &watch.base);
	else
		bus_withdraw(next_hop->table->bus, &watch.base);
}

struct next_hop *next_hop_hold(struct next_hop_table *table, const struct ip_address *address)
{
	struct next_hop *next_hop = find_or_add(table, address);

	if (next_hop->references++ == 0)
		declare_watch(next_hop);
	return next_hop;
}

void next_hop_release(struct next_hop *next_hop)
{
	if (!next_hop || --next_hop->references > 0)
		return;
	declare_watch(next_hop);
	drop_if_unreachable(next_hop);
}

const struct next_hop *next_hop_update(struct next_hop_table *table,
				       const struct bus_change *change)
{
	const Weft__NextHopState *state = change->object->next_hop_state;
	struct ip_address address = ip_from_field(state->key->address);
	struct next_hop *next_hop = find_or_add(table, &address);

	if (next_hop->reachable != (change->after != NULL))
		next_hop->flip = ++table->flips;
	next_hop->reachable = change->after != NULL;
	next_hop->metric = change->after ? change->after->next_hop_state->metric : 0;
	if (next_hop->references > 0)
		return next_hop;
	drop_if_unreachable(next_hop);
	return NULL;
}
