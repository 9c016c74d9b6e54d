/*
 * bgpd/unicast/aggregate.c - aggregates and their parts (RFC 4271, section 9.2.2.2).
 */
#include "bgpd/unicast/aggregate.h"

#include "bgpd/wire/as_path.h"
#include "bgpd/wire/unicast.h"

/* Making an AS set takes a walk over all parts, so changes are gathered for this long. */
#define AS_SET_DELAY MILLISECONDS(100)

/* A destination within an aggregate, while it has a best path. */
struct part {
	struct hash_node node;
	const struct destination *destination;
};

struct aggregate {
	struct ip_prefix prefix;
	const Weft__BgpUnicastConfig__Aggregate *config; /* NULL once it is not configured. */
	struct hash_table parts;
	bool outdated;
};

/* The body may free the aggregate. */
#define FOR_EACH_AGGREGATE(aggregate, unicast)                   \
	for (struct aggregate *aggregate = after(unicast, NULL), \
			      *next = after(unicast, aggregate); \
	     aggregate; aggregate = next, next = after(unicast, aggregate))

static struct aggregate *after(const struct unicast *unicast, const struct aggregate *aggregate)
{
	return prefix_tree_after(&unicast->aggregates,
				 aggregate ? &aggregate->prefix : &(struct ip_prefix){ 0 });
}

/* The narrowest aggregate that holds the prefix and is wider than it. */
static struct aggregate *around(const struct unicast *unicast, const struct ip_prefix *prefix)
{
	if (prefix->length == 0)
		return NULL;
	return prefix_tree_match(&unicast->aggregates, &prefix->address, prefix->length - 1);
}

static void note_part(struct aggregate *aggregate, const struct destination *destination)
{
	struct part *part = hash_find(&aggregate->parts, &destination);

	if (destination->has_best && !part) {
		part = NEW(struct part);
		part->destination = destination;
		hash_insert(&aggregate->parts, part);
	} else if (!destination->has_best && part) {
		hash_remove(&aggregate->parts, part);
		free(part);
	}
}

void aggregates_note(struct unicast *unicast, const struct destination *destination)
{
	struct ip_prefix prefix = unicast_key_prefix(destination_key(destination));

	for (struct aggregate *aggregate = around(unicast, &prefix); aggregate;
	     aggregate = around(unicast, &aggregate->prefix)) {
		bool had_parts = aggregate->parts.count > 0;

		note_part(aggregate, destination);

		bool comes_or_goes = had_parts != (aggregate->parts.count > 0);

		if (!comes_or_goes && !aggregate->config->as_set)
			continue;
		aggregate->outdated = true;
		timer_start_within(&unicast->aggregation, comes_or_goes ? 0 : AS_SET_DELAY);
	}
}

/* The worst of the parts' origins, and every AS of their paths. False if some ASes do not fit. */
static bool summarize_parts(const struct aggregate *aggregate, struct bgp_attributes *attributes,
			    struct arena *arena)
{
	struct as_set members = { 0 };
	enum bgp_origin origin = ORIGIN_IGP;

	HASH_FOR_EACH(struct part, part, &aggregate->parts) {
		const struct attribute_set *set = destination_best(part->destination);

		origin = MAX(origin, set->origin);
		as_set_add(&members, attributes_find(attribute_set_packed(set), ATTRIBUTE_AS_PATH));
	}
	attribute_put_origin(attributes, origin);
	attribute_put(attributes, ATTRIBUTE_AS_PATH, as_set_path(arena, &members));
	return !members.overflowed;
}

static void announce(struct unicast *unicast, const struct aggregate *aggregate)
{
	struct own_route own = { .source = unicast->aggregated,
				 .facts.prefix = aggregate->prefix,
				 .route_map = aggregate->config->attribute_map };
	struct bgp_attributes *attributes = &own.attributes;

	attribute_put_origin(attributes, ORIGIN_IGP);
	if (!aggregate->config->as_set ||
	    !summarize_parts(aggregate, attributes, &unicast->scratch))
		attribute_put(attributes, ATTRIBUTE_ATOMIC_AGGREGATE, (struct cursor){ 0 });
	attribute_prepend(attributes, ATTRIBUTE_AGGREGATOR, unicast->identity.router_id,
			  &unicast->scratch);
	attribute_prepend(attributes, ATTRIBUTE_AGGREGATOR, unicast->identity.as_number,
			  &unicast->scratch);
	unicast_announce(unicast, &own);
}

static void bring_up_to_date(struct timer *timer)
{
	struct unicast *unicast = CONTAINER_OF(timer, struct unicast, aggregation);

	FOR_EACH_AGGREGATE(aggregate, unicast)
	{
		if (!aggregate->outdated)
			continue;
		aggregate->outdated = false;
		if (aggregate->parts.count > 0)
			announce(unicast, aggregate);
		else
			unicast_withdraw(unicast, &aggregate->prefix, unicast->aggregated);
	}
}

static void aggregate_free(struct unicast *unicast, struct aggregate *aggregate)
{
	HASH_FOR_EACH(struct part, part, &aggregate->parts) {
		hash_remove(&aggregate->parts, part);
		free(part);
	}
	prefix_tree_remove(&unicast->aggregates, &aggregate->prefix);
	free(aggregate);
}

static void configure_aggregate(struct unicast *unicast,
				const Weft__BgpUnicastConfig__Aggregate *config)
{
	struct ip_prefix prefix = prefix_from_field(config->prefix);
	struct aggregate *aggregate = prefix_tree_find(&unicast->aggregates, &prefix);

	if (!aggregate) {
		aggregate = NEW(struct aggregate);
		aggregate->prefix = prefix;
		aggregate->parts = HASH_TABLE(struct part, node, destination);
		prefix_tree_set(&unicast->aggregates, &prefix, aggregate);
	}
	aggregate->config = config;
	aggregate->outdated = true;
}

void aggregates_follow_settings(struct unicast *unicast)
{
	FOR_EACH_AGGREGATE(aggregate, unicast)
	aggregate->config = NULL;
	for (size_t i = 0; i < unicast->config->n_aggregates; i++)
		configure_aggregate(unicast, unicast->config->aggregates[i]);
	/* Wider ones come first, so a withdrawal is noted only by aggregates that stay. */
	FOR_EACH_AGGREGATE(aggregate, unicast)
	{
		if (aggregate->config)
			continue;
		unicast_withdraw(unicast, &aggregate->prefix, unicast->aggregated);
		aggregate_free(unicast, aggregate);
	}
	timer_start_within(&unicast->aggregation, 0);
}

void aggregates_init(struct unicast *unicast)
{
	/* The router ID settles a tie with a `network` of the same prefix, which has none. */
	unicast->aggregated =
		source_new((struct bgp_source){ .kind = SOURCE_LOCAL, .router_id = UINT32_MAX });
	timer_init(&unicast->aggregation, unicast->rib->upkeep.clock, bring_up_to_date);
}

void aggregates_free(struct unicast *unicast)
{
	FOR_EACH_AGGREGATE(aggregate, unicast)
	aggregate_free(unicast, aggregate);
	timer_stop(&unicast->aggregation);
	source_release(unicast->aggregated);
}
