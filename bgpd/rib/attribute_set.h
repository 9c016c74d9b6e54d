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
#include "lib/interface.h"

/* As on NX-OS, the weight of this switch's own routes. */
#define LOCAL_WEIGHT 32768

/* In the order in which the decision process prefers them. */
enum source_kind { SOURCE_LOCAL, SOURCE_EXTERNAL, SOURCE_INTERNAL };

/* Where paths come from: one session, or one origin on this switch. It outlives its paths. */
struct bgp_source {
	enum source_kind kind;
	/* Shared by a neighbour's sources, whose paths replace each other. Zero if local. */
	uint32_t speaker;
	struct ip_address address;
	char interface[sizeof(struct interface_name)]; /* The port of a link-local session. */
	uint32_t router_id;
	bool lends; /* Its paths are copies from another table. */
	bool reflector_client;
	bool can_refresh;	/* It will send its routes again if asked. */
	bool retired;		/* Its paths no longer count, and are being removed. */
	bool keeps_all;		/* Even the paths that are of no use. */
	bool has_dropped_paths; /* So new rules need its routes again. */
	uint32_t as_number;
	const struct inbound_rules *rules; /* NULL for a local source. */
	size_t path_count;		   /* Not counting the rejected ones. */
	size_t rejected_count;
	size_t references;
};

/* What this switch adds to a path, and tells no neighbour. It has no padding. */
struct path_marks {
	struct attribute_set *received; /* The path before inbound policy; NULL if this is it. */
	uint32_t tag;
	uint16_t weight;
	uint16_t rejection; /* enum rejection. Such a path is kept, but never chosen. */
};

struct attribute_set {
	struct hash_node node;
	size_t references;
	struct bgp_source *source;
	struct next_hop *tracked; /* NULL if the next hop needs no route to reach it. */
	struct path_marks marks;
	struct ip_address next_hop;
	uint32_t path_id; /* Tells apart the paths that one neighbour has to a route (RFC 7911). */

	/* What the decision process compares. */
	bool has_med;
	uint8_t origin;
	uint16_t as_path_length;
	uint16_t cluster_list_length;
	uint32_t local_preference;
	uint32_t med;
	uint32_t neighbor_as;
	uint32_t originator;

	bool is_draining; /* It has the community of graceful shutdown. */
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
	struct path_marks marks;
	uint32_t path_id;
	struct next_hop *tracked; /* Only from a source that lends. It follows from the rest. */
};

/* How many sets hold an attribute, and its bytes in them all. */
struct attribute_tally {
	size_t count;
	size_t bytes;
};

struct attribute_table {
	struct hash_table sets;
	struct next_hop_table *next_hops;
	size_t bytes;
	struct attribute_tally as_paths;
	struct attribute_tally communities; /* Of all three sizes. */
	struct attribute_tally cluster_lists;
};

/* A copy of `model`, with one reference. */
struct bgp_source *source_new(struct bgp_source model);
/* A new source of the same speaker, with no paths. */
struct bgp_source *source_successor(const struct bgp_source *source);
void source_release(struct bgp_source *source);

static inline bool source_same_speaker(const struct bgp_source *left,
				       const struct bgp_source *right)
{
	return left == right || (left->speaker != 0 && left->speaker == right->speaker);
}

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

static inline struct attribute_values attribute_set_values(const struct attribute_set *set)
{
	return (struct attribute_values){ set->source,
					  set->next_hop,
					  attribute_set_data(set),
					  attribute_set_packed(set),
					  set->marks,
					  set->path_id,
					  set->tracked };
}
