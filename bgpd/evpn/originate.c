/*
 * bgpd/evpn/originate.c - this switch's own routes.
 *
 * Each VNI is a source of its own. When something common to its routes changes, they are all
 * announced from a new source and the old one is retired. Two VNIs that exchange VLANs, and so
 * distinguishers, therefore cannot withdraw each other's routes.
 */
#include "bgpd/evpn/originate.h"

#include "bgpd/wire/community.h"
#include "bgpd/wire/evpn.h"

/* As on NX-OS, an automatic distinguisher is the router ID and this plus the VLAN. */
#define AUTO_DISTINGUISHER_BASE 32767

struct local_mac {
	struct hash_node node;
	struct mac_address mac;
	struct mac_mobility mobility;
};

static struct cursor make_communities(struct arena *arena, const struct vni *vni,
				      struct mac_mobility mobility)
{
	size_t size = 8 * (vni->settings.exports.count + 2);
	struct writer list = writer_over(arena_allocate(arena, size), size);

	VECTOR_FOR_EACH(target, &vni->settings.exports)
		writer_uint(&list, 8, *target);
	writer_uint(&list, 8, COMMUNITY_VXLAN);
	if (mobility.sequence > 0 || mobility.sticky)
		writer_uint(&list, 8, community_of_mobility(mobility));
	return cursor_over(list.start, list.length);
}

/* `attributes` has those that belong to the route's type. */
static void announce(struct evpn *evpn, const struct vni *vni, const struct nlri *nlri,
		     struct bgp_attributes *attributes, struct mac_mobility mobility)
{
	attribute_put_origin(attributes, ORIGIN_IGP);
	attribute_put(attributes, ATTRIBUTE_AS_PATH, (struct cursor){ 0 });
	attribute_put(attributes, ATTRIBUTE_EXTENDED_COMMUNITIES,
		      make_communities(&evpn->scratch, vni, mobility));

	struct attribute_values values = {
		.source = vni->origin.source,
		.next_hop = vni->origin.vtep,
		.data = nlri_data(nlri),
		.packed = attributes_pack(attributes, &evpn->scratch),
		.marks.weight = LOCAL_WEIGHT,
	};
	struct attribute_set *set = attribute_set_intern(&evpn->rib->attributes, &values);

	rib_announce(evpn->rib, nlri_key(nlri), set);
	attribute_set_release(&evpn->rib->attributes, set);
	arena_reset(&evpn->scratch);
}

static void announce_mac(struct evpn *evpn, const struct vni *vni, const struct local_mac *local)
{
	struct nlri nlri = evpn_mac_route(vni->origin.distinguisher, &local->mac, vni->number);
	struct bgp_attributes attributes = { 0 };

	announce(evpn, vni, &nlri, &attributes, local->mobility);
}

static void announce_vtep(struct evpn *evpn, const struct vni *vni)
{
	struct nlri nlri = evpn_multicast_route(vni->origin.distinguisher, &vni->origin.vtep);
	struct pmsi_tunnel tunnel = { PMSI_INGRESS_REPLICATION, vni->number, vni->origin.vtep };
	uint8_t bytes[PMSI_SIZE_LIMIT];
	struct writer value = writer_over(bytes, sizeof(bytes));
	struct bgp_attributes attributes = { 0 };

	pmsi_tunnel_encode(&value, &tunnel);
	attribute_put(&attributes, ATTRIBUTE_PMSI_TUNNEL, cursor_over(bytes, value.length));
	announce(evpn, vni, &nlri, &attributes, (struct mac_mobility){ 0 });
}

static void retire(struct evpn *evpn, struct vni *vni)
{
	if (vni->origin.source)
		rib_retire(evpn->rib, vni->origin.source);
	vni->origin = (struct vni_origin){ 0 };
}

void originate_vni(struct evpn *evpn, struct vni *vni, bool settings_changed)
{
	uint64_t distinguisher = vni->settings.distinguisher;

	if (!vni->settings.configured || vni->vtep.family == IP_NONE || evpn->router_id == 0) {
		retire(evpn, vni);
		return;
	}
	if (!vni->settings.has_distinguisher)
		distinguisher = distinguisher_of_address(evpn->router_id,
							 AUTO_DISTINGUISHER_BASE + vni->vlan);
	if (!settings_changed && vni->origin.distinguisher == distinguisher &&
	    ip_equal(&vni->origin.vtep, &vni->vtep))
		return;

	retire(evpn, vni);
	vni->origin = (struct vni_origin){ source_new((struct bgp_source){ .kind = SOURCE_LOCAL }),
					   distinguisher, vni->vtep };
	if (vni->settings.ingress_replication)
		announce_vtep(evpn, vni);
	HASH_FOR_EACH(struct local_mac, local, &vni->local_macs)
		announce_mac(evpn, vni, local);
}

void originate_mac(struct evpn *evpn, struct vni *vni, const Weft__LocalMac *object)
{
	struct mac_address mac = mac_from_field(object->key->mac);
	struct local_mac *local = hash_find(&vni->local_macs, &mac);

	if (!mac_is_unicast(&mac))
		return;
	if (!local) {
		local = NEW(struct local_mac);
		local->mac = mac;
		hash_insert(&vni->local_macs, local);
	}
	local->mobility = (struct mac_mobility){ object->sequence, object->sticky };
	if (vni->origin.source)
		announce_mac(evpn, vni, local);
}

void originate_forget_mac(struct evpn *evpn, struct vni *vni, const Weft__LocalMac *object)
{
	struct mac_address mac = mac_from_field(object->key->mac);
	struct local_mac *local = hash_find(&vni->local_macs, &mac);
	struct nlri nlri = evpn_mac_route(vni->origin.distinguisher, &mac, vni->number);

	if (!local)
		return;
	if (vni->origin.source)
		rib_withdraw(evpn->rib, nlri_key(&nlri), vni->origin.source);
	hash_remove(&vni->local_macs, local);
	free(local);
}

void originate_init(struct vni *vni)
{
	vni->local_macs = HASH_TABLE(struct local_mac, node, mac);
}

void originate_free(struct evpn *evpn, struct vni *vni)
{
	retire(evpn, vni);
	HASH_FOR_EACH(struct local_mac, local, &vni->local_macs) {
		hash_remove(&vni->local_macs, local);
		free(local);
	}
}
