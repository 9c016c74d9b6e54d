#include "pimd/snooping/show_text.h"

#include <inttypes.h>
#include <string.h>

#include "lib/interface.h"
#include "proto/show/snooping.pb-c.h"

static void print_vlan(struct text *out, const char *protocol, const Weft__ShowSnooping__Vlan *vlan)
{
	const Weft__ShowQuerier *querier = vlan->querier;

	text_printf(out, "\n%s Snooping information for vlan %u\n", protocol, vlan->vlan);
	text_printf(out, "  %s snooping enabled, state: %s%s\n", protocol, vlan->state,
		    strcmp(vlan->state, "pruning") == 0 ? "" : " (multicast is flooded)");
	if (querier)
		text_printf(out, "  %s querier present, address: %s, version: %u, i/f %s\n",
			    protocol, querier->address, querier->version,
			    querier->local ? "none"
					   : interface_short_name(querier->interface).text);
	else
		text_printf(out, "  %s querier none\n", protocol);
	if (*vlan->switch_querier)
		text_printf(out, "  Switch-querier enabled, address %s, currently %s\n",
			    vlan->switch_querier,
			    querier && querier->local ? "running" : "not running");
	else
		text_append(out, "  Switch-querier disabled\n");
	text_printf(out, "  Fast leave %s\n", vlan->fast_leave ? "enabled" : "disabled");
	text_printf(out, "  Last member query interval: %u secs\n",
		    vlan->last_member_query_interval_seconds);
	text_printf(out, "  Number of router-ports: %u\n", vlan->router_ports);
	text_printf(out, "  Number of groups: %u\n", vlan->groups);
}

void snooping_print_summary(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowSnooping *result = part;

	if (!previous)
		text_printf(out, "Global %s Snooping Information:\n  Memberships: %u of %u\n",
			    result->protocol, result->memberships, result->membership_limit);
	for (size_t i = 0; i < result->n_vlans; i++)
		print_vlan(out, result->protocol, result->vlans[i]);
}

/* A line for the group's ports of one type, if it has any. */
static void print_ports(struct text *out, const Weft__ShowSnoopingGroups__Group *group, char type)
{
	const char version[] = { 'v', (char)('0' + group->version), '\0' };
	struct text name = { 0 }, ports = { 0 };

	for (size_t i = 0; i < group->n_ports; i++)
		if (type == 'R' ||
		    (type == 'S' ? group->ports[i]->configured : group->ports[i]->learnt))
			text_printf(&ports, " %s",
				    interface_short_name(group->ports[i]->interface).text);
	if (type == 'R' || *group->source != '*')
		text_printf(&name, "%s/", group->source);
	text_append(&name, group->group);
	if (ports.length > 0)
		text_printf(out, "%-5u %-18s %-4s %-4c %s\n", group->vlan, text_string(&name),
			    type == 'D' ? version : "-", type, text_string(&ports));
	text_free(&name);
	text_free(&ports);
}

void snooping_print_groups(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowSnoopingGroups *result = part;

	if (!previous)
		text_append(out, "Type: S - Static, D - Dynamic, R - Router port\n\n"
				 "Vlan  Group Address      Ver  Type  Port list\n");
	for (size_t i = 0; i < result->n_groups; i++)
		for (const char *type = *result->groups[i]->group == '*' ? "R" : "SD"; *type;
		     type++)
			print_ports(out, result->groups[i], *type);
}

void snooping_print_routers(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowSnoopingRouters *result = part;

	if (!previous)
		text_append(out,
			    "Type: S - Static, D - Dynamic, F - Fabric (core port or tunnel)\n\n"
			    "Vlan  Router-port   Type  Uptime    Expires\n");
	for (size_t i = 0; i < result->n_routers; i++) {
		const Weft__ShowSnoopingRouters__Router *router = result->routers[i];

		text_printf(out, "%-5u %-13s %-5s %-9s %s\n", router->vlan,
			    interface_short_name(router->interface).text,
			    router->configured ? "S"
			    : router->fabric   ? "DF"
					       : "D",
			    uptime_format(router->uptime_seconds).text,
			    router->configured ? "never"
					       : uptime_format(router->expires_seconds).text);
	}
}

void snooping_print_queriers(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowSnoopingQueriers *result = part;

	if (!previous)
		text_append(out, "Vlan  IP Address                 Version  Expires   Port\n");
	for (size_t i = 0; i < result->n_queriers; i++) {
		const Weft__ShowQuerier *querier = result->queriers[i];

		text_printf(out, "%-5u %-26s v%-7u %-9s %s\n", querier->vlan, querier->address,
			    querier->version, uptime_format(querier->expires_seconds).text,
			    querier->local ? "Switch querier" : querier->interface);
	}
}

static void print_counter(struct text *out, const char *name, uint64_t count)
{
	text_printf(out, "  %-26s %" PRIu64 "\n", name, count);
}

void snooping_print_statistics(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowSnoopingStatistics *result = part;

	for (size_t i = 0; i < result->n_vlans; i++) {
		const Weft__ShowSnoopingStatistics__Vlan *vlan = result->vlans[i];

		text_printf(out, "VLAN %u snooping statistics:\n", vlan->vlan);
		print_counter(out, "Queries received", vlan->queries_received);
		print_counter(out, "Reports received", vlan->reports_received);
		print_counter(out, "Leaves received", vlan->leaves_received);
		print_counter(out, "PIM hellos received", vlan->pim_hellos_received);
		print_counter(out, "Queries sent", vlan->queries_sent);
		print_counter(out, "Reports forwarded", vlan->reports_forwarded);
		for (size_t j = 0; j < vlan->n_drops; j++)
			text_printf(out, "  Dropped: %-17s %" PRIu64 "\n", vlan->drops[j]->reason,
				    vlan->drops[j]->packets);
	}
}
