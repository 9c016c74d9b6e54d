/*
 * bgpd/receive.c - an UPDATE's way into the tables.
 *
 * A route that is rejected is counted, and takes away the one that it would have replaced.
 */
#include "bgpd/receive.h"

#include "bgpd/wire/update.h"
#include "lib/log.h"

/* The routes of one place in an UPDATE, on their way into a table. */
struct intake {
	struct neighbor *neighbor;
	struct peering *peering;
	struct attribute_values values;
	struct attribute_set *set; /* The last route's, which mostly serves the next too. */
	struct inbound inbound;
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
		attribute_set_release(&rib->attributes, previous);
	}

	const struct attribute_set *last = intake->inbound.result;
	struct attribute_set *set = inbound_apply(&intake->inbound, nlri_key(nlri), intake->set);

	if (set != last || set->marks.rejection)
		intake->wanted = rib_wants(rib, set);
	if (!intake->wanted) {
		rib_withdraw(rib, nlri_key(nlri), set->source);
		return set->marks.rejection ? set->marks.rejection : REJECT_NOT_IMPORTED;
	}
	rib_announce(rib, nlri_key(nlri), set);
	return set->marks.rejection;
}

/* Without attributes, the routes are withdrawn. False if they cannot be read. */
static bool take_routes(struct intake *intake, struct cursor routes, enum rejection verdict)
{
	struct bgp_table *table = intake->peering->table;
	bool has_attributes = intake->values.packed.left > 0;
	enum nlri_result result = NLRI_GOOD;
	struct nlri nlri;

	intake->inbound.rib = &table->rib;
	while (routes.left > 0 && result != NLRI_MALFORMED) {
		result = table->family->codec->decode(&routes, &nlri);
		if (result == NLRI_UNKNOWN)
			intake->neighbor->rejected[REJECT_UNKNOWN_ROUTE_TYPE]++;
		if (result != NLRI_GOOD)
			continue;

		enum rejection rejection = has_attributes ? announce(intake, &nlri) : verdict;

		if (rejection)
			intake->neighbor->rejected[rejection]++;
		if (!has_attributes)
			rib_withdraw(&table->rib, nlri_key(&nlri), intake->peering->source);
	}
	inbound_finish(&intake->inbound);
	attribute_set_release(&table->rib.attributes, intake->set);
	return result != NLRI_MALFORMED;
}

/* A link-local next hop is of use only over a session that is tied to its link. */
static const struct ip_address *choose_next_hop(const struct update_routes *place,
						const struct peering *peering)
{
	bool is_unicast = peering->table->family->addresses != IP_NONE;

	return is_unicast && peering->source->interface[0] &&
			       next_hop_needs_link(&place->link_local)
		       ? &place->link_local
		       : &place->next_hop;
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

	const struct ip_address *next_hop = choose_next_hop(place, intake.peering);

	if (attributes && !ip_is_unicast(next_hop))
		verdict = REJECT_BAD_NEXT_HOP;
	else if (attributes)
		intake.values = (struct attribute_values){
			.source = intake.peering->source,
			.next_hop = *next_hop,
			.packed = attributes_pack(attributes, &neighbor->bgp->scratch),
		};
	return take_routes(&intake, place->routes, verdict);
}

static bool take_update(struct neighbor *neighbor, const struct bgp_update *update, bool malformed)
{
	enum rejection verdict = malformed ? REJECT_MALFORMED_ATTRIBUTE : REJECT_NOTHING;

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

	if (update.end_of_rib)
		neighbor_sent_end_of_rib(neighbor, update.end_of_rib);
	neighbor_sent_routes(neighbor);
	return BGP_ERROR(BGP_NO_ERROR);
}
