/*
 * isisd/isis.h - all of isisd but its sockets: frames, time and configuration go in, and frames
 * and routes come out.
 *
 * It subscribes to the bus for its interfaces, so make it before the bus has a link. It publishes
 * routes, and calls bus_converged() once they are complete.
 */
#pragma once

#include "lib/cursor.h"
#include "lib/ipc/bus.h"
#include "lib/operation.h"
#include "proto/config/config.pb-c.h"

struct isis;

/* What FabricPath keeps from one run to the next. A field that is 0 is not known. */
struct fabricpath_memory {
	uint64_t system_id;
	uint16_t switch_id;
};

struct isis_host {
	struct clock *clock;
	struct bus *bus;
	uint64_t seed;
	bool restarted; /* An earlier run died, and its routes are still in force. */
	struct fabricpath_memory memory;

	/* Send a whole Ethernet frame. False if the device refused it. */
	bool (*send)(void *context, uint32_t ifindex, struct cursor frame);
	/* Optional: start or stop hearing the IS-IS group addresses on a device. */
	void (*listen)(void *context, uint32_t ifindex, bool wanted);
	/* Optional: keep this for the next run. */
	void (*remember)(void *context, const struct fabricpath_memory *memory);
	void *context;
};

struct isis *isis_new(const struct isis_host *host);
/* Says goodbye to the neighbours and withdraws the routes. */
void isis_free(struct isis *isis);

/* The configuration must stay valid until the next call has returned. */
void isis_configure(struct isis *isis, const Weft__Config *config);
void isis_receive(struct isis *isis, uint32_t ifindex, struct cursor frame);

/* `show` and `clear`, of IS-IS for IP and of FabricPath. Their subject is the struct isis. */
extern const struct operation isis_operations[];
extern const struct operation isis_fabricpath_operations[];
