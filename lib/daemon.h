/*
 * lib/daemon.h - the life of a daemon under weftd.
 *
 * weftd runs `libexec/weft/NAME --run-dir DIR [--restarted] [OPTION VALUE]...` with one end of a
 * socket pair as descriptor 3, and speaks proto/control.proto over it. The order of calls is:
 * start(); configure(); objects from the bus, further configurations and operations; stop().
 * SIGTERM, or the end of the control channel, stops the daemon.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "lib/loop.h"
#include "lib/operation.h"
#include "proto/config/config.pb-c.h"

#define DAEMON_CONTROL_DESCRIPTOR 3

struct daemon {
	struct loop *loop;
	struct clock *clock;
	struct bus *bus;
	const char *run_directory;
	bool restarted; /* An earlier run died, and its state may still be in force. */
};

struct daemon_class {
	const char *name;
	bool is_hub;
	/* Build the daemon, subscribe, and add operations. NULL, after logging why, on failure. */
	void *(*start)(struct daemon *daemon);
	/*
	 * Optional: refuse a configuration for a reason that only this daemon can know. It
	 * changes nothing. Whatever the text alone shows is checked in config/ instead.
	 */
	bool (*check)(void *context, const Weft__Config *config, struct text *reason);
	/*
	 * Make this whole configuration true, disturbing only what differs. It cannot fail: what
	 * goes wrong is a fault. The message stays valid until the next call has returned.
	 */
	void (*configure)(void *context, const Weft__Config *config);
	/* Say goodbye to neighbours, undo what was put into the kernel, and free everything. */
	void (*stop)(void *context);
};

/* The whole of main(). */
int daemon_main(const struct daemon_class *class, int argc, char **argv);
/* The value of a further option, such as "--backend", or NULL. */
const char *daemon_option(const struct daemon *daemon, const char *name);
/* For a daemon with a socket for each session, since the usual soft limit is 1,024. */
void daemon_ask_for_descriptors(void);
void daemon_add_operations(struct daemon *daemon, const struct operation *table, void *subject);
