/*
 * bgpd/bgp.c - the speaker's life, and its subscription to the bus.
 */
#include "bgpd/evpn/evpn.h"
#include "bgpd/mvpn/mvpn.h"
#include "bgpd/neighbor.h"
#include "bgpd/session/admission.h"
#include "bgpd/session/bfd.h"
#include "bgpd/session/port.h"
#include "bgpd/speaker.h"
#include "bgpd/unicast/redistribute.h"
#include "bgpd/vrf/vrf.h"

static const struct bgp_family *const families[FAMILY_COUNT] = {
	[FAMILY_EVPN] = &evpn_family,		[FAMILY_IPV4] = &ipv4_unicast_family,
	[FAMILY_IPV6] = &ipv6_unicast_family,	[FAMILY_IPV4_MVPN] = &ipv4_mvpn_family,
	[FAMILY_IPV6_MVPN] = &ipv6_mvpn_family,
};

void speaker_ask_for_routes(struct bgp *bgp)
{
	uint32_t protocols = bgp->protocols_redistributed;

	if (bgp->lends_learned_routes)
		protocols |= PROTOCOL_BIT(WEFT__ROUTE__PROTOCOL__BGP);
	if (protocols != bgp->protocols_asked_for)
		redistribute_ask(bgp->bus, bgp->vrf.text, protocols, bgp->protocols_asked_for);
	bgp->protocols_asked_for = protocols;
}

static void review_paths(struct bgp *bgp)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (bgp->tables[i].rib.journal.count > 0 || !bgp->parent)
			rib_review(&bgp->tables[i].rib, REVIEW_PATHS);
}

static void next_hop_changed(struct bgp *bgp, const struct bus_change *change)
{
	const struct next_hop *next_hop = next_hop_update(&bgp->next_hops, change);

	if (!next_hop)
		return;
	review_paths(bgp);
	/* Tenants' paths depend on VTEPs, which are in the default VRF. */
	for (size_t i = 0; bgp->vrfs && i < bgp->vrfs->sorted.count; i++)
		review_paths(bgp->vrfs->sorted.items[i]->speaker);

	struct neighbor *neighbor = neighbor_find(bgp, &next_hop->address);

	if (neighbor && !change->before)
		neighbor_became_reachable(neighbor);
}

void speaker_object_changed(struct bgp *bgp, const struct bus_change *change)
{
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

static void object_changed(void *context, const struct bus_change *change)
{
	struct bgp *bgp = context;

	tenants_deliver(bgp->vrfs, change);
}

static void synchronized(void *bgp, UNUSED const char *peer)
{
	bgp_synchronized(bgp);
}

static void speaker_init(struct bgp *bgp, struct clock *clock, struct bus *bus, uint64_t seed,
			 struct bgp_transport transport)
{
	bgp->clock = clock;
	bgp->bus = bus;
	bgp->random.state = seed;
	bgp->transport = transport;
	bgp->neighbors = HASH_TABLE(struct neighbor, node, key);
	bgp_ports_init(bgp);
	bgp_bfd_init(bgp);
	next_hop_table_init(&bgp->next_hops, bus);
	bgp->next_hops.vrf = bgp->vrf;
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct bgp_table *table = &bgp->tables[i];

		table->family = families[i];
		advertiser_init(&table->advertiser, clock, &table->rib, families[i]->codec);
		rib_init(&table->rib, clock, &bgp->next_hops, &families[i]->hooks,
			 &table->advertiser.turn);
		table->rib.family = families[i]->start(bus, &table->rib);
	}
	convergence_init(bgp);
}

struct bgp *speaker_new_tenant(struct bgp *parent, const char *vrf, struct bgp_transport transport)
{
	struct bgp *bgp = NEW(struct bgp);

	bgp->vrf = vrf_name(vrf);
	bgp->parent = parent;
	speaker_init(bgp, parent->clock, parent->bus, random_next(&parent->random), transport);
	return bgp;
}

struct bgp *bgp_new(struct clock *clock, struct bus *bus, uint64_t seed,
		    struct bgp_transport transport)
{
	struct bgp *bgp = NEW(struct bgp);
	uint64_t kinds = BUS_KIND(NEXT_HOP_STATE) | BUS_KIND(INTERFACE) | BUS_KIND(BFD_STATE);

	speaker_init(bgp, clock, bus, seed, transport);
	bgp->vrfs = tenants_new(bgp);
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		kinds |= families[i]->kinds;
	bus_subscribe(bus, (struct bus_subscriber){ kinds, object_changed, synchronized, bgp });
	return bgp;
}

void bgp_free(struct bgp *bgp)
{
	if (bgp->vrfs)
		tenants_free(bgp->vrfs);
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
