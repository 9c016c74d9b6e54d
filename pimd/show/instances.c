/*
 * pimd/show/instances.c - `show ip pim rp`, and the counters.
 */
#include <inttypes.h>

#include "pimd/show/show.h"

static Weft__ShowPimRanges__Range *add_range(struct arena *arena, Weft__ShowPimRanges *result,
					     const struct pim_instance *instance,
					     enum group_mode mode, const char *groups)
{
	Weft__ShowPimRanges__Range *row =
		message_new(arena, &weft__show_pim_ranges__range__descriptor);

	row->vrf = show_vrf(arena, instance);
	row->groups = arena_string(arena, groups);
	row->mode = show_mode(mode);
	MESSAGE_APPEND(arena, result, ranges, row);
	return row;
}

static const char *range_text(struct arena *arena, const Weft__Prefix *field)
{
	struct ip_prefix range = prefix_from_field(field);

	return arena_string(arena, prefix_format(&range).text);
}

static const char *groups_of(struct arena *arena, const Weft__PimConfig__RendezvousPoint *entry,
			     enum ip_family family)
{
	if (entry->prefix_list)
		return arena_printf(arena, "prefix-list %s", entry->prefix_list);
	if (entry->route_map)
		return arena_printf(arena, "route-map %s", entry->route_map);
	return entry->groups	 ? range_text(arena, entry->groups)
	       : family == IP_V6 ? "ff00::/8"
				 : "224.0.0.0/4";
}

static void add_rendezvous_point(struct arena *arena, Weft__ShowPimRanges *result,
				 const struct pim_instance *instance, size_t index)
{
	const Weft__PimConfig *config = instance->config;
	const Weft__PimConfig__RendezvousPoint *entry = config->rendezvous_points[index];
	const struct rpf *path = instance->rendezvous_points.items[index];
	Weft__ShowPimRanges__Range *row = add_range(
		arena, result, instance, entry->bidirectional ? MODE_BIDIRECTIONAL : MODE_SPARSE,
		groups_of(arena, entry, instance->family));

	row->rendezvous_point = show_address(arena, &path->address);
	row->local = path->is_own;
	row->reachable = path->hops.count > 0;
	for (size_t i = 0; i < config->n_anycast_members; i++) {
		struct ip_address address = ip_from_field(config->anycast_members[i]->address);
		struct ip_address member = ip_from_field(config->anycast_members[i]->member);

		if (ip_equal(&address, &path->address))
			MESSAGE_APPEND(arena, row, anycast_members, show_address(arena, &member));
	}
}

static void add_ranges(struct arena *arena, void *result, struct pim_instance *instance)
{
	const Weft__PimConfig *config = instance->config;

	for (size_t i = 0; i < config->n_ssm_ranges; i++)
		add_range(arena, result, instance, MODE_SOURCE_SPECIFIC,
			  range_text(arena, config->ssm_ranges[i]));
	if (config->n_ssm_ranges == 0 && !config->no_ssm)
		add_range(arena, result, instance, MODE_SOURCE_SPECIFIC,
			  instance->family == IP_V6 ? "ff3x::/32" : "232.0.0.0/8");
	for (size_t i = 0; i < config->n_rendezvous_points; i++)
		add_rendezvous_point(arena, result, instance, i);
}

const ProtobufCMessage *build_ranges(struct operation_run *run)
{
	return show_by_vrf(run, &weft__show_pim_ranges__descriptor, add_ranges);
}

void print_ranges(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowPimRanges *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, ranges);

	for (size_t i = 0; i < result->n_ranges; i++) {
		const Weft__ShowPimRanges__Range *row = result->ranges[i];

		print_vrf_heading(out, &vrf, row->vrf, "PIM RP Status Information",
				  "Group Range          Mode    RP\n");
		text_printf(out, "%-20s %-7s ", row->groups, row->mode);
		if (*row->rendezvous_point)
			text_printf(out, "%s%s", row->rendezvous_point,
				    row->local	     ? " (this switch)"
				    : row->reachable ? ""
						     : " (no route)");
		else
			text_append(out, "-");
		for (size_t j = 0; j < row->n_anycast_members; j++)
			text_printf(out, "%s %s",
				    j ? "" : ", anycast members:", row->anycast_members[j]);
		text_append(out, "\n");
	}
}

static void add_type(struct arena *arena, Weft__ShowPimStatistics__Vrf *row, char *name,
		     uint64_t received, uint64_t sent)
{
	Weft__ShowPimStatistics__Type *type =
		message_new(arena, &weft__show_pim_statistics__type__descriptor);

	type->name = name;
	type->received = received;
	type->sent = sent;
	MESSAGE_APPEND(arena, row, types, type);
}

static void add_statistics(struct arena *arena, void *part, struct pim_instance *instance)
{
	static char *const names[PIM_TYPE_LIMIT] = { "hello",
						     "register",
						     "register-stop",
						     "join-prune",
						     [PIM_ASSERT] = "assert",
						     [PIM_ELECTION] = "df-election" };
	Weft__ShowPimStatistics *result = part;
	Weft__ShowPimStatistics__Vrf *row =
		message_new(arena, &weft__show_pim_statistics__vrf__descriptor);
	const struct pim_counters *counters = &instance->counters;

	row->vrf = show_vrf(arena, instance);
	for (size_t type = 0; type < PIM_TYPE_LIMIT; type++)
		if (names[type])
			add_type(arena, row, names[type], counters->received[type],
				 counters->sent[type]);
	add_type(arena, row, instance->family == IP_V6 ? "mld" : "igmp",
		 counters->membership_received, counters->queries_sent);
	for (enum multicast_drop reason = MULTICAST_ACCEPTED + 1; reason < MULTICAST_DROP_COUNT;
	     reason++) {
		Weft__ShowPimStatistics__Drop *drop =
			message_new(arena, &weft__show_pim_statistics__drop__descriptor);

		drop->reason = (char *)multicast_drop_name(reason);
		drop->count = counters->drops[reason];
		MESSAGE_APPEND(arena, row, drops, drop);
	}
	MESSAGE_APPEND(arena, result, vrfs, row);
}

const ProtobufCMessage *build_pim_statistics(struct operation_run *run)
{
	return show_by_vrf(run, &weft__show_pim_statistics__descriptor, add_statistics);
}

void print_pim_statistics(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowPimStatistics *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, vrfs);

	for (size_t i = 0; i < result->n_vrfs; i++) {
		const Weft__ShowPimStatistics__Vrf *row = result->vrfs[i];

		print_vrf_heading(out, &vrf, row->vrf, "PIM Statistics",
				  "  Message                    Received   Sent\n");
		for (size_t j = 0; j < row->n_types; j++)
			text_printf(out, "  %-26s %-10" PRIu64 " %" PRIu64 "\n",
				    row->types[j]->name, row->types[j]->received,
				    row->types[j]->sent);
		for (size_t j = 0; j < row->n_drops; j++)
			text_printf(out, "  Dropped: %-17s %" PRIu64 "\n", row->drops[j]->reason,
				    row->drops[j]->count);
	}
}

const ProtobufCMessage *clear_pim_statistics(struct operation_run *run)
{
	for (struct pim_instance *instance = show_instance_from(run, ""); instance;
	     instance = show_next_instance(run, instance))
		instance->counters = (struct pim_counters){ 0 };
	return NULL;
}
