/*
 * fwdd/ebpf/object.c - load the compiled program, with maps no larger than they need to be.
 */
#include "fwdd/ebpf/object.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <stdio.h>

#include "lib/log.h"

/* Each step loads the program again and copies the map, and each place costs 16 bytes. */
static const uint32_t map_sizes[] = { 1 << 10, 1 << 17, 1 << 20, UINT32_MAX };

static PRINTF_LIKE(2, 0) int log_libbpf(enum libbpf_print_level level, const char *format,
					va_list arguments)
{
	char line[512];

	if (level == LIBBPF_WARN && vsnprintf(line, sizeof(line), format, arguments) > 0)
		log_debug("libbpf", "%s", line);
	return 0;
}

static struct bpf_object *open_image(const void *image, size_t size)
{
	LIBBPF_OPTS(bpf_object_open_opts, options, .object_name = "weft");

	libbpf_set_print(log_libbpf);
	return bpf_object__open_mem(image, size, &options);
}

/* The object, or NULL and errno if libbpf's status is an error. */
static struct bpf_object *keep_if_sound(struct bpf_object *object, int status)
{
	if (status == 0)
		return object;
	bpf_object__close(object);
	errno = -status;
	return NULL;
}

struct bpf_map *object_map(const struct bpf_object *object, enum table_id table)
{
	char name[32];

	snprintf(name, sizeof(name), "%s_map", table_name(table));
	return bpf_object__find_map_by_name(object, name);
}

/* One place is spare, for the index 0 of an array. */
static size_t largest_size(const struct tables *tables, enum table_id table)
{
	return tables_usage(tables, table).capacity +
	       (table == TABLE_HOST ? LOCAL_ADDRESS_LIMIT : 1);
}

struct bpf_object *object_load(const void *image, size_t size, const struct tables *tables)
{
	struct bpf_object *object = open_image(image, size);

	if (!object)
		return NULL;
	for (enum table_id table = 0; table < TABLE_COUNT; table++) {
		struct bpf_map *map = object_map(object, table);
		size_t places = largest_size(tables, table);

		if (map && bpf_map__type(map) == BPF_MAP_TYPE_HASH)
			places = MIN(places, map_sizes[0]);
		/* A trie pays only for its entries, so it is ready for any profile. */
		if (table == TABLE_ROUTE)
			places = INT32_MAX;
		if (map)
			bpf_map__set_max_entries(map, places);
	}
	return keep_if_sound(object, bpf_object__load(object));
}

/* Global variables are not shared: the caller writes them again. */
static int share_maps(struct bpf_object *object, const struct bpf_object *old,
		      const struct bpf_map *except)
{
	int status = 0;

	for (struct bpf_map *map = NULL; !status && (map = bpf_object__next_map(object, map));)
		if (map != except && !bpf_map__is_internal(map))
			status = bpf_map__reuse_fd(
				map, bpf_object__find_map_fd_by_name(old, bpf_map__name(map)));
	return status;
}

static int copy_map(const struct bpf_map *from, const struct bpf_map *to)
{
	uint32_t count = bpf_map__max_entries(from);
	void *keys = xcalloc(count, bpf_map__key_size(from));
	void *entries = xcalloc(count, bpf_map__value_size(from));
	uint32_t position;
	int status = bpf_map_lookup_batch(bpf_map__fd(from), NULL, &position, keys, entries, &count,
					  NULL);

	/* ENOENT says that the end was reached. */
	if (status == 0 || status == -ENOENT)
		status = bpf_map_update_batch(bpf_map__fd(to), keys, entries, &count, NULL);
	free(keys);
	free(entries);
	return status;
}

static uint32_t size_after(uint32_t size)
{
	size_t step = 0;

	while (map_sizes[step] <= size)
		step++;
	return map_sizes[step];
}

struct bpf_object *object_grow(const struct bpf_object *old, const void *image, size_t size,
			       const struct tables *tables, enum table_id table)
{
	const struct bpf_map *full = object_map(old, table);
	size_t places = MIN(size_after(bpf_map__max_entries(full)), largest_size(tables, table));

	if (places <= bpf_map__max_entries(full))
		return keep_if_sound(NULL, -E2BIG);

	struct bpf_object *object = open_image(image, size);

	if (!object)
		return NULL;

	struct bpf_map *larger = object_map(object, table);

	bpf_map__set_max_entries(larger, places);
	return keep_if_sound(object, share_maps(object, old, larger) ?: bpf_object__load(object) ?: copy_map(full, larger));
}
