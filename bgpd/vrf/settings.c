#include "bgpd/vrf/settings.h"

#include "bgpd/policy/settings.h"
#include "bgpd/wire/community.h"
#include "lib/overlay_multicast.h"

/* A round number, so that a VNI's last four digits show in its distinguisher. */
#define DISTINGUISHER_MODULUS 30000

struct tenant_reading *tenant_reading_new(const struct bgp *bgp, const Weft__Config *config)
{
	const Weft__InterfaceConfig *endpoint = interface_find(config, "nve1");
	struct tenant_reading *reading = NEW(struct tenant_reading);
	uint64_t first = distinguisher_of_address(bgp->identity.router_id, 0);

	reading->bgp = bgp;
	reading->config = config;
	if (endpoint && endpoint->nve &&
	    (endpoint->nve->host_reachability_bgp || endpoint->nve->host_reachability_coop))
		reading->nve = endpoint->nve;
	for (size_t i = 0; i < config->n_vrfs; i++)
		if (config->vrfs[i]->has_rd &&
		    config->vrfs[i]->rd - first < VRF_DISTINGUISHER_LIMIT)
			reading->numbers_taken[config->vrfs[i]->rd - first] = true;
	return reading;
}

/*
 * NX-OS numbers VRFs as they are made. This depends on the VNI instead, so that it is the same
 * after a restart, and whatever other VRFs come and go, unless two want one number.
 */
static uint64_t choose_distinguisher(struct tenant_reading *reading, uint32_t vni)
{
	uint32_t router_id = reading->bgp->identity.router_id;

	for (size_t i = 0; i < VRF_DISTINGUISHER_LIMIT && router_id != 0; i++) {
		uint16_t number = (vni % DISTINGUISHER_MODULUS + i) % VRF_DISTINGUISHER_LIMIT;

		if (!reading->numbers_taken[number]) {
			reading->numbers_taken[number] = true;
			return distinguisher_of_address(router_id, number);
		}
	}
	return 0;
}

static int compare_with_member(const void *number, const void *member)
{
	return COMPARE(*(const uint32_t *)number,
		       (*(Weft__NveConfig__RoutedMember *const *)member)->vni);
}

static bool is_member(const Weft__NveConfig *nve, uint32_t vni)
{
	return nve && nve->n_routed_members > 0 &&
	       bsearch(&vni, nve->routed_members, nve->n_routed_members,
		       sizeof(*nve->routed_members), compare_with_member);
}

/* As for an L2 VNI, a direction of EVPN that has no target has the automatic one. */
static void add_targets(struct target_list *imports, struct target_list *exports,
			const Weft__VrfConfig__Targets *lines, bool is_evpn,
			const Weft__BgpConfig *bgp, uint32_t vni)
{
	static const Weft__VrfConfig__Targets none = WEFT__VRF_CONFIG__TARGETS__INIT;

	if (!lines)
		lines = &none;
	if (vni && (lines->import_auto || (is_evpn && lines->n_import_targets == 0)))
		target_list_add_auto_imports(imports, bgp, vni);
	if (vni && (lines->export_auto || (is_evpn && lines->n_export_targets == 0)))
		target_list_add_auto_export(exports, bgp, vni);
	target_list_add(imports, lines->import_targets, lines->n_import_targets);
	target_list_add(exports, lines->export_targets, lines->n_export_targets);
	target_list_tidy(imports);
	target_list_tidy(exports);
}

static struct tenant_border border_with_map(const struct tenant_reading *reading, const char *name)
{
	return (struct tenant_border){
		.has_map = name != NULL,
		.map = name ? policy_route_map(reading->bgp->policy->maps, name) : NULL,
	};
}

static struct tenant_family_settings read_family(const struct tenant_reading *reading, uint32_t vni,
						 const Weft__VrfConfig__Family *lines,
						 const Weft__BgpUnicastConfig *unicast)
{
	static const Weft__VrfConfig__Family none = WEFT__VRF_CONFIG__FAMILY__INIT;
	const Weft__BgpConfig *bgp = reading->config->bgp;

	if (!lines)
		lines = &none;

	struct tenant_family_settings family = {
		.imports = border_with_map(reading, lines->import_map),
		.exports = border_with_map(reading, lines->export_map),
		.advertises_prefixes = !unicast || unicast->advertises_evpn,
		.names_gateways = unicast && unicast->names_gateways,
	};

	if (is_member(reading->nve, vni))
		add_targets(&family.imports.evpn, &family.exports.evpn, lines->evpn, true, bgp,
			    vni);
	add_targets(&family.imports.local, &family.exports.local, lines->evpn, true, bgp, vni);
	add_targets(&family.imports.local, &family.exports.local, lines->local, false, bgp, vni);
	return family;
}

/* Zero is left for the targets of leaf routes. */
static uint16_t choose_import_number(struct tenant_reading *reading, uint32_t vni)
{
	for (size_t i = 0; i < VRF_DISTINGUISHER_LIMIT; i++) {
		uint16_t number = (vni % DISTINGUISHER_MODULUS + i) % VRF_DISTINGUISHER_LIMIT;

		if (number && !reading->import_numbers_taken[number]) {
			reading->import_numbers_taken[number] = true;
			return number;
		}
	}
	return 0;
}

static void read_multicast(struct tenant_reading *reading, const Weft__VrfConfig *context,
			   enum ip_family addresses, struct tenant_settings *settings)
{
	const Weft__VrfConfig__Family *lines = addresses == IP_V6 ? context->ipv6 : context->ipv4;
	struct tenant_family_settings *family = &settings->families[addresses == IP_V6];
	struct overlay_multicast multicast =
		overlay_multicast_of(reading->config, context, addresses);

	if (!multicast.vni)
		return;
	family->routes_multicast = true;
	add_targets(&family->imports.mvpn, &family->exports.mvpn, lines ? lines->mvpn : NULL, true,
		    reading->config->bgp, multicast.vni);
	settings->default_group = multicast.group;
	if (!settings->import_number)
		settings->import_number = choose_import_number(reading, multicast.vni);
}

struct tenant_settings tenant_settings_read(struct tenant_reading *reading,
					    const Weft__VrfConfig *context,
					    const Weft__BgpConfig *router)
{
	struct tenant_settings settings = {
		.vni = is_member(reading->nve, context->vni) ? context->vni : 0,
		.distinguisher = context->rd,
		.families = { read_family(reading, context->vni, context->ipv4, router->ipv4),
			      read_family(reading, context->vni, context->ipv6, router->ipv6) },
	};

	if (!context->has_rd && context->has_vni)
		settings.distinguisher = choose_distinguisher(reading, context->vni);
	read_multicast(reading, context, IP_V4, &settings);
	read_multicast(reading, context, IP_V6, &settings);
	return settings;
}

static bool borders_equal(const struct tenant_border *left, const struct tenant_border *right)
{
	return target_lists_equal(&left->evpn, &right->evpn) &&
	       target_lists_equal(&left->mvpn, &right->mvpn) &&
	       target_lists_equal(&left->local, &right->local) && left->has_map == right->has_map &&
	       left->map == right->map;
}

static bool families_equal(const struct tenant_family_settings *left,
			   const struct tenant_family_settings *right)
{
	return borders_equal(&left->imports, &right->imports) &&
	       borders_equal(&left->exports, &right->exports) &&
	       left->advertises_prefixes == right->advertises_prefixes &&
	       left->routes_multicast == right->routes_multicast &&
	       left->names_gateways == right->names_gateways;
}

bool tenant_settings_equal(const struct tenant_settings *left, const struct tenant_settings *right)
{
	return left->vni == right->vni && left->distinguisher == right->distinguisher &&
	       left->import_number == right->import_number &&
	       ip_equal(&left->default_group, &right->default_group) &&
	       families_equal(&left->families[0], &right->families[0]) &&
	       families_equal(&left->families[1], &right->families[1]);
}
