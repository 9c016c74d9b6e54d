/*
 * isisd/ip/redistribute.h - prefixes that enter a level from outside it, through route maps:
 * other protocols' routes, the default route, and the other level's routes.
 */
#pragma once

#include "isisd/ip/offers.h"

/* Publish all of the process's requests for fwdd's selected routes. */
void isis_redistribute_request(const struct isis_process *process);
void isis_redistribute_note(struct isis_process *process, const struct bus_change *change);

/* Offer the selected routes that are to be redistributed, and the default route. */
void isis_redistribute(struct isis_offers *offers);
/* Offer a prefix of the other level, if the configuration lets it cross. */
void isis_leak(struct isis_offers *offers, struct isis_prefix prefix);
