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

static void make_requests(struct timer *timer)
{
	struct bgp *bgp = CONTAINER_OF(timer, struct bgp, bfd_review);
	Weft__BfdRequest request = WEFT__BFD_REQUEST__INIT;
	Weft__BfdKey key;

	request.key = &key;
	bus_begin_refresh(bgp->bus, BUS_KIND(BFD_REQUEST));
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (make_key(neighbor, &key))
			bus_publish(bgp->bus, &request.base);
	bus_end_refresh(bgp->bus, BUS_KIND(BFD_REQUEST));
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
	Weft__BfdKey key;

	if (state->status != WEFT__BFD_STATE__STATUS__FAILED)
		return;
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (make_key(neighbor, &key) && message_equal(&key.base, &state->key->base))
			neighbor_reset(neighbor, BGP_CEASE_BFD_DOWN);
}
