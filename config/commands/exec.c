/*
 * config/commands/exec.c - the commands that weftd and the shell run themselves.
 */
#include "config/command.h"

static const struct command commands[] = {
	{ .in = "exec" },
	{ "configure [terminal]", "Enter configuration mode", .owner = "weftd" },
	{ "end", "Leave configuration mode", .owner = "weftd" },
	{ "exit", "Leave this block, or the shell", .owner = "weftd" },
	{ "show faults", "Show lasting problems", .owner = "weftd" },
	{ "show running-config", "Show the configuration in force", .owner = "weftd" },
	{ 0 },
};

const struct area exec_area = { .title = "The shell", .commands = commands };
