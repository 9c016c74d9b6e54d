#include "lib/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void *must_allocate(void *allocation)
{
	if (!allocation) {
		/* Not the log, which allocates. */
		fputs("out of memory\n", stderr);
		abort();
	}
	return allocation;
}

void *xcalloc(size_t count, size_t size)
{
	return must_allocate(calloc(MAX(count, 1), MAX(size, 1)));
}

void *xreallocarray(void *old, size_t count, size_t size)
{
	return must_allocate(reallocarray(old, MAX(count, 1), MAX(size, 1)));
}

void *xmemdup(const void *bytes, size_t size)
{
	void *copy = xreallocarray(NULL, size, 1);

	if (size > 0)
		memcpy(copy, bytes, size);
	return copy;
}

char *xstrdup(const char *string)
{
	return must_allocate(strdup(string));
}

char *xasprintf(const char *format, ...)
{
	va_list arguments;
	char *string;

	va_start(arguments, format);
	int length = vasprintf(&string, format, arguments);
	va_end(arguments);
	return must_allocate(length < 0 ? NULL : string);
}
