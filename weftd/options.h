/*
 * weftd/options.h - the options of `weft start`.
 */
#pragma once

#include <stdbool.h>

struct options {
	const char *config_path;
	const char *run_directory;
	const char *backend;
	bool lenient;
};

/* Exits after --help, and with status 2 after a mistake. */
struct options options_parse(int argc, char **argv);
