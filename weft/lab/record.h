/*
 * weft/lab/record.h - the files that stand for a lab while it is up.
 *
 *     /run/weft-lab/LAB/NODE/role          weft, frr, host or bridge
 *                            keeper        the process that holds the node's namespaces
 *                            environment   NAME=VALUE, each ended by a zero byte
 *                            log           the output of its program and its `exec` commands
 *                            run/          what the node sees as /run
 *
 * A process belongs to a node if its /run is that node's run/. Unlike a process ID or the number
 * of a namespace, that cannot pass to a stranger while the record exists, and it holds for
 * daemons that detach or make namespaces of their own.
 */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <sys/types.h>

#include "lib/text.h"
#include "lib/vector.h"

/* Names one node's record. */
struct place {
	const char *lab;
	const char *node;
};

struct path {
	char text[PATH_MAX];
};

typedef VECTOR(pid_t) process_list;

struct path record_path(struct place place, const char *file);
bool record_write(struct place place, const char *file, const struct text *content);
/* False, with errno set and nothing reported, if the file cannot be read. */
bool record_read(struct place place, const char *file, struct text *content);
bool record_create_node(struct place place);

bool record_exists(const char *lab);
/* Visits the nodes in the order of their names. Returns whether every visit returned true. */
bool record_for_each_node(const char *lab, bool (*visit)(struct place place, void *context),
			  void *context);

bool record_owns_process(struct place place, pid_t process);
/* Appends to `processes`. */
void record_list_processes(struct place place, process_list *processes);

/* Wait for any other `up` or `down` of this lab, and create its record if there is none. */
bool record_lock(const char *lab);
/* Kill the processes of a locked lab, which ends its namespaces and links, and forget its nodes. */
bool record_clear(const char *lab);
/* The same, and forget the lab. */
bool record_destroy(const char *lab);
