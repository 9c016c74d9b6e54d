#include "weftd/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/daemon.h"

struct children {
	LIST_HEAD(, child) living;
	struct event *signal;
};

static void forget(struct child *child)
{
	LIST_REMOVE(child, link);
	child->pid = 0;
}

static void reap(UNUSED evutil_socket_t number, UNUSED short events, void *context)
{
	struct children *children = context;
	struct child *child;
	int status;
	pid_t pid;

	while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
		LIST_FOREACH(child, &children->living, link)
			if (child->pid == pid)
				break;
		if (child) {
			forget(child);
			child->exited(child, status);
		}
	}
}

struct children *children_new(struct loop *loop)
{
	struct children *children = NEW(struct children);

	children->signal = loop_signal(loop, SIGCHLD, reap, children);
	return children;
}

void children_free(struct children *children)
{
	event_free(children->signal);
	free(children);
}

bool child_start(struct children *children, struct child *child, const char *const *argv,
		 int output, int control)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t every_signal;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
	if (control >= 0)
		posix_spawn_file_actions_adddup2(&actions, control, DAEMON_CONTROL_DESCRIPTOR);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);

	sigfillset(&every_signal);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigdefault(&attributes, &every_signal);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);

	int error = posix_spawnp(&pid, argv[0], &actions, &attributes, (char **)argv, environ);

	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	if (error) {
		errno = error;
		return false;
	}
	child->pid = pid;
	LIST_INSERT_HEAD(&children->living, child, link);
	return true;
}

void child_signal(const struct child *child, int number)
{
	if (child->pid)
		kill(child->pid, number);
}

void child_abandon(struct child *child)
{
	if (!child->pid)
		return;
	kill(child->pid, SIGKILL);
	forget(child);
}
