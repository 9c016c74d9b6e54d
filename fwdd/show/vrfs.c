/*
 * fwdd/show/vrfs.c - show vrf, show ip interface, and the `vrf` argument of any show.
 */
#include "fwdd/show/show.h"

#include <string.h>

#include "proto/show/vrfs.pb-c.h"

typedef Weft__ShowIpInterfaces__Interface interface_row;

bool names_all_vrfs(const struct operation_run *run)
{
	return strcmp(operation_argument(run, "vrf") ?: "", "all") == 0;
}

const struct vrf *first_vrf(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	const char *name = operation_argument(run, "vrf");

	if (!name || names_all_vrfs(run) || strcmp(name, "default") == 0)
		return core->vrfs.underlay;
	if (vrf_find(core->config, name))
		return vrf_named(&core->vrfs, name);
	operation_fail(run, "there is no VRF %s", name);
	return NULL;
}

const struct vrf *vrf_after(const struct forwarding *core, const char *name)
{
	const struct vrf *next = NULL;

	TENANTS_FOR_EACH(vrf, &core->vrfs)
		if (vrf->config && strcmp(vrf->name.text, name) > 0 &&
		    (!next || strcmp(vrf->name.text, next->name.text) < 0))
			next = vrf;
	return next;
}

static void add_vrf(struct arena *arena, const struct forwarding *core, const struct vrf *vrf,
		    Weft__ShowVrfs *result)
{
	Weft__ShowVrfs__Vrf *row = message_new(arena, &weft__show_vrfs__vrf__descriptor);

	row->name = arena_string(arena, vrf_label(vrf));
	row->id = vrf->id + 1;
	row->up = vrf->up;
	row->prefixes = vrf->rib.entries.count;
	if (vrf->config) {
		row->description = arena_string(arena, vrf->config->description ?: "");
		row->vni = vrf->config->vni;
	} else {
		VECTOR_FOR_EACH(port, &core->ports.all)
			if ((*port)->routed)
				MESSAGE_APPEND(arena, row, interfaces,
					       arena_string(arena, (*port)->name.text));
	}
	row->vni_up = vrf->vni != 0;
	if (row->vni_up)
		row->router_mac = arena_string(arena, mac_format(&vrf->router_mac).text);
	VECTOR_FOR_EACH(link, &vrf->links)
		MESSAGE_APPEND(arena, row, interfaces, arena_string(arena, (*link)->name.text));
	MESSAGE_APPEND(arena, result, vrfs, row);
}

const ProtobufCMessage *build_vrfs(struct operation_run *run)
{
	Weft__ShowVrfs *result = message_new(run->arena, &weft__show_vrfs__descriptor);
	bool all = !operation_argument(run, "vrf") || names_all_vrfs(run);
	const struct vrf *vrf = first_vrf(run);

	if (!vrf)
		return NULL;
	result->detail = operation_argument(run, "detail") != NULL;
	for (; vrf; vrf = all ? vrf_after(run->subject, vrf->name.text) : NULL)
		add_vrf(run->arena, run->subject, vrf, result);
	return &result->base;
}

static void print_vrf_detail(struct text *out, const Weft__ShowVrfs__Vrf *row)
{
	text_printf(out, "VRF-Name: %s, VRF-ID: %u, State: %s\n", row->name, row->id,
		    row->up ? "Up" : "Down");
	if (row->description[0])
		text_printf(out, "    Description: %s\n", row->description);
	if (row->vni)
		text_printf(out, "    VNI: %u, State: %s\n", row->vni, row->vni_up ? "Up" : "Down");
	if (row->vni_up)
		text_printf(out, "    Router MAC: %s\n", row->router_mac);
	text_printf(out, "    Prefixes: %ju\n    Interfaces:", (uintmax_t)row->prefixes);
	for (size_t i = 0; i < row->n_interfaces; i++)
		text_printf(out, "%s %s", i ? "," : "",
			    interface_short_name(row->interfaces[i]).text);
	text_append(out, "\n\n");
}

void print_vrfs(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowVrfs *result = part;

	if (!result->detail)
		text_append(out, "VRF-Name                           VRF-ID State   Reason\n");
	for (size_t i = 0; i < result->n_vrfs; i++) {
		const Weft__ShowVrfs__Vrf *row = result->vrfs[i];

		if (result->detail)
			print_vrf_detail(out, row);
		else
			text_printf(out, "%-34s %6u %-7s %s\n", row->name, row->id,
				    row->up ? "Up" : "Down", row->up ? "--" : "Admin Down");
	}
}

/* What a routed port and a link have in common. */
struct routed_interface {
	const Weft__InterfaceConfig *config;
	const char *down_reason;
	const prefix_list *addresses;
	const struct ip_address *link_local;
	const struct mac_address *mac;
	uint32_t mtu;
};

static void add_interface(struct operation_run *run, Weft__ShowIpInterfaces *result,
			  const struct vrf *vrf, const struct routed_interface *interface)
{
	const Weft__InterfaceConfig *config = interface->config;
	const char *wanted = operation_argument(run, "interface");
	struct arena *arena = run->arena;
	interface_row *row = message_new(arena, &weft__show_ip_interfaces__interface__descriptor);
	bool has_ipv4 = config->ip_address || config->ip_unnumbered || config->ip_forward;

	if ((wanted && strcmp(wanted, config->name) != 0) ||
	    !(result->ipv6 ? interface_has_ipv6(config) || config->ipv6_forward : has_ipv4))
		return;
	row->name = arena_string(arena, config->name);
	row->vrf = arena_string(arena, vrf_label(vrf));
	row->vrf_id = vrf->id + 1;
	row->enabled = !config->shutdown;
	row->reason = arena_string(arena, interface->down_reason ?: "");
	row->up = !row->reason[0];
	row->mtu = interface->mtu;
	row->anycast_gateway = config->anycast_gateway;
	if (mac_is_unicast(interface->mac))
		row->mac = arena_string(arena, mac_format(interface->mac).text);
	if (result->ipv6)
		row->link_local = arena_string(arena, ip_format(interface->link_local).text);
	else
		row->unnumbered = arena_string(arena, config->ip_unnumbered ?: "");
	VECTOR_FOR_EACH(address, interface->addresses)
		if ((address->address.family == IP_V6) == result->ipv6)
			MESSAGE_APPEND(arena, row, addresses,
				       arena_string(arena, prefix_format(address).text));
	MESSAGE_APPEND(arena, result, interfaces, row);
}

static void add_interfaces(struct operation_run *run, Weft__ShowIpInterfaces *result,
			   const struct vrf *vrf)
{
	const struct forwarding *core = run->subject;

	VECTOR_FOR_EACH(each, &core->ports.all) {
		const struct port *port = *each;

		if (port->routed && vrf->id == DEFAULT_VRF)
			add_interface(
				run, result, vrf,
				&(struct routed_interface){ port->config, port_down_reason(port),
							    &port->addresses, &port->link_local,
							    &port->mac, port->mtu });
	}
	VECTOR_FOR_EACH(each, &vrf->links) {
		const struct link *link = *each;

		add_interface(run, result, vrf,
			      &(struct routed_interface){ link->config, link->down_reason,
							  &link->addresses, &link->link_local,
							  &link->mac, link->mtu });
	}
}

/* An interface that is named is found in whichever VRF it is. */
static const ProtobufCMessage *build_ip_interfaces(struct operation_run *run, bool ipv6)
{
	Weft__ShowIpInterfaces *result =
		message_new(run->arena, &weft__show_ip_interfaces__descriptor);
	bool all = names_all_vrfs(run) ||
		   (operation_argument(run, "interface") && !operation_argument(run, "vrf"));
	const struct vrf *vrf = first_vrf(run);

	if (!vrf)
		return NULL;
	result->ipv6 = ipv6;
	result->brief = operation_argument(run, "brief") != NULL;
	for (; vrf; vrf = all ? vrf_after(run->subject, vrf->name.text) : NULL)
		add_interfaces(run, result, vrf);
	return &result->base;
}

const ProtobufCMessage *build_ipv4_interfaces(struct operation_run *run)
{
	return build_ip_interfaces(run, false);
}

const ProtobufCMessage *build_ipv6_interfaces(struct operation_run *run)
{
	return build_ip_interfaces(run, true);
}

static void print_status(struct text *out, const interface_row *row)
{
	const char *state = row->up ? "up" : "down";

	text_printf(out, "protocol-%s/link-%s/admin-%s\n", state, state,
		    row->enabled ? "up" : "down");
}

static void print_brief(struct text *out, const interface_row *row, int width)
{
	const char *address = row->link_local[0] ? row->link_local : "forward-enabled";

	if (row->n_addresses > 0)
		address = row->addresses[0];
	if (row->unnumbered[0])
		address = "unnumbered";
	text_printf(out, "%-20s %-*.*s ", interface_short_name(row->name).text, width,
		    (int)strcspn(address, "/"), address);
	print_status(out, row);
}

static void print_whole(struct text *out, const interface_row *row, const char *family)
{
	text_printf(out, "%s, Interface status: ", row->name);
	print_status(out, row);
	if (!row->up)
		text_printf(out, "  Down: %s\n", row->reason);
	if (row->unnumbered[0])
		text_printf(out, "  IP unnumbered interface (%s)\n", row->unnumbered);
	for (size_t i = 0; i < row->n_addresses; i++)
		text_printf(out, "  %s address: %s\n", family, row->addresses[i]);
	if (row->link_local[0])
		text_printf(out, "  IPv6 link-local address: %s\n", row->link_local);
	if (row->mac[0])
		text_printf(out, "  MAC address: %s%s\n", row->mac,
			    row->anycast_gateway ? " (anycast gateway)" : "");
	if (row->mtu)
		text_printf(out, "  %s MTU: %u bytes\n", family, row->mtu);
}

void print_ip_interfaces(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowIpInterfaces *result = part;
	const char *family = result->ipv6 ? "IPv6" : "IP";
	int width = result->ipv6 ? 39 : 15;

	for (size_t i = 0; i < result->n_interfaces; i++) {
		const interface_row *row = result->interfaces[i];
		bool opens_vrf = i == 0 || row->vrf_id != result->interfaces[i - 1]->vrf_id;

		if (opens_vrf)
			text_printf(out, "%s%s Interface Status for VRF \"%s\"(%u)\n",
				    i ? "\n" : "", family, row->vrf, row->vrf_id);
		if (opens_vrf && result->brief)
			text_printf(out, "Interface            %-*s Interface Status\n", width,
				    result->ipv6 ? "IPv6 Address" : "IP Address");
		if (result->brief)
			print_brief(out, row, width);
		else
			print_whole(out, row, family);
	}
}
