#include "lib/log.h"

#include <errno.h>
#include <stdio.h>
#include <time.h>

#include "lib/text.h"

/* Longer text is cut. Even escaped, most lines then fit one atomic write to a pipe. */
#define LONGEST_TEXT 1024

static const char *const level_names[] = {
	[LEVEL_ERROR] = "error",
	[LEVEL_WARNING] = "warning",
	[LEVEL_INFO] = "info",
	[LEVEL_DEBUG] = "debug",
};

static const char *program_name = "";
static enum log_level threshold = LEVEL_SILENT;
static void (*recipient)(void *context, const char *line, size_t size);
static void *recipient_context;

void log_open(const char *program, enum log_level level)
{
	program_name = program;
	threshold = level;
}

void log_set_level(enum log_level level)
{
	threshold = level;
}

void log_divert(void (*receive)(void *context, const char *line, size_t size), void *context)
{
	recipient = receive;
	recipient_context = context;
}

bool log_enabled(enum log_level level)
{
	return level <= threshold;
}

static void append_time(struct text *line)
{
	struct timespec now;
	struct tm calendar;
	char seconds[32];

	clock_gettime(CLOCK_REALTIME, &now);
	strftime(seconds, sizeof(seconds), "%FT%T", gmtime_r(&now.tv_sec, &calendar));
	text_printf(line, "%s.%03ldZ", seconds, now.tv_nsec / 1000000);
}

void log_write(enum log_level level, const char *event, const char *format, ...)
{
	if (!log_enabled(level))
		return;
	int callers_errno = errno;
	char words[LONGEST_TEXT];
	struct text line = { 0 };
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(words, sizeof(words), format, arguments);
	va_end(arguments);

	append_time(&line);
	text_printf(&line, " %s %s %s: ", program_name, level_names[level], event);
	text_append_printable(&line, words);
	text_append(&line, "\n");
	if (recipient)
		recipient(recipient_context, line.bytes, line.length);
	else
		fwrite(line.bytes, 1, line.length, stderr);
	text_free(&line);
	errno = callers_errno;
}
