/*
 * config/commands/membership.h - the rows of a querier, in a VLAN or on a routed interface.
 */
#pragma once

#include "config/command.h"

/* clang-format off */
#define QUERIER_ROWS(start, in, versions)                                                         \
	{ start " version" in " <version:" versions ">", "Set the version of our queries" },      \
	{ start " query-interval" in " <query_seconds:1-18000>",                                  \
	  "Set the seconds between general queries" },                                            \
	{ start " query-max-response-time" in " <response_seconds:1-25>",                         \
	  "Set the seconds in which hosts must answer one" },                                     \
	{ start " robustness-variable" in " <robustness:1-7>",                                    \
	  "Set how many queries may go unanswered" },                                             \
	{ start " startup-query-count" in " <startup_query_count:1-10>",                          \
	  "Set how many queries a new querier sends quickly" },                                   \
	{ start " startup-query-interval" in " <startup_query_seconds:1-18000>",                  \
	  "Set the seconds between those" },                                                      \
	{ start " querier-timeout" in " <querier_timeout_seconds:1-65535>",                       \
	  "Give up on another querier after this many seconds" }
/* clang-format on */
