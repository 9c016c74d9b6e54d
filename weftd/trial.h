/*
 * weftd/trial.h - `commit confirmed`: a change that is undone unless someone confirms it in time.
 *
 * A trial belongs to the switch and not to a shell, since its purpose is to outlive a lost
 * connection. While it lasts nothing else may change, so undoing it loses nobody's work.
 */
#pragma once

#include "weftd/supervisor.h"

struct trial;

struct trial *trial_new(struct clock *clock, struct bus *bus, struct supervisor *supervisor);
void trial_free(struct trial *trial);

/* Takes over `previous`, the configuration to return to. */
void trial_begin(struct trial *trial, const char *name, Weft__Config *previous, microseconds time);
/* The name of the change that can now be confirmed or undone, or NULL. */
const char *trial_name(const struct trial *trial);
microseconds trial_remaining(const struct trial *trial);
/* If so, says why in *refusal. */
bool trial_forbids_changes(const struct trial *trial, struct text *refusal);

/* Both need a trial that has a name. `undone` may be NULL. */
void trial_confirm(struct trial *trial);
void trial_undo(struct trial *trial, void (*undone)(void *context, const char *refusal),
		void *context);
