/*
 * bgpd/rib/decision.c - the choice among a destination's paths.
 *
 * MEDs compare only between paths from one AS, so they make no order. Paths that lose on MED are
 * therefore struck out first, and the other steps, which do make one, choose among the rest.
 */
#include "bgpd/rib/decision.h"

#include "bgpd/wire/nlri.h"

struct contest {
	const struct destination *destination;
	const struct decision_rules *rules;
};

struct outcome {
	enum decision_step step; /* The first that tells two paths apart, or STEP_COUNT. */
	int order;		 /* Negative if the left wins. */
};

bool path_is_usable(const struct attribute_set *set)
{
	return !set->source->retired && !set->marks.rejection &&
	       (!set->tracked || set->tracked->reachable);
}

static uint32_t metric(const struct attribute_set *set)
{
	return set->tracked ? set->tracked->metric : 0;
}

static int compare_neighbors(const struct attribute_set *left, const struct attribute_set *right)
{
	int order = ip_compare(&left->source->address, &right->source->address);

	if (order == 0)
		order = strcmp(left->source->interface, right->source->interface);
	/* Borrowed paths get their IDs in the order in which they come. */
	if (order == 0 && left->source->lends && right->source->lends)
		order = memcmp(left->bytes, right->bytes, MIN(left->data_size, right->data_size));
	return order != 0 ? order : COMPARE(left->path_id, right->path_id);
}

static int take_step(const struct contest *contest, enum decision_step step,
		     const struct attribute_set *left, const struct attribute_set *right)
{
	const struct decision_rules *rules = contest->rules;

	switch (step) {
	case STEP_FAMILY:
		return rules->prefer ? rules->prefer(contest->destination, left, right) : 0;
	case STEP_WEIGHT:
		return COMPARE(right->marks.weight, left->marks.weight);
	case STEP_LOCAL_PREFERENCE:
		return COMPARE(right->local_preference, left->local_preference);
	case STEP_LOCAL_ORIGIN:
		return COMPARE(left->source->kind != SOURCE_LOCAL,
			       right->source->kind != SOURCE_LOCAL);
	case STEP_AS_PATH:
		return rules->options.ignores_as_path
			       ? 0
			       : COMPARE(left->as_path_length, right->as_path_length);
	case STEP_ORIGIN:
		return COMPARE(left->origin, right->origin);
	case STEP_EXTERNAL:
		return COMPARE(left->source->kind, right->source->kind);
	case STEP_METRIC:
		return rules->options.ignores_metric ? 0 : COMPARE(metric(left), metric(right));
	case STEP_ROUTER_ID:
		return COMPARE(left->originator, right->originator);
	case STEP_CLUSTER_LIST:
		return COMPARE(left->cluster_list_length, right->cluster_list_length);
	case STEP_NEIGHBOR:
		return compare_neighbors(left, right);
	default:
		return 0;
	}
}

static struct outcome compare(const struct contest *contest, const struct attribute_set *left,
			      const struct attribute_set *right)
{
	for (enum decision_step step = 0; step < STEP_COUNT; step++) {
		int order = take_step(contest, step, left, right);

		if (order != 0)
			return (struct outcome){ step, order };
	}
	return (struct outcome){ STEP_COUNT, 0 };
}

static uint32_t med(const struct contest *contest, const struct attribute_set *set)
{
	return !set->has_med && contest->rules->options.missing_med_is_worst ? UINT32_MAX
									     : set->med;
}

static bool loses_on_med(const struct contest *contest, const struct attribute_set *set)
{
	uint32_t own = med(contest, set);

	for (const struct path *path = contest->destination->paths; path && own > 0;
	     path = path->next) {
		const struct attribute_set *rival = path->set;

		if (med(contest, rival) < own && path_is_usable(rival) &&
		    (rival->neighbor_as == set->neighbor_as ||
		     contest->rules->options.always_compares_med) &&
		    compare(contest, rival, set).step > STEP_MED)
			return true;
	}
	return false;
}

void decision_select(struct destination *destination, const struct decision_rules *rules)
{
	const struct contest contest = { destination, rules };
	struct path *best = NULL;

	for (struct path *path = destination->paths; path; path = path->next) {
		if (!path_is_usable(path->set) || loses_on_med(&contest, path->set))
			continue;
		if (!best || compare(&contest, path->set, best->set).order < 0)
			best = path;
	}
	destination->has_best = best != NULL;
	if (best) {
		struct attribute_set *set = best->set;

		best->set = destination->paths->set;
		destination->paths->set = set;
	}
}

enum decision_step decision_explain(const struct destination *destination,
				    const struct decision_rules *rules,
				    const struct attribute_set *set)
{
	const struct contest contest = { destination, rules };
	enum decision_step step = compare(&contest, set, destination_best(destination)).step;

	return step > STEP_MED && loses_on_med(&contest, set) ? STEP_MED : step;
}

static bool can_share_load(const struct contest *contest, const struct attribute_set *set)
{
	const struct attribute_set *best = destination_best(contest->destination);

	if (set == best || !path_is_usable(set) ||
	    decision_explain(contest->destination, contest->rules, set) <= STEP_METRIC)
		return false;
	return contest->rules->options.relaxes_multipath ||
	       bytes_equal(attributes_find(attribute_set_packed(set), ATTRIBUTE_AS_PATH),
			   attributes_find(attribute_set_packed(best), ATTRIBUTE_AS_PATH));
}

static bool repeats_next_hop(const struct attribute_set *const *chosen, size_t count,
			     const struct attribute_set *set)
{
	for (size_t i = 0; i < count; i++)
		if (ip_equal(&chosen[i]->next_hop, &set->next_hop) &&
		    (set->tracked ||
		     strcmp(chosen[i]->source->interface, set->source->interface) == 0))
			return true;
	return false;
}

size_t decision_multipath(const struct destination *destination, const struct decision_rules *rules,
			  const struct attribute_set **chosen, size_t limit)
{
	const struct contest contest = { destination, rules };
	const struct attribute_set *next = destination_best(destination);
	size_t count = 0;

	while (next) {
		chosen[count++] = next;
		next = NULL;
		for (const struct path *path = destination->paths; path && count < limit;
		     path = path->next)
			if ((!next || compare(&contest, path->set, next).order < 0) &&
			    can_share_load(&contest, path->set) &&
			    !repeats_next_hop(chosen, count, path->set))
				next = path->set;
	}
	return count;
}
