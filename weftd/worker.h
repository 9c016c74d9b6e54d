/*
 * weftd/worker.h - one daemon, as weftd sees it: a process that is kept alive, and its control
 * channel.
 *
 * A worker that dies is started again at once, then ever more slowly if it keeps dying. One that
 * leaves a request unanswered for WORKER_PATIENCE is taken to hang, and killed.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "lib/ipc/channel.h"
#include "proto/control.pb-c.h"
#include "weftd/child.h"
#include "weftd/logbook.h"
#include "weftd/options.h"

#define HUB_NAME	"fwdd"
#define WORKER_PATIENCE SECONDS(30)

struct worker;

/* What all workers share. */
struct worker_site {
	struct loop *loop;
	struct bus *bus;
	struct children *children;
	struct logbook *logbook;
	const struct options *options;
	const char *program_directory;
	/* A new process has taken a dead one's place, and has no configuration. */
	void (*restarted)(struct worker_site *site, struct worker *worker);
	/* What worker_stop() began is complete. */
	void (*stopped)(struct worker_site *site);
};

enum worker_state { WORKER_STOPPED, WORKER_RUNNING, WORKER_WAITING, WORKER_STOPPING };

struct worker {
	const char *name;
	struct worker_site *site;
	enum worker_state state;
	struct child child;
	struct channel *channel; /* NULL if there is nobody to talk to. */
	TAILQ_HEAD(, worker_call) calls;
	uint64_t last_id;
	struct timer answer_due;
	struct timer state_timer; /* Has run long enough; may start again; has had time to stop. */
	microseconds started_at;
	unsigned int restarts;
	unsigned int early_deaths; /* In a row. */
	bool killed; /* The last process ended by a signal, and so cleared nothing away. */
	bool debug;
};

/* Called once for a request, with an error if the daemon died first. */
typedef void worker_answered(void *context, struct worker *worker, const Weft__ControlReply *reply);

void worker_init(struct worker *worker, const char *name, struct worker_site *site);
/* For a stopped worker. False with errno set if its program cannot be run. */
bool worker_start(struct worker *worker);
/* Ends in WORKER_STOPPED: at once if there is no process, and otherwise with site->stopped(). */
void worker_stop(struct worker *worker);
/* For a stopped worker: run it with nobody to talk to, so that it clears up and stops again. */
void worker_clear_up(struct worker *worker);
void worker_set_debug(struct worker *worker, bool debug);

/*
 * For a worker that has a channel. A request without an id is given a new one, which is returned.
 * `answered` may be NULL.
 */
uint64_t worker_call(struct worker *worker, Weft__ControlRequest request, worker_answered *answered,
		     void *context);
/* End an operation, and drop any answer that is on its way. Harmless if the daemon has died. */
void worker_cancel(struct worker *worker, uint64_t id);
