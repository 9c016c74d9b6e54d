/*
 * weft/lab/mounts.h - a node's view of the files.
 *
 * A node sees the machine's files, but has its own /run, a /sys that shows its own devices, its
 * role's private directories, and its binds. Making these never writes to the machine's files.
 */
#pragma once

#include "weft/lab/topology.h"

/* For a process that is alone in new mount and network namespaces. */
bool mounts_arrange(const struct node *node, const char *run_directory);
