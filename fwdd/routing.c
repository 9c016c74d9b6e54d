/*
 * fwdd/routing.c - the frames that the switch itself sends on links and in VRFs.
 */
#include "fwdd/routing.h"

static void originate(struct forwarding *core, struct departure departure,
		      const struct frame *frame)
{
	if (core->backend.originate)
		core->backend.originate(core->backend.context, &departure, frame);
}

void send_in_domain(struct forwarding *core, uint32_t domain, uint32_t destination,
		    const struct frame *frame)
{
	if (domain)
		originate(core, (struct departure){ .domain = domain, .destination = destination },
			  frame);
}

void send_in_vrf(struct forwarding *core, uint32_t vrf, const struct frame *frame)
{
	originate(core, (struct departure){ .vrf = vrf }, frame);
}

/* An anycast address is the last choice, because it does not say which leaf spoke. */
struct ip_address choose_source(const struct forwarding *core, uint32_t vrf, uint32_t domain,
				const struct ip_address *peer)
{
	const struct link *arrival = link_of_domain(&core->links, domain);
	const struct vrf *home = vrf_with_id(&core->vrfs, vrf);
	struct ip_address found = { 0 };

	if (arrival)
		found = link_address_toward(arrival, peer);
	if (found.family || !home)
		return found;
	VECTOR_FOR_EACH(link, &home->links) {
		struct ip_address address = link_address_toward(*link, peer);

		if (!(*link)->up || !address.family)
			continue;
		if (!(*link)->config->anycast_gateway)
			return address;
		found = found.family ? found : address;
	}
	return found;
}
