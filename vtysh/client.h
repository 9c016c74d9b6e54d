/*
 * vtysh/client.h - the connection to weftd, one request at a time.
 *
 * weftd knows the language and the shell's mode. This end shows output, and opens the files that
 * the user names.
 */
#pragma once

#include "lib/ipc/channel.h"
#include "vtysh/filter.h"
#include "vtysh/pager.h"

struct client {
	struct loop *loop;
	struct channel *channel;
	bool is_interactive;
	struct pager pager;

	/* As the last request left them. */
	struct text prompt;
	bool has_ended; /* By `exit`, or because weftd is gone. */
	bool is_lost;
	bool is_in_session;
	bool line_has_secret;
	VECTOR(char *) completions;

	/* Of the request that is running. */
	const char *line;
	struct filters filters;
	bool is_waiting;
	bool is_muted;
	bool has_failed;
};

/* False after saying why not. Close the client either way. */
bool client_open(struct client *client, const char *run_directory);
void client_close(struct client *client);

/* These return when weftd has answered in full, and are true on success. */
bool client_execute(struct client *client, const char *line);
bool client_merge(struct client *client, const char *path);
bool client_describe(struct client *client, const char *line);
bool client_complete(struct client *client, const char *line);
