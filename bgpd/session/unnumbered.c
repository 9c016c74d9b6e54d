#include "bgpd/session/unnumbered.h"

#include "bgpd/session/admission.h"
#include "bgpd/session/bfd.h"
#include "bgpd/session/port.h"

#define FIRST_INTERVAL	 MILLISECONDS(100)
#define LONGEST_INTERVAL SECONDS(10)

static void introduce(struct timer *timer)
{
	struct neighbor *neighbor = CONTAINER_OF(timer, struct neighbor, link.introduction);
	struct unnumbered_link *link = &neighbor->link;
	struct bgp *bgp = neighbor->bgp;

	if (link->ifindex == 0)
		return;
	if (!neighbor->settings.shutdown)
		bgp->transport.introduce(bgp->transport.context, link->ifindex);
	timer_start(timer, random_jitter(&bgp->random, link->interval));
	link->interval = MIN(2 * link->interval, LONGEST_INTERVAL);
}

static void introduce_at_once(struct unnumbered_link *link)
{
	link->interval = FIRST_INTERVAL;
	timer_start(&link->introduction, 0);
}

void unnumbered_init(struct neighbor *neighbor)
{
	timer_init(&neighbor->link.introduction, neighbor->bgp->clock, introduce);
	unnumbered_follow_port(neighbor);
}

void unnumbered_follow_port(struct neighbor *neighbor)
{
	if (neighbor->key.address.family != IP_NONE)
		return;

	const Weft__Interface *port = bgp_port_of(neighbor);
	uint32_t ifindex = port && port->up && port->link_local.len > 0 ? port->ifindex : 0;

	if (ifindex == neighbor->link.ifindex)
		return;
	neighbor->link.ifindex = ifindex;
	neighbor_reset(neighbor, BGP_CEASE_RECONFIGURED);
	introduce_at_once(&neighbor->link);
}

static struct neighbor *find_on_link(const struct bgp *bgp, uint32_t ifindex)
{
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (ifindex != 0 && neighbor->link.ifindex == ifindex)
			return neighbor;
	return NULL;
}

static void learn_address(struct neighbor *neighbor, const struct ip_address *address)
{
	if (neighbor->address.family == IP_NONE)
		introduce_at_once(&neighbor->link);
	neighbor_reset(neighbor, BGP_CEASE_RECONFIGURED);
	neighbor->address = *address;
	admission_require_keys(neighbor->bgp);
	bgp_bfd_review(neighbor->bgp);
}

void bgp_discovered(struct bgp *bgp, const struct bgp_endpoint *router)
{
	struct neighbor *neighbor = find_on_link(bgp, router->ifindex);

	if (!neighbor || !ip_is_link_local(&router->address) ||
	    neighbor_state(neighbor) > STATE_CONNECT)
		return;
	if (ip_equal(&neighbor->address, &router->address))
		neighbor_became_reachable(neighbor);
	else
		learn_address(neighbor, &router->address);
}

struct neighbor *unnumbered_identify(struct bgp *bgp, const struct bgp_endpoint *caller)
{
	struct neighbor *neighbor = find_on_link(bgp, caller->ifindex);

	if (!neighbor || ip_equal(&neighbor->address, &caller->address))
		return neighbor;
	bgp_discovered(bgp, caller);

	/* No signature was asked of an address that we did not know, so it must call again. */
	bool needs_key = neighbor->settings.session.protection.key.size > 0;

	return !needs_key && ip_equal(&neighbor->address, &caller->address) ? neighbor : NULL;
}
