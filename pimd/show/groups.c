/*
 * pimd/show/groups.c - `show ip igmp groups` and `show ipv6 mld groups`.
 */
#include "pimd/show/show.h"

static Weft__ShowRoutedGroups__Group *
describe(struct arena *arena, const struct pim_instance *instance, const struct membership *member)
{
	Weft__ShowRoutedGroups__Group *row =
		message_new(arena, &weft__show_routed_groups__group__descriptor);

	row->vrf = show_vrf(arena, instance);
	row->interface = arena_string(arena, member->key.port.text);
	row->group = show_address(arena, &member->key.group);
	row->source = show_source(arena, &member->key.source);
	row->configured = member->configured;
	if (timer_running(&member->timer)) {
		row->version = membership_version_number(instance->family, member->version);
		row->expires_seconds = show_seconds_left(&member->timer);
		row->last_reporter = show_address(arena, &member->reporter);
	}
	return row;
}

/* False if the part is full, and *position is then where the next one begins. */
static bool add_groups(struct operation_run *run, Weft__ShowRoutedGroups *result,
		       struct pim_interface *interface, struct groups_position *position)
{
	int order = interface_name_compare(interface->key.name.text, position->interface.text);
	struct membership_key only = { 0 };

	if (order < 0)
		return true;
	ip_parse(operation_argument(run, "group") ?: "", &only.group);
	struct membership *member =
		memberships_from(&interface->lan, order == 0 ? &position->key : &only);

	for (; member && (!only.group.family || ip_equal(&member->key.group, &only.group));
	     member = RB_NEXT(memberships, NULL, member)) {
		if (result->n_groups >= OPERATION_PART_ROWS) {
			position->interface = interface->key.name;
			position->key = member->key;
			return false;
		}
		MESSAGE_APPEND(run->arena, result, groups,
			       describe(run->arena, interface->instance, member));
	}
	return true;
}

const ProtobufCMessage *build_routed_groups(struct operation_run *run)
{
	struct groups_position *position = run->state;
	Weft__ShowRoutedGroups *result =
		message_new(run->arena, &weft__show_routed_groups__descriptor);
	struct pim_instance *instance = show_instance_from(run, position->vrf.text);
	struct pim_interface *interface;

	for (; instance && !run->more; instance = show_next_instance(run, instance)) {
		if (strcmp(instance->vrf.text, position->vrf.text) != 0)
			*position = (struct groups_position){ .vrf = instance->vrf };
		TAILQ_FOREACH(interface, &instance->interfaces, link)
			run->more = run->more || !add_groups(run, result, interface, position);
	}
	return run->error.length ? NULL : &result->base;
}

void print_routed_groups(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowRoutedGroups *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, groups);

	for (size_t i = 0; i < result->n_groups; i++) {
		const Weft__ShowRoutedGroups__Group *row = result->groups[i];

		print_vrf_heading(
			out, &vrf, row->vrf, "Connected Group Membership",
			"Type: S - Static, D - Dynamic\n"
			"Group Address      Source             Type Interface      Expires   Last Reporter\n");
		text_printf(out, "%-18s %-18s %-4s %-14s %-9s %s\n", row->group, row->source,
			    row->configured ? "S" : "D", row->interface,
			    row->configured ? "never" : uptime_format(row->expires_seconds).text,
			    *row->last_reporter ? row->last_reporter : "-");
	}
}
