/*
 * weftd/store.h - configurations on disk: the startup file and its checkpoints.
 *
 * Both are the text of `show running-config` below a comment, so any later release opens them
 * as it opens any file. Beside the startup file FILE may be:
 *
 *     FILE.checkpoints/NAME   a checkpoint
 *     FILE.journal            what is being saved into a FILE that is a mount point
 *     FILE.original           FILE as it was, when saving dropped lines that were never applied
 *
 * No path here comes from a shell's user, except a checkpoint's name, which is checked.
 * These return false with errno set.
 */
#pragma once

#include "config/config.h"
#include "lib/arena.h"
#include "lib/clock.h"
#include "proto/show/system.pb-c.h"
#include "weftd/options.h"

#define CHECKPOINT_LIMIT 64
#define STORE_NAME_LIMIT 64
#define STORE_NAME_RULE	 "up to 64 letters, digits, '-', '_' and '.', and does not start with '.'"

/* The text that is stored. Its first line differs every time. */
void store_format(const Weft__Config *config, microseconds wall_time, struct text *out);

/* First completes a save that a kill interrupted. */
bool store_read_startup(const struct options *options, struct text *contents);
bool store_write_startup(const struct options *options, const struct text *contents);
bool store_keep_original(const struct options *options);

bool store_name_is_valid(const char *name);
/* These fail with EINVAL on a bad name. */
bool store_read_checkpoint(const struct options *options, const char *name, struct text *contents);
/* EEXIST if there is one of that name, and EMLINK at CHECKPOINT_LIMIT. */
bool store_write_checkpoint(const struct options *options, const char *name,
			    const struct text *contents);
bool store_remove_checkpoint(const struct options *options, const char *name);
/* Sorted by name. */
Weft__ShowCheckpoints *store_list_checkpoints(const struct options *options, struct arena *arena);
