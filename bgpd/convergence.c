#include "bgpd/convergence.h"

#include "bgpd/mvpn/mvpn.h"
#include "bgpd/neighbor.h"
#include "bgpd/session/bfd.h"
#include "bgpd/vrf/vrf.h"
#include "lib/log.h"

/* After a restart, how long dynamic neighbours have to call again: we cannot know who they are. */
#define DYNAMIC_NEIGHBOR_WAIT SECONDS(30)
#define REVIEW_POLL	      MILLISECONDS(10)

static bool any_speaker(const struct bgp *bgp, bool (*holds)(const struct bgp *speaker))
{
	VECTOR_FOR_EACH(vrf, &bgp->vrfs->sorted)
		if (holds((*vrf)->speaker))
			return true;
	return holds(bgp);
}

static bool has_ranges(const struct bgp *bgp)
{
	return bgp->ranges.count > 0;
}

static bool awaits_routes(const struct bgp *bgp)
{
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (neighbor_owes_routes(neighbor))
			return true;
	return !bgp->synchronized;
}

static bool is_digesting(const struct bgp *bgp)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (!rib_is_settled(&bgp->tables[i].rib))
			return true;
	return bgp->vrfs && !(tenants_are_settled(bgp->vrfs) && mvpn_is_settled(bgp->vrfs));
}

/* IS-IS may be waiting for this to clear its overload bit. */
static void announce_convergence(struct bgp *bgp)
{
	Weft__BgpConverged converged = WEFT__BGP_CONVERGED__INIT;
	Weft__BgpConverged__Key key = WEFT__BGP_CONVERGED__KEY__INIT;

	converged.key = &key;
	bus_publish(bgp->bus, &converged.base);
}

static void act_on_progress(struct bgp *bgp)
{
	if (bgp->parent) {
		bgp->restarted = bgp->parent->restarted;
		bgp->synchronized = bgp->parent->synchronized;
		bgp->converged = bgp->parent->converged;
	}
	if (!bgp->synchronized || (bgp->restarted && !bgp->converged))
		return;
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		advertiser_allow_end_of_rib(&bgp->tables[i].advertiser);
}

static void spread_progress(struct bgp *bgp)
{
	act_on_progress(bgp);
	VECTOR_FOR_EACH(vrf, &bgp->vrfs->sorted)
		act_on_progress((*vrf)->speaker);
}

/* When to look again, or zero if all is complete. */
static microseconds time_to_wait(const struct bgp *bgp, microseconds waited)
{
	microseconds patience = bgp->convergence_limit - waited;

	if (patience <= 0)
		return 0;
	if (bgp->restarted && waited < DYNAMIC_NEIGHBOR_WAIT && any_speaker(bgp, has_ranges))
		return MIN(patience, DYNAMIC_NEIGHBOR_WAIT - waited);
	if (any_speaker(bgp, awaits_routes))
		return patience;
	return any_speaker(bgp, is_digesting) ? REVIEW_POLL : 0;
}

static void converge_if_complete(struct timer *timer)
{
	struct bgp *bgp = CONTAINER_OF(timer, struct bgp, convergence);
	microseconds waited = clock_now(bgp->clock) - bgp->configured_at;
	microseconds wait = time_to_wait(bgp, waited);

	if (wait > 0) {
		timer_start(timer, wait);
		return;
	}
	log_info("converged", "%s",
		 waited < bgp->convergence_limit ? "every neighbor has sent its routes"
						 : "the wait for routes is over");
	bgp->converged = true;
	spread_progress(bgp);
	announce_convergence(bgp);
	bus_converged(bgp->bus);
}

void convergence_init(struct bgp *bgp)
{
	timer_init(&bgp->convergence, bgp->clock, converge_if_complete);
	act_on_progress(bgp);
}

void bgp_check_convergence(struct bgp *bgp)
{
	if (bgp->parent)
		bgp = bgp->parent;
	/* Before the first configuration, having no neighbours proves nothing. */
	if (bgp->configured_at > 0 && !bgp->converged)
		timer_start_within(&bgp->convergence, 0);
}

void bgp_begin_convergence(struct bgp *bgp)
{
	if (bgp->configured_at == 0)
		bgp->configured_at = clock_now(bgp->clock);
	bgp_check_convergence(bgp);
}

void bgp_note_restart(struct bgp *bgp)
{
	bgp->restarted = true;
}

void bgp_synchronized(struct bgp *bgp)
{
	bgp->synchronized = true;
	evpn_synchronized(bgp->vrfs->evpn);
	spread_progress(bgp);
	bgp_bfd_review(bgp);
	bgp_check_convergence(bgp);
}
