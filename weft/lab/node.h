/*
 * weft/lab/node.h - a node's namespaces, and the processes inside them.
 *
 * A node is a network, a mount and a UTS namespace. An idle process, its keeper, holds them, so
 * they end with the node's last process and leave nothing to clean up. Process IDs are the
 * machine's own.
 */
#pragma once

#include "weft/lab/record.h"
#include "weft/lab/topology.h"

#define NODE_KEEPER_NAME "weft-lab-node" /* As ps shows it. */

bool node_create(const char *lab, const struct node *node);

/* A process descriptor of the keeper, for setns(); -1 if the node is not running. */
int node_open(struct place place);
const struct role *node_role(struct place place);

/* Where a command runs. The two differ only in a guest, whose outside is the namespaces. */
enum node_side { NODE_INSIDE, NODE_OUTSIDE };

/* Have this process stand for a command in the node. If it returns, exit with that status. */
int node_execute(struct place place, enum node_side side, const char *const *words);
/* Start a command in the background, writing to the node's log. -1 on failure. */
pid_t node_spawn(struct place place, enum node_side side, const char *const *words);
/* execvp() that reports a failure, and returns the status that a shell would. */
int node_replace_process(const char *const *words);
