/*
 * bgpd/evpn/originate.c - this switch's own routes.
 *
 * Each VNI is a source of its own. When something common to its routes changes, they are all
 * announced from a new source and the old one is retired. Two VNIs that exchange VLANs, and so
 * distinguishers, therefore cannot withdraw each other's routes.
 */
#include "bgpd/evpn/originate.h"

#include "bgpd/evpn/listeners.h"
#include "bgpd/mvpn/mvpn.h"
#include "bgpd/vrf/hosts.h"
#include "bgpd/vrf/offers.h"

/* As on NX-OS, an automatic distinguisher is the router ID and this plus the VLAN. */
#define AUTO_DISTINGUISHER_BASE 32767

struct local_mac {
	struct hash_node node;
	struct mac_address mac;
	uint16_t class;
	struct mac_mobility mobility;
};

struct binding {
	struct mac_address mac;
	struct ip_address address;
};

struct local_address {
	struct hash_node node;
	struct binding binding;
	bool is_router;
	uint16_t class;
	struct mac_mobility mobility;
};

static struct bgp_attributes basic_attributes(void)
{
	struct bgp_attributes attributes = { 0 };

	attribute_put_origin(&attributes, ORIGIN_IGP);
	attribute_put(&attributes, ATTRIBUTE_AS_PATH, (struct cursor){ 0 });
	return attributes;
}

static void add_community(struct evpn *evpn, struct bgp_attributes *attributes, uint64_t community)
{
	attributes_add_extended(attributes, &community, 1, &evpn->scratch);
}

/* `attributes` has those that belong to the route's type. */
static void announce(struct evpn *evpn, const struct vni *vni, const struct nlri *nlri,
		     struct bgp_attributes *attributes, struct mac_mobility mobility,
		     uint16_t class)
{
	attributes_add_extended(attributes, vni->settings.exports.items,
				vni->settings.exports.count, &evpn->scratch);
	add_community(evpn, attributes, COMMUNITY_VXLAN);
	if (evpn->names_classes)
		add_community(evpn, attributes, community_of_class(class));
	if (mobility.sequence > 0 || mobility.sticky)
		add_community(evpn, attributes, community_of_mobility(mobility));

	struct attribute_values values = {
		.source = vni->origin.source,
		.next_hop = vni->origin.vtep,
		.data = nlri_data(nlri),
		.packed = attributes_pack(attributes, &evpn->scratch),
		.marks.weight = LOCAL_WEIGHT,
	};

	rib_announce_values(evpn->rib, nlri_key(nlri), &values);
	arena_reset(&evpn->scratch);
}

/* Add what lets other leaves route to the address (RFC 9135). Returns the L3 VNI, or zero. */
static uint32_t add_routing(struct evpn *evpn, const struct vni *vni,
			    const struct ip_address *address, struct bgp_attributes *attributes)
{
	const struct tenant *vrf = tenants_find(evpn->vrfs, vni->vrf.text);
	const struct vni *tunnel = vrf ? tenant_tunnel(vrf) : NULL;

	if (!tunnel || next_hop_needs_link(address))
		return 0;

	const struct tenant_border *exports = &tenant_family(vrf, address->family)->exports;
	struct bgp_route route = { .common.prefix = prefix_of_host(address),
				   .addresses = address->family,
				   .source_kind = SOURCE_LOCAL,
				   .evpn_type = EVPN_MAC_IP,
				   .vni = vni->number };

	if (!offer_pass_border(exports, &exports->evpn, &route, attributes, &evpn->scratch)) {
		*attributes = basic_attributes();
		return 0;
	}
	add_community(evpn, attributes, community_of_router_mac(&tunnel->router_mac));
	attributes_put_upstream(attributes, mvpn_marks(vrf, address->family), &evpn->scratch);
	return tunnel->number;
}

/*
 * This waits until fwdd has told us everything. After a restart, a route that lacked its L3 VNI
 * for a moment would take the host route from every other leaf.
 */
static void announce_address(struct evpn *evpn, const struct vni *vni,
			     const struct local_address *local)
{
	const struct binding *binding = &local->binding;

	if (!vni->origin.source || !evpn->synchronized)
		return;

	struct bgp_attributes attributes = basic_attributes();
	uint32_t routed_vni = add_routing(evpn, vni, &binding->address, &attributes);
	struct nlri nlri = evpn_host_route(vni->origin.distinguisher, &binding->mac,
					   &binding->address, vni->number, routed_vni);

	if (local->is_router && binding->address.family == IP_V6)
		add_community(evpn, &attributes, COMMUNITY_ROUTER);
	announce(evpn, vni, &nlri, &attributes, local->mobility, local->class);
}

static uint64_t vrf_version_of(const struct evpn *evpn, const struct vni *vni)
{
	const struct tenant *vrf = tenants_find(evpn->vrfs, vni->vrf.text);

	return vrf ? vrf->version : 0;
}

void originate_addresses(struct evpn *evpn, struct vni *vni)
{
	vni->vrf_version = vrf_version_of(evpn, vni);
	HASH_FOR_EACH(struct local_address, local, &vni->local_addresses)
		announce_address(evpn, vni, local);
}

void originate_review_addresses(struct evpn *evpn)
{
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		if (vni->vrf_version != vrf_version_of(evpn, vni))
			originate_addresses(evpn, vni);
}

void originate_in_vrf(struct evpn *evpn, struct vni *vni, struct vrf_name vrf)
{
	if (strcmp(vrf.text, vni->vrf.text) == 0)
		return;
	HASH_FOR_EACH(struct local_address, local, &vni->local_addresses) {
		local_hosts_count(evpn->vrfs, &vni->vrf, &local->binding.address, -1);
		local_hosts_count(evpn->vrfs, &vrf, &local->binding.address, 1);
	}
	vni->vrf = vrf;
	originate_addresses(evpn, vni);
}

static void announce_mac(struct evpn *evpn, const struct vni *vni, const struct local_mac *local)
{
	struct nlri nlri = evpn_mac_route(vni->origin.distinguisher, &local->mac, vni->number);
	struct bgp_attributes attributes = basic_attributes();

	announce(evpn, vni, &nlri, &attributes, local->mobility, local->class);
}

void originate_plain_route(struct evpn *evpn, const struct vni *vni, const struct nlri *nlri)
{
	struct bgp_attributes attributes = basic_attributes();

	announce(evpn, vni, nlri, &attributes, (struct mac_mobility){ 0 }, 0);
}

void originate_vtep(struct evpn *evpn, const struct vni *vni)
{
	struct nlri nlri = evpn_multicast_route(vni->origin.distinguisher, &vni->origin.vtep);
	struct pmsi_tunnel tunnel = { vni->settings.tunnel_type, vni->number, vni->origin.vtep,
				      .group = vni->settings.group };
	uint8_t bytes[PMSI_SIZE_LIMIT];
	struct writer value = writer_over(bytes, sizeof(bytes));
	struct bgp_attributes attributes = basic_attributes();

	if (listeners_flags(evpn, vni))
		add_community(evpn, &attributes,
			      community_of_proxy_flags(listeners_flags(evpn, vni)));
	pmsi_tunnel_encode(&value, &tunnel);
	attribute_put(&attributes, ATTRIBUTE_PMSI_TUNNEL, cursor_over(bytes, value.length));
	announce(evpn, vni, &nlri, &attributes, (struct mac_mobility){ 0 }, 0);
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
	listeners_announce(evpn, vni);
	if (vni->settings.tunnel_type)
		originate_vtep(evpn, vni);
	HASH_FOR_EACH(struct local_mac, local, &vni->local_macs)
		announce_mac(evpn, vni, local);
	originate_addresses(evpn, vni);
}

static void withdraw(struct evpn *evpn, const struct vni *vni, struct binding binding)
{
	struct nlri nlri = evpn_host_route(vni->origin.distinguisher, &binding.mac,
					   &binding.address, vni->number, 0);

	if (vni->origin.source)
		rib_withdraw(evpn->rib, nlri_key(&nlri), vni->origin.source);
}

static void forget(struct hash_table *table, void *entry)
{
	hash_remove(table, entry);
	free(entry);
}

void originate_mac(struct evpn *evpn, struct vni *vni, const Weft__LocalMac *object, bool exists)
{
	struct mac_address mac = mac_from_field(object->key->mac);
	struct local_mac *local = hash_find(&vni->local_macs, &mac);

	if (local && !exists) {
		withdraw(evpn, vni, (struct binding){ .mac = mac });
		forget(&vni->local_macs, local);
	}
	if (!exists || !mac_is_unicast(&mac))
		return;
	if (!local) {
		local = NEW(struct local_mac);
		local->mac = mac;
		hash_insert(&vni->local_macs, local);
	}
	local->mobility = (struct mac_mobility){ object->sequence, object->sticky };
	local->class = object->class_id;
	if (vni->origin.source)
		announce_mac(evpn, vni, local);
}

void originate_address(struct evpn *evpn, struct vni *vni, const Weft__LocalMacIp *object,
		       bool exists)
{
	struct binding binding = { mac_from_field(object->key->mac),
				   ip_from_field(object->key->address) };
	struct local_address *local = hash_find(&vni->local_addresses, &binding);

	if (local && !exists) {
		withdraw(evpn, vni, binding);
		local_hosts_count(evpn->vrfs, &vni->vrf, &binding.address, -1);
		forget(&vni->local_addresses, local);
	}
	if (!exists || !mac_is_unicast(&binding.mac) || !ip_is_unicast(&binding.address))
		return;
	if (!local) {
		local = NEW(struct local_address);
		local->binding = binding;
		hash_insert(&vni->local_addresses, local);
		local_hosts_count(evpn->vrfs, &vni->vrf, &binding.address, 1);
	}
	local->mobility = (struct mac_mobility){ object->sequence, object->sticky };
	local->class = object->class_id;
	local->is_router = object->router;
	announce_address(evpn, vni, local);
}

void originate_init(struct vni *vni)
{
	vni->local_macs = HASH_TABLE(struct local_mac, node, mac);
	vni->local_addresses = HASH_TABLE(struct local_address, node, binding);
}

void originate_free(struct evpn *evpn, struct vni *vni)
{
	retire(evpn, vni);
	HASH_FOR_EACH(struct local_mac, local, &vni->local_macs)
		forget(&vni->local_macs, local);
	HASH_FOR_EACH(struct local_address, local, &vni->local_addresses)
		forget(&vni->local_addresses, local);
}
