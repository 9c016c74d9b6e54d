/*
 * fwdd/resolve/l3_vnis.c - which VRFs have their VNI up, and with what router MAC.
 *
 * An L3 VNI leads into a private domain in both of its spellings. The VLAN and the SVI of the
 * older one are only conditions, and lend it a MAC if they set one.
 */
#include "fwdd/resolve/resolve.h"

#include "fwdd/directory/directory.h"
#include "lib/fault.h"

/* One VRF's VNI as it should be. */
struct l3_vni {
	uint32_t number; /* 0 if it is down. */
	uint16_t vlan;
	struct mac_address router_mac;
};

static int compare_member(const void *vni, const void *member)
{
	return COMPARE(*(const uint32_t *)vni,
		       (*(Weft__NveConfig__RoutedMember *const *)member)->vni);
}

static bool is_member(const Weft__NveConfig *nve, uint32_t vni)
{
	return nve->n_routed_members > 0 &&
	       bsearch(&vni, nve->routed_members, nve->n_routed_members,
		       sizeof(*nve->routed_members), compare_member);
}

/* It comes from the VTEP's address, so it is unique in the fabric and outlives a restart. */
static struct mac_address router_mac_of(const struct ip_address *vtep)
{
	struct mac_address mac = { { 0x02, 0x00 } };

	for (size_t i = 0; i < ip_size(vtep); i++)
		mac.bytes[2 + i % 4] ^= vtep->bytes[i];
	return mac;
}

static const struct link *find_forwarding_svi(const struct forwarding *core, const struct vrf *vrf)
{
	VECTOR_FOR_EACH(each, &vrf->links) {
		const struct link *link = *each;
		const Weft__VlanConfig *vlan = vlan_find(core->config, link->domain);

		if (link->up && (link->config->ip_forward || link->config->ipv6_forward) && vlan &&
		    vlan->vni == vrf->config->vni)
			return link;
	}
	return NULL;
}

static struct l3_vni choose_vni(const struct forwarding *core, const Weft__InterfaceConfig *nve,
				const struct vrf *vrf)
{
	struct ip_address source = find_source(core, nve);

	if (!vrf->up || !source.family || !is_member(nve->nve, vrf->config->vni))
		return (struct l3_vni){ 0 };

	struct mac_address mac = is_coop_leaf(core) ? FABRIC_ROUTER_MAC : router_mac_of(&source);

	if (vrf->config->vni_l3)
		return (struct l3_vni){ vrf->config->vni, 0, mac };

	const struct link *svi = find_forwarding_svi(core, vrf);

	if (!svi)
		return (struct l3_vni){ 0 };
	return (struct l3_vni){ vrf->config->vni, svi->domain,
				svi->config->has_mac && !is_coop_leaf(core) ? svi->mac : mac };
}

static void take_down(struct forwarding *core, struct vrf *vrf)
{
	Weft__LocalVni__Key key = WEFT__LOCAL_VNI__KEY__INIT;
	Weft__LocalVni object = WEFT__LOCAL_VNI__INIT;

	key.vni = vrf->vni;
	object.key = &key;
	bus_withdraw(core->bus, &object.base);
	tables_delete(core->tables, TABLE_SEGMENT, &(struct segment_key){ .label = vrf->vni });
	tables_delete(core->tables, TABLE_DOMAIN, &(uint32_t){ vrf->vni_domain });
	links_return_domain(&core->links, &vrf->vni_domain);
	vrf->vni = 0;
	vrf->router_mac = (struct mac_address){ 0 };
}

static void bring_up(struct forwarding *core, struct vrf *vrf, const struct l3_vni *vni)
{
	Weft__LocalVni__Key key = WEFT__LOCAL_VNI__KEY__INIT;
	Weft__LocalVni object = WEFT__LOCAL_VNI__INIT;

	key.vni = vrf->vni = vni->number;
	vrf->router_mac = vni->router_mac;
	tables_set(core->tables, TABLE_DOMAIN, &(uint32_t){ vrf->vni_domain },
		   &(struct domain_entry){
			   .vrf = vrf->id, .flags = DOMAIN_ROUTES, .mac = vrf->router_mac });
	tables_set(core->tables, TABLE_SEGMENT, &(struct segment_key){ .label = vrf->vni },
		   &(struct segment_entry){ .domain = vrf->vni_domain,
					    .in_fabric = is_coop_leaf(core) });
	object.key = &key;
	object.vlan = vni->vlan;
	object.vtep = ip_to_field(&core->overlay.source);
	object.vrf = vrf->name.text;
	object.l3 = true;
	object.router_mac = mac_to_field(&vrf->router_mac);
	bus_publish(core->bus, &object.base);
}

void withdraw_l3_vnis(struct forwarding *core)
{
	const Weft__InterfaceConfig *nve = find_nve(core->config);

	TENANTS_FOR_EACH(vrf, &core->vrfs) {
		if (vrf->vni && vrf->vni != choose_vni(core, nve, vrf).number)
			take_down(core, vrf);
	}
}

void resolve_l3_vnis(struct forwarding *core)
{
	const Weft__InterfaceConfig *nve = find_nve(core->config);
	size_t refused = 0;

	TENANTS_FOR_EACH(vrf, &core->vrfs) {
		struct l3_vni vni = choose_vni(core, nve, vrf);

		if (!vni.number)
			continue;
		vrf->vni_domain = vrf->vni_domain ?: links_take_domain(&core->links);
		if (vrf->vni_domain)
			bring_up(core, vrf, &vni);
		else
			refused++;
	}
	VECTOR_FOR_EACH(link, &core->links.all)
		refused += !(*link)->domain && (*link)->kind != INTERFACE_LOOPBACK;
	if (refused)
		fault_raise(core->bus, "domains-exhausted", "links",
			    "%zu L3 VNIs, subinterfaces or tenant ports are down: %u are the most",
			    refused, DOMAIN_LIMIT - FIRST_PRIVATE_DOMAIN);
	else
		fault_clear(core->bus, "domains-exhausted", "links");
}

struct mac_address router_mac_in(const struct forwarding *core, const struct vrf *vrf)
{
	return vrf->vni ? vrf->router_mac : router_mac_of(&core->overlay.source);
}
