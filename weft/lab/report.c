/*
 * weft/lab/report.c - errors, on standard error.
 */
#include "weft/lab/report.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "lib/text.h"

PRINTF_LIKE(2, 0) static void report(const char *cause, const char *format, va_list arguments)
{
	struct text words = { 0 };

	text_vprintf(&words, format, arguments);
	if (cause)
		text_printf(&words, ": %s", cause);
	fprintf(stderr, "weft lab: %s\n", text_string(&words));
	text_free(&words);
}

bool fail(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(NULL, format, arguments);
	va_end(arguments);
	return false;
}

bool fail_errno(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(strerror(errno), format, arguments);
	va_end(arguments);
	return false;
}
