/*
 * bgpd/rib/attribute_set.h - all that a path says about its destination, shared and immutable.
 *
 * A fabric has many routes but few distinct sets, so each is stored once, and within one table
 * equal sets have equal pointers. The source and the labels are part of the set, which leaves a
 * path with nothing of its own.
 */
#pragma once

#include "bgpd/rib/next_hop.h"
#include "bgpd/wire/attributes.h"

/* In the order in which the decision process prefers them. */
enum source_kind { SOURCE_LOCAL, SOURCE_EXTERNAL, SOURCE_INTERNAL };

/* Where paths come from: one session, or one origin on this switch. It outlives its paths. */
struct bgp_source {
	enum source_kind kind;
	struct ip_address address;
	uint32_t router_id;
	bool reflector_client;
	bool can_refresh; /* It will send its routes again if asked. */
	bool retired;	  /* Its paths no longer count, and are being removed. */
	size_t path_count;
	size_t references;
};

struct attribute_set {
	struct hash_node node;
	size_t references;
	struct bgp_source *source;
	struct next_hop *tracked; /* NULL for a local route, which is always usable. */
	struct ip_address next_hop;

	/* What the decision process compares. */
	uint8_t origin;
	uint16_t as_path_length;
	uint16_t cluster_list_length;
	uint32_t local_preference;
	uint32_t med;
	uint32_t neighbor_as;
	uint32_t originator;

	uint16_t data_size;
	uint16_t packed_size;
	uint8_t bytes[]; /* The route's data, then the packed attributes. */
};

/* A set to be looked for. */
struct attribute_values {
	struct bgp_source *source;
	struct ip_address next_hop;
	struct cursor data;
	struct cursor packed;
};

struct attribute_table {
	struct hash_table sets;
	struct next_hop_table *next_hops;
	size_t bytes;
};

/* A copy of `model`, with one reference. */
struct bgp_source *source_new(struct bgp_source model);
void source_release(struct bgp_source *source);

void attribute_table_init(struct attribute_table *table, struct next_hop_table *next_hops);
/* Find or make the set. The caller gains a reference. */
struct attribute_set *attribute_set_intern(struct attribute_table *table,
					   const struct attribute_values *values);
/* These two allow NULL. */
struct attribute_set *attribute_set_hold(struct attribute_set *set);
void attribute_set_release(struct attribute_table *table, struct attribute_set *set);

static inline struct cursor attribute_set_data(const struct attribute_set *set)
{
	return cursor_over(set->bytes, set->data_size);
}

static inline struct cursor attribute_set_packed(const struct attribute_set *set)
{
	return cursor_over(set->bytes + set->data_size, set->packed_size);
}

static inline struct cursor attribute_set_communities(const struct attribute_set *set)
{
	return attributes_find(attribute_set_packed(set), ATTRIBUTE_EXTENDED_COMMUNITIES);
}
