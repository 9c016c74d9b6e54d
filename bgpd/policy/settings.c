/*
 * bgpd/policy/settings.c - reading policy from a configuration.
 */
#include "bgpd/policy/settings.h"

#include "bgpd/speaker.h"
#include "lib/message.h"

#define SHARE(part, whole, field)                       \
	do {                                            \
		(part)->field = (whole)->field;         \
		(part)->n_##field = (whole)->n_##field; \
	} while (0)

static Weft__BgpUnicastConfig *aggregates_of(struct arena *arena,
					     const Weft__BgpUnicastConfig *unicast)
{
	Weft__BgpUnicastConfig *part = message_new(arena, &weft__bgp_unicast_config__descriptor);

	if (unicast)
		SHARE(part, unicast, aggregates);
	return part;
}

static Weft__Config *copy_policy_parts(struct arena *arena, const Weft__Config *config)
{
	Weft__Config part = WEFT__CONFIG__INIT;

	SHARE(&part, config, ipv4_prefix_lists);
	SHARE(&part, config, ipv6_prefix_lists);
	SHARE(&part, config, route_maps);
	SHARE(&part, config, as_path_lists);
	SHARE(&part, config, community_lists);
	SHARE(&part, config, community_patterns);
	SHARE(&part, config, extended_community_lists);
	SHARE(&part, config, extended_community_patterns);
	SHARE(&part, config, large_community_lists);
	SHARE(&part, config, large_community_patterns);
	part.bgp = message_new(arena, &weft__bgp_config__descriptor);
	part.bgp->ipv4 = aggregates_of(arena, config->bgp ? config->bgp->ipv4 : NULL);
	part.bgp->ipv6 = aggregates_of(arena, config->bgp ? config->bgp->ipv6 : NULL);
	return message_copy(arena, &part.base);
}

static void note_summaries(struct prefix_tree *summaries, const Weft__BgpUnicastConfig *unicast)
{
	for (size_t i = 0; i < unicast->n_aggregates; i++) {
		struct ip_prefix prefix = prefix_from_field(unicast->aggregates[i]->prefix);

		if (unicast->aggregates[i]->summary_only)
			prefix_tree_set(summaries, &prefix, unicast->aggregates[i]);
	}
}

/* `old` itself, if it still holds. */
static struct bgp_policy *follow_policy(struct bgp_policy *old, const Weft__Config *config,
					struct policy *shared)
{
	struct bgp_policy *policy = NEW(struct bgp_policy);

	policy->config = copy_policy_parts(&policy->arena, config);
	if (old && (!shared || old->maps == shared) &&
	    message_equal(&old->config->base, &policy->config->base)) {
		bgp_policy_free(policy);
		return old;
	}
	policy->shares_maps = shared != NULL;
	policy->maps = shared ? shared : policy_new(policy->config, bgp_clauses);
	note_summaries(&policy->summaries[FAMILY_IPV4], policy->config->bgp->ipv4);
	note_summaries(&policy->summaries[FAMILY_IPV6], policy->config->bgp->ipv6);
	return policy;
}

void bgp_policy_free(struct bgp_policy *policy)
{
	if (!policy)
		return;
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		prefix_tree_clear(&policy->summaries[i]);
	if (!policy->shares_maps)
		policy_free(policy->maps);
	arena_free(&policy->arena);
	free(policy);
}

static void follow_decision(struct rib *rib, const Weft__BgpDecisionConfig *config)
{
	struct decision_options options = { 0 };

	if (config)
		options = (struct decision_options){
			.always_compares_med = config->always_compares_med,
			.missing_med_is_worst = config->missing_med_is_worst,
			.ignores_as_path = config->ignores_as_path,
			.ignores_metric = config->ignores_metric,
			.relaxes_multipath = config->relaxes_multipath,
		};
	if (memcmp(&options, &rib->decision.options, sizeof(options)) != 0)
		rib_review(rib, REVIEW_PATHS);
	rib->decision.options = options;
}

struct bgp_policy *routing_configure(struct bgp *bgp, const Weft__Config *config)
{
	const Weft__BgpConfig *router = config->bgp;
	struct bgp_policy *old = bgp->policy;

	bgp->cluster_id =
		router && router->has_cluster_id ? router->cluster_id : bgp->identity.router_id;
	own_addresses_read(&bgp->own_addresses, config, bgp->vrf.text);
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		follow_decision(&bgp->tables[i].rib, router ? router->decision : NULL);
	bgp->policy = follow_policy(old, config, bgp->parent ? bgp->parent->policy->maps : NULL);
	return bgp->policy == old ? NULL : old;
}

void routing_free(struct bgp *bgp)
{
	own_addresses_free(&bgp->own_addresses);
	bgp_policy_free(bgp->policy);
}

struct route_settings route_settings_read(const struct bgp *bgp, enum family_index family,
					  const Weft__BgpNeighborConfig *neighbor)
{
	const struct bgp_family *class = bgp->tables[family].family;
	const Weft__BgpNeighborConfig__Family *config = class->neighbor_config(neighbor);
	const struct prefix_tree *summaries = &bgp->policy->summaries[family];
	bool is_unicast = class->addresses != IP_NONE;
	struct route_settings settings;

	settings.inbound = (struct inbound_rules){
		.filter = route_filter_make(bgp->policy->maps, class, config->inbound),
		.own_as = bgp->identity.as_number,
		.local_as = neighbor->local_as,
		.router_id = bgp->identity.router_id,
		.cluster_id = bgp->cluster_id,
		.weight = config->weight,
		.allowed_own_as = config->allowed_own_as,
		.prepends_local_as = neighbor->local_as && !neighbor->local_as_not_prepended,
		.rewrites_target_as = config->rewrites_target_as,
		.keeps_all = config->keeps_received,
	};
	settings.outbound = (struct export_profile){
		.filter = route_filter_make(bgp->policy->maps, class, config->outbound),
		.summaries = summaries->count > 0 ? summaries : NULL,
		.own_as =
			neighbor->local_as_replaces ? neighbor->local_as : bgp->identity.as_number,
		.local_as = neighbor->local_as_replaces ? 0 : neighbor->local_as,
		.cluster_id = bgp->cluster_id,
		.reflector_client = config->reflector_client,
		.communities = config->send_community,
		.extended_communities = config->send_extended_community,
		.checks_peer_as = !config->skips_peer_as_check && !config->overrides_as,
		.overrides_as = config->overrides_as,
		.next_hop_self = is_unicast && config->next_hop_self,
		.next_hop_self_all = is_unicast && config->next_hop_self_all,
		.default_originate = is_unicast && config->default_originate,
	};
	return settings;
}
