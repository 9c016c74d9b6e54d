/*
 * bgpd/evpn/configure.c - the VNIs, distinguishers and targets that a configuration asks for.
 */
#include "bgpd/evpn/configure.h"

#include "bgpd/evpn/evpn.h"
#include "bgpd/evpn/import.h"
#include "bgpd/evpn/originate.h"
#include "bgpd/policy/settings.h"
#include "lib/snooping.h"

/* What is being read, and what has come of it so far. */
struct reading {
	struct evpn *evpn;
	const Weft__Config *config;
	bool imports_changed;
	bool retains_more;
	bool advertising_changed;
};

static void finish_list(struct target_list *list, const uint64_t *configured, size_t count)
{
	target_list_add(list, configured, count);
	target_list_tidy(list);
}

static int compare_with_entry(const void *number, const void *entry)
{
	return COMPARE(*(const uint32_t *)number, (*(Weft__EvpnConfig__Vni *const *)entry)->vni);
}

static const Weft__EvpnConfig__Vni *find_entry(const Weft__EvpnConfig *config, uint32_t number)
{
	static const Weft__EvpnConfig__Vni automatic = WEFT__EVPN_CONFIG__VNI__INIT;
	Weft__EvpnConfig__Vni **found = NULL;

	if (config && config->n_vnis > 0)
		found = bsearch(&number, config->vnis, config->n_vnis, sizeof(*config->vnis),
				compare_with_entry);
	return found ? *found : &automatic;
}

/* Only pimd knows which groups are bidirectional, and no receiver needs to be told. */
static uint8_t tunnel_type_of(const Weft__Config *config, const Weft__NveConfig__Member *member)
{
	struct ip_address group = ip_from_field(member->group);

	if (!group.family)
		return member->ingress_replication_bgp ? PMSI_INGRESS_REPLICATION : 0;
	return group_is_source_specific(group.family == IP_V6 ? config->pim6 : config->pim, &group)
		       ? PMSI_SOURCE_SPECIFIC
		       : PMSI_SPARSE;
}

static struct vni_settings read_settings(const Weft__Config *config,
					 const Weft__NveConfig__Member *member)
{
	const Weft__EvpnConfig__Vni *entry = find_entry(config->evpn, member->vni);
	const Weft__BgpConfig *bgp = config->bgp;
	struct vni_settings settings = {
		.configured = true,
		.tunnel_type = tunnel_type_of(config, member),
		.group = ip_from_field(member->group),
		.has_distinguisher = entry->has_rd && !entry->rd_auto,
		.distinguisher = entry->rd,
	};

	if (entry->import_auto || entry->n_import_targets == 0)
		target_list_add_auto_imports(&settings.imports, bgp, member->vni);
	if (entry->export_auto || entry->n_export_targets == 0)
		target_list_add_auto_export(&settings.exports, bgp, member->vni);
	finish_list(&settings.imports, entry->import_targets, entry->n_import_targets);
	finish_list(&settings.exports, entry->export_targets, entry->n_export_targets);
	return settings;
}

static void apply(struct reading *reading, struct vni *vni, struct vni_settings settings)
{
	struct vni_settings old = vni->settings;

	settings.names_classes = reading->evpn->names_classes;
	reading->imports_changed |= !target_lists_equal(&settings.imports, &old.imports);
	vni->settings = settings;
	originate_vni(reading->evpn, vni,
		      reading->advertising_changed ||
			      !target_lists_equal(&settings.exports, &old.exports) ||
			      settings.names_classes != old.names_classes ||
			      settings.tunnel_type != old.tunnel_type ||
			      !ip_equal(&settings.group, &old.group));
	vni_settings_free(&old);
}

static void read_members(struct reading *reading, const Weft__NveConfig *nve)
{
	for (size_t i = 0; nve && nve->host_reachability_bgp && i < nve->n_members; i++) {
		if (nve->members[i]->static_replication)
			continue;

		struct vni *vni = vni_find_or_add(reading->evpn, nve->members[i]->vni);

		apply(reading, vni, read_settings(reading->config, nve->members[i]));
		vni->listed = true;
	}
}

/* A reflector must keep what its clients need, whether or not it is told to. */
static bool retains_all(const Weft__BgpConfig *bgp)
{
	for (size_t i = 0; i < bgp->n_neighbors; i++)
		if (bgp->neighbors[i]->evpn && bgp->neighbors[i]->evpn->reflector_client)
			return true;
	return bgp->evpn && bgp->evpn->retain_all_targets;
}

static void follow_retain_map(struct reading *reading, const struct bgp_policy *policy)
{
	const Weft__BgpConfig *bgp = reading->config->bgp;
	const struct route_map *map = NULL;

	if (bgp && bgp->evpn && bgp->evpn->retain_map)
		map = policy_route_map(policy->maps, bgp->evpn->retain_map);
	if (map == reading->evpn->retain_map)
		return;
	reading->evpn->retain_map = map;
	reading->imports_changed = true;
	reading->retains_more = map != NULL;
}

static void follow_path_limits(struct reading *reading)
{
	static const Weft__BgpConfig__Family defaults = WEFT__BGP_CONFIG__FAMILY__INIT;
	const Weft__BgpConfig *bgp = reading->config->bgp;
	const Weft__BgpConfig__Family *family = bgp && bgp->evpn ? bgp->evpn : &defaults;
	struct evpn *evpn = reading->evpn;

	reading->imports_changed |= evpn->external_paths != family->external_paths ||
				    evpn->internal_paths != family->internal_paths;
	evpn->external_paths = family->external_paths;
	evpn->internal_paths = family->internal_paths;
	evpn->rib->reports_every_change = evpn->external_paths > 1 || evpn->internal_paths > 1;
}

bool evpn_configure(void *family, const Weft__Config *config, struct bgp_identity identity,
		    const struct bgp_policy *policy)
{
	struct evpn *evpn = family;
	struct reading reading = { .evpn = evpn,
				   .config = config,
				   .imports_changed = evpn->tenants_changed };
	bool retained_all = evpn->retains_all;

	evpn->router_id = identity.router_id;
	reading.advertising_changed = evpn->advertises_listeners != config->advertises_listeners;
	evpn->advertises_listeners = config->advertises_listeners;
	evpn->retains_all = config->bgp && retains_all(config->bgp);
	evpn->tenants_changed = false;
	follow_retain_map(&reading, policy);
	follow_path_limits(&reading);
	for (size_t i = 0; config->bgp && i < config->n_interfaces; i++)
		read_members(&reading, config->interfaces[i]->nve);
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis) {
		if (!vni->listed)
			apply(&reading, vni, (struct vni_settings){ 0 });
		vni->listed = false;
		vni_collect(evpn, vni);
	}
	if (reading.imports_changed || evpn->retains_all != retained_all)
		reading.retains_more |= import_follow_settings(evpn);
	return !retained_all && (evpn->retains_all || reading.retains_more);
}
