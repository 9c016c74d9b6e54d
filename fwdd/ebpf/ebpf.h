/*
 * fwdd/ebpf/ebpf.h - the BPF program in the kernel, with its copy of the tables.
 */
#pragma once

#include "fwdd/pipeline/counters.h"
#include "fwdd/tables/mirror.h"

struct ebpf_options {
	const void *image; /* Compiled from forward.bpf.c. It must last. */
	size_t image_size;
	uint32_t handover_ifindex;
	uint32_t mark;
	/* A map has grown. Attach the new program now: the old one gets no more of its writes. */
	void (*program_replaced)(void *context);
	void *context;
};

struct ebpf;

/* The maps can grow to the tables' capacities. NULL and errno on failure. */
struct ebpf *ebpf_load(const struct tables *tables, const struct ebpf_options *options);
/* The program and its maps stay in the kernel for as long as a hook uses them. */
void ebpf_free(struct ebpf *ebpf);

/* The descriptor of one of the object's programs. It belongs to `ebpf`. */
int ebpf_program(const struct ebpf *ebpf, const char *name);
struct table_mirror *ebpf_mirror(struct ebpf *ebpf);
struct path_counters ebpf_counters(const struct ebpf *ebpf);
