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
	int length;		     /* As `terminal length` sets it. 0 never pauses. */
	unsigned int original_width; /* Of the terminal, if `terminal width` has changed it. */

	/* Of the command that is running. */
	unsigned int rows; /* 0 if it does not pause. */
	unsigned int columns;
	unsigned int rows_left;
	unsigned int column;
};

/*
 * Resize the terminal, as `stty columns` does: that is where libedit looks. Programs widen it so
 * that the echo of a long command comes back unbroken.
 */
void pager_set_width(struct pager *pager, unsigned int columns);
void pager_restore_width(struct pager *pager);

/* Begin a command's output. It pauses only if `wanted`, and only on a terminal. */
void pager_begin(struct pager *pager, bool wanted);
/* False if the user wants no more. */
bool pager_write(struct pager *pager, const char *bytes, size_t size);
