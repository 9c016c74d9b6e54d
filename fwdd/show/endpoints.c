/*
 * fwdd/show/endpoints.c - show endpoint, show l2route evpn, and the suppression caches.
 *
 * They are views of one table, so they have one kind of result, and differ in rows and in text.
 */
#include "fwdd/show/endpoint_walk.h"

#include "proto/show/endpoints.pb-c.h"

typedef Weft__ShowEndpoints__Endpoint endpoint_row;

static void add_row(struct operation_run *run, const struct endpoint_view *view, void *context)
{
	struct arena *arena = run->arena;
	Weft__ShowEndpoints *result = context;
	endpoint_row *row = message_new(arena, &weft__show_endpoints__endpoint__descriptor);

	row->vlan = view->domain < VLAN_LIMIT ? view->domain : 0;
	if (!view->cached || !view->address.family)
		row->mac = arena_string(arena, mac_format(&view->mac).text);
	row->class_id = view->class;
	row->bounces = view->bounces;
	row->address = arena_string(arena, ip_format(&view->address).text);
	row->vrf = arena_string(arena, view->link ? vrf_label(view->link->vrf) : "");
	row->interface = arena_string(arena, view->place.text);
	row->vtep = arena_string(arena, ip_format(&view->vtep).text);
	row->learnt_from_vtep = view->overheard;
	row->local = view->local;
	row->static_ = view->is_static;
	row->sticky = view->sticky;
	row->duplicate = view->duplicate;
	row->router = view->router;
	row->sequence = view->sequence;
	row->age_seconds = view->age_seconds;
	row->probes = view->probes;
	MESSAGE_APPEND(arena, result, endpoints, row);
}

static const ProtobufCMessage *build(struct operation_run *run, enum ip_family family,
				     bool without_addresses, endpoint_visitor *add)
{
	Weft__ShowEndpoints *result = message_new(run->arena, &weft__show_endpoints__descriptor);
	struct endpoint_filter filter = endpoint_filter_of(run);

	filter.family = family;
	filter.without_addresses = without_addresses;
	endpoint_walk(run, &filter, add, result);
	return run->error.length ? NULL : &result->base;
}

const ProtobufCMessage *build_endpoints(struct operation_run *run)
{
	return build(run, IP_NONE, false, add_row);
}

static void add_if_in_vni(struct operation_run *run, const struct endpoint_view *view, void *result)
{
	const struct forwarding *core = run->subject;

	if (view->domain < VLAN_LIMIT && core->bridge.vlans[view->domain].vni)
		add_row(run, view, result);
}

const ProtobufCMessage *build_mac_routes(struct operation_run *run)
{
	return build(run, IP_NONE, true, add_if_in_vni);
}

static void add_if_mac_ip(struct operation_run *run, const struct endpoint_view *view, void *result)
{
	if (view->address.family && (view->local || view->vtep.family))
		add_if_in_vni(run, view, result);
}

const ProtobufCMessage *build_mac_ip_routes(struct operation_run *run)
{
	return build(run, IP_NONE, false, add_if_mac_ip);
}

static void add_if_answered(struct operation_run *run, const struct endpoint_view *view,
			    void *result)
{
	if (suppresses_discovery(run->subject, view->domain) && !view->held_back)
		add_row(run, view, result);
}

const ProtobufCMessage *build_ipv4_suppression(struct operation_run *run)
{
	return build(run, IP_V4, false, add_if_answered);
}

const ProtobufCMessage *build_ipv6_suppression(struct operation_run *run)
{
	return build(run, IP_V6, false, add_if_answered);
}

struct flags_text {
	char text[8];
};

static struct flags_text flags_of(const endpoint_row *row)
{
	struct flags_text flags = { 0 };
	char *at = flags.text;

	*at++ = row->local ? 'L' : 'R';
	if (row->static_ || (row->sticky && !row->address[0]))
		*at++ = 'S';
	if (row->duplicate)
		*at++ = 'D';
	if (row->bounces)
		*at++ = 'B';
	if (row->probes)
		*at++ = 'P';
	return flags;
}

static struct uptime_text age_of(const endpoint_row *row)
{
	return (row->vtep[0] && !row->learnt_from_vtep) || row->static_
		       ? (struct uptime_text){ "-" }
		       : uptime_format(row->age_seconds);
}

static void print_endpoint(struct text *out, const endpoint_row *row)
{
	if (row->vlan)
		text_printf(out, "%-4u ", row->vlan);
	else
		text_append(out, "-    ");
	text_printf(out, "%-14s %-25s %-10s %-5s %-4u %-8s %s", row->mac[0] ? row->mac : "-",
		    row->address[0] ? row->address : "-", row->vrf[0] ? row->vrf : "-",
		    flags_of(row).text, row->sequence, age_of(row).text,
		    row->interface[0] ? interface_short_name(row->interface).text : "-");
	if (row->vtep[0])
		text_printf(out, "(%s)", row->vtep);
	text_append(out, "\n");
}

static void print_rows(struct text *out, const Weft__ShowEndpoints *result, const char *heading,
		       void (*print_row)(struct text *out, const endpoint_row *row))
{
	if (heading)
		text_append(out, heading);
	for (size_t i = 0; i < result->n_endpoints; i++)
		print_row(out, result->endpoints[i]);
}

void print_endpoints(struct text *out, const void *part, const void *previous)
{
	static const char heading[] =
		"Flags: L - local, R - remote, S - static, D - duplicate, P - being probed, B - bounce\n"
		"VLAN MAC Address    Address                   VRF        Flags Seq  Age      Port\n"
		"---- -------------- ------------------------- ---------- ----- ---- -------- ----\n";

	print_rows(out, part, previous ? NULL : heading, print_endpoint);
}

static const char *producer_of(const endpoint_row *row, const char *local)
{
	if (row->vtep[0])
		return row->learnt_from_vtep ? "VXLAN" : "BGP";
	return row->static_ ? "Static" : local;
}

static void print_mac_route(struct text *out, const endpoint_row *row)
{
	struct text flags = { 0 };

	text_printf(&flags, "%s%s%s", row->vtep[0] ? "Rcv" : "L", row->sticky ? ",Stt" : "",
		    row->duplicate ? ",Dup" : "");
	text_printf(out, "%-11u %s %-6s %-13s %-10u %s\n", row->vlan, row->mac,
		    producer_of(row, "Local"), text_string(&flags), row->sequence,
		    row->vtep[0] ? row->vtep : interface_short_name(row->interface).text);
	text_free(&flags);
}

void print_mac_routes(struct text *out, const void *part, const void *previous)
{
	static const char heading[] =
		"Topology    Mac Address    Prod   Flags         Seq No     Next-Hops\n"
		"----------- -------------- ------ ------------- ---------- ----------------\n";

	print_rows(out, part, previous ? NULL : heading, print_mac_route);
}

static void print_mac_ip_route(struct text *out, const endpoint_row *row)
{
	text_printf(out, "%-11u %s %-15s %-6s %-7s %-7u %s\n", row->vlan, row->mac, row->address,
		    producer_of(row, "HMM"), row->duplicate ? "Dup" : "--", row->sequence,
		    row->vtep[0] ? row->vtep : "Local");
}

void print_mac_ip_routes(struct text *out, const void *part, const void *previous)
{
	static const char heading[] =
		"Topology    Mac Address    Host IP         Prod   Flags   Seq No  Next-Hops\n"
		"----------- -------------- --------------- ------ ------- ------- ---------------\n";

	print_rows(out, part, previous ? NULL : heading, print_mac_ip_route);
}

static void print_cache_entry(struct text *out, const endpoint_row *row)
{
	text_printf(out, "%-15s %-8s %s %4u %-19s %s", row->address, age_of(row).text, row->mac,
		    row->vlan, row->local ? row->interface : "(null)", flags_of(row).text);
	if (row->vtep[0])
		text_printf(out, "        %s", row->vtep);
	text_append(out, "\n");
}

void print_suppression(struct text *out, const void *part, const void *previous)
{
	static const char heading[] = "Ip Address      Age      Mac Address    Vlan "
				      "Physical-ifindex    Flags    Remote Vtep Addrs\n";

	print_rows(out, part, previous ? NULL : heading, print_cache_entry);
}
