#include "bgpd/session/stale.h"

#include "bgpd/neighbor.h"
#include "lib/log.h"

void stale_drop(struct stale_routes *stale)
{
	if (stale->source)
		rib_retire(stale->rib, stale->source);
	stale->source = NULL;
	timer_stop(&stale->expiry);
}

static void expire(struct timer *timer)
{
	struct stale_routes *stale = CONTAINER_OF(timer, struct stale_routes, expiry);

	if (stale->source->path_count > 0)
		log_warning("stale-routes-expired", "%s: %zu routes were not sent again in time",
			    ip_format(&stale->source->address).text, stale->source->path_count);
	stale_drop(stale);
}

void stale_init(struct stale_routes *stale, struct clock *clock, struct rib *rib)
{
	stale->rib = rib;
	timer_init(&stale->expiry, clock, expire);
}

static void keep(struct stale_routes *stale, struct bgp_source *source, microseconds at_most)
{
	stale_drop(stale);
	stale->source = source;
	stale->last_moment = clock_now(stale->expiry.clock) + at_most;
}

static void expire_in(struct stale_routes *stale, microseconds delay)
{
	microseconds left = stale->last_moment - clock_now(stale->expiry.clock);

	timer_start(&stale->expiry, MAX(MIN(delay, left), 0));
}

static bool session_offers(const struct neighbor *neighbor, size_t family, enum family_offer offer)
{
	return bgp_open_offers(&neighbor->session->open,
			       neighbor->bgp->tables[family].family->codec->family, offer);
}

void stale_session_ended(struct neighbor *neighbor, size_t family)
{
	const struct session_settings *settings = &neighbor->settings.session;
	struct stale_routes *stale = &neighbor->stale[family];
	struct bgp_source *source = neighbor->peerings[family].source;
	microseconds restart_time = SECONDS(neighbor->session->open.restart_seconds);

	if (!neighbor->session->interrupted || !settings->helps_restart ||
	    !session_offers(neighbor, family, OFFER_RESTART)) {
		rib_retire(stale->rib, source);
		stale_drop(stale);
		return;
	}
	/* A session that ends before it brings a route takes nothing from those that are kept. */
	if (stale->source && source->path_count == 0)
		rib_retire(stale->rib, source);
	else
		keep(stale, source, restart_time + SECONDS(settings->stale_seconds));
	expire_in(stale, restart_time);
}

void stale_session_began(struct neighbor *neighbor)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct stale_routes *stale = &neighbor->stale[i];

		if (stale->source && neighbor->peerings[i].table &&
		    session_offers(neighbor, i, OFFER_FORWARDING_KEPT))
			expire_in(stale, SECONDS(neighbor->settings.session.stale_seconds));
		else
			stale_drop(stale);
	}
}

void stale_refresh_began(struct neighbor *neighbor, size_t family)
{
	struct stale_routes *stale = &neighbor->stale[family];
	struct peering *peering = &neighbor->peerings[family];
	microseconds stale_time = SECONDS(neighbor->settings.session.stale_seconds);

	if (stale->source)
		return;
	keep(stale, peering->source, stale_time);
	expire_in(stale, stale_time);
	peering->source = source_successor(peering->source);
	peering->feed.source = peering->source;
}
