/*
 * bgpd/unicast/unicast.c - the families' life, and the way of our own routes into the table.
 */
#include "bgpd/unicast/unicast.h"

#include "bgpd/policy/settings.h"
#include "bgpd/unicast/aggregate.h"
#include "bgpd/unicast/install.h"
#include "bgpd/unicast/provenance.h"
#include "bgpd/unicast/redistribute.h"
#include "bgpd/wire/unicast.h"

static const Weft__BgpUnicastConfig unconfigured = WEFT__BGP_UNICAST_CONFIG__INIT;

void unicast_withdraw(struct unicast *unicast, const struct ip_prefix *prefix,
		      const struct bgp_source *source)
{
	struct nlri nlri = unicast_route(prefix);

	rib_withdraw(unicast->rib, nlri_key(&nlri), source);
}

static void enter_table(struct unicast *unicast, const struct own_route *own,
			const struct bgp_route *route)
{
	struct nlri nlri = unicast_route(&own->facts.prefix);
	struct attribute_values values = {
		.source = own->source,
		.next_hop = route->next_hop,
		.data = own->data,
		.packed = attributes_pack(&own->attributes, &unicast->scratch),
		.marks = { .tag = route->common.tag,
			   .weight = route->weight,
			   .rejection = own->restriction },
	};

	rib_announce_values(unicast->rib, nlri_key(&nlri), &values);
}

void unicast_announce(struct unicast *unicast, struct own_route *own)
{
	const struct route_map *map =
		own->route_map ? policy_route_map(unicast->maps, own->route_map) : NULL;

	attribute_put(&own->attributes, ATTRIBUTE_AS_PATH,
		      own->attributes.values[ATTRIBUTE_AS_PATH]);

	struct bgp_route route = {
		.common = own->facts,
		.addresses = unicast->addresses,
		.source_kind = SOURCE_LOCAL,
		.packed = attributes_pack(&own->attributes, &unicast->scratch),
		.weight = LOCAL_WEIGHT,
	};
	struct route_map_verdict verdict = route_map_match(map, &route.common);

	if (own->route_map && !verdict.permits) {
		unicast_withdraw(unicast, &own->facts.prefix, own->source);
	} else {
		bgp_route_change(&route, map, verdict, &own->attributes, &unicast->scratch);
		enter_table(unicast, own, &route);
	}
	arena_reset(&unicast->scratch);
}

/* The path is never the best. Export picks it for the neighbours that have `default-originate`. */
static void offer_default(struct unicast *unicast)
{
	struct own_route own = { .source = unicast->default_origin,
				 .facts.prefix.address.family = unicast->addresses,
				 .restriction = REJECT_ORIGINATED_DEFAULT };

	attribute_put_origin(&own.attributes, ORIGIN_IGP);
	unicast_announce(unicast, &own);
}

static bool anyone_wants_default(const struct unicast *unicast, const Weft__BgpConfig *bgp)
{
	for (size_t i = 0; bgp && i < bgp->n_neighbors; i++) {
		const Weft__BgpNeighborConfig__Family *family = unicast->addresses == IP_V4
									? bgp->neighbors[i]->ipv4
									: bgp->neighbors[i]->ipv6;

		if (family && family->default_originate)
			return true;
	}
	return false;
}

static void follow_default_originate(struct unicast *unicast, const Weft__BgpConfig *bgp)
{
	if (anyone_wants_default(unicast, bgp))
		offer_default(unicast);
	else
		unicast_withdraw(unicast,
				 &(struct ip_prefix){ .address.family = unicast->addresses },
				 unicast->default_origin);
}

static const Weft__BgpUnicastConfig *config_of(const struct unicast *unicast,
					       const Weft__BgpConfig *bgp)
{
	const Weft__BgpUnicastConfig *config = NULL;

	if (bgp)
		config = unicast->addresses == IP_V4 ? bgp->ipv4 : bgp->ipv6;
	return config ? config : &unconfigured;
}

static bool configure(void *family, const Weft__Config *config, struct bgp_identity identity,
		      const struct bgp_policy *policy)
{
	struct unicast *unicast = family;
	const Weft__BgpUnicastConfig *own = config_of(unicast, config->bgp);

	follow_default_originate(unicast, config->bgp);
	if (message_equal(&own->base, &unicast->config->base) && policy->maps == unicast->maps &&
	    memcmp(&identity, &unicast->identity, sizeof(identity)) == 0)
		return false;
	if (identity.as_number != unicast->identity.as_number)
		install_withdraw_all(unicast);

	struct arena old = unicast->settings;

	unicast->settings = (struct arena){ 0 };
	unicast->config = message_copy(&unicast->settings, &own->base);
	unicast->identity = identity;
	unicast->maps = policy->maps;
	unicast->rib->reports_every_change = own->external_paths > 1 || own->internal_paths > 1;
	rib_review(unicast->rib, REVIEW_ALL);
	aggregates_follow_settings(unicast);
	redistribute_follow_settings(unicast);
	arena_free(&old);
	return false;
}

static bool wants(UNUSED void *family, UNUSED const struct attribute_set *set)
{
	return true;
}

void unicast_tell_listener(const struct unicast *unicast, const struct ip_prefix *prefix,
			   const struct attribute_set *best)
{
	if (unicast->listener.changed)
		unicast->listener.changed(unicast->listener.context, prefix, best);
}

static void chosen(void *family, const struct destination *destination)
{
	struct ip_prefix prefix = unicast_key_prefix(destination_key(destination));

	unicast_tell_listener(family, &prefix, destination_best(destination));
	install_route(family, destination);
	aggregates_note(family, destination);
}

static void describe(struct cursor key, UNUSED const struct attribute_set *set,
		     struct bgp_route *route)
{
	route->common.prefix = unicast_key_prefix(key);
}

static void *start(enum ip_family addresses, struct bus *bus, struct rib *rib)
{
	struct unicast *unicast = NEW(struct unicast);

	unicast->addresses = addresses;
	unicast->vrf = rib->attributes.next_hops->vrf.text;
	unicast->bus = bus;
	unicast->rib = rib;
	unicast->config = &unconfigured;
	redistribute_init(unicast);
	unicast->default_origin = source_new((struct bgp_source){ .kind = SOURCE_LOCAL });
	aggregates_init(unicast);
	return unicast;
}

static void stop(void *family)
{
	struct unicast *unicast = family;

	aggregates_free(unicast);
	redistribute_free(unicast);
	source_release(unicast->default_origin);
	arena_free(&unicast->settings);
	arena_free(&unicast->scratch);
	free(unicast);
}

static void *start_ipv4(struct bus *bus, struct rib *rib)
{
	return start(IP_V4, bus, rib);
}

static void *start_ipv6(struct bus *bus, struct rib *rib)
{
	return start(IP_V6, bus, rib);
}

static const Weft__BgpNeighborConfig__Family *ipv4_of(const Weft__BgpNeighborConfig *neighbor)
{
	return neighbor->ipv4;
}

static const Weft__BgpNeighborConfig__Family *ipv6_of(const Weft__BgpNeighborConfig *neighbor)
{
	return neighbor->ipv6;
}

#define COMMON_TO_BOTH                                                                   \
	.hooks = { .wants = wants,                                                       \
		   .prefer = provenance_prefer,                                          \
		   .chosen = chosen,                                                     \
		   .revise = inbound_revise },                                           \
	.kinds = BUS_KIND(SELECTED_ROUTE), .describe = describe, .configure = configure, \
	.object_changed = redistribute_route_changed, .stop = stop

const struct bgp_family ipv4_unicast_family = {
	.name = "IPv4 Unicast",
	.codec = &ipv4_unicast_codec,
	.addresses = IP_V4,
	.neighbor_config = ipv4_of,
	.start = start_ipv4,
	COMMON_TO_BOTH,
};

const struct bgp_family ipv6_unicast_family = {
	.name = "IPv6 Unicast",
	.codec = &ipv6_unicast_codec,
	.addresses = IP_V6,
	.neighbor_config = ipv6_of,
	.start = start_ipv6,
	COMMON_TO_BOTH,
};
