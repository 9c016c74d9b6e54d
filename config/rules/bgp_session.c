#include "config/rules/bgp_session.h"

#include <stdio.h>

#include "config/rules/bgp.h"
#include "lib/interface.h"
#include "lib/memory.h"
#include "lib/message.h"

/* RFC 4271, section 4.2. */
#define SHORTEST_HOLD_SECONDS 3

static Weft__BgpNeighborConfig *adopt(Weft__BgpConfig *bgp, Weft__BgpNeighborConfig **settings)
{
	Weft__BgpNeighborConfig *neighbor = *settings;

	if (!neighbor) {
		neighbor = NEW(Weft__BgpNeighborConfig);
		weft__bgp_neighbor_config__init(neighbor);
	}
	*settings = NULL;
	bgp->neighbors = xreallocarray(bgp->neighbors, bgp->n_neighbors + 1, sizeof(void *));
	bgp->neighbors[bgp->n_neighbors++] = neighbor;
	return neighbor;
}

void bgp_gather_neighbors(Weft__BgpConfig *bgp)
{
	for (size_t i = 0; i < bgp->n_port_neighbors; i++) {
		Weft__BgpPortNeighbor *entry = bgp->port_neighbors[i];

		adopt(bgp, &entry->settings)->interface = xstrdup(entry->interface);
	}
	for (size_t i = 0; i < bgp->n_range_neighbors; i++) {
		Weft__BgpRangeNeighbor *entry = bgp->range_neighbors[i];
		Weft__Prefix *range = xmemdup(entry->range, sizeof(*range));

		range->address.data = xmemdup(range->address.data, range->address.len);
		adopt(bgp, &entry->settings)->range = range;
	}
}

struct address_text bgp_neighbor_label(const Weft__BgpNeighborConfig *neighbor)
{
	struct ip_address address = ip_from_field(neighbor->address);
	struct ip_prefix range = prefix_from_field(neighbor->range);
	struct address_text label = neighbor->range ? prefix_format(&range) : ip_format(&address);

	if (neighbor->interface)
		snprintf(label.text, sizeof(label.text), "%s", neighbor->interface);
	return label;
}

static void validate_timers(struct validation *validation, const ProtobufCMessage *owner,
			    uint32_t keepalive, uint32_t hold, const char *name)
{
	if (hold && (hold < SHORTEST_HOLD_SECONDS || hold <= keepalive))
		validation_error(
			validation, owner, "hold_seconds",
			"the hold time of %s must be 0, or at least 3 seconds and longer than the keepalive interval",
			name);
}

static void validate_place(struct validation *validation, const Weft__Config *config,
			   const Weft__BgpNeighborConfig *neighbor, const char *name)
{
	struct ip_address address = ip_from_field(neighbor->address);
	const Weft__InterfaceConfig *port =
		neighbor->interface ? interface_find(config, neighbor->interface) : NULL;

	if (neighbor->has_address && !ip_is_unicast(&address))
		validation_error(validation, &neighbor->base, NULL, "%s cannot be a neighbour",
				 bgp_neighbor_label(neighbor).text);
	else if (address.family == IP_V6 && ip_is_link_local(&address))
		validation_error(validation, &neighbor->base, NULL,
				 "%s is link-local; name its port instead", name);
	else if (neighbor->interface && (!port || !interface_has_ipv6(port)))
		validation_dormant(
			validation, &neighbor->base, NULL,
			"%s needs IPv6 on the port, such as \"ipv6 address use-link-local-only\"",
			name);
}

static void validate_scope(struct validation *validation, const Weft__Config *config,
			   const Weft__BgpConfig *bgp)
{
	validate_timers(validation, &bgp->base, bgp->keepalive_seconds, bgp->hold_seconds, "BGP");
	for (size_t i = 0; i < bgp->n_neighbors; i++) {
		const Weft__BgpNeighborConfig *neighbor = bgp->neighbors[i];
		char *name = xasprintf("neighbour %s", bgp_neighbor_label(neighbor).text);

		validate_place(validation, config, neighbor, name);
		validate_timers(validation, &neighbor->base, neighbor->keepalive_seconds,
				neighbor->hold_seconds, name);
		if (neighbor->has_secure_hops && neighbor->has_external_hops)
			validation_error(
				validation, &neighbor->base, "secure_hops",
				"%s cannot have both \"ttl-security\" and \"ebgp-multihop\"", name);
		free(name);
	}
}

void bgp_validate_sessions(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; bgp_scope(config->bgp, i); i++)
		validate_scope(validation, config, bgp_scope(config->bgp, i));
}
