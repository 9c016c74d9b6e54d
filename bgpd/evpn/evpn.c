/*
 * bgpd/evpn/evpn.c - the family's life, its table of VNIs, and the objects that it hears of.
 */
#include "bgpd/evpn/evpn.h"

#include "bgpd/evpn/configure.h"
#include "bgpd/evpn/import.h"
#include "bgpd/evpn/originate.h"
#include "bgpd/policy/inbound.h"

#define VNI_LIMIT  0xffffff
#define VLAN_LIMIT 4095

bool target_list_has(const struct target_list *list, uint64_t target)
{
	VECTOR_FOR_EACH(item, list)
		if (*item == target)
			return true;
	return false;
}

static int compare_numbers(const void *left, const void *right)
{
	return COMPARE(*(const uint64_t *)left, *(const uint64_t *)right);
}

void target_list_tidy(struct target_list *list)
{
	size_t kept = 0;

	VECTOR_SORT(list, compare_numbers);
	for (size_t i = 0; i < list->count; i++)
		if (kept == 0 || list->items[i] != list->items[kept - 1])
			list->items[kept++] = list->items[i];
	list->count = kept;
}

void vni_settings_free(struct vni_settings *settings)
{
	VECTOR_FREE(&settings->imports);
	VECTOR_FREE(&settings->exports);
}

struct vni *vni_find_or_add(struct evpn *evpn, uint32_t number)
{
	struct vni *vni = hash_find(&evpn->vnis, &number);

	if (!vni) {
		vni = NEW(struct vni);
		vni->number = number;
		originate_init(vni);
		hash_insert(&evpn->vnis, vni);
	}
	return vni;
}

static void vni_free(struct evpn *evpn, struct vni *vni)
{
	originate_free(evpn, vni);
	vni_settings_free(&vni->settings);
	hash_remove(&evpn->vnis, vni);
	free(vni);
}

void vni_collect(struct evpn *evpn, struct vni *vni)
{
	if (!vni->settings.configured && vni->vtep.family == IP_NONE && vni->local_macs.count == 0)
		vni_free(evpn, vni);
}

static void local_vni_changed(struct evpn *evpn, struct vni *vni, const Weft__LocalVni *state)
{
	struct ip_address vtep = { 0 };

	if (state && state->vlan <= VLAN_LIMIT)
		vtep = ip_from_field(state->vtep);
	/* Routes that lead to our own VTEP are not imported. */
	if (!ip_equal(&vtep, &vni->vtep))
		rib_review(evpn->rib, REVIEW_ALL);
	vni->vtep = vtep;
	vni->vlan = vtep.family == IP_NONE ? 0 : state->vlan;
	originate_vni(evpn, vni, false);
}

static void object_changed(void *family, const struct bus_change *change)
{
	struct evpn *evpn = family;
	const Weft__Object *object = change->after ? change->after : change->before;
	bool is_vni = object->kind_case == WEFT__OBJECT__KIND_LOCAL_VNI;
	uint32_t number = is_vni ? object->local_vni->key->vni : object->local_mac->key->vni;

	if (number > VNI_LIMIT)
		return;

	struct vni *vni = vni_find_or_add(evpn, number);

	if (is_vni)
		local_vni_changed(evpn, vni, change->after ? object->local_vni : NULL);
	else if (change->after)
		originate_mac(evpn, vni, object->local_mac);
	else
		originate_forget_mac(evpn, vni, object->local_mac);
	vni_collect(evpn, vni);
}

static const Weft__BgpNeighborConfig__Family *
neighbor_config(const Weft__BgpNeighborConfig *neighbor)
{
	return neighbor->evpn;
}

static void describe(struct cursor key, const struct attribute_set *set, struct bgp_route *route)
{
	struct evpn_route fields = evpn_route_read(key, attribute_set_data(set));

	route->evpn_type = fields.type;
	route->vni = evpn_vni_of(&fields, set);
	if (fields.type == EVPN_MAC_IP)
		route->common.prefix = prefix_of_host(&fields.address);
	else if (fields.type == EVPN_PREFIX)
		route->common.prefix = (struct ip_prefix){ fields.address, fields.prefix_length };
}

static void *start(struct bus *bus, struct rib *rib)
{
	struct evpn *evpn = NEW(struct evpn);

	evpn->bus = bus;
	evpn->rib = rib;
	evpn->vnis = HASH_TABLE(struct vni, node, number);
	import_init(evpn);
	return evpn;
}

static void stop(void *family)
{
	struct evpn *evpn = family;

	import_free(evpn);
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		vni_free(evpn, vni);
	arena_free(&evpn->scratch);
	free(evpn);
}

const struct bgp_family evpn_family = {
	.name = "L2VPN EVPN",
	.codec = &evpn_codec,
	.hooks = { .wants = import_wants,
		   .prefer = import_prefer,
		   .chosen = import_route,
		   .revise = inbound_revise },
	.kinds = BUS_KIND(LOCAL_VNI) | BUS_KIND(LOCAL_MAC),
	.neighbor_config = neighbor_config,
	.describe = describe,
	.start = start,
	.configure = evpn_configure,
	.object_changed = object_changed,
	.stop = stop,
};
