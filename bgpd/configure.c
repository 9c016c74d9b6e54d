/*
 * bgpd/configure.c - making a configuration true.
 *
 * A session is reset only for a change to what its OPEN or its TCP connection has settled.
 */
#include "bgpd/policy/peering.h"
#include "lib/fault.h"
#include "lib/interface.h"

/* IP_NONE if there is no such interface, or it has no address. */
static struct ip_address address_of(const Weft__Config *config, const char *name)
{
	const Weft__InterfaceConfig *interface = interface_find(config, name);

	if (interface && interface->ip_unnumbered)
		interface = interface_find(config, interface->ip_unnumbered);
	return prefix_from_field(interface ? interface->ip_address : NULL).address;
}

/* The configured one; else the first loopback's address; else the first port's. */
static uint32_t choose_router_id(const Weft__Config *config)
{
	struct ip_address chosen = ip_from_field(config->bgp->router_id);

	for (int any_kind = 0; any_kind <= 1; any_kind++) {
		for (size_t i = 0; i < config->n_interfaces && chosen.family != IP_V4; i++) {
			const char *name = config->interfaces[i]->name;

			if (any_kind || interface_kind(name) == INTERFACE_LOOPBACK)
				chosen = address_of(config, name);
		}
	}
	return chosen.family == IP_V4 ? ip_to_number(&chosen) : 0;
}

static struct neighbor_settings read_settings(const struct bgp *bgp, const Weft__Config *config,
					      const Weft__BgpNeighborConfig *entry)
{
	struct neighbor_settings settings = {
		.remote_as = entry->remote_as,
		.local_as = entry->has_local_as ? entry->local_as : bgp->identity.as_number,
		.shutdown = entry->shutdown,
		.keepalive_seconds = entry->keepalive_seconds,
		.hold_seconds = entry->hold_seconds,
	};

	if (entry->update_source) {
		settings.source = address_of(config, entry->update_source);
		settings.source_missing = ip_size(&settings.source) != entry->address.len;
	}
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		const Weft__BgpNeighborConfig__Family *family =
			bgp->tables[i].family->neighbor_config(entry);

		if (family)
			settings.families[i] = (struct family_settings){
				.enabled = true,
				.reflector_client = family->reflector_client,
				.routing = route_settings_read(bgp, i, entry),
			};
	}
	return settings;
}

static bool needs_reset(const struct neighbor_settings *old, const struct neighbor_settings *new)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (old->families[i].enabled != new->families[i].enabled)
			return true;
	return old->remote_as != new->remote_as || old->local_as != new->local_as ||
	       old->shutdown != new->shutdown || !ip_equal(&old->source, &new->source) ||
	       old->source_missing != new->source_missing ||
	       old->hold_seconds != new->hold_seconds ||
	       old->keepalive_seconds != new->keepalive_seconds;
}

static void configure_neighbor(struct bgp *bgp, const Weft__Config *config,
			       const Weft__BgpNeighborConfig *entry, bool new_identity)
{
	struct ip_address address = ip_from_field(entry->address);
	struct neighbor_settings settings = read_settings(bgp, config, entry);
	struct neighbor *neighbor = hash_find(&bgp->neighbors, &address);

	if (!neighbor)
		neighbor = neighbor_new(bgp, &address);
	if (new_identity || needs_reset(&neighbor->settings, &settings))
		neighbor_reset(neighbor,
			       settings.shutdown ? BGP_CEASE_SHUTDOWN : BGP_CEASE_RECONFIGURED);
	neighbor->settings = settings;
	neighbor->configured = true;
	free(neighbor->description);
	neighbor->description = xstrdup(entry->description ? entry->description : "");
	neighbor_apply_policy(neighbor);
}

static void configure_neighbors(struct bgp *bgp, const Weft__Config *config, bool new_identity)
{
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		neighbor->configured = false;
	for (size_t i = 0; config->bgp && i < config->bgp->n_neighbors; i++)
		configure_neighbor(bgp, config, config->bgp->neighbors[i], new_identity);
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (!neighbor->configured)
			neighbor_free(neighbor, BGP_CEASE_DECONFIGURED);
}

static void ask_for_routes_again(struct bgp *bgp, uint32_t family_code)
{
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors) {
		const struct peering *peering = neighbor_peering(neighbor, family_code);

		if (peering && peering->source->can_refresh)
			connection_request_refresh(neighbor->session, family_code);
	}
}

void bgp_configure(struct bgp *bgp, const Weft__Config *config)
{
	struct bgp_identity old = bgp->identity;

	bgp->identity = (struct bgp_identity){ 0 };
	if (config->bgp)
		bgp->identity =
			(struct bgp_identity){ config->bgp->as_number, choose_router_id(config) };
	if (config->bgp && bgp->identity.router_id == 0)
		fault_raise(bgp->bus, "no-router-id", "bgp",
			    "BGP cannot start: give it a router-id, or an interface an address");
	else
		fault_clear(bgp->bus, "no-router-id", "bgp");

	struct bgp_policy *outdated = routing_configure(bgp, config);

	configure_neighbors(bgp, config, memcmp(&old, &bgp->identity, sizeof(old)) != 0);
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct bgp_table *table = &bgp->tables[i];

		if (table->family->configure(table->rib.family, config, bgp->identity, bgp->policy))
			ask_for_routes_again(bgp, table->family->codec->family);
	}
	bgp_policy_free(outdated);
	bgp_begin_convergence(bgp);
}
