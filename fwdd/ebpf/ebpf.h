/*
 * fwdd/ebpf/ebpf.h - the BPF program in the kernel, with its copy of the tables.
 */
#pragma once

#include "fwdd/pipeline/counters.h"
#include "fwdd/tables/mirror.h"

struct ebpf_options {
	const void *object; /* Compiled from forward.bpf.c. */
	size_t object_size;
	uint32_t handover_ifindex;
	uint32_t mark;
};

struct ebpf;

/* Load the object, with maps as large as the tables' capacities. NULL and errno on failure. */
struct ebpf *ebpf_load(const struct tables *tables, const struct ebpf_options *options);
/* The program and its maps stay in the kernel for as long as a hook uses them. */
void ebpf_free(struct ebpf *ebpf);

/* The descriptor of one of the object's programs. It belongs to `ebpf`. */
int ebpf_program(const struct ebpf *ebpf, const char *name);
struct table_mirror *ebpf_mirror(struct ebpf *ebpf);
struct path_counters ebpf_counters(const struct ebpf *ebpf);
