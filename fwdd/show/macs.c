/*
 * fwdd/show/macs.c - show and clear mac address-table.
 *
 * Learnt MACs and those of other VTEPs are each kept in order, so the table is their merger, and a
 * listing can go on from any address.
 */
#include "fwdd/show/show.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* What is zero or NULL lets all pass. */
struct filter {
	uint32_t vlan;
	struct mac_address mac;
	const char *interface;
};

static struct filter filter_of(const struct operation_run *run)
{
	struct filter filter = { .vlan = number_argument(run, "vlan"),
				 .interface = operation_argument(run, "interface") };

	mac_parse(operation_argument(run, "address") ?: "", &filter.mac);
	return filter;
}

static bool passes(const struct filter *filter, const struct mac_name *name, const char *interface)
{
	return (!filter->vlan || filter->vlan == name->vlan) &&
	       (mac_equal(&filter->mac, &(struct mac_address){ 0 }) ||
		mac_equal(&filter->mac, &name->mac)) &&
	       (!filter->interface || strcmp(filter->interface, interface) == 0);
}

/* Move to the first MAC, local or remote, at or after the name. False at the end. */
static bool seek(struct forwarding *core, struct mac_name *name)
{
	for (; name->vlan < VLAN_LIMIT; *name = (struct mac_name){ .vlan = name->vlan + 1 }) {
		struct vlan *vlan = &core->bridge.vlans[name->vlan];
		const struct learnt_mac *learnt = vlan_mac_from(vlan, &name->mac);
		const struct remote_mac *remote =
			vlan->vni ? vni_claim_from(vlan->vni, &name->mac) : NULL;

		if (learnt &&
		    (!remote || memcmp(&learnt->mac, &remote->mac, sizeof(name->mac)) < 0))
			name->mac = learnt->mac;
		else if (remote)
			name->mac = remote->mac;
		else
			continue;
		return true;
	}
	return false;
}

/* It cannot wrap, since the highest address is not a station's. */
static void step(struct mac_address *mac)
{
	for (size_t i = sizeof(mac->bytes); i-- > 0 && ++mac->bytes[i] == 0;)
		continue;
}

/* A port's name, or a FabricPath address as SWITCH.SUB-SWITCH.LOCAL. */
static struct interface_name place_name(const struct forwarding *core, uint32_t place)
{
	struct local_key local = local_part_of(place);
	struct interface_name name;

	if (is_port(place))
		return core->ports.by_number[place]->name;
	snprintf(name.text, sizeof(name.text), "%u.%u.%u", switch_id_of(place), local.sub_switch_id,
		 local.local_id);
	return name;
}

static void add_mac(struct operation_run *run, const struct filter *filter,
		    const struct mac_name *name, Weft__ShowMacs *result)
{
	struct forwarding *core = run->subject;
	struct arena *arena = run->arena;
	const struct learnt_mac *learnt = bridge_find_mac(&core->bridge, name);
	const struct remote_mac *remote = find_remote_mac(core, name);
	Weft__ShowMacs__Mac *row = message_new(arena, &weft__show_macs__mac__descriptor);

	if (learnt && learnt->state == MAC_ACCEPTED) {
		row->interface = arena_string(arena, place_name(core, learnt->place).text);
		row->switch_id = is_fabric(learnt->place) ? switch_id_of(learnt->place) : 0;
		row->sequence = learnt->sequence;
		row->age_seconds = seconds_since(core, learnt->last_heard);
	} else if (remote) {
		row->interface = arena_string(arena, core->overlay.interface.text);
		row->vtep = arena_string(arena, ip_format(&remote->peer->key.tunnel->vtep).text);
		row->sequence = remote->sequence;
		row->sticky = remote->sticky;
	} else {
		return;
	}
	row->vlan = name->vlan;
	row->mac = arena_string(arena, mac_format(&name->mac).text);
	if (passes(filter, name, row->interface))
		MESSAGE_APPEND(arena, result, macs, row);
}

const ProtobufCMessage *build_macs(struct operation_run *run)
{
	struct forwarding *core = settled_core(run);
	Weft__ShowMacs *result = message_new(run->arena, &weft__show_macs__descriptor);
	struct filter filter = filter_of(run);
	struct mac_name *next = run->state;

	next->vlan = MAX(next->vlan, filter.vlan);
	for (size_t i = 0; i < OPERATION_PART_ROWS; i++) {
		if (!seek(core, next) || (filter.vlan && next->vlan != filter.vlan))
			return &result->base;
		add_mac(run, &filter, next, result);
		step(&next->mac);
	}
	run->more = true;
	return &result->base;
}

static char flag_of(const Weft__ShowMacs__Mac *row)
{
	if (row->vtep[0])
		return 'C';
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
	result->remote = usage.used + usage.overflow - result->local;
	return &result->base;
}

void print_mac_count(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowMacCount *result = part;

	text_printf(out,
		    "Dynamic Local Address Count:     %" PRIu64 "\n"
		    "Dynamic Remote Address Count:    %" PRIu64 "\n"
		    "Total MAC Addresses in Use:      %" PRIu64 "\n",
		    result->local, result->remote, result->local + result->remote);
}

const ProtobufCMessage *clear_macs(struct operation_run *run)
{
	struct forwarding *core = settled_core(run);
	struct filter filter = filter_of(run);
	struct learnt_mac *learnt;

	TAILQ_FOREACH(learnt, &core->bridge.aging_queue, aging_link)
		if (passes(&filter, &(struct mac_name){ learnt->vlan, learnt->mac },
			   place_name(core, learnt->place).text))
			bridge_forget_mac(&core->bridge, learnt);
	settle(core);
	return NULL;
}
