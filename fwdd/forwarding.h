/*
 * fwdd/forwarding.h - the core of fwdd. It does no I/O and has no globals.
 *
 * It takes the configuration, the bus's objects, the kernel's reports and the pipeline's events.
 * From them it keeps the tables, the kernel's copy of the routes, and its own objects on the bus.
 * Inputs only note what has changed; the work is done when the clock next runs.
 */
#pragma once

#include "fwdd/kernel.h"
#include "fwdd/software/software.h"
#include "lib/ipc/bus.h"
#include "lib/lasting_memory.h"
#include "lib/operation.h"
#include "proto/config/config.pb-c.h"

/* Whatever moves frames between devices by the tables. */
struct forwarding_backend {
	/* Optional: the errno with which taking a port's device failed, or 0. */
	int (*port_error)(void *context, uint32_t port);
	/* Optional, and called once: the port table is complete. */
	void (*ports_complete)(void *context);
	/* Optional: as software_inject(). */
	void (*inject)(void *context, uint32_t domain, const struct audience *audience,
		       const struct frame *frame);
	/* Optional: as software_originate(). */
	void (*originate)(void *context, const struct departure *departure,
			  const struct frame *frame);
	void *context;
};

struct forwarding_setup {
	struct clock *clock;
	struct bus *bus; /* The hub. */
	struct kernel *kernel;
	struct tables *tables;
	struct forwarding_backend backend;
	/* Optional: where local endpoints are kept for a successor. Zeroed, unless `restarted`. */
	struct lasting_memory *endpoint_memory;
	/* An earlier run died. What it left keeps forwarding until the publishers have caught up.
	 */
	bool restarted;
};

/* The subject of these operations is the core. */
extern const struct operation forwarding_operations[];

struct forwarding *forwarding_new(const struct forwarding_setup *setup);
/* The message must stay valid until the next call has returned. */
void forwarding_configure(struct forwarding *core, const Weft__Config *config);
/* For the software path. */
struct pipeline_events forwarding_events(struct forwarding *core);

/* Before an orderly end: take our routes out of the kernel, and give the devices back. */
void forwarding_leave_kernel(struct forwarding *core);
/* Leaves the kernel and the tables as they are. The bus must deliver nothing afterwards. */
void forwarding_free(struct forwarding *core);
