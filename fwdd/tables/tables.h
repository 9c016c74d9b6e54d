/*
 * fwdd/tables/tables.h - a switch's forwarding tables. No I/O, no globals.
 *
 * Every entry is held here, where the software path reads it. A mirror copies those that fit
 * the profile into a faster back end. The rest overflow: they work all the same, through the
 * software path, and move to the mirror when there is room. Writes take effect at once.
 *
 * layout.h gives each table's key and entry types.
 */
#pragma once

#include "fwdd/tables/layout.h"

struct table_profile {
	uint32_t capacity[TABLE_COUNT];
};

struct table_usage {
	const char *name;
	size_t capacity;
	size_t used;	 /* Entries that fit. */
	size_t overflow; /* Entries that do not. While there are any, a fault is due. */
	size_t peak;	 /* The most that there have been of both together. */
};

extern const struct table_profile small_table_profile, default_table_profile, large_table_profile;

struct tables;

struct tables *tables_new(const struct table_profile *profile);
void tables_free(struct tables *tables);
/* Entries overflow, or cease to, as the new capacities require. None is lost. */
void tables_set_profile(struct tables *tables, const struct table_profile *profile);

/* Add or replace. Writing what is already there costs one look-up and changes nothing. */
void tables_set(struct tables *tables, enum table_id table, const void *key, const void *entry);
/* Harmless if there is no such entry. */
void tables_delete(struct tables *tables, enum table_id table, const void *key);
/* The entry with exactly this key, or NULL. Valid until it is deleted. */
void *tables_find(const struct tables *tables, enum table_id table, const void *key);
/* The longest prefix in the route table that holds the address, or NULL. */
struct address_entry *tables_match_route(const struct tables *tables, const struct host_key *key);
/* Write all parts of a replication list. An empty list has no entries. */
void tables_set_replication(struct tables *tables, uint32_t list, const uint32_t *destinations,
			    size_t count);
/* Make one table equal to that of a draft, writing only what differs. */
void tables_copy(struct tables *to, const struct tables *from, enum table_id table);
/* Whether an endpoint of the MAC or directory table has spoken, on any path, since the last call.
 */
bool tables_take_hit(struct tables *tables, enum table_id table, const void *key);
/* What a rule has counted on all paths. */
struct counter_entry tables_read_counter(const struct tables *tables, uint32_t rule);

/* In no particular order. `visit` may delete the entry that it is given, but no other. */
void tables_walk(const struct tables *tables, enum table_id table,
		 void (*visit)(const void *key, const void *entry, void *context), void *context);
struct table_usage tables_usage(const struct tables *tables, enum table_id table);
const char *table_name(enum table_id table);
size_t table_key_size(enum table_id table);
size_t table_entry_size(enum table_id table);

struct table_address table_address_from_ip(const struct ip_address *address);
struct ip_address table_address_to_ip(const struct table_address *address);
/* Clears the prefix's host bits. */
struct route_key route_key_from_prefix(uint32_t vrf, const struct ip_prefix *prefix);
