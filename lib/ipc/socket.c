#include "lib/ipc/socket.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "lib/log.h"

#define BACKLOG 128
/* Out of descriptors, the socket stays readable; resting keeps that from spinning the loop. */
#define REST_AFTER_FAILURE SECONDS(1)

struct listener {
	int descriptor;
	char *path;
	struct event *readable;
	struct timer rest;
	void (*accepted)(void *context, int descriptor);
	void *context;
};

static void close_keeping_errno(int descriptor)
{
	int error = errno;

	close(descriptor);
	errno = error;
}

/*
 * Make a socket and connect or bind it. A socket's address holds only 107 bytes, so the
 * directory is named through a descriptor.
 */
static int open_socket(const char *directory, const char *name, bool is_listener)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int anchor = open(directory, O_PATH | O_DIRECTORY | O_CLOEXEC);

	if (anchor < 0)
		return -1;
	snprintf(address.sun_path, sizeof(address.sun_path), "/proc/self/fd/%d/%s", anchor, name);

	int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	const struct sockaddr *generic = (const struct sockaddr *)&address;

	if (descriptor >= 0 && (is_listener ? bind(descriptor, generic, sizeof(address))
					    : connect(descriptor, generic, sizeof(address))) < 0) {
		close_keeping_errno(descriptor);
		descriptor = -1;
	}
	close_keeping_errno(anchor);
	return descriptor;
}

int socket_connect(const char *directory, const char *name)
{
	return open_socket(directory, name, false);
}

static void on_connection(evutil_socket_t descriptor, short what UNUSED, void *context)
{
	struct listener *listener = context;
	int connection = accept4(descriptor, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (connection >= 0) {
		listener->accepted(listener->context, connection);
	} else if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
		log_error("accept-failed", "%s: %s", listener->path, strerror(errno));
		event_del(listener->readable);
		timer_start(&listener->rest, REST_AFTER_FAILURE);
	}
}

static void rested(struct timer *timer)
{
	event_add(CONTAINER_OF(timer, struct listener, rest)->readable, NULL);
}

struct listener *listener_new(struct loop *loop, const char *directory, const char *name,
			      mode_t mode, void (*accepted)(void *context, int descriptor),
			      void *context)
{
	char *path = xasprintf("%s/%s", directory, name);

	unlink(path);
	int descriptor = open_socket(directory, name, true);

	/* Nobody can connect before listen(), so the mode is in force from the first. */
	if (descriptor < 0 || chmod(path, mode) < 0 || listen(descriptor, BACKLOG) < 0) {
		close_keeping_errno(descriptor);
		free(path);
		return NULL;
	}
	struct listener *listener = NEW(struct listener);

	listener->descriptor = descriptor;
	listener->path = path;
	listener->accepted = accepted;
	listener->context = context;
	listener->readable = loop_watch(loop, descriptor, on_connection, listener);
	timer_init(&listener->rest, loop_clock(loop), rested);
	return listener;
}

void listener_free(struct listener *listener)
{
	if (!listener)
		return;
	timer_stop(&listener->rest);
	event_free(listener->readable);
	close(listener->descriptor);
	unlink(listener->path);
	free(listener->path);
	free(listener);
}
