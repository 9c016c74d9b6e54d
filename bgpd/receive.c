/*
 * bgpd/receive.c - an UPDATE's way into the tables.
 *
 * A route that is rejected is counted, and takes away the one that it would have replaced.
 */
#include "bgpd/receive.h"

#include "bgpd/wire/update.h"
#include "lib/log.h"

#define READ_AHEAD 32

/* The routes of one place in an UPDATE, on their way into a table. */
struct intake {
	struct neighbor *neighbor;
	struct peering *peering;
	struct attribute_values values;
	struct attribute_set *set; /* The last route's, which mostly serves the next too. */
	struct inbound inbound;
	bool wanted;
};

/* A route as it stands in an UPDATE. */
struct received_route {
	uint32_t path_id;
	struct nlri nlri;
	struct index_key key;
};

static enum rejection announce(struct intake *intake, const struct received_route *route)
{
	struct rib *rib = &intake->peering->table->rib;
	struct attribute_set *previous = intake->set;

	if (!previous || previous->path_id != route->path_id ||
	    !bytes_equal(attribute_set_data(previous), nlri_data(&route->nlri))) {
		struct attribute_values values = intake->values;

		values.data = nlri_data(&route->nlri);
		values.path_id = route->path_id;
		intake->set = attribute_set_intern(&rib->attributes, &values);
		attribute_set_release(&rib->attributes, previous);
	}

	const struct attribute_set *last = intake->inbound.result;
	struct attribute_set *set =
		inbound_apply(&intake->inbound, nlri_key(&route->nlri), intake->set);

	if (set != last || set->marks.rejection)
		intake->wanted = rib_wants(rib, set);
	if (!intake->wanted) {
		rib_withdraw_path(rib, route->key, set->source, route->path_id);
		return set->marks.rejection ? set->marks.rejection : REJECT_NOT_IMPORTED;
	}
	if (intake->peering->receives_paths && !rib_has_room(rib, route->key, set))
		return REJECT_TOO_MANY_PATHS;
	rib_announce_path(rib, route->key, set);
	return set->marks.rejection;
}

/* Read a few routes, and have their places in the table fetched meanwhile. Returns how many. */
static size_t read_ahead(const struct intake *intake, struct cursor *routes,
			 struct received_route group[READ_AHEAD])
{
	const struct bgp_table *table = intake->peering->table;
	size_t count = 0;

	while (routes->left > 0 && count < READ_AHEAD) {
		struct received_route *route = &group[count];

		route->path_id =
			intake->peering->receives_paths ? cursor_uint(routes, PATH_ID_SIZE) : 0;
		switch (table->family->codec->decode(routes, &route->nlri)) {
		case NLRI_GOOD:
			count++;
			break;
		case NLRI_UNKNOWN:
			intake->neighbor->rejected[REJECT_UNKNOWN_ROUTE_TYPE]++;
			break;
		case NLRI_MALFORMED:
			cursor_fail(routes);
			break;
		}
	}
	/* Apart from decoding, so that no hash waits for its key to be stored. */
	for (size_t i = 0; i < count; i++)
		group[i].key = index_key_of(&table->rib.destinations, nlri_key(&group[i].nlri));
	for (size_t i = 0; i < count; i++)
		index_prefetch(&table->rib.destinations, group[i].key);
	return count;
}

/* Without attributes, the route is withdrawn. */
static void take_route(struct intake *intake, const struct received_route *route,
		       enum rejection rejection)
{
	if (intake->values.packed.left > 0)
		rejection = announce(intake, route);
	else
		rib_withdraw_path(intake->inbound.rib, route->key, intake->peering->source,
				  route->path_id);
	if (rejection)
		intake->neighbor->rejected[rejection]++;
}

/* False if they cannot be read. */
static bool take_routes(struct intake *intake, struct cursor routes, enum rejection verdict)
{
	struct rib *rib = &intake->peering->table->rib;
	struct received_route group[READ_AHEAD];

	intake->inbound.rib = rib;
	while (routes.left > 0) {
		size_t count = read_ahead(intake, &routes, group);

		for (size_t i = 0; i < count; i++)
			take_route(intake, &group[i], verdict);
	}
	inbound_finish(&intake->inbound);
	attribute_set_release(&rib->attributes, intake->set);
	return !routes.failed;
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
	if (place->family == BGP_TARGET_MEMBERSHIP && neighbor->constraint.active)
		return constraint_receive(neighbor, place->routes, attributes != NULL);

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
		  "%s: %s: %s", neighbor_name(neighbor).text, what, outcome);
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

	if (update.end_of_rib == BGP_TARGET_MEMBERSHIP)
		constraint_complete(neighbor);
	else if (update.end_of_rib)
		neighbor_sent_end_of_rib(neighbor, update.end_of_rib);
	neighbor_sent_routes(neighbor);
	return BGP_ERROR(BGP_NO_ERROR);
}
