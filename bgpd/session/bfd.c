#include "bgpd/session/bfd.h"

#include "bgpd/session/port.h"

/* False if no session is wanted, or its place is unknown. The key points into the neighbour. */
static bool make_key(const struct neighbor *neighbor, Weft__BfdKey *key)
{
	const struct neighbor_settings *settings = &neighbor->settings;
	enum bfd_mode mode = settings->session.bfd;

	if (mode == BFD_OFF || neighbor->address.family == IP_NONE || neighbor_obstacle(neighbor))
		return false;

	const Weft__Interface *port = bgp_port_of(neighbor);

	weft__bfd_key__init(key);
	key->address = ip_to_field(&neighbor->address);
	if (port && (mode != BFD_MULTIHOP || neighbor->link.ifindex != 0)) {
		key->interface = port->key->name;
		return true;
	}
	if (settings->source.family != IP_NONE)
		key->source = ip_to_field(&settings->source);
	return mode != BFD_SINGLE_HOP;
}

void bgp_bfd_withdraw(struct neighbor *neighbor)
{
	if (neighbor->bfd.request)
		bus_withdraw(neighbor->bgp->bus, &neighbor->bfd.request->base);
	neighbor->bfd.request = NULL;
	arena_free(&neighbor->bfd.arena);
}

static bool has_asked_for(const struct neighbor *neighbor, const Weft__BfdKey *key)
{
	return neighbor->bfd.request &&
	       message_equal(&neighbor->bfd.request->key->base, &key->base);
}

static void make_request(struct neighbor *neighbor)
{
	Weft__BfdRequest request = WEFT__BFD_REQUEST__INIT;
	Weft__BfdKey key;
	bool is_wanted = make_key(neighbor, &key);

	if (is_wanted && has_asked_for(neighbor, &key))
		return;
	bgp_bfd_withdraw(neighbor);
	if (!is_wanted)
		return;
	request.key = &key;
	neighbor->bfd.request = message_copy(&neighbor->bfd.arena, &request.base);
	bus_publish(neighbor->bgp->bus, &request.base);
}

static void make_requests(struct timer *timer)
{
	struct bgp *bgp = CONTAINER_OF(timer, struct bgp, bfd_review);

	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		make_request(neighbor);
}

void bgp_bfd_init(struct bgp *bgp)
{
	timer_init(&bgp->bfd_review, bgp->clock, make_requests);
}

void bgp_bfd_review(struct bgp *bgp)
{
	/* Until the ports are known, every neighbour would seem to be far away. */
	if (bgp->synchronized)
		timer_start_within(&bgp->bfd_review, 0);
}

void bgp_bfd_changed(struct bgp *bgp, const Weft__BfdState *state)
{
	if (state->status != WEFT__BFD_STATE__STATUS__FAILED)
		return;
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (has_asked_for(neighbor, state->key))
			neighbor_reset(neighbor, BGP_CEASE_BFD_DOWN);
}
