/*
 * bgpd/bgp.c - the speaker's life, its subscription to the bus, and its convergence.
 *
 * After a restart, our previous run's objects keep traffic flowing until bus_converged(). So that
 * call waits until every neighbour has sent all its routes and every table has digested them.
 * So does our End-of-RIB, on which the neighbours drop what they have kept for us (RFC 4724).
 */
#include "bgpd/evpn/evpn.h"
#include "bgpd/neighbor.h"
#include "bgpd/session/admission.h"
#include "bgpd/session/bfd.h"
#include "bgpd/session/port.h"
#include "bgpd/speaker.h"
#include "bgpd/unicast/unicast.h"
#include "lib/log.h"

/* After a restart, how long dynamic neighbours have to call again: we cannot know who they are. */
#define DYNAMIC_NEIGHBOR_WAIT SECONDS(30)
#define REVIEW_POLL	      MILLISECONDS(10)

static const struct bgp_family *const families[FAMILY_COUNT] = {
	[FAMILY_EVPN] = &evpn_family,
	[FAMILY_IPV4] = &ipv4_unicast_family,
	[FAMILY_IPV6] = &ipv6_unicast_family,
};

static bool has_heard_everything(const struct bgp *bgp)
{
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (neighbor_owes_routes(neighbor))
			return false;
	return bgp->synchronized;
}

/* IS-IS may be waiting for this to clear its overload bit. */
static void announce_convergence(struct bgp *bgp)
{
	Weft__BgpConverged converged = WEFT__BGP_CONVERGED__INIT;
	Weft__BgpConverged__Key key = WEFT__BGP_CONVERGED__KEY__INIT;

	converged.key = &key;
	bus_publish(bgp->bus, &converged.base);
}

static void allow_end_of_rib(struct bgp *bgp)
{
	if (!bgp->synchronized || (bgp->restarted && !bgp->converged))
		return;
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		advertiser_allow_end_of_rib(&bgp->tables[i].advertiser);
}

static void converge_if_complete(struct timer *timer)
{
	struct bgp *bgp = CONTAINER_OF(timer, struct bgp, convergence);
	microseconds waited = clock_now(bgp->clock) - bgp->configured_at;
	microseconds patience = bgp->convergence_limit - waited;

	if (patience > 0 && bgp->restarted && bgp->ranges.count > 0 &&
	    waited < DYNAMIC_NEIGHBOR_WAIT) {
		timer_start(timer, MIN(patience, DYNAMIC_NEIGHBOR_WAIT - waited));
		return;
	}
	if (patience > 0 && !has_heard_everything(bgp)) {
		timer_start(timer, patience);
		return;
	}
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		if (patience > 0 && !rib_is_settled(&bgp->tables[i].rib)) {
			timer_start(timer, REVIEW_POLL);
			return;
		}
	}
	log_info("converged", "%s",
		 patience > 0 ? "every neighbor has sent its routes"
			      : "the wait for routes is over");
	bgp->converged = true;
	allow_end_of_rib(bgp);
	announce_convergence(bgp);
	bus_converged(bgp->bus);
}

void bgp_check_convergence(struct bgp *bgp)
{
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

static void next_hop_changed(struct bgp *bgp, const struct bus_change *change)
{
	const struct next_hop *next_hop = next_hop_update(&bgp->next_hops, change);

	if (!next_hop)
		return;
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		rib_review(&bgp->tables[i].rib, REVIEW_PATHS);

	struct neighbor *neighbor = neighbor_find(bgp, &next_hop->address);

	if (neighbor && !change->before)
		neighbor_became_reachable(neighbor);
}

static void object_changed(void *context, const struct bus_change *change)
{
	struct bgp *bgp = context;
	uint64_t kind = UINT64_C(1) << change->object->kind_case;

	if (kind == BUS_KIND(NEXT_HOP_STATE))
		next_hop_changed(bgp, change);
	else if (kind == BUS_KIND(INTERFACE))
		bgp_port_changed(bgp, change);
	else if (kind == BUS_KIND(BFD_STATE) && change->after)
		bgp_bfd_changed(bgp, change->after->bfd_state);
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (families[i]->kinds & kind)
			families[i]->object_changed(bgp->tables[i].rib.family, change);
}

static void synchronized(void *context, UNUSED const char *peer)
{
	struct bgp *bgp = context;

	bgp->synchronized = true;
	allow_end_of_rib(bgp);
	bgp_bfd_review(bgp);
	bgp_check_convergence(bgp);
}

struct bgp *bgp_new(struct clock *clock, struct bus *bus, uint64_t seed,
		    struct bgp_transport transport)
{
	struct bgp *bgp = NEW(struct bgp);
	uint64_t kinds = BUS_KIND(NEXT_HOP_STATE) | BUS_KIND(INTERFACE) | BUS_KIND(BFD_STATE);

	bgp->clock = clock;
	bgp->bus = bus;
	bgp->random.state = seed;
	bgp->transport = transport;
	bgp->neighbors = HASH_TABLE(struct neighbor, node, key);
	bgp_ports_init(bgp);
	bgp_bfd_init(bgp);
	next_hop_table_init(&bgp->next_hops, bus);
	timer_init(&bgp->convergence, clock, converge_if_complete);
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct bgp_table *table = &bgp->tables[i];

		table->family = families[i];
		advertiser_init(&table->advertiser, clock, &table->rib, families[i]->codec);
		rib_init(&table->rib, clock, &bgp->next_hops, &families[i]->hooks,
			 &table->advertiser.turn);
		table->rib.family = families[i]->start(bus, &table->rib);
		kinds |= families[i]->kinds;
	}
	bus_subscribe(bus, (struct bus_subscriber){ kinds, object_changed, synchronized, bgp });
	return bgp;
}

void bgp_free(struct bgp *bgp)
{
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		neighbor_free(neighbor, BGP_CEASE_SHUTDOWN);
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		families[i]->stop(bgp->tables[i].rib.family);
		rib_free(&bgp->tables[i].rib);
		advertiser_free(&bgp->tables[i].advertiser);
	}
	routing_free(bgp);
	admission_clear_ranges(bgp);
	bgp_ports_free(bgp);
	timer_stop(&bgp->bfd_review);
	next_hop_table_free(&bgp->next_hops);
	timer_stop(&bgp->convergence);
	arena_free(&bgp->scratch);
	free(bgp);
}
