/*
 * weftd/shell/edit.h - a change to the running configuration that a shell waits for.
 *
 * Once submitted it runs its course, even if the shell is interrupted or goes away.
 */
#pragma once

#include "weftd/shell/shell.h"

/* Embedded in its owner, who fills in the two callbacks. */
struct edit {
	/* As for a change. */
	Weft__Config *(*propose)(struct edit *edit, const Weft__Config *running,
				 struct text *refusal);
	/* Free the owner. `shell` is NULL if it has gone; otherwise its command ends next. */
	void (*finished)(struct edit *edit, struct shell *shell, bool accepted);

	struct weftd *weftd;
	struct change change;
	struct job job;
	char *log_entry;
	bool has_proposal; /* Whatever became of it. */
};

void edit_submit(struct shell *shell, struct edit *edit);

/* For a change that another part of weftd makes: give it edit_answer() and this context. */
void *edit_await(struct shell *shell);
void edit_answer(void *context, const char *refusal);
