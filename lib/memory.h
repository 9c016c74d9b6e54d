/*
 * lib/memory.h - allocation that cannot fail, and the macros that every file wants.
 *
 * A daemon that runs out of memory aborts. weftd starts it again while its published state
 * stays in force, which is safer than thousands of untested recovery paths.
 */
#pragma once

#include <stddef.h>
#include <stdlib.h>
#include <sys/param.h> /* MIN and MAX */

#define ARRAY_SIZE(array)	      (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_at, first) __attribute__((format(printf, format_at, first)))
#define UNUSED			      __attribute__((unused))

/* The structure that holds *pointer as its member. */
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* -1, 0 or 1, for comparison functions. */
#define COMPARE(left, right) (((left) > (right)) - ((left) < (right)))

/* All of these are released with free(). New memory is zeroed, except by xreallocarray(). */
#define NEW(type) ((type *)xcalloc(1, sizeof(type)))
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xreallocarray(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
void *xmemdup(const void *bytes, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *string) __attribute__((returns_nonnull));
char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));

/* Give a library's allocation the same treatment: abort if it is NULL. */
void *must_allocate(void *allocation) __attribute__((returns_nonnull));
