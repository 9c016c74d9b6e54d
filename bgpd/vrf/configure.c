/*
 * bgpd/vrf/configure.c - each VRF's speaker is shown a configuration in which that VRF is all
 * there is: its block stands for `router bgp`, and its interfaces are the only ones.
 */
#include "bgpd/vrf/configure.h"

#include "bgpd/unicast/install.h"
#include "bgpd/vrf/hosts.h"
#include "bgpd/vrf/loans.h"
#include "bgpd/vrf/offers.h"
#include "bgpd/vrf/settings.h"
#include "lib/tenant.h"

struct view {
	struct hash_node node;
	struct vrf_name name;
	Weft__Config config;
	Weft__BgpConfig router;
};

struct views {
	struct arena arena;
	struct hash_table by_name;
};

static struct view *find_view(const struct views *views, const char *name)
{
	struct vrf_name key = vrf_name(name);

	return hash_find(&views->by_name, &key);
}

static void make_views(struct views *views, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_vrfs; i++) {
		struct view *view = ARENA_NEW(&views->arena, struct view);

		view->name = vrf_name(config->vrfs[i]->name);
		weft__config__init(&view->config);
		weft__bgp_config__init(&view->router);
		view->config.bgp = &view->router;
		hash_insert(&views->by_name, view);
	}
	for (size_t i = 0; i < config->n_interfaces; i++) {
		struct view *view = find_view(views, config->interfaces[i]->vrf);

		if (view)
			MESSAGE_APPEND(&views->arena, &view->config, interfaces,
				       config->interfaces[i]);
	}
	for (size_t i = 0; i < config->bgp->n_vrfs; i++) {
		struct view *view = find_view(views, config->bgp->vrfs[i]->name);

		if (view && config->bgp->vrfs[i]->settings)
			view->router = *config->bgp->vrfs[i]->settings;
	}
}

static void configure_speaker(struct tenant *vrf, struct view *view, const Weft__VrfConfig *context,
			      const Weft__BgpConfig *parent)
{
	Weft__BgpConfig *router = &view->router;
	struct ip_address router_id = ip_from_number(vrf->all->bgp->identity.router_id);

	router->as_number = parent->as_number;
	router->shutdown |= parent->shutdown || context->shutdown;
	router->graceful_shutdown |= parent->graceful_shutdown;
	if (!router->has_router_id)
		router->router_id = ip_to_field(&router_id);
	if (router->n_neighbors > 0)
		tenant_use_transport(vrf, true);
	bgp_configure(vrf->speaker, &view->config);
	if (router->n_neighbors == 0)
		tenant_use_transport(vrf, false);
}

/* Whether its settings have changed. */
static bool configure_vrf(struct tenants *vrfs, struct tenant_reading *reading, struct view *view,
			  const Weft__VrfConfig *context)
{
	struct tenant *vrf = tenants_find(vrfs, context->name);
	bool is_new = !vrf;

	if (is_new)
		vrf = tenant_new(vrfs, context->name);

	struct tenant_settings old = vrf->settings;

	vrf->listed = true;
	VECTOR_APPEND(&vrfs->sorted, vrf);
	vrf->settings = tenant_settings_read(reading, context, &view->router);
	configure_speaker(vrf, view, context, reading->config->bgp);

	bool changed = is_new || !tenant_settings_equal(&old, &vrf->settings);

	if (changed)
		tenant_changed(vrf);
	tenant_settings_free(&old);
	return changed;
}

static bool configure_listed(struct tenants *vrfs, const Weft__Config *config)
{
	struct views views = { .by_name = HASH_TABLE(struct view, node, name) };
	struct tenant_reading *reading = tenant_reading_new(vrfs->bgp, config);
	bool changed = false;

	make_views(&views, config);
	for (size_t i = 0; i < config->n_vrfs; i++)
		changed |= configure_vrf(vrfs, reading, find_view(&views, config->vrfs[i]->name),
					 config->vrfs[i]);
	free(reading);
	hash_clear(&views.by_name);
	arena_free(&views.arena);
	return changed;
}

/* An empty configuration ends its sessions, and takes back all that it has published. */
static void remove_vrf(struct tenant *vrf)
{
	static const Weft__Config nothing = WEFT__CONFIG__INIT;

	tenant_changed(vrf);
	offers_withdraw(vrf);
	vrf->speaker->lends_learned_routes = false;
	bgp_configure(vrf->speaker, &nothing);
	tenant_use_transport(vrf, false);
	install_withdraw_all(tenant_unicast(vrf, IP_V4));
	install_withdraw_all(tenant_unicast(vrf, IP_V6));
	tenant_free(vrf);
}

static int compare_names(const void *left, const void *right)
{
	return strcmp((*(struct tenant *const *)left)->name.text,
		      (*(struct tenant *const *)right)->name.text);
}

/* fwdd repeats a VRF's every BGP route if it is asked for any, so it is asked only at need. */
static void ask_for_learned_routes(struct tenant *vrf)
{
	vrf->speaker->lends_learned_routes =
		vrf->has_transport && (vrf->all->evpn->names_classes || loans_are_sought(vrf));
	speaker_ask_for_routes(vrf->speaker);
}

void tenants_configure(struct tenants *vrfs, const Weft__Config *config)
{
	uint64_t serial = vrfs->serial;
	bool named_classes = vrfs->evpn->names_classes;

	vrfs->evpn->names_classes = tenants_enforce(config);
	HASH_FOR_EACH(struct tenant, vrf, &vrfs->by_name)
		vrf->listed = false;
	vrfs->sorted.count = 0;

	bool changed = config->bgp && config->n_vrfs > 0 && configure_listed(vrfs, config);

	VECTOR_SORT(&vrfs->sorted, compare_names);
	if (changed || vrfs->sorted.count != vrfs->by_name.count ||
	    named_classes != vrfs->evpn->names_classes) {
		loans_follow_settings(vrfs);
		HASH_FOR_EACH(struct tenant, vrf, &vrfs->by_name)
			if (vrf->listed)
				offers_review(vrf);
			else
				remove_vrf(vrf);
		tenants_catch_up(vrfs, serial);
		vrfs->evpn->tenants_changed = true;
	}
	VECTOR_FOR_EACH(vrf, &vrfs->sorted)
		ask_for_learned_routes(*vrf);
	local_hosts_follow_settings(vrfs);
}
