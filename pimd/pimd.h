/*
 * pimd/pimd.h - the core of the multicast daemon, without I/O.
 */
#pragma once

#include "pimd/snooping/snooping.h"

struct pimd {
	struct snooping *snooping;
};

struct pimd *pimd_new(const struct pimd_setup *setup);
/* The message must stay valid until the next call has returned. */
void pimd_configure(struct pimd *pimd, const Weft__Config *config);
void pimd_free(struct pimd *pimd);
