/*
 * weftd/supervisor.h - the running configuration, and the daemons that make it true.
 *
 * Changes take turns. Each is proposed against the configuration that runs when its turn comes,
 * so no change can undo another by accident. It is validated, then committed in two phases: the
 * daemons that it needs are started and asked to check it; if all agree it becomes the running
 * configuration, all apply it, and those no longer needed are stopped.
 *
 * A daemon that is down has no vote, or a crash loop would block its own cure. Like any daemon
 * that restarts, it is given the running configuration when it comes back.
 */
#pragma once

#include "config/config.h"
#include "weftd/worker.h"

struct supervisor;

/* Embedded in its owner, which the callbacks find with CONTAINER_OF. */
struct change {
	/*
	 * The whole new configuration, which the supervisor takes over. NULL with a refusal
	 * fails, and NULL without one succeeds in changing nothing.
	 */
	Weft__Config *(*propose)(struct change *change, const Weft__Config *running,
				 struct text *refusal);
	/*
	 * `refusal` is NULL if the daemons have applied it. Otherwise nothing has changed, and it
	 * holds whole lines for the user.
	 */
	void (*finished)(struct change *change, const char *refusal);
	TAILQ_ENTRY(change) link;
};

/* The supervisor fills in the site's callbacks. */
struct supervisor *supervisor_new(struct worker_site site);
/* Stop the protocol daemons, then the hub, then the loop. */
void supervisor_shut_down(struct supervisor *supervisor);
/* Changes that are still waiting are refused. */
void supervisor_free(struct supervisor *supervisor);

/* NULL before the first change. Valid until the loop next turns. */
const Weft__Config *supervisor_running(const struct supervisor *supervisor);
/* Its callbacks are called from the loop, and finished() always is. */
void supervisor_submit(struct supervisor *supervisor, struct change *change);

/* The daemons in turn, from 0, and then NULL. */
struct worker *supervisor_worker(struct supervisor *supervisor, size_t index);
struct worker *supervisor_find_worker(struct supervisor *supervisor, const char *name);
