/*
 * weft/main.c - the `weft` command, which hands its arguments to one subcommand.
 */
#include <stdio.h>
#include <string.h>

#include "lib/memory.h"
#include "weft/check.h"
#include "weft/lab/guest/guest.h"
#include "weft/lab/lab.h"
#include "weft/start.h"

struct subcommand {
	const char *name;
	/* argv[0] is the subcommand's name. Returns the exit status. */
	int (*run)(int argc, char **argv);
	const char *summary;
};

static const struct subcommand subcommands[] = {
	{ "start", start_main, "Run a switch in this network namespace" },
	{ "check", check_main, "Judge configuration files without running them" },
	{ "lab", lab_main, "Build a containerlab topology from namespaces" },
};

static void print_usage(FILE *out)
{
	fputs("Usage: weft COMMAND [ARGUMENT]...\n\nCommands:\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(subcommands); i++)
		fprintf(out, "  %-8s%s\n", subcommands[i].name, subcommands[i].summary);
	fputs("\n'weft COMMAND --help' describes one. The shell of a running switch is weftsh.\n",
	      out);
}

int main(int argc, char **argv)
{
	if (argc < 2) {
		print_usage(stderr);
		return 2;
	}
	if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
		print_usage(stdout);
		return 0;
	}
	if (strcmp(argv[1], "--version") == 0) {
		puts(PACKAGE_STRING);
		return 0;
	}
	if (strcmp(argv[1], GUEST_SUBCOMMAND) == 0)
		return guest_main(argc - 1, argv + 1);
	for (size_t i = 0; i < ARRAY_SIZE(subcommands); i++)
		if (strcmp(argv[1], subcommands[i].name) == 0)
			return subcommands[i].run(argc - 1, argv + 1);
	fprintf(stderr, "weft: there is no command '%s'; 'weft --help' lists them\n", argv[1]);
	return 2;
}
