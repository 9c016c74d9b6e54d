/*
 * bgpd/unicast/install.h - from a destination's best paths to its Route object.
 */
#pragma once

#include "bgpd/unicast/unicast.h"

/* The most next hops that fwdd uses. */
#define MULTIPATH_LIMIT 64

/* The paths that carry a destination's traffic, the best first. Returns how many. */
size_t install_paths(const struct unicast *unicast, const struct destination *destination,
		     const struct attribute_set *paths[MULTIPATH_LIMIT]);
/* Publish the destination's route, or withdraw it. */
void install_route(struct unicast *unicast, const struct destination *destination);
/* Their keys hold the AS number, so they must go when it changes. */
void install_withdraw_all(struct unicast *unicast);
