/*
 * fwdd/tables/tables.c - storage, capacity and overflow, alike for every table.
 *
 * Each table is a hash of records. The route table also counts its prefixes by length, and a
 * longest match tries the lengths that are in use.
 */
#include "fwdd/tables/tables.h"

#include <string.h>

#include "fwdd/tables/mirror.h"
#include "lib/hash.h"
#include "lib/slab.h"

#define PREFIX_LENGTHS 129

enum placement {
	PLACED_NOWHERE,
	PLACED_WITHIN,	 /* In the mirror, taking one of the table's places. */
	PLACED_RESERVED, /* In the mirror, on top of them. */
	PLACED_OVERFLOW,
};

struct record {
	struct hash_node node;
	uint32_t placement : 2; /* enum placement */
	uint32_t overflow_index : 30;
	uint32_t key[]; /* The entry follows it. */
};

struct table {
	enum table_id id;
	struct hash_table records;
	VECTOR(struct record *) overflow;
	struct table_usage usage;
};

struct tables {
	struct table table[TABLE_COUNT];
	struct slab slab;
	struct table_mirror *mirror;
	struct table_gaps gaps;
	uint32_t routes_of_length[2][PREFIX_LENGTHS]; /* IPv4, then IPv6. */
	uint32_t overflow_of_length[PREFIX_LENGTHS];
};

#define SHAPE(name, key, entry)                  \
	{                                        \
		name, sizeof(key), sizeof(entry) \
	}

static const struct {
	const char *name;
	size_t key_size;
	size_t entry_size;
} shapes[TABLE_COUNT] = {
	[TABLE_PORT] = SHAPE("port", uint32_t, struct port_entry),
	[TABLE_SEGMENT] = SHAPE("segment", struct segment_key, struct segment_entry),
	[TABLE_MEMBER] = SHAPE("member", struct member_key, struct member_entry),
	[TABLE_MAC] = SHAPE("mac", struct mac_key, struct endpoint_entry),
	[TABLE_HOST] = SHAPE("host", struct host_key, struct address_entry),
	[TABLE_ROUTE] = SHAPE("route", struct route_key, struct address_entry),
	[TABLE_DESTINATION] = SHAPE("destination", uint32_t, struct destination_entry),
	[TABLE_TUNNEL] = SHAPE("tunnel", struct table_address, struct tunnel_entry),
	[TABLE_TOPOLOGY] = SHAPE("topology", uint32_t, struct topology_entry),
	[TABLE_SWITCH] = SHAPE("switch", struct switch_key, struct switch_entry),
	[TABLE_TREE] = SHAPE("tree", struct switch_key, uint32_t),
	[TABLE_LOCAL] = SHAPE("local", struct local_key, uint32_t),
	[TABLE_GROUP] = SHAPE("group", struct group_key, struct group_entry),
	[TABLE_REPLICATION] =
		SHAPE("replication", struct replication_key, struct replication_entry),
	[TABLE_DOMAIN] = SHAPE("domain", uint32_t, struct domain_entry),
	[TABLE_LEG] = SHAPE("leg", struct leg_key, struct leg_entry),
	[TABLE_LISTENER] = SHAPE("listener", struct listener_key, uint32_t),
	[TABLE_MROUTE] = SHAPE("mroute", struct mroute_key, struct mroute_entry),
	[TABLE_EDGE] = SHAPE("edge", uint32_t, struct edge_entry),
	[TABLE_ZONE] = SHAPE("zone", uint32_t, struct zone_entry),
	[TABLE_CLASS] = SHAPE("class", struct class_key, struct class_entry),
	[TABLE_POLICY] = SHAPE("policy", struct policy_key, struct policy_entry),
	[TABLE_COUNTER] = SHAPE("counter", uint32_t, struct counter_entry),
	[TABLE_SCOPE] = SHAPE("scope", uint32_t, struct scope_entry),
	[TABLE_DIRECTORY] = SHAPE("directory", struct directory_key, struct directory_entry),
};

const char *table_name(enum table_id table)
{
	return shapes[table].name;
}

size_t table_key_size(enum table_id table)
{
	return shapes[table].key_size;
}

size_t table_entry_size(enum table_id table)
{
	return shapes[table].entry_size;
}

static void *record_entry(const struct table *table, struct record *record)
{
	return (char *)record->key + table_key_size(table->id);
}

static size_t record_size(enum table_id table)
{
	return offsetof(struct record, key) + table_key_size(table) + table_entry_size(table);
}

/* The two tables that can hold millions spare each record malloc()'s header. */
static bool uses_slab(enum table_id table)
{
	return table == TABLE_MAC || table == TABLE_HOST;
}

static void free_record(struct tables *tables, struct table *table, struct record *record)
{
	hash_remove(&table->records, record);
	if (uses_slab(table->id))
		slab_release(&tables->slab, record);
	else
		free(record);
}

struct tables *tables_new(const struct table_profile *profile)
{
	struct tables *tables = NEW(struct tables);

	for (enum table_id id = 0; id < TABLE_COUNT; id++) {
		tables->table[id] = (struct table){
			.id = id,
			.records = { .node_offset = offsetof(struct record, node),
				     .key_offset = offsetof(struct record, key),
				     .key_size = table_key_size(id) },
			.usage = { .name = shapes[id].name, .capacity = profile->capacity[id] },
		};
	}
	return tables;
}

void tables_free(struct tables *tables)
{
	for (enum table_id id = 0; id < TABLE_COUNT; id++) {
		struct table *table = &tables->table[id];

		HASH_FOR_EACH(struct record, record, &table->records)
			free_record(tables, table, record);
		VECTOR_FREE(&table->overflow);
	}
	slab_free(&tables->slab);
	free(tables);
}

static void announce_gaps(struct tables *tables)
{
	struct table_gaps gaps = { 0 };

	for (enum table_id id = 0; id < TABLE_COUNT; id++)
		if (tables->table[id].usage.overflow > 0)
			gaps.tables |= 1U << id;
	if (tables->table[TABLE_ROUTE].usage.overflow > 0)
		for (uint32_t length = 0; length < PREFIX_LENGTHS; length++)
			if (tables->overflow_of_length[length] > 0)
				gaps.route_length = length;
	if (memcmp(&gaps, &tables->gaps, sizeof(gaps)) == 0)
		return;
	tables->gaps = gaps;
	if (tables->mirror && tables->mirror->set_gaps)
		tables->mirror->set_gaps(tables->mirror, &gaps);
}

/* Add the record to the counts for its placement, or with a step of -1 take it from them. */
static void count_placement(struct tables *tables, struct table *table, const struct record *record,
			    int step)
{
	if (record->placement == PLACED_WITHIN)
		table->usage.used += step;
	if (record->placement != PLACED_OVERFLOW)
		return;
	table->usage.overflow += step;
	if (table->id == TABLE_ROUTE)
		tables->overflow_of_length[((const struct route_key *)record->key)->length] += step;
}

/* The only writer of record->placement. */
static void move_record(struct tables *tables, struct table *table, struct record *record,
			enum placement placement)
{
	bool was_overflow = record->placement == PLACED_OVERFLOW;
	bool was_mirrored = record->placement != PLACED_NOWHERE && !was_overflow;
	bool is_mirrored = placement == PLACED_WITHIN || placement == PLACED_RESERVED;

	if (was_overflow) {
		struct record *last = table->overflow.items[--table->overflow.count];

		table->overflow.items[record->overflow_index] = last;
		last->overflow_index = record->overflow_index;
	}
	if (placement == PLACED_OVERFLOW) {
		record->overflow_index = table->overflow.count;
		VECTOR_APPEND(&table->overflow, record);
	}
	count_placement(tables, table, record, -1);
	record->placement = placement;
	count_placement(tables, table, record, +1);
	if (was_overflow || placement == PLACED_OVERFLOW)
		announce_gaps(tables);
	if (was_mirrored && !is_mirrored && tables->mirror)
		tables->mirror->erase(tables->mirror, table->id, record->key);
}

/* The software path cannot pass a frame to Linux, so what decides that must never overflow. */
static bool is_reserved(const struct table *table, const void *entry)
{
	return table->id == TABLE_HOST &&
	       (((const struct address_entry *)entry)->flags & HOST_LOCAL);
}

/* Copy the record to the mirror if there is room. False if it overflows. */
static bool place_record(struct tables *tables, struct table *table, struct record *record)
{
	const void *entry = record_entry(table, record);
	enum placement placement = PLACED_OVERFLOW;

	if (is_reserved(table, entry))
		placement = PLACED_RESERVED;
	else if (record->placement == PLACED_WITHIN || table->usage.used < table->usage.capacity)
		placement = PLACED_WITHIN;
	if (placement != PLACED_OVERFLOW && tables->mirror &&
	    !tables->mirror->write(tables->mirror, table->id, record->key, entry))
		placement = PLACED_OVERFLOW;
	move_record(tables, table, record, placement);
	return placement != PLACED_OVERFLOW;
}

static void refill(struct tables *tables, struct table *table)
{
	while (table->overflow.count > 0 && table->usage.used < table->usage.capacity)
		if (!place_record(tables, table, table->overflow.items[table->overflow.count - 1]))
			break;
}

void tables_set_profile(struct tables *tables, const struct table_profile *profile)
{
	for (enum table_id id = 0; id < TABLE_COUNT; id++) {
		struct table *table = &tables->table[id];

		table->usage.capacity = profile->capacity[id];
		HASH_FOR_EACH(struct record, record, &table->records)
			if (table->usage.used > table->usage.capacity &&
			    record->placement == PLACED_WITHIN)
				move_record(tables, table, record, PLACED_OVERFLOW);
		refill(tables, table);
	}
}

static void count_route(struct tables *tables, const struct route_key *key, int step)
{
	tables->routes_of_length[key->network.address.family == IP_V6][key->length] += step;
}

static struct record *add_record(struct tables *tables, struct table *table, const void *key)
{
	size_t size = record_size(table->id);
	struct record *record =
		uses_slab(table->id) ? slab_allocate(&tables->slab, size) : xcalloc(1, size);

	record->placement = PLACED_NOWHERE;
	memcpy(record->key, key, table_key_size(table->id));
	hash_insert(&table->records, record);
	table->usage.peak = MAX(table->usage.peak, table->records.count);
	if (table->id == TABLE_ROUTE)
		count_route(tables, key, +1);
	return record;
}

/* The hit bit is the pipeline's, and is no difference. */
static bool entries_equal(enum table_id table, const void *left, const void *right)
{
	size_t size = table_entry_size(table) - (table == TABLE_MAC || table == TABLE_DIRECTORY);

	return memcmp(left, right, size) == 0;
}

void tables_set(struct tables *tables, enum table_id table, const void *key, const void *entry)
{
	struct table *home = &tables->table[table];
	struct record *record = hash_find(&home->records, key);

	if (!record)
		record = add_record(tables, home, key);
	else if (entries_equal(table, record_entry(home, record), entry))
		return;
	memcpy(record_entry(home, record), entry, table_entry_size(table));
	if (place_record(tables, home, record))
		refill(tables, home);
}

void tables_delete(struct tables *tables, enum table_id table, const void *key)
{
	struct table *home = &tables->table[table];
	struct record *record = hash_find(&home->records, key);

	if (!record)
		return;
	move_record(tables, home, record, PLACED_NOWHERE);
	if (table == TABLE_ROUTE)
		count_route(tables, key, -1);
	free_record(tables, home, record);
	refill(tables, home);
}

void *tables_find(const struct tables *tables, enum table_id table, const void *key)
{
	struct record *record = hash_find(&tables->table[table].records, key);

	return record ? record_entry(&tables->table[table], record) : NULL;
}

struct address_entry *tables_match_route(const struct tables *tables, const struct host_key *key)
{
	const uint32_t *in_use = tables->routes_of_length[key->address.family == IP_V6];
	struct ip_address address = table_address_to_ip(&key->address);

	for (int length = (int)ip_size(&address) * 8; length >= 0; length--) {
		if (in_use[length] == 0)
			continue;
		struct route_key route =
			route_key_from_prefix(key->vrf, &(struct ip_prefix){ address, length });
		struct address_entry *entry = tables_find(tables, TABLE_ROUTE, &route);

		if (entry)
			return entry;
	}
	return NULL;
}

void tables_set_replication(struct tables *tables, uint32_t list, const uint32_t *destinations,
			    size_t count)
{
	struct replication_key key = { .list = list };

	for (size_t done = 0; done < count; key.part++) {
		struct replication_entry part = { .count = MIN(count - done,
							       REPLICATION_PART_SIZE) };

		memcpy(part.destinations, destinations + done, part.count * sizeof(*destinations));
		tables_set(tables, TABLE_REPLICATION, &key, &part);
		done += part.count;
	}
	for (; tables_find(tables, TABLE_REPLICATION, &key); key.part++)
		tables_delete(tables, TABLE_REPLICATION, &key);
}

_Static_assert(offsetof(struct endpoint_entry, hit) == sizeof(struct endpoint_entry) - 1 &&
		       offsetof(struct directory_entry, hit) == sizeof(struct directory_entry) - 1,
	       "a hit bit is its entry's last byte");

bool tables_take_hit(struct tables *tables, enum table_id table, const void *key)
{
	uint8_t *entry = tables_find(tables, table, key);
	struct table_mirror *mirror = tables->mirror;

	if (!entry)
		return false;

	uint8_t *own = entry + table_entry_size(table) - 1;
	bool hit = (mirror && mirror->take_hit && mirror->take_hit(mirror, table, key)) || *own;

	*own = false;
	return hit;
}

_Static_assert((offsetof(struct record, key) + sizeof(uint32_t)) % _Alignof(struct counter_entry) ==
		       0,
	       "a counter must be aligned in its record");

struct counter_entry tables_read_counter(const struct tables *tables, uint32_t rule)
{
	const struct counter_entry *own = tables_find(tables, TABLE_COUNTER, &rule);
	struct table_mirror *mirror = tables->mirror;
	struct counter_entry sum = { 0 };

	if (!own)
		return sum;
	if (mirror && mirror->read_counter)
		sum = mirror->read_counter(mirror, rule);
	return (struct counter_entry){ .packets = sum.packets + own->packets,
				       .bytes = sum.bytes + own->bytes };
}

void tables_walk(const struct tables *tables, enum table_id table,
		 void (*visit)(const void *key, const void *entry, void *context), void *context)
{
	const struct table *home = &tables->table[table];

	HASH_FOR_EACH(struct record, record, &home->records)
		visit(record->key, record_entry(home, record), context);
}

struct copy {
	struct tables *to;
	const struct tables *from;
	enum table_id table;
};

static void copy_entry(const void *key, const void *entry, void *context)
{
	const struct copy *copy = context;

	tables_set(copy->to, copy->table, key, entry);
}

static void delete_if_surplus(const void *key, UNUSED const void *entry, void *context)
{
	const struct copy *copy = context;

	if (!tables_find(copy->from, copy->table, key))
		tables_delete(copy->to, copy->table, key);
}

void tables_copy(struct tables *to, const struct tables *from, enum table_id table)
{
	struct copy copy = { to, from, table };

	tables_walk(from, table, copy_entry, &copy);
	tables_walk(to, table, delete_if_surplus, &copy);
}

struct table_usage tables_usage(const struct tables *tables, enum table_id table)
{
	return tables->table[table].usage;
}

void tables_set_mirror(struct tables *tables, struct table_mirror *mirror)
{
	tables->mirror = mirror;
	if (mirror && mirror->set_gaps)
		mirror->set_gaps(mirror, &tables->gaps);
	for (enum table_id id = 0; mirror && id < TABLE_COUNT; id++)
		HASH_FOR_EACH(struct record, record, &tables->table[id].records)
			place_record(tables, &tables->table[id], record);
}

struct table_address table_address_from_ip(const struct ip_address *address)
{
	struct table_address result = { .family = address->family };

	memcpy(result.words, address->bytes, sizeof(result.words));
	return result;
}

struct ip_address table_address_to_ip(const struct table_address *address)
{
	struct ip_address result = { .family = address->family };

	memcpy(result.bytes, address->words, sizeof(result.bytes));
	return result;
}

struct route_key route_key_from_prefix(uint32_t vrf, const struct ip_prefix *prefix)
{
	struct ip_prefix network = prefix_network(prefix);

	return (struct route_key){ prefix->length,
				   { vrf, table_address_from_ip(&network.address) } };
}
