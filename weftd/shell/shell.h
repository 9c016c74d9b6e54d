/*
 * weftd/shell/shell.h - one connected weftsh, as commands see it.
 *
 * A shell runs one command at a time. Every command ends in exactly one call of shell_done() or
 * shell_fail(): at once, or later by way of a job.
 */
#pragma once

#include "config/edit.h"
#include "proto/shell.pb-c.h"
#include "weftd/weftd.h"

/* A command that waits for something. Embedded in its owner. */
struct job {
	struct shell *shell;
	/* The shell is gone, and must not be touched again. */
	void (*abandon)(struct job *job);
	/* Optional. By default Ctrl-C abandons the job and fails the command. */
	void (*interrupt)(struct job *job);
	/* Optional: the reader has caught up. */
	void (*resume)(struct job *job);
	/* Optional: the answer to `read_file`. */
	void (*file_arrived)(struct job *job, const Weft__ShellFile *file);
};

struct shell {
	struct weftd *weftd;
	struct channel *channel;
	uid_t user;
	struct mode_stack *modes; /* NULL outside configuration mode. */
	struct session *session;  /* NULL if lines apply at once. */
	bool is_leaving;

	/* Of the command that is running. */
	struct job *job;
	struct text line; /* With any secret masked. */
	bool line_has_secret;
	size_t margin;
};

/* Commands that weftd runs itself. Tables of these end with an empty row. */
struct action {
	const char *name; /* The operation's, as config/commands/exec.c declares it. */
	void (*run)(struct shell *shell, const Weft__Operation *operation);
};

/* As operation_argument(). */
const char *action_argument(const Weft__Operation *operation, const char *name);
uint32_t action_number(const Weft__Operation *operation, const char *name, uint32_t if_absent);

void shell_wait_for(struct shell *shell, struct job *job);
/* Leave configuration mode. A session stays, to be opened again. */
void shell_leave_configuration(struct shell *shell);

/* `SHELL_SEND(shell, READ_FILE, read_file, path)` */
#define SHELL_SEND(shell, KIND, member, value)                     \
	do {                                                       \
		Weft__ShellReply reply_ = WEFT__SHELL_REPLY__INIT; \
                                                                   \
		reply_.kind_case = WEFT__SHELL_REPLY__KIND_##KIND; \
		reply_.member = (value);                           \
		channel_send((shell)->channel, &reply_.base);      \
	} while (0)

void shell_output(struct shell *shell, const void *bytes, size_t size);
void shell_print(struct shell *shell, const char *format, ...) PRINTF_LIKE(2, 3);
/* Whole lines for standard error. */
void shell_complain(struct shell *shell, const char *lines);
/* Findings about the line that is running: put into words, or sent as a complaint. */
void shell_explain(const struct shell *shell, const struct findings *findings, struct text *out);
void shell_report(struct shell *shell, const struct findings *findings);

void shell_done(struct shell *shell, bool succeeded);
/* End with "% " and one line. */
void shell_fail(struct shell *shell, const char *format, ...) PRINTF_LIKE(2, 3);
/* End with a refusal's whole lines, or in success if it is NULL. */
void shell_conclude(struct shell *shell, const char *refusal);
