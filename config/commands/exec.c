/*
 * config/commands/exec.c - the commands that weftd runs itself, in weftd/shell/.
 */
#include "config/command.h"

#define WEFTD .owner = "weftd"

#define PING_OPTIONS                                                               \
	"[count <packets:1-1000000>|interval <pause:1-60>|timeout <patience:1-60>" \
	"|packet-size <bytes:0-65468>|df-bit|source <from:ip>|vrf <vrf:word>]*"
#define TRACEROUTE_OPTIONS "[port <port:1-65535>|source <from:ip>|vrf <vrf:word>]*"

static const struct command commands[] = {
	{ .in = "exec" },

	{ "configure [terminal]", "Change the configuration, each line at once", WEFTD,
	  .operation = "configure terminal" },
	{ "exit", "Leave this mode, or the shell", WEFTD },
	{ "quit", "The same as exit", WEFTD, .operation = "exit" },
	{ "end", "Leave configuration mode", WEFTD },

	{ "configure session <name:word>", "Collect changes, to commit them together", WEFTD },
	{ "verify", "Check the session without applying it", WEFTD },
	{ "commit [confirmed <seconds:1-86400>]",
	  "Apply the session, or confirm a commit that is waiting", WEFTD },
	{ "abort", "Discard the session, or undo a commit that is waiting", WEFTD },
	{ "show diff [session <name:word>]", "Show what a session would change", WEFTD },
	{ "show configuration session", "List the sessions", WEFTD },

	{ "configure replace <file:word>", "Make a file the whole configuration", WEFTD },
	{ "configure replace startup-config", "Return to the saved configuration", WEFTD },
	{ "copy running-config startup-config", "Save the configuration", WEFTD,
	  .operation = "save" },
	{ "write [memory]", "Save the configuration", WEFTD, .operation = "save" },
	{ "copy running-config <file:word>", "Write the configuration to a file", WEFTD,
	  .operation = "copy to file" },
	{ "copy <file:word> running-config", "Add a file to the configuration, all of it or none",
	  WEFTD, .operation = "copy from file" },
	{ "show running-config [bgp|evpn|isis|vlan]", "Show the configuration in force", WEFTD },
	{ "show running-config interface [<name:interface>]",
	  "Show the configuration of interfaces", WEFTD },
	{ "write terminal", "The same as show running-config", WEFTD,
	  .operation = "show running-config" },
	{ "show running-config diff", "Show what has not been saved", WEFTD },
	{ "show startup-config [errors]", "Show the saved configuration, or its skipped lines",
	  WEFTD },

	{ "checkpoint <name:word>", "Keep a copy of the configuration", WEFTD },
	{ "no checkpoint <name:word>", "Remove a checkpoint", WEFTD },
	{ "rollback running-config checkpoint <name:word>", "Return to a checkpoint", WEFTD },
	{ "show checkpoint [summary]", "List the checkpoints", WEFTD,
	  .operation = "show checkpoints" },
	{ "show checkpoint <name:word>", "Show a checkpoint", WEFTD },
	{ "show diff rollback-patch checkpoint <name:word> [running-config]",
	  "Show what a rollback would change", WEFTD },

	{ "show version", "Show the release and the uptime", WEFTD },
	{ "show hostname", "Show the name of the switch", WEFTD },
	{ "show clock", "Show the time, in UTC", WEFTD },
	{ "show feature", "Show which features are on", WEFTD },
	{ "show processes", "Show the daemons", WEFTD },
	{ "show faults", "Show the problems that last", WEFTD },
	{ "show logging [logfile] [last <lines:1-9999>]", "Show the newest lines of the log",
	  WEFTD },
	{ "clear logging [logfile]", "Forget the lines of the log", WEFTD },
	{ "debug <topic:word>", "Log in detail: all, forwarding, or a protocol such as isis",
	  WEFTD },
	{ "undebug <topic:word>", "Stop logging in detail", WEFTD },
	{ "no debug <topic:word>", "Stop logging in detail", WEFTD, .operation = "undebug" },
	{ "terminal length <lines:0-511>", "Pause after so many lines, or with 0 never", WEFTD },
	{ "terminal width <columns:24-511>", "Set the width of the screen", WEFTD },
	{ "ping <address:ip> " PING_OPTIONS, "Send echo requests", WEFTD },
	{ "ping6 <address:ipv6> " PING_OPTIONS, "Send IPv6 echo requests", WEFTD,
	  .operation = "ping" },
	{ "traceroute <address:ip> " TRACEROUTE_OPTIONS, "List the routers on a path", WEFTD },
	{ "traceroute6 <address:ipv6> " TRACEROUTE_OPTIONS, "List the IPv6 routers on a path",
	  WEFTD, .operation = "traceroute" },
	{ 0 },
};

const struct area exec_area = { .title = "The shell", .commands = commands };
