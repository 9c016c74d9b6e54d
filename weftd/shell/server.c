#include "weftd/shell/server.h"

#include <errno.h>
#include <grp.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/ipc/socket.h"
#include "lib/log.h"
#include "weftd/shell/dispatch.h"
#include "weftd/shell/files.h"
#include "weftd/shell/help.h"
#include "weftd/shell/socket_name.h"

struct connection {
	struct shell shell;
	struct shell_server *server;
	LIST_ENTRY(connection) link;
};

struct shell_server {
	struct weftd *weftd;
	struct listener *listener;
	LIST_HEAD(, connection) connections;
	size_t count;
};

static void disconnect(struct connection *connection)
{
	struct shell *shell = &connection->shell;

	if (shell->job)
		shell->job->abandon(shell->job);
	shell_leave_configuration(shell);
	channel_free(shell->channel);
	text_free(&shell->line);
	LIST_REMOVE(connection, link);
	connection->server->count--;
	free(connection);
}

static void interrupt(struct shell *shell)
{
	struct job *job = shell->job;

	if (job && job->interrupt) {
		job->interrupt(job);
	} else if (job) {
		job->abandon(job);
		shell_done(shell, false);
	}
}

/* False if the request is not one that starts a command. */
static bool start_command(struct shell *shell, const Weft__ShellRequest *request)
{
	shell->margin = MIN(request->margin, CONFIG_LINE_LIMIT);
	switch (request->kind_case) {
	case WEFT__SHELL_REQUEST__KIND_EXECUTE:
		dispatch_line(shell, request->execute);
		return true;
	case WEFT__SHELL_REQUEST__KIND_HELP:
		help_describe(shell, request->help);
		return true;
	case WEFT__SHELL_REQUEST__KIND_COMPLETE:
		help_complete(shell, request->complete);
		return true;
	case WEFT__SHELL_REQUEST__KIND_MERGE:
		files_merge(shell, request->merge);
		return true;
	default:
		return false;
	}
}

static void received(void *context, const void *message)
{
	struct connection *connection = context;
	const Weft__ShellRequest *request = message;
	struct job *job = connection->shell.job;

	if (request->kind_case == WEFT__SHELL_REQUEST__KIND_INTERRUPT) {
		interrupt(&connection->shell);
	} else if (request->kind_case == WEFT__SHELL_REQUEST__KIND_FILE && job &&
		   job->file_arrived) {
		job->file_arrived(job, request->file);
	} else if (job || !start_command(&connection->shell, request)) {
		log_warning("shell-dropped", "user %u spoke out of turn", connection->shell.user);
		disconnect(connection);
	}
}

static void drained(void *context)
{
	struct shell *shell = &((struct connection *)context)->shell;

	channel_pause(shell->channel, false);
	if (shell->job && shell->job->resume)
		shell->job->resume(shell->job);
}

static void closed(void *context, UNUSED const char *reason)
{
	disconnect(context);
}

static const struct channel_class shell_class = {
	.receives = &weft__shell_request__descriptor,
	.received = received,
	.drained = drained,
	.closed = closed,
};

static void accepted(void *context, int descriptor)
{
	struct shell_server *server = context;
	struct connection *connection = NEW(struct connection);
	struct shell *shell = &connection->shell;
	Weft__Hello hello = WEFT__HELLO__INIT;
	struct ucred peer = { .uid = -1 };

	getsockopt(descriptor, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){ sizeof(peer) });
	connection->server = server;
	shell->weftd = server->weftd;
	shell->user = peer.uid;
	shell->channel =
		channel_new(server->weftd->loop, descriptor, &hello, &shell_class, connection);
	LIST_INSERT_HEAD(&server->connections, connection, link);
	if (++server->count <= SHELL_LIMIT) {
		shell_done(shell, true);
		return;
	}
	shell->is_leaving = true;
	shell_fail(shell, "The limit is %d shells at once", SHELL_LIMIT);
	channel_flush(shell->channel, MILLISECONDS(10));
	disconnect(connection);
}

static void admit_group(const char *run_directory)
{
	const struct group *group = getgrnam(SHELL_GROUP);
	char *path = xasprintf("%s/" SHELL_SOCKET_NAME, run_directory);

	if (group && (lchown(path, -1, group->gr_gid) < 0 || chmod(path, 0660) < 0))
		log_warning("group-refused", "group " SHELL_GROUP " cannot use %s: %s", path,
			    strerror(errno));
	free(path);
}

struct shell_server *shell_server_new(struct weftd *weftd)
{
	const char *directory = weftd->options.run_directory;
	struct shell_server *server = NEW(struct shell_server);

	server->weftd = weftd;
	server->listener =
		listener_new(weftd->loop, directory, SHELL_SOCKET_NAME, 0600, accepted, server);
	if (!server->listener) {
		log_error("start-failed", "cannot listen in %s: %s", directory, strerror(errno));
		free(server);
		return NULL;
	}
	admit_group(directory);
	return server;
}

void shell_server_free(struct shell_server *server)
{
	struct connection *connection;
	struct connection *next;

	if (!server)
		return;
	LIST_FOREACH_SAFE(connection, &server->connections, link, next)
		disconnect(connection);
	listener_free(server->listener);
	free(server);
}
