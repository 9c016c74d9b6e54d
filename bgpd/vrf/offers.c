/*
 * bgpd/vrf/offers.c - an offer exists while a prefix's best path is native to the VRF.
 *
 * A leak copies the next hops that fwdd has selected in the lending VRF, so it waits for them.
 */
#include "bgpd/vrf/offers.h"

#include "bgpd/mvpn/mvpn.h"
#include "bgpd/policy/settings.h"
#include "bgpd/unicast/install.h"
#include "bgpd/unicast/redistribute.h"
#include "bgpd/vrf/loans.h"
#include "bgpd/wire/unicast.h"

/* Offers made in one turn of the loop. */
#define OFFER_SLICE 2048

struct offer {
	struct hash_node node;
	struct ip_prefix prefix;
	bool outdated;
	bool advertised;
	uint64_t distinguisher; /* Under which it is advertised. */
	struct tenant *vrf;
	TAILQ_ENTRY(offer) link;
};

static void mark_outdated(struct offer *offer)
{
	struct tenants *vrfs = offer->vrf->all;

	if (!offer->outdated)
		TAILQ_INSERT_TAIL(&vrfs->outdated_offers, offer, link);
	offer->outdated = true;
	timer_start_within(&vrfs->upkeep, 0);
}

static void prefix_changed(void *context, const struct ip_prefix *prefix,
			   const struct attribute_set *best)
{
	struct tenant *vrf = context;
	struct offer *offer = hash_find(&vrf->offers, prefix);

	mvpn_follow_unicast(vrf, prefix->address.family);
	if (!offer && best && path_is_native(best)) {
		offer = NEW(struct offer);
		offer->prefix = *prefix;
		offer->vrf = vrf;
		hash_insert(&vrf->offers, offer);
	}
	if (offer)
		mark_outdated(offer);
}

bool offer_pass_border(const struct tenant_border *exports, const struct target_list *targets,
		       struct bgp_route *route, struct bgp_attributes *attributes,
		       struct arena *arena)
{
	attributes_add_extended(attributes, targets->items, targets->count, arena);
	if (!exports->has_map)
		return true;
	route->packed = attributes_pack(attributes, arena);

	struct route_map_verdict verdict = route_map_match(exports->map, &route->common);

	if (verdict.permits)
		bgp_route_change(route, exports->map, verdict, attributes, arena);
	return verdict.permits;
}

/* A neighbour's targets are dropped: with them it could enter any tenant that it liked. */
static bool prepare(const struct offer *offer, const struct attribute_set *best, bool for_evpn,
		    struct bgp_route *route, struct bgp_attributes *attributes)
{
	enum ip_family family = offer->prefix.address.family;
	const struct tenant_border *exports = &tenant_family(offer->vrf, family)->exports;
	struct arena *arena = &offer->vrf->all->scratch;

	*route = bgp_route_of(best, family);
	route->common.prefix = offer->prefix;
	attributes_unpack(route->packed, attributes);
	attributes_leave_fabric(attributes, best->source->kind == SOURCE_LOCAL, arena);
	return offer_pass_border(exports, for_evpn ? &exports->evpn : &exports->local, route,
				 attributes, arena);
}

static const Weft__SelectedRoute *selected_route(const struct offer *offer)
{
	return redistribute_selected(tenant_unicast(offer->vrf, offer->prefix.address.family),
				     &offer->prefix, &offer->vrf->all->scratch);
}

/* IP_NONE unless the route leads to an address that other leaves could look up. */
static struct ip_address gateway_of(const struct offer *offer, const struct attribute_set *best)
{
	const Weft__SelectedRoute *selected = selected_route(offer);
	struct ip_address gateway = best->next_hop;

	if (gateway.family == IP_NONE && selected && selected->n_next_hops > 0 &&
	    selected->next_hops[0]->vni == 0)
		gateway = ip_from_field(selected->next_hops[0]->address);
	if (gateway.family != offer->prefix.address.family || ip_is_link_local(&gateway))
		return (struct ip_address){ 0 };
	return gateway;
}

/* fwdd knows which outside EPG, if any, lies behind the route that it has selected. */
static void add_class(const struct offer *offer, struct bgp_attributes *attributes)
{
	const Weft__SelectedRoute *selected = selected_route(offer);
	uint64_t community = community_of_class(selected ? selected->class_id : 0);

	attributes_add_extended(attributes, &community, 1, &offer->vrf->all->scratch);
}

static bool is_for_evpn(const struct offer *offer)
{
	enum ip_family family = offer->prefix.address.family;
	const struct bgp_policy *policy = offer->vrf->speaker->policy;

	return tenant_family(offer->vrf, family)->advertises_prefixes &&
	       offer->vrf->settings.distinguisher != 0 &&
	       !export_is_suppressed(
		       &policy->summaries[family == IP_V4 ? FAMILY_IPV4 : FAMILY_IPV6],
		       &offer->prefix);
}

/* False if the prefix is not to be advertised. */
static bool announce(const struct offer *offer, const struct attribute_set *best)
{
	const struct tenant *vrf = offer->vrf;
	const struct vni *tunnel = tenant_tunnel(vrf);
	struct arena *arena = &vrf->all->scratch;
	struct ip_address gateway = { 0 };
	struct bgp_attributes attributes;
	struct bgp_route route;

	if (!best || !tunnel || !is_for_evpn(offer) ||
	    !prepare(offer, best, true, &route, &attributes))
		return false;
	if (tenant_family(vrf, route.addresses)->names_gateways)
		gateway = gateway_of(offer, best);

	uint64_t communities[] = { COMMUNITY_VXLAN, community_of_router_mac(&tunnel->router_mac) };
	struct nlri nlri = evpn_prefix_route(vrf->settings.distinguisher, &offer->prefix, &gateway,
					     tunnel->number);

	attributes_add_extended(&attributes, communities, ARRAY_SIZE(communities), arena);
	attributes_put_upstream(&attributes, mvpn_marks(vrf, route.addresses), arena);
	if (vrf->all->evpn->names_classes)
		add_class(offer, &attributes);

	struct attribute_values values = {
		.source = vrf->evpn_source,
		.next_hop = tunnel->vtep,
		.data = nlri_data(&nlri),
		.packed = attributes_pack(&attributes, arena),
		.marks = { .tag = route.common.tag, .weight = LOCAL_WEIGHT },
	};

	if (values.packed.left > UINT16_MAX)
		return false;
	rib_announce_values(vrf->all->evpn->rib, nlri_key(&nlri), &values);
	return true;
}

static void advertise(struct offer *offer, const struct attribute_set *best)
{
	const struct tenant *vrf = offer->vrf;
	bool announced = announce(offer, best);

	if (offer->advertised &&
	    (!announced || offer->distinguisher != vrf->settings.distinguisher)) {
		struct nlri nlri = evpn_prefix_route(offer->distinguisher, &offer->prefix,
						     &(struct ip_address){ 0 }, 0);

		rib_withdraw(vrf->all->evpn->rib, nlri_key(&nlri), vrf->evpn_source);
	}
	offer->advertised = announced;
	offer->distinguisher = vrf->settings.distinguisher;
}

/* An aggregate leads nowhere, so its parts are leaked in its place. */
static void leak(const struct offer *offer, const struct attribute_set *best)
{
	struct tenant *vrf = offer->vrf;
	const Weft__SelectedRoute *selected = best ? selected_route(offer) : NULL;
	Weft__SelectedRoute__Key key = WEFT__SELECTED_ROUTE__KEY__INIT;
	Weft__SelectedRoute way = WEFT__SELECTED_ROUTE__INIT;
	struct loan loan = { .provenance.kind = PROVENANCE_LEAK, .lender = vrf, .leaked = &way };
	struct bgp_attributes attributes;

	if (!selected ||
	    best->source == tenant_unicast(vrf, offer->prefix.address.family)->aggregated ||
	    !prepare(offer, best, false, &loan.route, &attributes)) {
		loans_declare(vrf->all, offer, &offer->prefix, NULL, 0);
		return;
	}
	key.vrf = vrf->name.text;
	way.key = &key;
	way.next_hops = selected->next_hops;
	way.n_next_hops = MIN(selected->n_next_hops, MULTIPATH_LIMIT);
	loan.route.packed = attributes_pack(&attributes, &vrf->all->scratch);
	loan.route.source_kind = SOURCE_EXTERNAL;
	loan.route.next_hop = (struct ip_address){ 0 };
	loans_declare(vrf->all, offer, &offer->prefix, &loan, 1);
}

static void offer_free(struct offer *offer)
{
	if (offer->outdated)
		TAILQ_REMOVE(&offer->vrf->all->outdated_offers, offer, link);
	hash_remove(&offer->vrf->offers, offer);
	free(offer);
}

static void make_offer(struct offer *offer)
{
	struct rib *rib = tenant_unicast(offer->vrf, offer->prefix.address.family)->rib;
	struct nlri nlri = unicast_route(&offer->prefix);
	const struct destination *destination = rib_find(rib, nlri_key(&nlri));
	struct attribute_set *best = destination ? destination_best(destination) : NULL;

	if (best && !path_is_native(best))
		best = NULL;
	advertise(offer, best);
	leak(offer, best);
	arena_reset(&offer->vrf->all->scratch);
	if (!best && !offer->outdated)
		offer_free(offer);
}

void offers_make_some(struct tenants *vrfs)
{
	for (size_t i = 0; i < OFFER_SLICE && !TAILQ_EMPTY(&vrfs->outdated_offers); i++) {
		struct offer *offer = TAILQ_FIRST(&vrfs->outdated_offers);

		TAILQ_REMOVE(&vrfs->outdated_offers, offer, link);
		offer->outdated = false;
		make_offer(offer);
	}
}

void offers_review(struct tenant *vrf)
{
	HASH_FOR_EACH(struct offer, offer, &vrf->offers)
		mark_outdated(offer);
}

void offers_withdraw(struct tenant *vrf)
{
	HASH_FOR_EACH(struct offer, offer, &vrf->offers) {
		advertise(offer, NULL);
		leak(offer, NULL);
	}
}

void offers_init(struct tenant *vrf)
{
	struct unicast_listener listener = { prefix_changed, vrf };

	vrf->offers = HASH_TABLE(struct offer, node, prefix);
	vrf->evpn_source = source_new((struct bgp_source){ .kind = SOURCE_LOCAL });
	tenant_unicast(vrf, IP_V4)->listener = listener;
	tenant_unicast(vrf, IP_V6)->listener = listener;
}

void offers_free(struct tenant *vrf)
{
	tenant_unicast(vrf, IP_V4)->listener = (struct unicast_listener){ 0 };
	tenant_unicast(vrf, IP_V6)->listener = (struct unicast_listener){ 0 };
	HASH_FOR_EACH(struct offer, offer, &vrf->offers)
		offer_free(offer);
	source_release(vrf->evpn_source);
}
