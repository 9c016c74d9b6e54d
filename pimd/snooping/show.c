/*
 * pimd/snooping/show.c - the results of `show ip igmp snooping`, `clear`, and their MLD twins.
 */
#include "lib/snooping.h"
#include "pimd/snooping/instance.h"
#include "pimd/snooping/show_text.h"
#include "proto/show/snooping.pb-c.h"

#define VLANS_PER_PART 64

/* Where a result goes on. */
struct position {
	uint32_t vlan;
	struct membership_key member;
};

static enum ip_family family_of(const struct operation_run *run)
{
	return strstr(run->request->name, "ipv6") ? IP_V6 : IP_V4;
}

/* The first VLAN from this number on that the command selects. */
static struct snooped_vlan *selected_from(const struct operation_run *run, uint32_t id)
{
	struct snooping *snooping = run->subject;
	const char *argument = operation_argument(run, "number");
	uint64_t only = 0;

	if (argument && number_parse(argument, SNOOPING_LAST_VLAN, &only))
		return id <= only ? snooped_vlan_find(snooping, family_of(run), only) : NULL;
	struct snooped_vlan start = { .lan.family = family_of(run), .id = id };
	struct snooped_vlan *vlan = RB_NFIND(snooped_vlans, &snooping->vlans, &start);

	return vlan && vlan->lan.family == start.lan.family ? vlan : NULL;
}

/* One part of a result to which add() appends a few rows for each VLAN. */
static void *build_by_vlan(struct operation_run *run, const ProtobufCMessageDescriptor *type,
			   void (*add)(struct arena *arena, void *result,
				       struct snooped_vlan *vlan))
{
	struct position *position = run->state;
	void *result = message_new(run->arena, type);
	struct snooped_vlan *vlan = selected_from(run, position->vlan);

	for (size_t count = 0; vlan && count < VLANS_PER_PART; count++) {
		add(run->arena, result, vlan);
		position->vlan = vlan->id + 1;
		vlan = selected_from(run, position->vlan);
	}
	run->more = vlan != NULL;
	return result;
}

static char *address_text(struct arena *arena, const struct ip_address *address)
{
	return arena_string(arena, ip_format(address).text);
}

static uint64_t seconds_left(const struct timer *timer)
{
	return (timer_remaining(timer) + SECONDS(1) - 1) / SECONDS(1);
}

static Weft__ShowQuerier *describe_querier(struct arena *arena, const struct snooped_vlan *vlan)
{
	const struct querier *querier = &vlan->lan.election.querier;
	Weft__ShowQuerier *row = message_new(arena, &weft__show_querier__descriptor);

	row->vlan = vlan->id;
	row->address = address_text(arena, &querier->address);
	row->version = membership_version_number(vlan->lan.family, querier->version);
	row->local = election_is_won(&vlan->lan.election);
	row->interface = arena_string(arena, querier->port.text);
	row->query_interval_seconds = querier->interval / SECONDS(1);
	row->robustness = querier->robustness;
	row->expires_seconds = seconds_left(&vlan->lan.election.timer);
	return row;
}

static void add_querier(struct arena *arena, void *part, struct snooped_vlan *vlan)
{
	Weft__ShowSnoopingQueriers *result = part;

	if (election_has_querier(&vlan->lan.election))
		MESSAGE_APPEND(arena, result, queriers, describe_querier(arena, vlan));
}

static const ProtobufCMessage *build_queriers(struct operation_run *run)
{
	return build_by_vlan(run, &weft__show_snooping_queriers__descriptor, add_querier);
}

static uint32_t count_groups(struct snooped_vlan *vlan)
{
	const struct membership *previous = NULL;
	struct membership *member;
	uint32_t count = 0;

	RB_FOREACH(member, memberships, &vlan->lan.members) {
		count += !previous || !ip_equal(&previous->key.group, &member->key.group);
		previous = member;
	}
	return count;
}

static void add_summary(struct arena *arena, void *part, struct snooped_vlan *vlan)
{
	static char *const states[] = {
		[SNOOPED_NO_QUERIER] = "no-querier",
		[SNOOPED_LEARNING] = "learning",
		[SNOOPED_OVER_LIMIT] = "over-limit",
		[SNOOPED_PRUNING] = "pruning",
	};
	Weft__ShowSnooping *result = part;
	Weft__ShowSnooping__Vlan *row = message_new(arena, &weft__show_snooping__vlan__descriptor);
	struct ip_address candidate = ip_from_field(vlan->lan.config->querier);
	struct router_port *router;

	row->vlan = vlan->id;
	row->state = states[snooped_vlan_state(vlan)];
	row->version =
		membership_version_number(vlan->lan.family, election_settings(&vlan->lan).version);
	if (election_has_querier(&vlan->lan.election))
		row->querier = describe_querier(arena, vlan);
	row->switch_querier = address_text(arena, &candidate);
	row->fast_leave = vlan->lan.config->fast_leave;
	row->last_member_query_interval_seconds = vlan->lan.config->last_member_seconds;
	RB_FOREACH(router, router_ports, &vlan->routers)
		row->router_ports++;
	row->groups = count_groups(vlan);
	MESSAGE_APPEND(arena, result, vlans, row);
}

static const ProtobufCMessage *build_summary(struct operation_run *run)
{
	const struct snooping *snooping = run->subject;
	Weft__ShowSnooping *result =
		build_by_vlan(run, &weft__show_snooping__descriptor, add_summary);

	result->protocol = family_of(run) == IP_V6 ? "MLD" : "IGMP";
	result->memberships = snooping->shared.count;
	result->membership_limit = MEMBERSHIP_LIMIT;
	return &result->base;
}

static void add_routers(struct arena *arena, void *part, struct snooped_vlan *vlan)
{
	Weft__ShowSnoopingRouters *result = part;
	struct router_port *router;

	RB_FOREACH(router, router_ports, &vlan->routers) {
		Weft__ShowSnoopingRouters__Router *row =
			message_new(arena, &weft__show_snooping_routers__router__descriptor);

		row->vlan = vlan->id;
		row->interface = arena_string(arena, router->port.text);
		row->configured = router->configured;
		row->learnt = timer_running(&router->expiry);
		row->fabric = router->in_fabric;
		row->uptime_seconds =
			(clock_now(router->expiry.clock) - router->since) / SECONDS(1);
		row->expires_seconds = seconds_left(&router->expiry);
		MESSAGE_APPEND(arena, result, routers, row);
	}
}

static const ProtobufCMessage *build_routers(struct operation_run *run)
{
	return build_by_vlan(run, &weft__show_snooping_routers__descriptor, add_routers);
}

static Weft__ShowSnoopingGroups__Group *add_group(struct arena *arena,
						  Weft__ShowSnoopingGroups *result, uint32_t vlan,
						  const struct membership_key *key)
{
	Weft__ShowSnoopingGroups__Group *row =
		message_new(arena, &weft__show_snooping_groups__group__descriptor);

	row->vlan = vlan;
	row->group = key->group.family ? address_text(arena, &key->group) : "*";
	row->source = key->source.family ? address_text(arena, &key->source) : "*";
	MESSAGE_APPEND(arena, result, groups, row);
	return row;
}

static Weft__ShowSnoopingGroups__Port *add_port(struct arena *arena,
						Weft__ShowSnoopingGroups__Group *row,
						const char *name, bool configured,
						const struct timer *expiry)
{
	Weft__ShowSnoopingGroups__Port *port =
		message_new(arena, &weft__show_snooping_groups__port__descriptor);

	port->interface = arena_string(arena, name);
	port->configured = configured;
	port->learnt = timer_running(expiry);
	port->expires_seconds = seconds_left(expiry);
	MESSAGE_APPEND(arena, row, ports, port);
	return port;
}

static void add_router_row(struct arena *arena, Weft__ShowSnoopingGroups *result,
			   struct snooped_vlan *vlan)
{
	if (RB_EMPTY(&vlan->routers))
		return;
	Weft__ShowSnoopingGroups__Group *row =
		add_group(arena, result, vlan->id, &(struct membership_key){ 0 });
	struct router_port *router;

	RB_FOREACH(router, router_ports, &vlan->routers)
		add_port(arena, row, router->port.text, router->configured, &router->expiry);
}

/* The row of this membership's group and source. Returns the membership that follows them. */
static struct membership *add_member_row(struct arena *arena, Weft__ShowSnoopingGroups *result,
					 struct membership *member)
{
	const struct membership *first = member;
	Weft__ShowSnoopingGroups__Group *row =
		add_group(arena, result, CONTAINER_OF(member->lan, struct snooped_vlan, lan)->id,
			  &member->key);

	for (; membership_matches(member, &first->key);
	     member = RB_NEXT(memberships, NULL, member)) {
		Weft__ShowSnoopingGroups__Port *port = add_port(arena, row, member->key.port.text,
								member->configured, &member->timer);

		if (!port->learnt)
			continue;
		uint32_t version = membership_version_number(member->lan->family, member->version);

		port->last_reporter = address_text(arena, &member->reporter);
		row->version = row->version ? MIN(row->version, version) : version;
	}
	return member;
}

/* False if the part is full, and *position is then where the next one begins. */
static bool add_groups(struct operation_run *run, Weft__ShowSnoopingGroups *result,
		       struct snooped_vlan *vlan, struct membership_key *position)
{
	const char *only = operation_argument(run, "group");

	if (!position->group.family && only)
		ip_parse(only, &position->group);
	else if (!position->group.family)
		add_router_row(run->arena, result, vlan);
	struct membership *member = memberships_from(&vlan->lan, position);

	while (member && (!only || ip_equal(&member->key.group, &position->group))) {
		if (result->n_groups >= OPERATION_PART_ROWS) {
			*position = (struct membership_key){ member->key.group,
							     .source = member->key.source };
			return false;
		}
		member = add_member_row(run->arena, result, member);
	}
	return true;
}

static const ProtobufCMessage *build_groups(struct operation_run *run)
{
	struct position *position = run->state;
	Weft__ShowSnoopingGroups *result =
		message_new(run->arena, &weft__show_snooping_groups__descriptor);
	struct snooped_vlan *vlan;

	while ((vlan = selected_from(run, position->vlan))) {
		if (vlan->id != position->vlan)
			*position = (struct position){ .vlan = vlan->id };
		if (!add_groups(run, result, vlan, &position->member))
			break;
		*position = (struct position){ .vlan = vlan->id + 1 };
	}
	run->more = vlan != NULL;
	return &result->base;
}

static void add_statistics(struct arena *arena, void *part, struct snooped_vlan *vlan)
{
	Weft__ShowSnoopingStatistics *result = part;
	const struct snooped_counters *counters = &vlan->counters;
	Weft__ShowSnoopingStatistics__Vlan *row =
		message_new(arena, &weft__show_snooping_statistics__vlan__descriptor);

	row->vlan = vlan->id;
	row->queries_received = counters->received[MEMBERSHIP_QUERY];
	row->reports_received = counters->received[MEMBERSHIP_REPORT];
	row->leaves_received = counters->received[MEMBERSHIP_LEAVE];
	row->pim_hellos_received = counters->hellos_received;
	row->queries_sent = counters->queries_sent;
	row->reports_forwarded = counters->reports_forwarded;
	for (enum multicast_drop reason = MULTICAST_ACCEPTED + 1;
	     reason <= MULTICAST_DROP_SEND_FAILED; reason++) {
		Weft__ShowSnoopingStatistics__Drop *drop =
			message_new(arena, &weft__show_snooping_statistics__drop__descriptor);

		drop->reason = (char *)multicast_drop_name(reason);
		drop->packets = counters->drops[reason];
		MESSAGE_APPEND(arena, row, drops, drop);
	}
	MESSAGE_APPEND(arena, result, vlans, row);
}

static const ProtobufCMessage *build_statistics(struct operation_run *run)
{
	return build_by_vlan(run, &weft__show_snooping_statistics__descriptor, add_statistics);
}

static const ProtobufCMessage *clear_groups(struct operation_run *run)
{
	for (struct snooped_vlan *vlan = selected_from(run, 0); vlan;
	     vlan = selected_from(run, vlan->id + 1)) {
		snooped_vlan_relearn(vlan);
		memberships_forget(&vlan->lan, NULL);
	}
	return NULL;
}

static const ProtobufCMessage *clear_statistics(struct operation_run *run)
{
	for (struct snooped_vlan *vlan = selected_from(run, 0); vlan;
	     vlan = selected_from(run, vlan->id + 1))
		vlan->counters = (struct snooped_counters){ 0 };
	return NULL;
}

/* clang-format off */
#define IN_PARTS .state_size = sizeof(struct position)
#define OPERATIONS(start)                                                                       \
	{ "show " start, build_summary, snooping_print_summary, IN_PARTS },                     \
	{ "show " start " groups", build_groups, snooping_print_groups, IN_PARTS },             \
	{ "show " start " mrouter", build_routers, snooping_print_routers, IN_PARTS },          \
	{ "show " start " querier", build_queriers, snooping_print_queriers, IN_PARTS },        \
	{ "show " start " statistics", build_statistics, snooping_print_statistics, IN_PARTS }, \
	{ "clear " start " groups", .build = clear_groups },                                    \
	{ "clear " start " statistics", .build = clear_statistics }
/* clang-format on */

const struct operation snooping_operations[] = {
	OPERATIONS("ip igmp snooping"),
	OPERATIONS("ipv6 mld snooping"),
	{ 0 },
};
