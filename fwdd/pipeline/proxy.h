/*
 * fwdd/pipeline/proxy.h - COOP: an oracle forwards what is sent to the proxy address.
 */
#pragma once

#include "fwdd/pipeline/questions.h"

/* With the tenant's frame parsed, and in no domain. */
PIPELINE_INLINE bool act_as_proxy(struct packet *packet, struct view view)
{
	const struct headers *headers = &packet->headers;
	const struct mac_address *to = &headers->ethernet.destination;
	struct directory_key *key = &packet->directory.key;

	if (mac_bits(to) == mac_bits(&FABRIC_ROUTER_MAC))
		*key = (struct directory_key){ packet->tunnel.vni, headers->destination };
	else if (!mac_is_group(to))
		*key = mac_in(packet->tunnel.vni, to);
	else if (HANDLES_FLOODS)
		*key = (struct directory_key){ question_vni(to), question_target(packet, view) };
	else
		packet->incomplete = true;

	uint32_t tunnel = find_endpoint(packet);

	if (tunnel)
		return relay(packet, tunnel);
	if (key->address.family != IP_NONE)
		packet->directory.news = *key;
	return drop(packet, DROP_PROXY_MISS);
}
