/*
 * fwdd/ebpf/object.h - load the compiled program, with maps no larger than they need to be.
 *
 * The kernel allocates all of a hash map's buckets at once and cannot resize it. So a map starts
 * small, and to grow it the program is loaded again. Both loads return NULL and errno on failure.
 */
#pragma once

#include <bpf/libbpf.h>

#include "fwdd/tables/tables.h"

struct bpf_object *object_load(const void *image, size_t size, const struct tables *tables);
/* A second object, with a larger copy of one of the old one's maps. It shares the others. */
struct bpf_object *object_grow(const struct bpf_object *old, const void *image, size_t size,
			       const struct tables *tables, enum table_id table);
/* NULL for a table that BPF does not read. */
struct bpf_map *object_map(const struct bpf_object *object, enum table_id table);
