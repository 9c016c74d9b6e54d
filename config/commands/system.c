/*
 * config/commands/system.c - the switch as a whole.
 */
#include "config/command.h"

static const struct command commands[] = {
	{ .in = "global" },
	{ "hostname <hostname:name>", "Name the switch" },
	{ "switchname <hostname:name>", "Name the switch", .is_alias = true },
	{ 0 },
};

const struct area system_area = { .title = "System", .commands = commands };
