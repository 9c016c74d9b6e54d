/*
 * bgpd/session/settings.h - what the configuration says of how a session is made and guarded.
 */
#pragma once

#include "bgpd/bgp.h"
#include "bgpd/family.h"

enum bfd_mode { BFD_OFF, BFD_BY_ADDRESS, BFD_SINGLE_HOP, BFD_MULTIHOP };

struct prefix_limit {
	uint32_t most; /* Zero if there is no limit. */
	uint32_t warning_percent;
	uint32_t pardon_minutes; /* Zero if only the operator lets the neighbour back. */
	bool warns_only;
};

struct session_settings {
	bool any_external_as;
	bool passive;
	struct bgp_protection protection;
	enum bfd_mode bfd;
	bool helps_restart;
	uint16_t restart_seconds; /* Zero if we ask no neighbour to keep our routes. */
	uint16_t stale_seconds;
	bool constrains_targets;
	uint8_t path_offers[FAMILY_COUNT]; /* Of enum family_offer, those for add-path. */
	struct prefix_limit limits[FAMILY_COUNT];
};

struct session_settings session_settings_read(const struct bgp *bgp, const Weft__BgpConfig *router,
					      const Weft__BgpNeighborConfig *entry);
/* Whether they differ in something that a connection or its OPEN has settled. */
bool session_settings_need_reset(const struct session_settings *old,
				 const struct session_settings *new);
bool session_settings_same_limits(const struct session_settings *old,
				  const struct session_settings *new);
