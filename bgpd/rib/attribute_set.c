/*
 * bgpd/rib/attribute_set.c - interning. A set holds its source, its next hop and what it was made
 * of.
 */
#include "bgpd/rib/attribute_set.h"

#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"
#include "bgpd/wire/nlri.h"

struct bgp_source *source_new(struct bgp_source model)
{
	model.references = 1;
	return xmemdup(&model, sizeof(model));
}

struct bgp_source *source_successor(const struct bgp_source *source)
{
	struct bgp_source *successor = source_new(*source);

	successor->path_count = 0;
	successor->rejected_count = 0;
	return successor;
}

void source_release(struct bgp_source *source)
{
	if (--source->references == 0)
		free(source);
}

void attribute_table_init(struct attribute_table *table, struct next_hop_table *next_hops)
{
	*table = (struct attribute_table){ .sets = HASH_TABLE(struct attribute_set, node, source),
					   .next_hops = next_hops };
}

static uint32_t hash_values(const struct attribute_values *values)
{
	uint32_t hash =
		hash_bytes(&values->next_hop, sizeof(values->next_hop), (uintptr_t)values->source);

	hash ^= values->path_id ^ values->marks.tag ^ (uint32_t)(uintptr_t)values->marks.received;
	hash = hash_bytes(values->data.at, values->data.left, hash);
	return hash_bytes(values->packed.at, values->packed.left, hash);
}

static bool has_values(const struct attribute_set *set, const struct attribute_values *values)
{
	return set->source == values->source && set->path_id == values->path_id &&
	       ip_equal(&set->next_hop, &values->next_hop) &&
	       memcmp(&set->marks, &values->marks, sizeof(set->marks)) == 0 &&
	       bytes_equal(attribute_set_data(set), values->data) &&
	       bytes_equal(attribute_set_packed(set), values->packed);
}

static void count_bytes(struct attribute_tally *tally, size_t bytes, int change)
{
	if (bytes == 0)
		return;
	tally->count += change;
	tally->bytes += change * (ptrdiff_t)bytes;
}

static void count_set(struct attribute_table *table, const struct attribute_set *set, int change)
{
	struct bgp_attributes attributes;
	const struct cursor *values = attributes.values;

	attributes_unpack(attribute_set_packed(set), &attributes);
	count_bytes(&table->as_paths, values[ATTRIBUTE_AS_PATH].left, change);
	count_bytes(&table->communities,
		    values[ATTRIBUTE_COMMUNITIES].left +
			    values[ATTRIBUTE_EXTENDED_COMMUNITIES].left +
			    values[ATTRIBUTE_LARGE_COMMUNITIES].left,
		    change);
	count_bytes(&table->cluster_lists, values[ATTRIBUTE_CLUSTER_LIST].left, change);
}

static struct next_hop *track(const struct attribute_table *table,
			      const struct attribute_values *values)
{
	const struct next_hop *lent = values->tracked;

	if (values->source->lends)
		return lent ? next_hop_hold(lent->table, &lent->address) : NULL;
	if (values->source->kind == SOURCE_LOCAL || next_hop_needs_link(&values->next_hop))
		return NULL;
	return next_hop_hold(table->next_hops, &values->next_hop);
}

static void note_ranking(struct attribute_set *set)
{
	struct bgp_attributes attributes;

	attributes_unpack(attribute_set_packed(set), &attributes);
	set->origin = attribute_number(&attributes, ATTRIBUTE_ORIGIN, ORIGIN_IGP);
	set->as_path_length = as_path_length(attributes.values[ATTRIBUTE_AS_PATH]);
	set->cluster_list_length = attributes.values[ATTRIBUTE_CLUSTER_LIST].left / 4;
	set->local_preference =
		attribute_number(&attributes, ATTRIBUTE_LOCAL_PREFERENCE, DEFAULT_LOCAL_PREFERENCE);
	set->has_med = attribute_present(&attributes, ATTRIBUTE_MED);
	set->med = attribute_number(&attributes, ATTRIBUTE_MED, 0);
	set->neighbor_as = as_path_first(attributes.values[ATTRIBUTE_AS_PATH]);
	set->is_draining =
		attribute_lists(&attributes, ATTRIBUTE_COMMUNITIES, COMMUNITY_GRACEFUL_SHUTDOWN);
	set->originator =
		attribute_number(&attributes, ATTRIBUTE_ORIGINATOR, set->source->router_id);
}

static struct attribute_set *make_set(struct attribute_table *table,
				      const struct attribute_values *values)
{
	size_t size = values->data.left + values->packed.left;
	struct attribute_set *set = xcalloc(1, sizeof(*set) + size);
	struct writer bytes = writer_over(set->bytes, size);

	set->source = values->source;
	set->source->references++;
	set->next_hop = values->next_hop;
	set->marks = values->marks;
	set->path_id = values->path_id;
	attribute_set_hold(set->marks.received);
	set->tracked = track(table, values);
	set->data_size = values->data.left;
	set->packed_size = values->packed.left;
	writer_bytes(&bytes, values->data.at, values->data.left);
	writer_bytes(&bytes, values->packed.at, values->packed.left);
	note_ranking(set);
	count_set(table, set, 1);
	table->bytes += sizeof(*set) + size;
	return set;
}

struct attribute_set *attribute_set_intern(struct attribute_table *table,
					   const struct attribute_values *values)
{
	uint32_t hash = hash_values(values);
	struct attribute_set *set;

	for (struct hash_node *node = hash_chain(&table->sets, hash); node; node = node->next) {
		set = CONTAINER_OF(node, struct attribute_set, node);
		if (node->hash == hash && has_values(set, values))
			return attribute_set_hold(set);
	}
	set = make_set(table, values);
	hash_insert_hashed(&table->sets, set, hash);
	return attribute_set_hold(set);
}

struct attribute_set *attribute_set_hold(struct attribute_set *set)
{
	if (set)
		set->references++;
	return set;
}

void attribute_set_release(struct attribute_table *table, struct attribute_set *set)
{
	if (!set || --set->references > 0)
		return;
	hash_remove(&table->sets, set);
	count_set(table, set, -1);
	table->bytes -= sizeof(*set) + set->data_size + set->packed_size;
	next_hop_release(set->tracked);
	attribute_set_release(table, set->marks.received);
	source_release(set->source);
	free(set);
}
