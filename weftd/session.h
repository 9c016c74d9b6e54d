/*
 * weftd/session.h - `configure session`: lines collected under a name, to be committed together.
 *
 * A session keeps lines, not a configuration. They are replayed on whatever runs at the commit,
 * so changes that others made meanwhile stay.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "config/edit.h"

#define SESSION_LIMIT	   32
#define SESSION_LINE_LIMIT 100000

struct session_line {
	struct mode_stack *modes; /* Where it was typed. */
	char *text;
};

struct session {
	char *name;
	VECTOR(struct session_line) lines;
	size_t bytes;
	Weft__Config *draft; /* The lines so far, to find mistakes as they are typed. */
	bool is_open;	     /* A shell is in it, or its commit is under way. */
	TAILQ_ENTRY(session) link;
};

TAILQ_HEAD(sessions, session);

struct sessions *sessions_new(void);
void sessions_free(struct sessions *sessions);

struct session *session_find(const struct sessions *sessions, const char *name);
/* Find or create, for one shell at a time. NULL with a line in *refusal. */
struct session *session_open(struct sessions *sessions, const char *name,
			     const Weft__Config *running, struct text *refusal);
void session_discard(struct sessions *sessions, struct session *session);

/* As config_apply_line(), but only a line that is applied changes the session. */
enum line_class session_add_line(struct session *session, struct mode_stack *modes,
				 const char *line, struct findings *findings);
/* A new configuration, not validated. NULL, with lines in *refusal, if a line no longer fits. */
Weft__Config *session_replay(const struct session *session, const Weft__Config *running,
			     struct text *refusal);
