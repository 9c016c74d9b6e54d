/*
 * lib/policy/route_map.c - a route map as arrays of function calls.
 *
 * The first entry that matches decides, unless it permits and says `continue`. Sets wait for the
 * verdict, so every match sees the route as it came.
 */
#include "lib/policy/route_map.h"

#include <string.h>

#include "lib/policy/clause.h"

struct step {
	const struct clause *clause;
	const void *operand;
};

struct steps {
	struct step *items;
	size_t count;
	bool some_are_foreign; /* This daemon has no row for them. */
};

struct entry {
	struct steps matches;
	struct steps sets;
	bool denies;
	size_t next;  /* The entry to try after this one has matched. */
	uint64_t bit; /* Its place in a verdict, if it says `continue`. */
};

struct route_map {
	struct entry *entries;
	size_t count;
};

static const struct clause *find_clause(const struct clause *rows, const char *field, bool is_set)
{
	for (; rows && rows->field; rows++)
		if ((rows->set != NULL) == is_set && strcmp(rows->field, field) == 0)
			return rows;
	return NULL;
}

static struct steps compile_steps(const struct route_map_compiler *compiler,
				  const Weft__RouteMapEntry *entry, const ProtobufCMessage *clauses)
{
	struct steps steps = { 0 };

	if (!clauses)
		return steps;
	const ProtobufCMessageDescriptor *type = clauses->descriptor;
	bool is_set = type == &weft__route_map_set__descriptor;

	steps.items = arena_allocate(compiler->arena, type->n_fields * sizeof(struct step));
	for (unsigned int i = 0; i < type->n_fields; i++) {
		const char *field = type->fields[i].name;

		if (clause_value_count(clauses, &type->fields[i]) == 0)
			continue;
		struct step step = { find_clause(compiler->own_clauses, field, is_set), clauses };

		if (!step.clause)
			step.clause = find_clause(common_clauses, field, is_set);
		if (!step.clause) {
			steps.some_are_foreign = true;
			continue;
		}
		if (step.clause->compile)
			step.operand =
				step.clause->compile(compiler->policy, entry, compiler->arena);
		steps.items[steps.count++] = step;
	}
	return steps;
}

/* Always further on, so that no map can loop. */
static size_t entry_after(Weft__RouteMapEntry *const *entries, size_t count, size_t index)
{
	size_t next = index + 1;

	while (next < count && entries[next]->sequence < entries[index]->continue_at)
		next++;
	return next;
}

struct route_map *route_map_compile(const struct route_map_compiler *compiler,
				    Weft__RouteMapEntry *const *entries, size_t count)
{
	struct route_map *map = ARENA_NEW(compiler->arena, struct route_map);
	uint64_t bit = 1;

	map->count = count;
	map->entries = arena_allocate(compiler->arena, count * sizeof(*map->entries));
	for (size_t i = 0; i < count; i++) {
		const Weft__RouteMapEntry *entry = entries[i];

		map->entries[i] = (struct entry){
			.matches = compile_steps(compiler, entry, (ProtobufCMessage *)entry->match),
			.sets = compile_steps(compiler, entry, (ProtobufCMessage *)entry->set),
			.denies = entry->deny,
			.next = entry_after(entries, count, i),
			.bit = entry->has_continue_at ? bit : 0,
		};
		bit <<= entry->has_continue_at ? 1 : 0;
	}
	return map;
}

static bool all_match(const struct steps *matches, const struct policy_route *route)
{
	for (size_t i = 0; i < matches->count; i++)
		if (!matches->items[i].clause->matches(matches->items[i].operand, route))
			return false;
	return !matches->some_are_foreign;
}

static void set_all(const struct steps *sets, struct policy_route *route)
{
	for (size_t i = 0; i < sets->count; i++)
		sets->items[i].clause->set(sets->items[i].operand, route);
}

struct route_map_verdict route_map_match(const struct route_map *map,
					 const struct policy_route *route)
{
	struct route_map_verdict verdict = { 0 };

	for (size_t i = 0; map && i < map->count && !verdict.last;) {
		const struct entry *entry = &map->entries[i];

		if (!all_match(&entry->matches, route)) {
			i++;
			continue;
		}
		if (entry->denies)
			return (struct route_map_verdict){ 0 };
		verdict.permits = true;
		verdict.continued |= entry->bit;
		verdict.last = entry->bit ? 0 : i + 1;
		i = entry->next;
	}
	return verdict;
}

void route_map_set(const struct route_map *map, struct route_map_verdict verdict,
		   struct policy_route *route)
{
	for (size_t i = 0; verdict.continued; i++) {
		if (verdict.continued & map->entries[i].bit)
			set_all(&map->entries[i].sets, route);
		verdict.continued &= ~map->entries[i].bit;
	}
	if (verdict.last)
		set_all(&map->entries[verdict.last - 1].sets, route);
}

bool route_map_apply(const struct route_map *map, struct policy_route *route)
{
	struct route_map_verdict verdict = route_map_match(map, route);

	route_map_set(map, verdict, route);
	return verdict.permits;
}
