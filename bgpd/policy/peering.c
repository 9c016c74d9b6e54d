/*
 * bgpd/policy/peering.c - putting a neighbour's policy into force on its running session.
 */
#include "bgpd/policy/peering.h"

#include "bgpd/session/refresh.h"

/* Our next hop for a neighbour, or IP_NONE if we have no address that it could use. */
static struct ip_address own_next_hop(const struct neighbor *neighbor, enum ip_family addresses)
{
	const struct bgp_connection *session = neighbor->session;

	if (addresses == IP_NONE || (addresses == IP_V4 && session->open.extended_next_hop))
		return session->local_address;
	return own_address_beside(&neighbor->bgp->own_addresses, &session->local_address,
				  addresses);
}

struct export_profile peering_profile(const struct neighbor *neighbor, enum family_index family)
{
	const struct bgp_open *open = &neighbor->session->open;
	struct export_profile profile = neighbor->settings.families[family].routing.outbound;
	enum ip_family addresses = profile.filter.family->addresses;

	profile.external = neighbor_is_external(neighbor);
	profile.narrow_as = !open->four_byte_as;
	profile.needs_ipv4_next_hop =
		addresses == IP_V4 &&
		!(open->extended_next_hop && neighbor->session->local_address.family == IP_V6);
	if (profile.overrides_as && profile.external)
		profile.overridden_as = open->as_number;
	if (addresses != IP_NONE || profile.filter.route_map)
		profile.self = own_next_hop(neighbor, addresses);
	return profile;
}

static void apply_outbound(struct peering *peering, const struct export_profile *profile)
{
	struct advertiser *advertiser = &peering->table->advertiser;

	if (!export_profile_equal(profile, &peering->feed.profile))
		advertiser_rewind(advertiser, &peering->feed);
	/* Being a client also decides who else is sent this neighbour's routes. */
	if (profile->reflector_client != peering->source->reflector_client)
		VECTOR_FOR_EACH(feed, &advertiser->feeds)
			advertiser_rewind(advertiser, *feed);
	peering->feed.profile = *profile;
	peering->source->reflector_client = profile->reflector_client;
}

static void apply_inbound(struct neighbor *neighbor, struct peering *peering)
{
	struct bgp_source *source = peering->source;

	if (inbound_rules_equal(source->rules, &peering->rules_in_force))
		return;
	peering->rules_in_force = *source->rules;
	source->keeps_all = source->rules->keeps_all;
	rib_review(&peering->table->rib, REVIEW_ALL);
	if (source->has_dropped_paths && source->can_refresh)
		refresh_request(neighbor, peering - neighbor->peerings);
	source->has_dropped_paths = false;
}

void peering_adopt_source(struct neighbor *neighbor, enum family_index family)
{
	struct peering *peering = &neighbor->peerings[family];
	struct bgp_source *source = peering->source;

	source->as_number = neighbor->session->open.as_number;
	source->rules = &neighbor->settings.families[family].routing.inbound;
	source->keeps_all = source->rules->keeps_all;
	peering->rules_in_force = *source->rules;
}

void neighbor_apply_policy(struct neighbor *neighbor)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct peering *peering = &neighbor->peerings[i];

		if (!peering->table)
			continue;

		struct export_profile profile = peering_profile(neighbor, i);

		apply_outbound(peering, &profile);
		apply_inbound(neighbor, peering);
	}
}
