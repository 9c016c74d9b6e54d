#include "weftd/outlet.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/log.h"
#include "lib/text.h"

#define LAST_PATIENCE_MS 1000

struct outlet {
	int descriptor;
	bool is_socket;
	struct event *writable;
	struct text waiting;
	size_t written; /* Of what is waiting. */
	size_t lost;
};

/* O_NONBLOCK would reach every process that shares the pipe or terminal, so it is opened anew. */
static int open_privately(int descriptor, const struct stat *status)
{
	int own = -1;

	if (S_ISFIFO(status->st_mode) || isatty(descriptor)) {
		char *path = xasprintf("/proc/self/fd/%d", descriptor);

		own = open(path, O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
		free(path);
	}
	return own >= 0 ? own : fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
}

/* False if some must wait. After an error there is no reader to wait for. */
static bool flush(struct outlet *outlet)
{
	while (outlet->written < outlet->waiting.length) {
		const char *bytes = outlet->waiting.bytes + outlet->written;
		size_t left = outlet->waiting.length - outlet->written;
		ssize_t size = outlet->is_socket
				       ? send(outlet->descriptor, bytes, left, MSG_DONTWAIT)
				       : write(outlet->descriptor, bytes, left);

		if (size < 0 && (errno == EAGAIN || errno == EINTR))
			return false;
		outlet->written += size > 0 ? (size_t)size : left;
	}
	text_free(&outlet->waiting);
	outlet->written = 0;
	return true;
}

static void writable(UNUSED evutil_socket_t descriptor, UNUSED short events, void *context)
{
	struct outlet *outlet = context;
	size_t lost = outlet->lost;

	if (!flush(outlet)) {
		event_add(outlet->writable, NULL);
	} else if (lost) {
		outlet->lost = 0;
		log_warning("log-lost", "%zu bytes, while standard error was not read", lost);
	}
}

struct outlet *outlet_new(struct loop *loop, int descriptor)
{
	struct outlet *outlet = NEW(struct outlet);
	struct stat status = { 0 };

	fstat(descriptor, &status);
	outlet->descriptor = open_privately(descriptor, &status);
	outlet->is_socket = S_ISSOCK(status.st_mode);
	outlet->writable = must_allocate(
		event_new(loop_base(loop), outlet->descriptor, EV_WRITE, writable, outlet));
	return outlet;
}

void outlet_free(struct outlet *outlet)
{
	struct pollfd room = { .fd = outlet->descriptor, .events = POLLOUT };

	while (!flush(outlet) && poll(&room, 1, LAST_PATIENCE_MS) > 0)
		continue;
	event_free(outlet->writable);
	close(outlet->descriptor);
	text_free(&outlet->waiting);
	free(outlet);
}

void outlet_write(struct outlet *outlet, const char *lines, size_t size)
{
	bool was_idle = outlet->waiting.length == 0;

	if (outlet->waiting.length >= OUTLET_BYTES) {
		outlet->lost += size;
		return;
	}
	text_append_bytes(&outlet->waiting, lines, size);
	if (was_idle && !flush(outlet))
		event_add(outlet->writable, NULL);
}
