/*
 * bgpd/vrf/vrf.c - the VRFs' lives, and their share of the bus.
 */
#include "bgpd/vrf/vrf.h"

#include <errno.h>

#include "bgpd/evpn/originate.h"
#include "bgpd/mvpn/mvpn.h"
#include "bgpd/vrf/hosts.h"
#include "bgpd/vrf/loans.h"
#include "bgpd/vrf/offers.h"
#include "lib/fault.h"

#define VRF_KINDS (BUS_KIND(NEXT_HOP_STATE) | BUS_KIND(INTERFACE) | BUS_KIND(SELECTED_ROUTE))

static void *fail_to_connect(UNUSED void *context, UNUSED struct bgp_connection *connection,
			     UNUSED const struct ip_address *source,
			     UNUSED const struct bgp_endpoint *destination,
			     UNUSED const struct bgp_protection *protection)
{
	errno = ENETDOWN;
	return NULL;
}

static bool forget_keys(UNUSED void *context, UNUSED const struct bgp_key *keys,
			UNUSED size_t count)
{
	return true;
}

/* It makes no socket, and a VRF has no unnumbered neighbour, so it needs no more. */
static const struct bgp_transport no_transport = { .connect = fail_to_connect,
						   .require_keys = forget_keys };

void tenant_use_transport(struct tenant *vrf, bool wanted)
{
	const struct bgp *bgp = vrf->all->bgp;
	struct bgp_transport *transport = &vrf->speaker->transport;

	if (wanted && !vrf->has_transport)
		vrf->has_transport = bgp->transport.enter_vrf(
			bgp->transport.context, vrf->name.text, vrf->speaker, transport);
	if (wanted && !vrf->has_transport)
		fault_raise(bgp->bus, "no-vrf-socket", vrf->name.text,
			    "BGP cannot listen in this VRF: %s", strerror(errno));
	else
		fault_clear(bgp->bus, "no-vrf-socket", vrf->name.text);
	if (!wanted && vrf->has_transport) {
		transport->leave_vrf(transport->context);
		*transport = no_transport;
		vrf->has_transport = false;
	}
}

struct tenant *tenant_new(struct tenants *vrfs, const char *name)
{
	struct tenant *vrf = NEW(struct tenant);

	vrf->name = vrf_name(name);
	vrf->all = vrfs;
	vrf->birth = ++vrfs->serial;
	vrf->speaker = speaker_new_tenant(vrfs->bgp, name, no_transport);
	offers_init(vrf);
	hash_insert(&vrfs->by_name, vrf);
	return vrf;
}

static void border_free(struct tenant_border *border)
{
	VECTOR_FREE(&border->evpn);
	VECTOR_FREE(&border->mvpn);
	VECTOR_FREE(&border->local);
}

void tenant_settings_free(struct tenant_settings *settings)
{
	for (size_t i = 0; i < ARRAY_SIZE(settings->families); i++) {
		border_free(&settings->families[i].imports);
		border_free(&settings->families[i].exports);
	}
}

void tenant_free(struct tenant *vrf)
{
	struct bgp_transport transport = vrf->speaker->transport;

	offers_free(vrf);
	bgp_free(vrf->speaker);
	if (vrf->has_transport)
		transport.leave_vrf(transport.context);
	tenant_settings_free(&vrf->settings);
	hash_remove(&vrf->all->by_name, vrf);
	free(vrf);
}

struct tenant *tenants_find(const struct tenants *vrfs, const char *name)
{
	struct vrf_name key = vrf_name(name);

	return hash_find(&vrfs->by_name, &key);
}

const struct vni *tenant_tunnel(const struct tenant *vrf)
{
	const struct vni *vni = hash_find(&vrf->all->evpn->vnis, &vrf->settings.vni);

	return vni && vni->routes && strcmp(vni->vrf.text, vrf->name.text) == 0 ? vni : NULL;
}

void tenant_changed(struct tenant *vrf)
{
	vrf->version = ++vrf->all->serial;
	vrf->all->has_outdated_hosts = true;
	timer_start_within(&vrf->all->upkeep, 0);
	offers_review(vrf);
	mvpn_follow_tenants(vrf->all);
}

static void do_upkeep(struct timer *timer)
{
	struct tenants *vrfs = CONTAINER_OF(timer, struct tenants, upkeep);

	if (vrfs->has_outdated_hosts)
		originate_review_addresses(vrfs->evpn);
	vrfs->has_outdated_hosts = false;
	offers_make_some(vrfs);
	if (!tenants_are_settled(vrfs))
		timer_start_within(timer, 0);
}

bool tenants_are_settled(const struct tenants *vrfs)
{
	return !vrfs->has_outdated_hosts && TAILQ_EMPTY(&vrfs->outdated_offers);
}

/* Empty for the default VRF, and for the kinds that belong to no VRF. */
static const char *vrf_of(const Weft__Object *object)
{
	switch (object->kind_case) {
	case WEFT__OBJECT__KIND_NEXT_HOP_STATE:
		return object->next_hop_state->key->vrf;
	case WEFT__OBJECT__KIND_SELECTED_ROUTE:
		return object->selected_route->key->vrf;
	case WEFT__OBJECT__KIND_INTERFACE:
		return object->interface->vrf;
	default:
		return "";
	}
}

static void deliver(struct tenants *vrfs, const struct bus_change *change)
{
	const char *name = vrf_of(change->object);
	const struct tenant *vrf = name[0] ? tenants_find(vrfs, name) : NULL;

	if (vrf || !name[0])
		speaker_object_changed(vrf ? vrf->speaker : vrfs->bgp, change);
}

void tenants_deliver(struct tenants *vrfs, const struct bus_change *change)
{
	const Weft__Object *before = change->before, *after = change->after;

	if (!before || !after || strcmp(vrf_of(before), vrf_of(after)) == 0) {
		deliver(vrfs, change);
		return;
	}
	/* An interface has left one VRF for another. */
	deliver(vrfs, &(struct bus_change){ change->publisher, before, NULL, before });
	deliver(vrfs, &(struct bus_change){ change->publisher, NULL, after, after });
}

/* Objects are copied first, because a visitor of the bus must not publish. */
struct backlog {
	const struct tenants *vrfs;
	uint64_t made_after;
	struct arena arena;
	VECTOR(const Weft__Object *) objects;
};

static void copy_if_missed(void *context, const struct bus_change *change)
{
	struct backlog *backlog = context;
	const struct tenant *vrf = tenants_find(backlog->vrfs, vrf_of(change->object));

	if (vrf && vrf->birth > backlog->made_after)
		VECTOR_APPEND(&backlog->objects,
			      message_copy(&backlog->arena, &change->object->base));
}

void tenants_catch_up(struct tenants *vrfs, uint64_t made_after)
{
	struct backlog backlog = { vrfs, .made_after = made_after };

	bus_visit(vrfs->bgp->bus, VRF_KINDS, copy_if_missed, &backlog);
	VECTOR_FOR_EACH(object, &backlog.objects)
		deliver(vrfs, &(struct bus_change){ "", NULL, *object, *object });
	VECTOR_FREE(&backlog.objects);
	arena_free(&backlog.arena);
}

struct tenants *tenants_new(struct bgp *bgp)
{
	struct tenants *vrfs = NEW(struct tenants);

	vrfs->bgp = bgp;
	vrfs->evpn = bgp->tables[FAMILY_EVPN].rib.family;
	vrfs->evpn->vrfs = vrfs;
	vrfs->by_name = HASH_TABLE(struct tenant, node, name);
	vrfs->loans = loans_new();
	TAILQ_INIT(&vrfs->outdated_offers);
	timer_init(&vrfs->upkeep, bgp->clock, do_upkeep);
	local_hosts_init(vrfs);
	mvpn_serve(vrfs);
	return vrfs;
}

void tenants_free(struct tenants *vrfs)
{
	HASH_FOR_EACH(struct tenant, vrf, &vrfs->by_name)
		tenant_free(vrf);
	VECTOR_FREE(&vrfs->sorted);
	loans_free(vrfs->loans);
	local_hosts_free(vrfs);
	timer_stop(&vrfs->upkeep);
	arena_free(&vrfs->scratch);
	free(vrfs);
}
