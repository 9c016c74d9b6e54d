/*
 * bgpd/receive.c - an UPDATE's way into the tables.
 *
 * A route that is rejected is counted, and withdraws the one that it would have replaced.
 */
#include "bgpd/receive.h"

#include "bgpd/wire/as_path.h"
#include "bgpd/wire/update.h"
#include "lib/log.h"

static enum rejection judge_attributes(const struct neighbor *neighbor,
				       const struct bgp_attributes *attributes)
{
	const struct bgp_identity *ours = &neighbor->bgp->identity;
	struct cursor path = attributes->values[ATTRIBUTE_AS_PATH];

	if (as_path_contains(path, ours->as_number))
		return REJECT_AS_LOOP;
	if (neighbor_is_external(neighbor) && as_path_first(path) != neighbor->settings.remote_as)
		return REJECT_WRONG_FIRST_AS;
	if (attribute_number(attributes, ATTRIBUTE_ORIGINATOR, 0) == ours->router_id ||
	    attribute_lists(attributes, ATTRIBUTE_CLUSTER_LIST, ours->router_id))
		return REJECT_REFLECTION_LOOP;
	return REJECT_NOTHING;
}

/* The routes of one place in an UPDATE, on their way into a table. */
struct intake {
	struct neighbor *neighbor;
	struct peering *peering;
	struct attribute_values values;
	struct attribute_set *set; /* The last route's, which mostly serves the next too. */
	bool wanted;
};

static enum rejection announce(struct intake *intake, const struct nlri *nlri)
{
	struct rib *rib = &intake->peering->table->rib;
	struct attribute_set *previous = intake->set;

	if (!previous || !bytes_equal(attribute_set_data(previous), nlri_data(nlri))) {
		struct attribute_values values = intake->values;

		values.data = nlri_data(nlri);
		intake->set = attribute_set_intern(&rib->attributes, &values);
		intake->wanted = rib_wants(rib, intake->set);
		attribute_set_release(&rib->attributes, previous);
	}
	if (!intake->wanted)
		return REJECT_NOT_IMPORTED;
	rib_announce(rib, nlri_key(nlri), intake->set);
	return REJECT_NOTHING;
}

/* Without attributes, the routes are withdrawn. False if they cannot be read. */
static bool take_routes(struct intake *intake, struct cursor routes, enum rejection verdict)
{
	struct bgp_table *table = intake->peering->table;
	bool has_attributes = intake->values.packed.left > 0;
	enum nlri_result result = NLRI_GOOD;
	struct nlri nlri;

	while (routes.left > 0 && result != NLRI_MALFORMED) {
		result = table->family->codec->decode(&routes, &nlri);
		if (result == NLRI_UNKNOWN)
			intake->neighbor->rejected[REJECT_UNKNOWN_ROUTE_TYPE]++;
		if (result != NLRI_GOOD)
			continue;

		enum rejection rejection = has_attributes ? announce(intake, &nlri) : verdict;

		if (rejection)
			intake->neighbor->rejected[rejection]++;
		if (rejection || !has_attributes)
			rib_withdraw(&table->rib, nlri_key(&nlri), intake->peering->source);
	}
	attribute_set_release(&table->rib.attributes, intake->set);
	return result != NLRI_MALFORMED;
}

/* `attributes` is NULL for routes that are withdrawn, or that `verdict` rejects. */
static bool take_place(struct neighbor *neighbor, const struct update_routes *place,
		       const struct bgp_attributes *attributes, enum rejection verdict)
{
	if (place->routes.left == 0)
		return true;

	struct intake intake = { neighbor, neighbor_peering(neighbor, place->family), .set = NULL };

	if (!intake.peering) {
		neighbor->rejected[REJECT_FAMILY_NOT_NEGOTIATED]++;
		return true;
	}
	if (attributes && !ip_is_unicast(&place->next_hop))
		verdict = REJECT_BAD_NEXT_HOP;
	else if (attributes)
		intake.values = (struct attribute_values){
			.source = intake.peering->source,
			.next_hop = place->next_hop,
			.packed = attributes_pack(attributes, &neighbor->bgp->scratch),
		};
	return take_routes(&intake, place->routes, verdict);
}

static bool take_update(struct neighbor *neighbor, const struct bgp_update *update, bool malformed)
{
	enum rejection verdict = malformed ? REJECT_MALFORMED_ATTRIBUTE
					   : judge_attributes(neighbor, &update->attributes);

	for (size_t i = 0; i < UPDATE_PLACES; i++)
		if (!take_place(neighbor, &update->withdrawn[i], NULL, REJECT_NOTHING))
			return false;
	for (size_t i = 0; i < UPDATE_PLACES; i++)
		if (!take_place(neighbor, &update->announced[i],
				verdict ? NULL : &update->attributes, verdict))
			return false;
	return true;
}

/* Only the first of a neighbour's faults is a warning, so that it cannot flood the log. */
static void report(const struct neighbor *neighbor, enum rejection rejection, const char *what,
		   const char *outcome)
{
	log_write(neighbor->rejected[rejection] == 0 ? LEVEL_WARNING : LEVEL_DEBUG, "bad-update",
		  "%s: %s: %s", ip_format(&neighbor->address).text, what, outcome);
}

struct bgp_error receive_update(struct neighbor *neighbor, struct cursor body)
{
	struct bgp_dialect dialect = { .narrow_as = !neighbor->session->open.four_byte_as,
				       .external = neighbor_is_external(neighbor) };
	struct arena *scratch = &neighbor->bgp->scratch;
	struct bgp_update update;

	arena_reset(scratch);

	struct attribute_verdict verdict = bgp_update_decode(body, dialect, scratch, &update);

	if (verdict.error.code)
		return verdict.error;
	if (verdict.malformed)
		report(neighbor, REJECT_MALFORMED_ATTRIBUTE, verdict.malformed, "routes withdrawn");
	if (verdict.discarded) {
		report(neighbor, REJECT_ATTRIBUTE_DISCARDED, verdict.discarded, "discarded");
		neighbor->rejected[REJECT_ATTRIBUTE_DISCARDED]++;
	}
	if (!take_update(neighbor, &update, verdict.malformed))
		return BGP_ERROR(BGP_ERROR_NETWORK);

	struct peering *finished = neighbor_peering(neighbor, update.end_of_rib);

	if (finished) {
		finished->complete = true;
		bgp_check_convergence(neighbor->bgp);
	}
	neighbor_sent_routes(neighbor);
	return BGP_ERROR(BGP_NO_ERROR);
}
