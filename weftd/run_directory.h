/*
 * weftd/run_directory.h - one switch per run directory.
 *
 * Two locks keep it so. That on weftd.pid is weftd's own, and turns a second weftd away. That on
 * daemons.lock is inherited by the daemons, and makes a successor wait until those of a weftd
 * that was killed have finished with the kernel.
 */
#pragma once

#include <stdbool.h>

/* Create and lock, until the process ends. False after logging why not. */
bool run_directory_claim(const char *path);
void run_directory_leave(const char *path);
