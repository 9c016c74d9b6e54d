#include "bgpd/session/settings.h"

#include "bgpd/speaker.h"
#include "bgpd/wire/open.h"

#define HIGHEST_TTL 255

static struct bgp_protection read_protection(const Weft__BgpConfig *router,
					     const Weft__BgpNeighborConfig *entry)
{
	struct bgp_protection protection = { .ttl = HIGHEST_TTL };

	if (entry->secure_hops > 0)
		protection.least_ttl = HIGHEST_TTL + 1 - entry->secure_hops;
	else if (entry->remote_as != router->as_number)
		protection.ttl = entry->external_hops;
	if (entry->password_type_7)
		type_7_decode(entry->password_type_7, &protection.key);
	return protection;
}

static enum bfd_mode read_bfd_mode(const Weft__BgpNeighborConfig *entry)
{
	if (!entry->bfd)
		return BFD_OFF;
	if (!entry->has_bfd_multihop)
		return BFD_BY_ADDRESS;
	return entry->bfd_multihop ? BFD_MULTIHOP : BFD_SINGLE_HOP;
}

static const Weft__BgpAddPathConfig *router_add_path(const Weft__BgpConfig *router, size_t family)
{
	const Weft__BgpUnicastConfig *unicast = family == FAMILY_IPV4 ? router->ipv4 : router->ipv6;

	if (family == FAMILY_EVPN)
		return router->evpn ? router->evpn->add_path : NULL;
	return unicast && family <= FAMILY_IPV6 ? unicast->add_path : NULL;
}

static unsigned int read_path_offers(const Weft__BgpAddPathConfig *router,
				     const Weft__BgpNeighborConfig__Family *neighbor)
{
	bool sends = neighbor->has_sends_paths ? neighbor->sends_paths : router && router->sends;
	bool receives = neighbor->has_receives_paths ? neighbor->receives_paths
						     : router && router->receives;

	return (sends ? OFFER_TO_SEND_PATHS : 0) | (receives ? OFFER_TO_RECEIVE_PATHS : 0);
}

struct session_settings session_settings_read(const struct bgp *bgp, const Weft__BgpConfig *router,
					      const Weft__BgpNeighborConfig *entry)
{
	struct session_settings settings = {
		.any_external_as = entry->has_remote_as && entry->remote_as == 0,
		.passive = entry->passive,
		.protection = read_protection(router, entry),
		.bfd = read_bfd_mode(entry),
		.helps_restart = router->graceful_restart || router->restart_helper,
		.restart_seconds = router->graceful_restart ? router->restart_seconds : 0,
		.stale_seconds = router->stale_seconds,
		.constrains_targets = entry->constrains_targets,
	};

	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		const Weft__BgpNeighborConfig__Family *family =
			bgp->tables[i].family->neighbor_config(entry);

		if (!family)
			continue;
		settings.path_offers[i] = read_path_offers(router_add_path(router, i), family);
		settings.limits[i] = (struct prefix_limit){
			.most = family->prefix_limit,
			.warning_percent = family->prefix_warning_percent,
			.pardon_minutes = family->prefix_restart_minutes,
			.warns_only = family->prefix_warning_only,
		};
	}
	return settings;
}

static bool same_protection(const struct bgp_protection *old, const struct bgp_protection *new)
{
	if (old->ttl != new->ttl || old->least_ttl != new->least_ttl)
		return false;
	return bytes_equal(cursor_over(old->key.bytes, old->key.size),
			   cursor_over(new->key.bytes, new->key.size));
}

bool session_settings_need_reset(const struct session_settings *old,
				 const struct session_settings *new)
{
	return old->any_external_as != new->any_external_as || old->passive != new->passive ||
	       !same_protection(&old->protection, &new->protection) ||
	       old->constrains_targets != new->constrains_targets ||
	       memcmp(old->path_offers, new->path_offers, sizeof(old->path_offers)) != 0 ||
	       old->helps_restart != new->helps_restart ||
	       old->restart_seconds != new->restart_seconds;
}

bool session_settings_same_limits(const struct session_settings *old,
				  const struct session_settings *new)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (old->limits[i].most != new->limits[i].most ||
		    old->limits[i].warns_only != new->limits[i].warns_only)
			return false;
	return true;
}
