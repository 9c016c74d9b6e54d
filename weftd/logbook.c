#include "weftd/logbook.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "lib/log.h"
#include "weftd/outlet.h"

/* Room for a burst while weftd is busy. The kernel spends memory only on what is waiting. */
#define PIPE_BYTES (1 << 20)

struct logbook {
	int reading;
	int writing;
	struct event *readable;
	struct text unfinished; /* The start of a line whose end is still in the pipe. */
	struct text kept;
	struct outlet *outlet;
};

static void drop_front(struct text *text, size_t size)
{
	memmove(text->bytes, text->bytes + size, text->length - size);
	text_truncate(text, text->length - size);
}

static void record(void *context, const char *lines, size_t size)
{
	struct logbook *logbook = context;
	struct text *kept = &logbook->kept;

	outlet_write(logbook->outlet, lines, size);
	text_append_bytes(kept, lines, size);
	if (kept->length < 2 * LOGBOOK_BYTES)
		return;

	const char *end = memrchr(kept->bytes, '\n', kept->length - LOGBOOK_BYTES);

	drop_front(kept, end ? (size_t)(end + 1 - kept->bytes) : kept->length - LOGBOOK_BYTES);
}

static void pass_on_whole_lines(struct logbook *logbook)
{
	struct text *text = &logbook->unfinished;
	const char *end = memrchr(text->bytes, '\n', text->length);

	if (!end && text->length < LOGBOOK_BYTES)
		return;

	size_t size = end ? (size_t)(end + 1 - text->bytes) : text->length;

	record(logbook, text->bytes, size);
	drop_front(text, size);
}

void logbook_catch_up(struct logbook *logbook)
{
	char block[4096];
	ssize_t size;

	/* The limit keeps a daemon that never stops writing from holding the loop. */
	for (size_t total = 0; total < PIPE_BYTES; total += size) {
		size = read(logbook->reading, block, sizeof(block));
		if (size <= 0)
			return;
		text_append_bytes(&logbook->unfinished, block, size);
		pass_on_whole_lines(logbook);
	}
}

static void readable(UNUSED evutil_socket_t descriptor, UNUSED short events, void *context)
{
	logbook_catch_up(context);
}

struct logbook *logbook_new(struct loop *loop)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) < 0)
		return NULL;
	fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);

	struct logbook *logbook = NEW(struct logbook);

	logbook->reading = ends[0];
	logbook->writing = ends[1];
	logbook->readable = loop_watch(loop, logbook->reading, readable, logbook);
	logbook->outlet = outlet_new(loop, STDERR_FILENO);
	log_divert(record, logbook);
	return logbook;
}

void logbook_free(struct logbook *logbook)
{
	logbook_catch_up(logbook);
	log_divert(NULL, NULL);
	outlet_free(logbook->outlet);
	event_free(logbook->readable);
	close(logbook->reading);
	close(logbook->writing);
	text_free(&logbook->unfinished);
	text_free(&logbook->kept);
	free(logbook);
}

int logbook_descriptor(const struct logbook *logbook)
{
	return logbook->writing;
}

void logbook_print(struct logbook *logbook, const char *lines)
{
	outlet_write(logbook->outlet, lines, strlen(lines));
}

const char *logbook_lines(const struct logbook *logbook)
{
	return text_string(&logbook->kept);
}

void logbook_clear(struct logbook *logbook)
{
	logbook_catch_up(logbook);
	text_free(&logbook->kept);
}
