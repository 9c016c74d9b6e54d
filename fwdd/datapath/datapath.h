/*
 * fwdd/datapath/datapath.h - forwarding between Linux devices, by the tables.
 *
 * The datapath follows the port table. A port's device is taken over when its entry is written
 * with an ifindex, and given back when the entry is deleted or names another device. While it is
 * taken, Linux neither hears nor speaks IP on any but a routed port; on that it hears
 * only what is not IP, what is sent to a group, and what is sent to a HOST_LOCAL address. So no
 * forwarding sysctl matters.
 *
 * Hooks outlive a killed process, and eBPF goes on forwarding by its last tables, port by port,
 * until a new process takes that port over.
 */
#pragma once

#include "fwdd/software/software.h"
#include "lib/loop.h"

enum backend { BACKEND_AUTO, BACKEND_EBPF, BACKEND_SOFTWARE };

struct datapath_counters {
	struct path_counters ebpf;
	struct path_counters software;
};

struct datapath;

bool backend_parse(const char *name, enum backend *backend);
const char *backend_name(enum backend backend);

/* AUTO is eBPF where that loads. NULL, after logging why, on failure. */
struct datapath *datapath_open(struct loop *loop, struct tables *tables, enum backend backend,
			       const struct pipeline_events *events);
/* Gives every device back. The tables must still exist. */
void datapath_close(struct datapath *datapath);
/* Give back the devices that an earlier process took and that no port entry names now. */
void datapath_remove_leftovers(struct datapath *datapath);

/* Never AUTO. */
enum backend datapath_backend(const struct datapath *datapath);
/* The errno with which taking the port's device last failed, or 0. Worth a fault. */
int datapath_port_error(const struct datapath *datapath, uint32_t port);
struct datapath_counters datapath_counters(struct datapath *datapath);
/* Send a frame out of a port as it is, past the pipeline. */
void datapath_send(struct datapath *datapath, uint32_t port, const struct frame *frame);
/* As software_inject(). */
void datapath_inject(struct datapath *datapath, uint32_t domain, const struct audience *audience,
		     const struct frame *frame);
/* As software_originate(). */
void datapath_originate(struct datapath *datapath, const struct departure *departure,
			const struct frame *frame);
