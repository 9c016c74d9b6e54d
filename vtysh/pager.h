/*
 * vtysh/pager.h - standard output, one screen at a time.
 *
 * While the pager waits for a key nothing is read from weftd, which holds the daemon back.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define PAGER_AS_WINDOW (-1)

struct pager {
	/* As `terminal length` and `terminal width` set them. A length of 0 never pauses. */
	int length;
	int width;

	/* Of the command that is running. */
	unsigned int rows; /* 0 if it does not pause. */
	unsigned int columns;
	unsigned int rows_left;
	unsigned int column;
};

/* Begin a command's output. It pauses only if `wanted`, and only on a terminal. */
void pager_begin(struct pager *pager, bool wanted);
/* False if the user wants no more. */
bool pager_write(struct pager *pager, const char *bytes, size_t size);
