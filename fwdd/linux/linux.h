/*
 * fwdd/linux/linux.h - the kernel of fwdd/kernel.h, for the current network namespace.
 */
#pragma once

#include "fwdd/kernel.h"
#include "lib/ipc/bus.h"
#include "lib/loop.h"

/* Faults go to the bus. NULL with errno set on failure. */
struct kernel *linux_open(struct loop *loop, struct bus *bus, const char *run_directory);
/* Read what Linux has, and report it and all later changes to the core. */
void linux_report_to(struct kernel *kernel, struct forwarding *core);
/* It undoes nothing: the core does that, when it stops. */
void linux_close(struct kernel *kernel);
