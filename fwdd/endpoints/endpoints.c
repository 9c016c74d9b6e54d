/*
 * fwdd/endpoints/endpoints.c - which domains learn addresses, and under what settings.
 */
#include "fwdd/endpoints/endpoints.h"

#include "fwdd/resolve/resolve.h"
#include "fwdd/routing.h"

static const Weft__EndpointsConfig default_settings = WEFT__ENDPOINTS_CONFIG__INIT;

void endpoints_init(struct forwarding *core, struct lasting_memory *memory)
{
	struct endpoints *table = &core->endpoints;

	binding_table_init(table, core->clock);
	table->config = &default_settings;
	table->checkpoint = (struct endpoint_checkpoint){ memory, .records.next = 1 };
	moves_init(&table->mac_moves, core->clock);
	moves_init(&table->address_moves, core->clock);
	probes_init(core);
	searches_init(core);
}

void endpoints_free(struct forwarding *core)
{
	struct endpoints *table = &core->endpoints;

	searches_free(core);
	timer_stop(&table->probe_timer);
	moves_clear(&table->mac_moves);
	moves_clear(&table->address_moves);
	binding_table_free(table);
	VECTOR_FREE(&table->checkpoint.records.returned);
}

const struct link *routing_link(const struct forwarding *core, uint32_t domain)
{
	const struct link *link = link_of_domain(&core->links, domain);

	return link && link_routes(link) ? link : NULL;
}

const Weft__GatewayConfig *gateway_settings(const struct link *link)
{
	static const Weft__GatewayConfig defaults = WEFT__GATEWAY_CONFIG__INIT;

	return link && link->config->gateway ? link->config->gateway : &defaults;
}

bool suppresses_discovery(const struct forwarding *core, uint16_t domain)
{
	return core->endpoints.domains[domain].options & DOMAIN_INSPECTED;
}

static void take_settings(struct endpoints *table, const Weft__Config *config)
{
	table->config = config->endpoints ?: &default_settings;
	table->mac_moves.limit = table->config->mac_moves;
	table->mac_moves.window = SECONDS(table->config->mac_move_seconds);
	table->address_moves.limit = table->config->address_moves;
	table->address_moves.window = SECONDS(table->config->address_move_seconds);
}

/* The domain options of each VLAN whose VNI is up. */
static void choose_options(const struct forwarding *core, uint8_t options[VLAN_LIMIT])
{
	const Weft__InterfaceConfig *interface = find_nve(core->config);
	const Weft__NveConfig *nve = interface ? interface->nve : NULL;

	for (size_t i = 0; nve && i < nve->n_members; i++) {
		const Weft__NveConfig__Member *member = nve->members[i];
		const struct vni *vni = hash_find(&core->overlay.vnis, &member->vni);

		if (vni && vni->vlan)
			options[vni->vlan] =
				(member->suppress_arp ? DOMAIN_INSPECTED : 0) |
				(member->suppress_unknown_unicast ? DOMAIN_KEEPS_UNKNOWN_LOCAL : 0);
	}
}

/* True if it has changed. */
static bool review_domain(struct forwarding *core, uint16_t domain, uint8_t options)
{
	struct domain_record *record = &core->endpoints.domains[domain];
	const struct link *link = routing_link(core, domain);
	uint32_t generation = link ? link->generation : 0;

	if (record->options == options && record->generation == generation)
		return false;
	if (record->options != options)
		domain_set_options(core, domain, options);
	*record = (struct domain_record){ generation, options };
	return true;
}

void endpoints_review(struct forwarding *core, bool configuration_changed)
{
	struct endpoints *table = &core->endpoints;
	uint8_t options[DOMAIN_LIMIT] = { 0 };
	bool any_changed = configuration_changed;

	take_settings(table, core->config);
	choose_options(core, options);
	for (uint16_t domain = 1; domain < DOMAIN_LIMIT; domain++) {
		if (!review_domain(core, domain, options[domain]) && !configuration_changed)
			continue;
		any_changed = true;
		for (struct mac_ip *pair = pairs_from(&table->own, domain, &(struct mac_ip){ 0 });
		     pair; pair = pairs_next(pair))
			binding_mark(table, &binding_of(pair)->key);
	}
	statics_review_macs(core);
	if (any_changed)
		statics_review_addresses(core);
}
