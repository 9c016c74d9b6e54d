/*
 * weftd/child.h - the processes that weftd starts.
 *
 * Each has a process group of its own, so that Ctrl-C reaches weftd alone and weftd chooses the
 * order of stopping. Orphans are reaped too, because weftd may be a container's first process.
 */
#pragma once

#include <bsd/sys/queue.h>
#include <sys/types.h>

#include "lib/loop.h"

struct children;

/* Embedded in its owner, which the callback finds with CONTAINER_OF. */
struct child {
	pid_t pid; /* 0 while there is no process. */
	void (*exited)(struct child *child, int wait_status);
	LIST_ENTRY(child) link;
};

struct children *children_new(struct loop *loop);
void children_free(struct children *children);

/*
 * Run argv[0], from the PATH unless it has a slash. `output` becomes its standard output and
 * error, and `control`, unless -1, its control descriptor. False with errno set on failure.
 */
bool child_start(struct children *children, struct child *child, const char *const *argv,
		 int output, int control);
/* Both are harmless while there is no process. After child_abandon(), exited() is not called. */
void child_signal(const struct child *child, int number);
void child_abandon(struct child *child);
