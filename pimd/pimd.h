/*
 * pimd/pimd.h - the core of the multicast daemon, without I/O.
 */
#pragma once

#include "pimd/msdp/msdp.h"
#include "pimd/snooping/snooping.h"

struct pimd {
	struct bus *bus;
	struct snooping *snooping;
	struct pim_router *router;
	struct msdp *msdp;
	unsigned int parts_converged;
};

struct pimd *pimd_new(struct pimd_setup setup);
/* The message must stay valid until the next call has returned. */
void pimd_configure(struct pimd *pimd, const Weft__Config *config);
void pimd_free(struct pimd *pimd);
