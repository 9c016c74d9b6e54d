/*
 * fwdd/ebpf/ebpf.c - load the BPF program, and keep its maps equal to the tables.
 */
#include "fwdd/ebpf/ebpf.h"

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <errno.h>
#include <stdio.h>

#include "fwdd/ebpf/shared.h"
#include "lib/log.h"

#define NO_MAP (-1)

struct ebpf {
	struct table_mirror mirror;
	struct bpf_object *object;
	struct ebpf_settings settings;
	int maps[TABLE_COUNT];
	int device_map;
	int counter_map;
	int settings_map;
};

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
			const struct endpoint_entry *entry)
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
	return ebpf->maps[table] == NO_MAP ||
	       bpf_map_update_elem(ebpf->maps[table], key, entry, BPF_ANY) == 0;
}

static void erase_entry(struct table_mirror *mirror, enum table_id table, const void *key)
{
	struct ebpf *ebpf = CONTAINER_OF(mirror, struct ebpf, mirror);

	if (table == TABLE_PORT) {
		write_port(ebpf, key, &(struct port_entry){ 0 });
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
	bpf_map_update_elem(ebpf->settings_map, &(uint32_t){ 0 }, &ebpf->settings, BPF_ANY);
}

static bool take_hit(struct table_mirror *mirror, const struct mac_key *key)
{
	struct ebpf *ebpf = CONTAINER_OF(mirror, struct ebpf, mirror);
	struct endpoint_entry entry;

	if (bpf_map_lookup_elem(ebpf->maps[TABLE_MAC], key, &entry) != 0 || !entry.hit)
		return false;
	entry.hit = false;
	bpf_map_update_elem(ebpf->maps[TABLE_MAC], key, &entry, BPF_EXIST);
	return true;
}

static PRINTF_LIKE(2, 0) int log_libbpf(enum libbpf_print_level level, const char *format,
					va_list arguments)
{
	char line[512];

	if (level == LIBBPF_WARN && vsnprintf(line, sizeof(line), format, arguments) > 0)
		log_debug("libbpf", "%s", line);
	return 0;
}

static struct bpf_map *map_of_table(const struct ebpf *ebpf, const struct tables *tables,
				    enum table_id table)
{
	char name[32];

	snprintf(name, sizeof(name), "%s_map", tables_usage(tables, table).name);
	return bpf_object__find_map_by_name(ebpf->object, name);
}

/* One place is spare: the trie needs it to replace an entry, and port 0 takes it in the array. */
static void size_maps(const struct ebpf *ebpf, const struct tables *tables)
{
	for (enum table_id table = 0; table < TABLE_COUNT; table++) {
		struct bpf_map *map = map_of_table(ebpf, tables, table);
		size_t reserve = table == TABLE_HOST ? LOCAL_ADDRESS_LIMIT : 1;

		if (map)
			bpf_map__set_max_entries(map,
						 tables_usage(tables, table).capacity + reserve);
	}
}

static void find_maps(struct ebpf *ebpf, const struct tables *tables)
{
	for (enum table_id table = 0; table < TABLE_COUNT; table++) {
		struct bpf_map *map = map_of_table(ebpf, tables, table);

		ebpf->maps[table] = map ? bpf_map__fd(map) : NO_MAP;
	}
	ebpf->device_map = bpf_object__find_map_fd_by_name(ebpf->object, "device_map");
	ebpf->counter_map = bpf_object__find_map_fd_by_name(ebpf->object, "counter_map");
	ebpf->settings_map = bpf_object__find_map_fd_by_name(ebpf->object, ".bss");
}

struct ebpf *ebpf_load(const struct tables *tables, const struct ebpf_options *options)
{
	LIBBPF_OPTS(bpf_object_open_opts, open_options, .object_name = "weft");

	libbpf_set_print(log_libbpf);

	struct bpf_object *object =
		bpf_object__open_mem(options->object, options->object_size, &open_options);

	if (!object)
		return NULL;

	struct ebpf *ebpf = NEW(struct ebpf);

	ebpf->object = object;
	ebpf->mirror = (struct table_mirror){ write_entry, erase_entry, set_gaps, take_hit };
	ebpf->settings.handover_ifindex = options->handover_ifindex;
	ebpf->settings.mark = options->mark;
	size_maps(ebpf, tables);

	int error = -bpf_object__load(object);

	if (error) {
		ebpf_free(ebpf);
		errno = error;
		return NULL;
	}
	find_maps(ebpf, tables);
	return ebpf;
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
		bpf_map_lookup_elem(ebpf->counter_map, &(uint32_t){ 0 }, each);
	for (int i = 0; i < processors; i++) {
		sum.forwarded += each[i].forwarded;
		sum.handed_over += each[i].handed_over;
		for (int reason = 0; reason < DROP_REASON_COUNT; reason++)
			sum.drops[reason] += each[i].drops[reason];
	}
	free(each);
	return sum;
}
