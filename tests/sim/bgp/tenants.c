#include "tests/sim/bgp/tenants.h"

void router_add_tenant(struct router *router, const char *vrf, uint32_t vni)
{
	router_say(router,
		   "route-map ALL permit 10\nvrf context %s\nvni %u l3\n"
		   "interface nve1\nmember vni %u associate-vrf\nrouter bgp %u\nvrf %s",
		   vrf, vni, vni, router->as_number, vrf);
	for (int version = 4; version <= 6; version += 2)
		router_say(router,
			   "address-family ipv%d unicast\nredistribute direct route-map ALL\n"
			   "redistribute static route-map ALL",
			   version);
}

static void declare_vni(struct router *router, const char *vrf, uint32_t vni, Weft__LocalVni object,
			bool up)
{
	Weft__LocalVni__Key key = WEFT__LOCAL_VNI__KEY__INIT;
	struct vrf_name name = vrf_name(vrf);

	key.vni = vni;
	object.key = &key;
	object.vrf = name.text;
	object.vtep = ip_to_field(&router->host->address);
	(up ? bus_publish : bus_withdraw)(router->fwdd, &object.base);
}

void router_set_l3_vni(struct router *router, const char *vrf, uint32_t vni, bool up)
{
	Weft__LocalVni object = WEFT__LOCAL_VNI__INIT;
	struct mac_address mac = { { 2, 0, 0, 1, router->number, vni - 50000 } };

	object.l3 = true;
	object.router_mac = mac_to_field(&mac);
	declare_vni(router, vrf, vni, object, up);
}

void router_set_svi(struct router *router, const char *vrf, uint32_t vni)
{
	Weft__LocalVni object = WEFT__LOCAL_VNI__INIT;

	object.vlan = vni - 10000;
	declare_vni(router, vrf, vni, object, true);
}

static void declare_binding(struct router *router, uint32_t vni, uint32_t host, const char *text,
			    const uint32_t *sequence)
{
	Weft__LocalMacIp__Key key = WEFT__LOCAL_MAC_IP__KEY__INIT;
	Weft__LocalMacIp object = WEFT__LOCAL_MAC_IP__INIT;
	struct mac_address mac = { { 2, 0, 0, host >> 16, host >> 8, host } };
	struct ip_address address;

	ck_assert(ip_parse(text, &address));
	key.vni = vni;
	key.mac = mac_to_field(&mac);
	key.address = ip_to_field(&address);
	object.key = &key;
	object.sequence = sequence ? *sequence : 0;
	(sequence ? bus_publish : bus_withdraw)(router->fwdd, &object.base);
}

void router_bind(struct router *router, uint32_t vni, uint32_t host, const char *address,
		 uint32_t sequence)
{
	declare_binding(router, vni, host, address, &sequence);
}

void router_unbind(struct router *router, uint32_t vni, uint32_t host, const char *address)
{
	declare_binding(router, vni, host, address, NULL);
}

void router_select(struct router *router, const char *vrf, const char *prefix,
		   const char *interface, const char *address)
{
	Weft__SelectedRoute__Key key = WEFT__SELECTED_ROUTE__KEY__INIT;
	Weft__SelectedRoute route = WEFT__SELECTED_ROUTE__INIT;
	Weft__Route__NextHop next_hop = WEFT__ROUTE__NEXT_HOP__INIT;
	struct interface_name port = interface_name_of(interface ? interface : "");
	struct vrf_name name = vrf_name(vrf);
	struct ip_address neighbor = { 0 };
	struct ip_prefix parsed;

	ck_assert(prefix_parse(prefix, &parsed) && (!address || ip_parse(address, &neighbor)));

	Weft__Prefix field = prefix_to_field(&parsed);

	key.vrf = name.text;
	key.prefix = &field;
	next_hop.interface = port.text;
	next_hop.address = ip_to_field(&neighbor);
	route.key = &key;
	route.protocol = address ? WEFT__ROUTE__PROTOCOL__STATIC : WEFT__ROUTE__PROTOCOL__CONNECTED;
	route.next_hops = &(Weft__Route__NextHop *){ &next_hop };
	route.n_next_hops = 1;
	(interface ? bus_publish : bus_withdraw)(router->fwdd, &route.base);
}

static void print_way(struct text *out, const Weft__Route *route)
{
	text_append(out, route->discard ? "discard" : "");
	for (size_t i = 0; i < route->n_next_hops; i++) {
		const Weft__Route__NextHop *hop = route->next_hops[i];

		text_printf(out, "%s%s", i > 0 ? ", " : "", hop->interface);
		if (hop->address.len > 0)
			text_printf(out, "%s%u", hop->interface[0] ? " " : "",
				    hop->address.data[hop->address.len - 1]);
		if (hop->vni != 0)
			text_printf(out, " vni %u mac %u.%u", hop->vni, hop->router_mac.data[4],
				    hop->router_mac.data[5]);
	}
}

static void describe(void *context, const struct bus_change *change)
{
	struct text line = { 0 };

	if (change->object->kind_case == WEFT__OBJECT__KIND_ROUTE) {
		const Weft__Route *route = change->object->route;
		struct ip_prefix prefix = prefix_from_field(route->key->prefix);

		text_printf(&line, "%s %s: ", route->key->vrf, prefix_format(&prefix).text);
		print_way(&line, route);
	} else {
		const Weft__RemoteMacIp *host = change->object->remote_mac_ip;
		struct ip_address address = ip_from_field(host->key->address);

		text_printf(&line, "%u %s is %u at %u seq %u", host->key->vni,
			    ip_format(&address).text, host->mac.data[5], host->vtep.data[3],
			    host->sequence);
	}
	VECTOR_APPEND((struct lines *)context, xasprintf("%s; ", text_string(&line)));
	text_free(&line);
}

const char *router_tenant_state(struct router *router)
{
	return router_list(router, BUS_KIND(ROUTE) | BUS_KIND(REMOTE_MAC_IP), describe);
}

const char *router_way(struct router *router, const char *vrf, const char *prefix)
{
	struct text *result = &router->mesh->result;
	char *label = xasprintf("%s %s: ", vrf, prefix);
	const char *state = router_tenant_state(router);
	const char *found = strstr(state, label);

	if (found) {
		found += strlen(label);
		text_truncate(result, found - state + strcspn(found, ";"));
	}
	free(label);
	return found ? text_string(result) + (found - state) : "none";
}
