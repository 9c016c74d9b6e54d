/*
 * fwdd/show/macs.c - show and clear mac address-table.
 */
#include "fwdd/show/endpoint_walk.h"

#include <inttypes.h>

static struct endpoint_filter mac_filter_of(const struct operation_run *run)
{
	struct endpoint_filter filter = endpoint_filter_of(run);

	mac_parse(operation_argument(run, "address") ?: "", &filter.mac);
	filter.without_addresses = true;
	return filter;
}

static void add_mac(struct operation_run *run, const struct endpoint_view *view, void *context)
{
	struct arena *arena = run->arena;
	Weft__ShowMacs *result = context;
	Weft__ShowMacs__Mac *row = message_new(arena, &weft__show_macs__mac__descriptor);

	if (operation_argument(run, view->sticky ? "dynamic" : "static"))
		return;
	row->vlan = view->domain;
	row->mac = arena_string(arena, mac_format(&view->mac).text);
	row->interface = arena_string(arena, view->place.text);
	row->vtep = arena_string(arena, ip_format(&view->vtep).text);
	row->learnt_from_vtep = view->overheard;
	row->switch_id = view->switch_id;
	row->sequence = view->sequence;
	row->sticky = view->sticky;
	row->age_seconds = view->age_seconds;
	MESSAGE_APPEND(arena, result, macs, row);
}

const ProtobufCMessage *build_macs(struct operation_run *run)
{
	Weft__ShowMacs *result = message_new(run->arena, &weft__show_macs__descriptor);
	struct endpoint_filter filter = mac_filter_of(run);

	endpoint_walk(run, &filter, add_mac, result);
	return &result->base;
}

static char flag_of(const Weft__ShowMacs__Mac *row)
{
	if (row->vtep[0])
		return row->learnt_from_vtep ? '*' : 'C';
	return row->switch_id ? ' ' : '*';
}

void print_macs(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowMacs *result = part;

	if (!previous)
		text_append(out,
			    "Legend:\n"
			    "        * - primary entry, C - ControlPlane MAC,\n"
			    "        age - seconds since last seen, (T) - True, (F) - False\n"
			    "   VLAN     MAC Address      Type      age     Secure NTFY Ports\n"
			    "---------+-----------------+--------+---------+------+----+------\n");
	for (size_t i = 0; i < result->n_macs; i++) {
		const Weft__ShowMacs__Mac *row = result->macs[i];

		text_printf(out, "%c %4u     %s   %-8s %-9" PRIu64 " F      F    %s", flag_of(row),
			    row->vlan, row->mac, row->sticky ? "static" : "dynamic",
			    row->age_seconds, interface_short_name(row->interface).text);
		if (row->vtep[0])
			text_printf(out, "(%s)", row->vtep);
		text_append(out, "\n");
	}
}

const ProtobufCMessage *build_mac_count(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	Weft__ShowMacCount *result = message_new(run->arena, &weft__show_mac_count__descriptor);
	struct table_usage usage = tables_usage(core->tables, TABLE_MAC);
	const struct learnt_mac *learnt;

	TAILQ_FOREACH(learnt, &core->bridge.aging_queue, aging_link)
		result->local += learnt->state == MAC_ACCEPTED && is_port(learnt->place);
	TAILQ_FOREACH(learnt, &core->bridge.static_macs, aging_link)
		result->static_ += learnt->place || learnt->discards;
	result->remote = usage.used + usage.overflow - result->local - result->static_;
	return &result->base;
}

void print_mac_count(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowMacCount *result = part;

	text_printf(out,
		    "Dynamic Local Address Count:     %" PRIu64 "\n"
		    "Dynamic Remote Address Count:    %" PRIu64 "\n"
		    "Static Address Count:            %" PRIu64 "\n"
		    "Total MAC Addresses in Use:      %" PRIu64 "\n",
		    result->local, result->remote, result->static_,
		    result->local + result->remote + result->static_);
}

const ProtobufCMessage *clear_macs(struct operation_run *run)
{
	struct forwarding *core = settled_core(run);
	struct endpoint_filter filter = mac_filter_of(run);
	struct learnt_mac *learnt;

	TAILQ_FOREACH(learnt, &core->bridge.aging_queue, aging_link)
		if (endpoint_passes(&filter, &(struct endpoint_view){
						     .domain = learnt->vlan,
						     .mac = learnt->mac,
						     .place = place_name(core, learnt->place) }))
			bridge_forget_mac(&core->bridge, learnt);
	settle(core);
	return NULL;
}
