/*
 * fwdd/tables/gaps.h - what a mirror lacks. This compiles for user space and for BPF.
 */
#pragma once

#include <stdint.h>

struct table_gaps {
	/* A bit for each table that overflows. A miss there proves nothing. */
	uint32_t tables;
	/* The longest prefix that overflows. A shorter match may be covering it. */
	uint32_t route_length;
};
