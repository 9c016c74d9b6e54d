/*
 * bgpd/rib/decision.c - the choice among a destination's paths.
 *
 * MEDs compare only between paths from one AS, so they make no order. Paths that lose on MED are
 * therefore struck out first, and the other steps, which do make one, choose among the rest.
 */
#include "bgpd/rib/decision.h"

bool path_is_usable(const struct attribute_set *set)
{
	return !set->source->retired && (!set->tracked || set->tracked->reachable);
}

static int first_difference(const int *steps, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (steps[i] != 0)
			return steps[i];
	return 0;
}

static int compare_before_med(const struct destination *destination, path_preference *prefer,
			      const struct attribute_set *left, const struct attribute_set *right)
{
	const int steps[] = {
		prefer(destination, left, right),
		COMPARE(left->source->kind != SOURCE_LOCAL, right->source->kind != SOURCE_LOCAL),
		COMPARE(right->local_preference, left->local_preference),
		COMPARE(left->as_path_length, right->as_path_length),
		COMPARE(left->origin, right->origin),
	};

	return first_difference(steps, ARRAY_SIZE(steps));
}

static uint32_t metric(const struct attribute_set *set)
{
	return set->tracked ? set->tracked->metric : 0;
}

static int compare_after_med(const struct attribute_set *left, const struct attribute_set *right)
{
	const int steps[] = {
		COMPARE(left->source->kind, right->source->kind),
		COMPARE(metric(left), metric(right)),
		COMPARE(left->originator, right->originator),
		COMPARE(left->cluster_list_length, right->cluster_list_length),
		ip_compare(&left->source->address, &right->source->address),
	};

	return first_difference(steps, ARRAY_SIZE(steps));
}

static bool loses_on_med(const struct destination *destination, path_preference *prefer,
			 const struct attribute_set *set)
{
	for (const struct path *path = destination->paths; path && set->med > 0;
	     path = path->next) {
		const struct attribute_set *rival = path->set;

		if (rival->med < set->med && rival->neighbor_as == set->neighbor_as &&
		    path_is_usable(rival) &&
		    compare_before_med(destination, prefer, rival, set) == 0)
			return true;
	}
	return false;
}

static bool is_better(const struct destination *destination, path_preference *prefer,
		      const struct attribute_set *set, const struct attribute_set *rival)
{
	int order = compare_before_med(destination, prefer, set, rival);

	return (order != 0 ? order : compare_after_med(set, rival)) < 0;
}

void decision_select(struct destination *destination, path_preference *prefer)
{
	struct path *best = NULL;

	for (struct path *path = destination->paths; path; path = path->next) {
		if (!path_is_usable(path->set) || loses_on_med(destination, prefer, path->set))
			continue;
		if (!best || is_better(destination, prefer, path->set, best->set))
			best = path;
	}
	destination->has_best = best != NULL;
	if (best) {
		struct attribute_set *set = best->set;

		best->set = destination->paths->set;
		destination->paths->set = set;
	}
}
