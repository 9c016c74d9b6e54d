/*
 * tests/sim/isis/inspect.h - looking at a station as fwdd and an operator do.
 */
#pragma once

#include "tests/sim/isis/domain.h"

/* Its type, its metric and its ports, as in "L2 21 via 1 2" or "L1 11 via 1 backup 3"; or "none".
 */
const char *station_route(const struct station *station, const char *prefix);
bool station_has_fault(const struct station *station, const char *code);
/* The output of a `show` or `clear` command. */
const char *station_run(const struct station *station, const char *line);
/* Tell isisd of routes of another protocol, or of their end: 172.16.0.0/32 and so on, by number. */
void station_select_routes(struct station *station, uint32_t first, uint32_t count, bool present);
void station_select_route(struct station *station, const char *prefix,
			  Weft__Route__Protocol protocol, bool present);

struct isis_process *station_process(const struct station *station);
struct isis_circuit *station_circuit(const struct station *station, unsigned int port);
/* In the level-2 database, or NULL. */
const struct isis_lsp *station_lsp(const struct station *station, unsigned int system,
				   uint8_t fragment);

#define ASSERT_ROUTE(domain, number, prefix, expected) \
	ck_assert_str_eq(station_route((domain)->stations[number], prefix), expected)

#define ASSERT_SHOWS(domain, number, command, expected)                                            \
	do {                                                                                       \
		const char *shown = station_run((domain)->stations[number], command);              \
		ck_assert_msg(strstr(shown, expected), "no \"%s\" in:\n%.1500s", expected, shown); \
	} while (0)
