/*
 * fwdd/ebpf/ebpf.c - keep the BPF program's maps equal to the tables.
 */
#include "fwdd/ebpf/ebpf.h"

#include <bpf/bpf.h>
#include <errno.h>

#include "fwdd/ebpf/object.h"
#include "fwdd/ebpf/shared.h"
#include "lib/memory.h"

#define NO_MAP (-1)

struct ebpf {
	struct table_mirror mirror;
	const struct tables *tables;
	struct ebpf_options options;
	struct bpf_object *object;
	struct ebpf_settings settings;
	int maps[TABLE_COUNT];
	int device_map;
	int outcome_map;
	int settings_map;
};

static void write_settings(const struct ebpf *ebpf)
{
	bpf_map_update_elem(ebpf->settings_map, &(uint32_t){ 0 }, &ebpf->settings, BPF_ANY);
}

/* Go on with this object in place of the last. False if it is NULL. */
static bool adopt(struct ebpf *ebpf, struct bpf_object *object)
{
	if (!object)
		return false;
	bpf_object__close(ebpf->object);
	ebpf->object = object;
	for (enum table_id table = 0; table < TABLE_COUNT; table++) {
		const struct bpf_map *map = object_map(object, table);

		ebpf->maps[table] = map ? bpf_map__fd(map) : NO_MAP;
	}
	ebpf->device_map = bpf_object__find_map_fd_by_name(object, "device_map");
	ebpf->outcome_map = bpf_object__find_map_fd_by_name(object, "outcome_map");
	ebpf->settings_map = bpf_object__find_map_fd_by_name(object, ".bss");
	write_settings(ebpf);
	return true;
}

static bool grow(struct ebpf *ebpf, enum table_id table)
{
	const struct ebpf_options *options = &ebpf->options;

	if (!adopt(ebpf, object_grow(ebpf->object, options->image, options->image_size,
				     ebpf->tables, table)))
		return false;
	options->program_replaced(options->context);
	return true;
}

static bool write_exact(struct ebpf *ebpf, enum table_id table, const void *key, const void *entry)
{
	while (bpf_map_update_elem(ebpf->maps[table], key, entry, BPF_ANY) != 0)
		if (errno != E2BIG || !grow(ebpf, table))
			return false;
	return true;
}

static struct route_key trie_key(const struct route_key *key)
{
	return (struct route_key){ ROUTE_KEY_FIXED_BITS + key->length, key->network };
}

/* The port's old device is forgotten, unless another port has taken it meanwhile. */
static bool write_port(struct ebpf *ebpf, const uint32_t *port, const struct port_entry *entry)
{
	struct port_entry old;
	uint32_t owner;

	if (bpf_map_lookup_elem(ebpf->maps[TABLE_PORT], port, &old) != 0 ||
	    bpf_map_update_elem(ebpf->maps[TABLE_PORT], port, entry, BPF_ANY) != 0)
		return false;
	if (old.ifindex != entry->ifindex &&
	    bpf_map_lookup_elem(ebpf->device_map, &old.ifindex, &owner) == 0 && owner == *port)
		bpf_map_delete_elem(ebpf->device_map, &old.ifindex);
	return !entry->ifindex ||
	       bpf_map_update_elem(ebpf->device_map, &entry->ifindex, port, BPF_ANY) == 0;
}

static bool write_route(struct ebpf *ebpf, const struct route_key *key,
			const struct address_entry *entry)
{
	struct route_key in_trie = trie_key(key);
	struct ebpf_route route = { *entry, key->length };

	return bpf_map_update_elem(ebpf->maps[TABLE_ROUTE], &in_trie, &route, BPF_ANY) == 0;
}

static bool write_entry(struct table_mirror *mirror, enum table_id table, const void *key,
			const void *entry)
{
	struct ebpf *ebpf = CONTAINER_OF(mirror, struct ebpf, mirror);

	if (table == TABLE_PORT)
		return write_port(ebpf, key, entry);
	if (table == TABLE_ROUTE)
		return write_route(ebpf, key, entry);
	if (table == TABLE_REPLICATION &&
	    ((const struct replication_key *)key)->list < FIRST_GROUP_LIST)
		return true;	    /* Only software floods. */
	if (table == TABLE_COUNTER) /* What software has counted stays with software. */
		return write_exact(ebpf, table, key, &(struct counter_entry){ 0 });
	return ebpf->maps[table] == NO_MAP || write_exact(ebpf, table, key, entry);
}

static void erase_entry(struct table_mirror *mirror, enum table_id table, const void *key)
{
	struct ebpf *ebpf = CONTAINER_OF(mirror, struct ebpf, mirror);

	if (table == TABLE_PORT) {
		write_port(ebpf, key, &(struct port_entry){ 0 });
	} else if (table == TABLE_DOMAIN) {
		write_exact(ebpf, table, key, &(struct domain_entry){ 0 });
	} else if (table == TABLE_ROUTE) {
		struct route_key in_trie = trie_key(key);

		bpf_map_delete_elem(ebpf->maps[table], &in_trie);
	} else if (ebpf->maps[table] != NO_MAP) {
		bpf_map_delete_elem(ebpf->maps[table], key);
	}
}

static void set_gaps(struct table_mirror *mirror, const struct table_gaps *gaps)
{
	struct ebpf *ebpf = CONTAINER_OF(mirror, struct ebpf, mirror);

	ebpf->settings.gaps = *gaps;
	write_settings(ebpf);
}

static bool take_hit(struct table_mirror *mirror, enum table_id table, const void *key)
{
	struct ebpf *ebpf = CONTAINER_OF(mirror, struct ebpf, mirror);
	uint8_t entry[MAX(sizeof(struct endpoint_entry), sizeof(struct directory_entry))];
	uint8_t *hit = &entry[table_entry_size(table) - 1];

	if (bpf_map_lookup_elem(ebpf->maps[table], key, entry) != 0 || !*hit)
		return false;
	*hit = false;
	bpf_map_update_elem(ebpf->maps[table], key, entry, BPF_EXIST);
	return true;
}

static struct counter_entry read_counter(struct table_mirror *mirror, uint32_t rule)
{
	struct ebpf *ebpf = CONTAINER_OF(mirror, struct ebpf, mirror);
	struct counter_entry entry = { 0 };

	bpf_map_lookup_elem(ebpf->maps[TABLE_COUNTER], &rule, &entry);
	return entry;
}

struct ebpf *ebpf_load(const struct tables *tables, const struct ebpf_options *options)
{
	struct ebpf *ebpf = NEW(struct ebpf);

	ebpf->mirror =
		(struct table_mirror){ write_entry, erase_entry, set_gaps, take_hit, read_counter };
	ebpf->tables = tables;
	ebpf->options = *options;
	ebpf->settings.handover_ifindex = options->handover_ifindex;
	ebpf->settings.mark = options->mark;
	if (adopt(ebpf, object_load(options->image, options->image_size, tables)))
		return ebpf;
	free(ebpf);
	return NULL;
}

void ebpf_free(struct ebpf *ebpf)
{
	bpf_object__close(ebpf->object);
	free(ebpf);
}

int ebpf_program(const struct ebpf *ebpf, const char *name)
{
	return bpf_program__fd(bpf_object__find_program_by_name(ebpf->object, name));
}

struct table_mirror *ebpf_mirror(struct ebpf *ebpf)
{
	return &ebpf->mirror;
}

struct path_counters ebpf_counters(const struct ebpf *ebpf)
{
	int processors = libbpf_num_possible_cpus();
	struct path_counters *each = xcalloc(MAX(processors, 1), sizeof(*each));
	struct path_counters sum = { 0 };

	if (processors > 0)
		bpf_map_lookup_elem(ebpf->outcome_map, &(uint32_t){ 0 }, each);
	for (int i = 0; i < processors; i++) {
		sum.forwarded += each[i].forwarded;
		sum.handed_over += each[i].handed_over;
		for (int reason = 0; reason < DROP_REASON_COUNT; reason++)
			sum.drops[reason] += each[i].drops[reason];
	}
	free(each);
	return sum;
}
