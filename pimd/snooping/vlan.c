#include <stdio.h>

#include "lib/fault.h"
#include "pimd/snooping/instance.h"

#define LIMIT_FAULT "snooping-limit"
/* For a host's answer to reach us. */
#define REPORT_MARGIN MILLISECONDS(500)

static int snooped_vlan_compare(const struct snooped_vlan *left, const struct snooped_vlan *right)
{
	int order = COMPARE(left->lan.family, right->lan.family);

	return order ? order : COMPARE(left->id, right->id);
}

RB_GENERATE(snooped_vlans, snooped_vlan, link, snooped_vlan_compare)

struct snooped_vlan *snooped_vlan_find(struct snooping *snooping, enum ip_family family,
				       uint32_t id)
{
	struct snooped_vlan wanted = { .lan.family = family, .id = id };

	return RB_FIND(snooped_vlans, &snooping->vlans, &wanted);
}

enum snooped_state snooped_vlan_state(const struct snooped_vlan *vlan)
{
	if (!election_has_querier(&vlan->lan.election))
		return SNOOPED_NO_QUERIER;
	if (timer_running(&vlan->over_limit))
		return SNOOPED_OVER_LIMIT;
	return timer_running(&vlan->learning) ? SNOOPED_LEARNING : SNOOPED_PRUNING;
}

static void declare_pruning(const struct snooped_vlan *vlan, bool prunes)
{
	Weft__SnoopedVlan__Key key = WEFT__SNOOPED_VLAN__KEY__INIT;
	Weft__SnoopedVlan object = WEFT__SNOOPED_VLAN__INIT;
	struct router_port *router;
	struct arena arena = { 0 };

	key.vlan = vlan->id;
	key.ipv6 = vlan->lan.family == IP_V6;
	object.key = &key;
	RB_FOREACH(router, router_ports, (struct router_ports *)&vlan->routers)
		if (!router->in_fabric)
			MESSAGE_APPEND(&arena, &object, router_interfaces, router->port.text);
	(prunes ? bus_publish : bus_withdraw)(vlan->snooping->setup.bus, &object.base);
	arena_free(&arena);
}

void snooped_vlan_publish(const struct snooped_vlan *vlan)
{
	if (!vlan->snooping->resuming)
		declare_pruning(vlan, snooped_vlan_state(vlan) == SNOOPED_PRUNING);
}

static void declare_trap(const struct snooped_vlan *vlan, bool wanted)
{
	Weft__SnoopingTrap__Key key = WEFT__SNOOPING_TRAP__KEY__INIT;
	Weft__SnoopingTrap trap = WEFT__SNOOPING_TRAP__INIT;

	key.vlan = vlan->id;
	key.ipv6 = vlan->lan.family == IP_V6;
	trap.key = &key;
	(wanted ? bus_publish : bus_withdraw)(vlan->snooping->setup.bus, &trap.base);
}

bool snooped_vlan_send(struct snooped_vlan *vlan, Weft__InjectedFrame *way, struct cursor frame)
{
	way->vlan = vlan->id;
	way->frame = (ProtobufCBinaryData){ frame.left, (uint8_t *)frame.at };
	bool sent = bus_send(vlan->snooping->setup.bus, &way->base);

	vlan->counters.drops[MULTICAST_DROP_SEND_FAILED] += !sent;
	return sent;
}

void snooped_vlan_await_reports(struct snooped_vlan *vlan, microseconds response_time)
{
	if (timer_running(&vlan->lan.version_1_hosts) ||
	    vlan->lan.election.querier.version == IGMP_V1)
		response_time = MAX(response_time, IGMP_V1_RESPONSE_TIME + LAN_SETTLING_TIME);
	timer_start(&vlan->learning, response_time + REPORT_MARGIN);
	snooped_vlan_publish(vlan);
}

static void learning_ended(struct timer *timer)
{
	snooped_vlan_publish(CONTAINER_OF(timer, struct snooped_vlan, learning));
}

void snooped_vlan_relearn(struct snooped_vlan *vlan)
{
	lan_solicit(&vlan->lan, NULL);
	snooped_vlan_await_reports(vlan, LAN_SOLICITATION_TIME);
}

static struct interface_name fault_subject(const struct snooped_vlan *vlan)
{
	struct interface_name subject;

	snprintf(subject.text, sizeof(subject.text), "vlan %u %s", vlan->id,
		 vlan->lan.family == IP_V6 ? "mld" : "igmp");
	return subject;
}

void snooped_vlan_overflow(struct snooped_vlan *vlan)
{
	if (!timer_running(&vlan->over_limit))
		fault_raise(vlan->snooping->setup.bus, LIMIT_FAULT, fault_subject(vlan).text,
			    "the switch has its %d memberships, so VLAN %u floods its multicast",
			    MEMBERSHIP_LIMIT, vlan->id);
	timer_start(&vlan->over_limit, election_membership_interval(&vlan->lan));
	snooped_vlan_publish(vlan);
}

static void overflow_ended(struct timer *timer)
{
	const struct snooped_vlan *vlan = CONTAINER_OF(timer, struct snooped_vlan, over_limit);

	fault_clear(vlan->snooping->setup.bus, LIMIT_FAULT, fault_subject(vlan).text);
	snooped_vlan_publish(vlan);
}

static struct snooped_vlan *vlan_of(struct lan *lan)
{
	return CONTAINER_OF(lan, struct snooped_vlan, lan);
}

/* Declare the ports of a group and source. Returns the membership that follows them. */
static struct membership *publish_group(struct snooped_vlan *vlan, struct membership_key key)
{
	Weft__SnoopedGroup__Key name = WEFT__SNOOPED_GROUP__KEY__INIT;
	Weft__SnoopedGroup object = WEFT__SNOOPED_GROUP__INIT;
	struct arena arena = { 0 };

	key.port = interface_name_of("");
	struct membership *member = memberships_from(&vlan->lan, &key);

	name.vlan = vlan->id;
	name.group = ip_to_field(&key.group);
	name.source = ip_to_field(&key.source);
	object.key = &name;
	for (; membership_matches(member, &key); member = RB_NEXT(memberships, NULL, member))
		MESSAGE_APPEND(&arena, &object, interfaces, member->key.port.text);
	if (!vlan->snooping->resuming)
		(object.n_interfaces ? bus_publish : bus_withdraw)(vlan->snooping->setup.bus,
								   &object.base);
	arena_free(&arena);
	return member;
}

void snooped_vlan_publish_groups(struct snooped_vlan *vlan)
{
	for (struct membership *member = RB_MIN(memberships, &vlan->lan.members); member;)
		member = publish_group(vlan, member->key);
}

static void group_changed(struct lan *lan, const struct membership_key *key)
{
	publish_group(vlan_of(lan), *key);
}

static bool send_query(struct lan *lan, struct lan_audience audience, struct cursor frame)
{
	Weft__InjectedFrame way = WEFT__INJECTED_FRAME__INIT;

	way.all_edge_ports = !audience.port;
	way.except_interface = (char *)audience.except;
	way.n_interfaces = audience.port != NULL;
	way.interfaces = (char **)&audience.port;
	way.to_fabric = audience.beyond;
	bool sent = snooped_vlan_send(vlan_of(lan), &way, frame);

	vlan_of(lan)->counters.queries_sent += sent;
	return sent;
}

static void querier_changed(struct lan *lan, microseconds first_reports)
{
	if (first_reports)
		snooped_vlan_await_reports(vlan_of(lan), first_reports);
	snooped_vlan_publish(vlan_of(lan));
	snooping_checkpoint_changed(vlan_of(lan)->snooping);
}

static const char *static_port(struct lan *lan, const char *port)
{
	const struct snooped_vlan *vlan = vlan_of(lan);

	return interface_bridges(interface_find(vlan->snooping->config, port), vlan->id) ? port
											 : NULL;
}

static const struct lan_class vlan_class = { send_query, group_changed, querier_changed,
					     .static_port = static_port };

struct snooped_vlan *snooped_vlan_new(struct snooping *snooping, enum ip_family family, uint32_t id)
{
	struct snooped_vlan *vlan = NEW(struct snooped_vlan);
	struct clock *clock = snooping->setup.clock;

	vlan->snooping = snooping;
	vlan->id = id;
	lan_init(&vlan->lan, &vlan_class, &snooping->shared, clock, family);
	vlan->lan.mac = snooping->mac;
	snprintf(vlan->lan.name.text, sizeof(vlan->lan.name.text), "VLAN %u", id);
	timer_init(&vlan->learning, clock, learning_ended);
	timer_init(&vlan->over_limit, clock, overflow_ended);
	RB_INSERT(snooped_vlans, &snooping->vlans, vlan);
	declare_trap(vlan, true);
	return vlan;
}

void snooped_vlan_free(struct snooped_vlan *vlan)
{
	declare_pruning(vlan, false);
	declare_trap(vlan, false);
	fault_clear(vlan->snooping->setup.bus, LIMIT_FAULT, fault_subject(vlan).text);
	lan_free(&vlan->lan);
	router_ports_free(vlan);
	timer_stop(&vlan->learning);
	timer_stop(&vlan->over_limit);
	RB_REMOVE(snooped_vlans, &vlan->snooping->vlans, vlan);
	snooping_checkpoint_changed(vlan->snooping);
	free(vlan);
}
