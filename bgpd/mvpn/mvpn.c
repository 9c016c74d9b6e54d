/*
 * bgpd/mvpn/mvpn.c - the families' lives, and when their routes are made again.
 */
#include "bgpd/mvpn/mvpn.h"

#include "bgpd/policy/inbound.h"

/* Unicast routes may change all the time, so the wait grows with what a review costs. */
#define REVIEW_DELAY	      MILLISECONDS(2)
#define REVIEW_DELAY_PER_TREE 10

static const enum ip_family families[] = { IP_V4, IP_V6 };

const struct vni *mvpn_tunnel(const struct tenant *vrf, enum ip_family family)
{
	return vrf && vrf->settings.distinguisher && tenant_family(vrf, family)->routes_multicast
		       ? tenant_tunnel(vrf)
		       : NULL;
}

/* The community has room only for an IPv4 address, so a VTEP on IPv6 uses its router ID. */
struct upstream_marks mvpn_marks(const struct tenant *vrf, enum ip_family family)
{
	const struct bgp_identity *identity = &vrf->all->bgp->identity;
	const struct vni *tunnel = mvpn_tunnel(vrf, family);

	if (!tunnel)
		return (struct upstream_marks){ 0 };

	uint32_t address =
		tunnel->vtep.family == IP_V4 ? ip_to_number(&tunnel->vtep) : identity->router_id;

	return (struct upstream_marks){ target_of_address(address, vrf->settings.import_number),
					identity->as_number };
}

static void review(struct timer *timer)
{
	struct mvpn *mvpn = CONTAINER_OF(timer, struct mvpn, review);

	trees_review(mvpn);
	if (mvpn->tenants_changed && mvpn->rib->journal.count > 0)
		rib_review(mvpn->rib, REVIEW_ALL);
	mvpn->tenants_changed = false;
}

void mvpn_serve(struct tenants *vrfs)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		struct mvpn *mvpn = tenants_mvpn(vrfs, families[i]);

		mvpn->vrfs = vrfs;
		mvpn->addresses = families[i];
		timer_init(&mvpn->review, vrfs->bgp->clock, review);
	}
}

void mvpn_follow_tenants(struct tenants *vrfs)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		struct mvpn *mvpn = tenants_mvpn(vrfs, families[i]);

		mvpn->tenants_changed = true;
		timer_start_within(&mvpn->review, 0);
	}
}

void mvpn_follow_unicast(const struct tenant *vrf, enum ip_family family)
{
	struct mvpn *mvpn = tenants_mvpn(vrf->all, family);

	if (tenant_family(vrf, family)->routes_multicast)
		timer_start_within(&mvpn->review,
				   REVIEW_DELAY +
					   REVIEW_DELAY_PER_TREE * (microseconds)mvpn->trees.count);
}

bool mvpn_is_settled(const struct tenants *vrfs)
{
	return !timer_running(&tenants_mvpn(vrfs, IP_V4)->review) &&
	       !timer_running(&tenants_mvpn(vrfs, IP_V6)->review);
}

static bool wants(UNUSED void *family, UNUSED const struct attribute_set *set)
{
	return true;
}

static const Weft__BgpNeighborConfig__Family *ipv4_config(const Weft__BgpNeighborConfig *neighbor)
{
	return neighbor->ipv4_mvpn;
}

static const Weft__BgpNeighborConfig__Family *ipv6_config(const Weft__BgpNeighborConfig *neighbor)
{
	return neighbor->ipv6_mvpn;
}

/* To a prefix list, a route is its group. */
static void describe(struct cursor key, UNUSED const struct attribute_set *set,
		     struct bgp_route *route)
{
	struct ip_address group = mvpn_route_read(key).group;

	route->common.prefix = prefix_of_host(&group);
}

static void *start(struct bus *bus, struct rib *rib)
{
	struct mvpn *mvpn = NEW(struct mvpn);

	mvpn->bus = bus;
	mvpn->rib = rib;
	mvpn->source = source_new((struct bgp_source){ .kind = SOURCE_LOCAL });
	takers_init(&mvpn->takers);
	overlay_trees_init(mvpn);
	return mvpn;
}

/* A tunnel's type depends on the underlay's source-specific ranges. The rest is the VRFs'. */
static bool configure(void *family, const Weft__Config *config, UNUSED struct bgp_identity identity,
		      UNUSED const struct bgp_policy *policy)
{
	const Weft__PimConfig *underlay[] = { config->pim, config->pim6 };
	struct mvpn *mvpn = family;

	arena_free(&mvpn->underlay_arena);
	for (size_t i = 0; i < ARRAY_SIZE(underlay); i++)
		mvpn->underlay[i] =
			underlay[i] ? message_copy(&mvpn->underlay_arena, &underlay[i]->base)
				    : NULL;
	if (mvpn->vrfs && mvpn->trees.count > 0)
		timer_start_within(&mvpn->review, 0);
	return false;
}

static void object_changed(void *family, const struct bus_change *change)
{
	overlay_trees_take(family, change->object->overlay_tree, change->after);
}

static void stop(void *family)
{
	struct mvpn *mvpn = family;

	timer_stop(&mvpn->review);
	overlay_trees_free(mvpn);
	takers_free(&mvpn->takers);
	source_release(mvpn->source);
	arena_free(&mvpn->scratch);
	arena_free(&mvpn->underlay_arena);
	free(mvpn);
}

#define MVPN_FAMILY(title, ip)                                                                \
	{                                                                                     \
		.name = (title), .codec = &ip##_mvpn_codec,                                   \
		.hooks = { .wants = wants, .chosen = mvpn_import, .revise = inbound_revise }, \
		.kinds = BUS_KIND(OVERLAY_TREE), .neighbor_config = ip##_config,              \
		.describe = describe, .start = start, .configure = configure,                 \
		.object_changed = object_changed, .stop = stop,                               \
	}

const struct bgp_family ipv4_mvpn_family = MVPN_FAMILY("IPv4 MVPN", ipv4);
const struct bgp_family ipv6_mvpn_family = MVPN_FAMILY("IPv6 MVPN", ipv6);
