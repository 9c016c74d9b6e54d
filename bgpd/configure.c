/*
 * bgpd/configure.c - making a configuration true.
 *
 * A session is reset only for a change to what its OPEN or its TCP connection has settled.
 */
#include "bgpd/vrf/configure.h"
#include "bgpd/policy/peering.h"
#include "bgpd/session/admission.h"
#include "bgpd/session/bfd.h"
#include "bgpd/session/prefix_limit.h"
#include "bgpd/session/refresh.h"
#include "bgpd/unicast/redistribute.h"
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

static struct ip_address source_for(const Weft__Config *config,
				    const Weft__BgpNeighborConfig *entry)
{
	const Weft__InterfaceConfig *interface = interface_find(config, entry->update_source);
	struct ip_address remote =
		ip_from_field(entry->range ? entry->range->address : entry->address);

	if (remote.family == IP_V4)
		return address_of(config, entry->update_source);
	if (!interface || interface->n_ipv6_addresses == 0)
		return (struct ip_address){ 0 };
	return prefix_from_field(interface->ipv6_addresses[0]).address;
}

/* The configured one; else the first loopback's address; else the first port's. */
static uint32_t choose_router_id(const Weft__Config *config)
{
	struct ip_address chosen = ip_from_field(config->bgp->router_id);

	for (int any_kind = 0; any_kind <= 1; any_kind++) {
		for (size_t i = 0; i < config->n_interfaces && chosen.family != IP_V4; i++) {
			const char *name = config->interfaces[i]->name;

			if (!config->interfaces[i]->vrf &&
			    (any_kind || interface_kind(name) == INTERFACE_LOOPBACK))
				chosen = address_of(config, name);
		}
	}
	return chosen.family == IP_V4 ? ip_to_number(&chosen) : 0;
}

static void read_graceful_shutdown(struct route_settings *routing, const Weft__BgpConfig *router,
				   const Weft__BgpNeighborConfig *entry)
{
	routing->outbound.drains = router->graceful_shutdown || entry->graceful_shutdown;
	routing->inbound.drains = routing->outbound.drains;
	routing->inbound.heeds_draining = router->heeds_graceful_shutdown;
}

static struct neighbor_settings read_settings(const struct bgp *bgp, const Weft__Config *config,
					      const Weft__BgpNeighborConfig *entry)
{
	const Weft__BgpConfig *router = config->bgp;
	bool has_timers = entry->has_hold_seconds;
	struct neighbor_settings settings = {
		.remote_as = entry->remote_as,
		.local_as = entry->has_local_as ? entry->local_as : bgp->identity.as_number,
		.session = session_settings_read(bgp, router, entry),
		.shutdown = entry->shutdown || router->shutdown,
		.keepalive_seconds =
			has_timers ? entry->keepalive_seconds : router->keepalive_seconds,
		.hold_seconds = has_timers ? entry->hold_seconds : router->hold_seconds,
	};

	if (entry->update_source && !entry->interface) {
		settings.source = source_for(config, entry);
		settings.source_missing = settings.source.family == IP_NONE;
	}
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		const Weft__BgpNeighborConfig__Family *family =
			bgp->tables[i].family->neighbor_config(entry);

		if (!family)
			continue;
		settings.families[i] = (struct family_settings){
			.enabled = true,
			.reflector_client = family->reflector_client,
			.routing = route_settings_read(bgp, i, entry),
		};
		read_graceful_shutdown(&settings.families[i].routing, router, entry);
	}
	return settings;
}

static bool needs_reset(const struct neighbor_settings *old, const struct neighbor_settings *new)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (old->families[i].enabled != new->families[i].enabled)
			return true;
	return old->remote_as != new->remote_as || old->local_as != new->local_as ||
	       old->shutdown != new->shutdown ||
	       session_settings_need_reset(&old->session, &new->session) ||
	       !ip_equal(&old->source, &new->source) ||
	       old->source_missing != new->source_missing ||
	       old->hold_seconds != new->hold_seconds ||
	       old->keepalive_seconds != new->keepalive_seconds;
}

static void change_settings(struct neighbor *neighbor, struct neighbor_settings settings,
			    bool new_identity)
{
	bool has_new_limits =
		!session_settings_same_limits(&neighbor->settings.session, &settings.session);

	if (settings.session.any_external_as && neighbor->settings.session.any_external_as &&
	    !new_identity)
		settings.remote_as = neighbor->settings.remote_as;
	if (new_identity || needs_reset(&neighbor->settings, &settings) ||
	    (neighbor->over_limit && has_new_limits))
		neighbor_reset(neighbor,
			       settings.shutdown ? BGP_CEASE_SHUTDOWN : BGP_CEASE_RECONFIGURED);
	neighbor->settings = settings;
	neighbor->configured = true;
	neighbor_apply_policy(neighbor);

	struct bgp_error error = prefix_limit_check(neighbor);

	if (error.code)
		connection_fail(neighbor->session, error);
}

static void configure_neighbor(struct bgp *bgp, const Weft__Config *config,
			       const Weft__BgpNeighborConfig *entry, bool new_identity)
{
	struct neighbor_settings settings = read_settings(bgp, config, entry);
	struct neighbor_key key = { .address = ip_from_field(entry->address) };

	if (entry->range) {
		admission_add_range(bgp, entry, &settings);
		return;
	}
	if (entry->interface)
		strncpy(key.interface.text, entry->interface, sizeof(key.interface.text) - 1);

	struct neighbor *neighbor = hash_find(&bgp->neighbors, &key);

	if (!neighbor)
		neighbor = neighbor_new(bgp, &key);
	neighbor_describe(neighbor, entry->description);
	change_settings(neighbor, settings, new_identity);
}

/* A neighbour that the configuration does not name stays only as a member of a range. */
static void place_in_range(struct neighbor *neighbor, bool new_identity)
{
	struct neighbor_range *range = admission_find_range(neighbor->bgp, &neighbor->key.address);

	if (!range || range->members >= range->limit) {
		neighbor_free(neighbor, BGP_CEASE_DECONFIGURED);
		return;
	}
	neighbor->range = range;
	range->members++;
	neighbor_describe(neighbor, range->description);
	change_settings(neighbor, range->settings, new_identity);
}

static void configure_neighbors(struct bgp *bgp, const Weft__Config *config, bool new_identity)
{
	admission_clear_ranges(bgp);
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		neighbor->configured = false;
	for (size_t i = 0; config->bgp && i < config->bgp->n_neighbors; i++)
		configure_neighbor(bgp, config, config->bgp->neighbors[i], new_identity);
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (!neighbor->configured)
			place_in_range(neighbor, new_identity);
	admission_require_keys(bgp);
	bgp_bfd_review(bgp);
}

static void ask_for_routes_again(struct bgp *bgp, size_t family)
{
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		refresh_request(neighbor, family);
}

void bgp_configure(struct bgp *bgp, const Weft__Config *config)
{
	struct bgp_identity old = bgp->identity;

	bgp->identity = (struct bgp_identity){ 0 };
	if (config->bgp)
		bgp->identity =
			(struct bgp_identity){ config->bgp->as_number, choose_router_id(config) };
	if (config->bgp && bgp->identity.router_id == 0 && !bgp->parent)
		fault_raise(bgp->bus, "no-router-id", "bgp",
			    "BGP cannot start: give it a router-id, or an interface an address");
	else if (!bgp->parent)
		fault_clear(bgp->bus, "no-router-id", "bgp");

	struct bgp_policy *outdated = routing_configure(bgp, config);

	configure_neighbors(bgp, config, memcmp(&old, &bgp->identity, sizeof(old)) != 0);
	bgp->protocols_redistributed = redistribute_protocols(config->bgp);
	speaker_ask_for_routes(bgp);
	if (bgp->vrfs)
		tenants_configure(bgp->vrfs, config);
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct bgp_table *table = &bgp->tables[i];

		if (table->family->configure(table->rib.family, config, bgp->identity, bgp->policy))
			ask_for_routes_again(bgp, i);
	}
	bgp_policy_free(outdated);
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		constraint_review(neighbor);
	bgp->convergence_limit = config->bgp ? SECONDS(config->bgp->convergence_seconds) : 0;
	bgp_begin_convergence(bgp);
}
