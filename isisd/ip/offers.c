#include "isisd/ip/offers.h"

void isis_offers_init(struct isis_offers *offers, const struct isis_process *process,
		      enum isis_level level, enum isis_family family)
{
	*offers =
		(struct isis_offers){ .process = process,
				      .level = level,
				      .family = family,
				      .table = HASH_TABLE(struct isis_offer, node, prefix.prefix) };
}

void isis_offers_free(struct isis_offers *offers)
{
	hash_clear(&offers->table);
	VECTOR_FREE(&offers->list);
	arena_free(&offers->arena);
}

/* Replace the prefix with the widest summary that covers it, if there is one. */
static bool summarize(const struct isis_offers *offers, struct ip_prefix *prefix)
{
	const Weft__IsisFamilyConfig *config = offers->process->families[offers->family];
	bool covered = false;

	for (size_t i = 0; i < config->n_summaries; i++) {
		struct ip_prefix summary = prefix_from_field(config->summaries[i]->prefix);

		if (config->summaries[i]->levels & ISIS_LEVEL_BIT(offers->level) &&
		    summary.length < prefix->length &&
		    prefix_contains(&summary, &prefix->address)) {
			*prefix = prefix_network(&summary);
			covered = true;
		}
	}
	return covered;
}

/* What has not come down from level 2 is preferred, as its receivers would prefer it. */
static bool is_better(const struct isis_prefix *left, const struct isis_prefix *right)
{
	return left->down != right->down ? right->down : left->metric < right->metric;
}

void isis_offer(struct isis_offers *offers, struct isis_prefix prefix)
{
	bool is_summary = summarize(offers, &prefix.prefix);
	struct isis_offer *offer = hash_find(&offers->table, &prefix.prefix);

	prefix.topology = isis_process_topology(offers->process, offers->family);
	prefix.metric = MIN(prefix.metric, ISIS_PATH_METRIC_LIMIT);
	if (is_summary) {
		prefix.tag = 0;
		prefix.external = false;
	}
	if (!offer) {
		offer = ARENA_NEW(&offers->arena, struct isis_offer);
		offer->prefix = prefix;
		hash_insert(&offers->table, offer);
		VECTOR_APPEND(&offers->list, offer);
	} else if (is_better(&prefix, &offer->prefix)) {
		offer->prefix = prefix;
	}
	offer->is_summary |= is_summary;
}
