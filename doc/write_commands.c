/*
 * doc/write_commands.c - writes doc/commands.md, for `make update-reference`.
 */
#include <stdio.h>

#include "config/reference.h"

int main(void)
{
	struct text page = { 0 };
	bool failed;

	config_reference(&page);
	failed = fputs(text_string(&page), stdout) == EOF || fflush(stdout);
	text_free(&page);
	return failed;
}
