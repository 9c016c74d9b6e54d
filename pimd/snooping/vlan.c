#include <stdio.h>

#include "lib/fault.h"
#include "pimd/snooping/instance.h"

#define LIMIT_FAULT "snooping-limit"
/* For a host's answer to reach us. */
#define REPORT_MARGIN MILLISECONDS(500)
/* Two, so that one lost frame costs no stream. */
#define SOLICITATION_ROUNDS   2
#define SOLICITATION_INTERVAL SECONDS(1)

static int snooped_vlan_compare(const struct snooped_vlan *left, const struct snooped_vlan *right)
{
	int order = COMPARE(left->family, right->family);

	return order ? order : COMPARE(left->id, right->id);
}

RB_GENERATE(snooped_vlans, snooped_vlan, link, snooped_vlan_compare)

struct snooped_vlan *snooped_vlan_find(struct snooping *snooping, enum ip_family family,
				       uint32_t id)
{
	struct snooped_vlan wanted = { .family = family, .id = id };

	return RB_FIND(snooped_vlans, &snooping->vlans, &wanted);
}

enum snooped_state snooped_vlan_state(const struct snooped_vlan *vlan)
{
	if (!election_has_querier(&vlan->election))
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
	key.ipv6 = vlan->family == IP_V6;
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
	key.ipv6 = vlan->family == IP_V6;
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
	if (timer_running(&vlan->version_1_hosts) || vlan->election.querier.version == IGMP_V1)
		response_time = MAX(response_time, IGMP_V1_RESPONSE_TIME + SNOOPED_SETTLING_TIME);
	timer_start(&vlan->learning, response_time + REPORT_MARGIN);
	snooped_vlan_publish(vlan);
}

static void learning_ended(struct timer *timer)
{
	snooped_vlan_publish(CONTAINER_OF(timer, struct snooped_vlan, learning));
}

static void send_solicitation(struct timer *timer)
{
	struct snooped_vlan *vlan = CONTAINER_OF(timer, struct snooped_vlan, solicitation.timer);
	struct solicitation *solicitation = &vlan->solicitation;
	struct membership_query query = { .response_time = SOLICITATION_INTERVAL };

	if (solicitation->everywhere)
		election_query_port(vlan, NULL, query);
	else
		VECTOR_FOR_EACH(port, &solicitation->ports)
			election_query_port(vlan, port->text, query);
	if (--solicitation->rounds_left > 0) {
		timer_start(timer, SOLICITATION_INTERVAL);
		return;
	}
	solicitation->everywhere = false;
	VECTOR_FREE(&solicitation->ports);
}

static void add_solicited_port(struct solicitation *solicitation, const char *name)
{
	VECTOR_FOR_EACH(port, &solicitation->ports)
		if (strcmp(port->text, name) == 0)
			return;
	VECTOR_APPEND(&solicitation->ports, interface_name_of(name));
}

void snooped_vlan_solicit(struct snooped_vlan *vlan, const char *port)
{
	if (!election_has_querier(&vlan->election))
		return;
	if (port)
		add_solicited_port(&vlan->solicitation, port);
	else
		vlan->solicitation.everywhere = true;
	vlan->solicitation.rounds_left = SOLICITATION_ROUNDS;
	timer_start_within(&vlan->solicitation.timer, SNOOPED_SETTLING_TIME);
}

void snooped_vlan_relearn(struct snooped_vlan *vlan)
{
	snooped_vlan_solicit(vlan, NULL);
	snooped_vlan_await_reports(vlan, SNOOPED_SETTLING_TIME +
						 SOLICITATION_ROUNDS * SOLICITATION_INTERVAL);
}

static struct interface_name fault_subject(const struct snooped_vlan *vlan)
{
	struct interface_name subject;

	snprintf(subject.text, sizeof(subject.text), "vlan %u %s", vlan->id,
		 vlan->family == IP_V6 ? "mld" : "igmp");
	return subject;
}

void snooped_vlan_overflow(struct snooped_vlan *vlan)
{
	if (!timer_running(&vlan->over_limit))
		fault_raise(vlan->snooping->setup.bus, LIMIT_FAULT, fault_subject(vlan).text,
			    "the switch has its %d memberships, so VLAN %u floods its multicast",
			    SNOOPING_MEMBERSHIP_LIMIT, vlan->id);
	timer_start(&vlan->over_limit, election_membership_interval(vlan));
	snooped_vlan_publish(vlan);
}

static void overflow_ended(struct timer *timer)
{
	const struct snooped_vlan *vlan = CONTAINER_OF(timer, struct snooped_vlan, over_limit);

	fault_clear(vlan->snooping->setup.bus, LIMIT_FAULT, fault_subject(vlan).text);
	snooped_vlan_publish(vlan);
}

void snooped_vlan_note_version_1(struct snooped_vlan *vlan)
{
	if (!timer_running(&vlan->version_1_hosts))
		snooping_checkpoint_changed(vlan->snooping);
	timer_start(&vlan->version_1_hosts, election_membership_interval(vlan));
}

static void version_1_ended(struct timer *timer)
{
	snooping_checkpoint_changed(
		CONTAINER_OF(timer, struct snooped_vlan, version_1_hosts)->snooping);
}

struct snooped_vlan *snooped_vlan_new(struct snooping *snooping, enum ip_family family, uint32_t id)
{
	struct snooped_vlan *vlan = NEW(struct snooped_vlan);
	struct clock *clock = snooping->setup.clock;

	vlan->snooping = snooping;
	vlan->family = family;
	vlan->id = id;
	election_init(&vlan->election, clock);
	timer_init(&vlan->solicitation.timer, clock, send_solicitation);
	timer_init(&vlan->learning, clock, learning_ended);
	timer_init(&vlan->over_limit, clock, overflow_ended);
	timer_init(&vlan->version_1_hosts, clock, version_1_ended);
	RB_INSERT(snooped_vlans, &snooping->vlans, vlan);
	declare_trap(vlan, true);
	return vlan;
}

void snooped_vlan_free(struct snooped_vlan *vlan)
{
	declare_pruning(vlan, false);
	declare_trap(vlan, false);
	fault_clear(vlan->snooping->setup.bus, LIMIT_FAULT, fault_subject(vlan).text);
	memberships_free(vlan);
	router_ports_free(vlan);
	timer_stop(&vlan->election.timer);
	timer_stop(&vlan->solicitation.timer);
	timer_stop(&vlan->learning);
	timer_stop(&vlan->over_limit);
	timer_stop(&vlan->version_1_hosts);
	VECTOR_FREE(&vlan->solicitation.ports);
	RB_REMOVE(snooped_vlans, &vlan->snooping->vlans, vlan);
	snooping_checkpoint_changed(vlan->snooping);
	free(vlan);
}
