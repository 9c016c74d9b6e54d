/*
 * fwdd/state/static_routes.c - `ip route` and `ipv6 route`, and the BFD sessions that they follow.
 */
#include "fwdd/state/routes.h"

#include <string.h>

struct static_routes {
	struct rib *rib;
	const Weft__Config *config;
	VECTOR(struct hop) failed; /* The neighbours to which we follow BFD, and it has failed. */
};

static bool names_neighbor(Weft__StaticBfdConfig *const *sessions, size_t count,
			   const struct hop *hop)
{
	for (size_t i = 0; i < count; i++) {
		struct hop named = hop_make(sessions[i]->interface ?: "",
					    ip_from_field(sessions[i]->next_hop));

		if (memcmp(&named, hop, sizeof(named)) == 0)
			return true;
	}
	return false;
}

static void note_failure(void *context, const struct bus_change *change)
{
	struct static_routes *routes = context;
	const Weft__Config *config = routes->config;
	const Weft__BfdState *state = change->object->bfd_state;
	struct hop hop = hop_make(state->key->interface, ip_from_field(state->key->address));

	if (state->status == WEFT__BFD_STATE__STATUS__FAILED && !state->key->vrf[0] &&
	    (names_neighbor(config->ipv4_route_bfd, config->n_ipv4_route_bfd, &hop) ||
	     names_neighbor(config->ipv6_route_bfd, config->n_ipv6_route_bfd, &hop)))
		VECTOR_APPEND(&routes->failed, hop);
}

static bool has_failed(const struct static_routes *routes, const struct hop *hop)
{
	VECTOR_FOR_EACH(failed, &routes->failed)
		if (ip_equal(&failed->address, &hop->address) &&
		    (!hop->interface.text[0] ||
		     strcmp(hop->interface.text, failed->interface.text) == 0))
			return true;
	return false;
}

static void request_sessions(struct bus *bus, Weft__StaticBfdConfig *const *sessions, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		Weft__BfdKey key = WEFT__BFD_KEY__INIT;
		Weft__BfdRequest request = WEFT__BFD_REQUEST__INIT;

		key.interface = sessions[i]->interface ?: "";
		key.source = sessions[i]->source;
		key.address = sessions[i]->next_hop;
		request.key = &key;
		bus_publish(bus, &request.base);
	}
}

/* Lines of one prefix and variant make one route. Null0 yields to paths of the same distance. */
static uint32_t variant_of(const Weft__StaticRouteConfig *line)
{
	return line->distance * 2 + line->discard;
}

static struct ip_prefix prefix_of(const Weft__StaticRouteConfig *line)
{
	struct ip_prefix prefix = prefix_from_field(line->prefix);

	return prefix_network(&prefix);
}

static int compare_routes(const void *left, const void *right)
{
	const Weft__StaticRouteConfig *const *one = left, *const *other = right;
	struct ip_prefix first = prefix_of(*one), second = prefix_of(*other);

	return prefix_compare(&first, &second) ?: COMPARE(variant_of(*one), variant_of(*other));
}

static void declare_static(const struct static_routes *routes,
			   Weft__StaticRouteConfig *const *lines, size_t line_count)
{
	struct route_values values = own_route_values(FROM_CONFIG, WEFT__ROUTE__PROTOCOL__STATIC);
	enum outcome purpose = lines[0]->discard ? OUTCOME_DISCARD : OUTCOME_FORWARD;
	struct ip_prefix prefix = prefix_of(lines[0]);
	struct hop *hops = xcalloc(line_count, sizeof(*hops));
	size_t count = 0;

	values.distance = lines[0]->distance;
	values.variant = variant_of(lines[0]);
	for (size_t i = 0; i < line_count; i++) {
		hops[count] =
			hop_make(lines[i]->interface ?: "", ip_from_field(lines[i]->next_hop));
		count += !lines[i]->discard && !has_failed(routes, &hops[count]);
		values.tag = MAX(values.tag, lines[i]->tag);
	}
	rib_declare(routes->rib, &prefix, &values,
		    path_set_intern(&routes->rib->sets, purpose, hops, count));
	free(hops);
}

static void declare_statics(const struct static_routes *routes,
			    Weft__StaticRouteConfig *const *lines, size_t count)
{
	if (count == 0)
		return;
	Weft__StaticRouteConfig **sorted = xmemdup(lines, count * sizeof(*lines));

	qsort(sorted, count, sizeof(*sorted), compare_routes);
	for (size_t first = 0, end = 0; first < count; first = end) {
		while (end < count && compare_routes(&sorted[first], &sorted[end]) == 0)
			end++;
		declare_static(routes, sorted + first, end - first);
	}
	free(sorted);
}

void routes_from_config(struct rib *rib, const Weft__Config *config, struct bus *bus)
{
	struct static_routes routes = { .rib = rib, .config = config };

	bus_begin_refresh(bus, BUS_KIND(BFD_REQUEST));
	request_sessions(bus, config->ipv4_route_bfd, config->n_ipv4_route_bfd);
	request_sessions(bus, config->ipv6_route_bfd, config->n_ipv6_route_bfd);
	bus_end_refresh(bus, BUS_KIND(BFD_REQUEST));
	bus_visit(bus, BUS_KIND(BFD_STATE), note_failure, &routes);

	rib_begin_refresh(rib, FROM_CONFIG);
	declare_statics(&routes, config->ipv4_routes, config->n_ipv4_routes);
	declare_statics(&routes, config->ipv6_routes, config->n_ipv6_routes);
	rib_end_refresh(rib, FROM_CONFIG);
	VECTOR_FREE(&routes.failed);
}

void routes_from_vrf_config(struct vrf *vrf)
{
	struct static_routes routes = { .rib = &vrf->rib };

	rib_begin_refresh(&vrf->rib, FROM_CONFIG);
	if (vrf->config) {
		declare_statics(&routes, vrf->config->ipv4_routes, vrf->config->n_ipv4_routes);
		declare_statics(&routes, vrf->config->ipv6_routes, vrf->config->n_ipv6_routes);
	}
	rib_end_refresh(&vrf->rib, FROM_CONFIG);
}
