#include "pimd/membership/lan.h"

static void send_solicitation(struct timer *timer)
{
	struct lan *lan = CONTAINER_OF(timer, struct lan, solicitation.timer);
	struct solicitation *solicitation = &lan->solicitation;
	struct membership_query query = { .response_time = SOLICITATION_INTERVAL };

	if (solicitation->everywhere)
		election_query_port(lan, NULL, query);
	else
		VECTOR_FOR_EACH(port, &solicitation->ports)
			election_query_port(lan, port->text, query);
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

void lan_solicit(struct lan *lan, const char *port)
{
	if (!election_has_querier(&lan->election))
		return;
	if (port)
		add_solicited_port(&lan->solicitation, port);
	else
		lan->solicitation.everywhere = true;
	lan->solicitation.rounds_left = SOLICITATION_ROUNDS;
	timer_start_within(&lan->solicitation.timer, LAN_SETTLING_TIME);
}

void lan_note_version_1(struct lan *lan)
{
	if (!timer_running(&lan->version_1_hosts))
		lan->class->querier_changed(lan, 0);
	timer_start(&lan->version_1_hosts, election_membership_interval(lan));
}

static void version_1_ended(struct timer *timer)
{
	struct lan *lan = CONTAINER_OF(timer, struct lan, version_1_hosts);

	lan->class->querier_changed(lan, 0);
}

void lan_init(struct lan *lan, const struct lan_class *class, struct lan_shared *shared,
	      struct clock *clock, enum ip_family family)
{
	*lan = (struct lan){ class, shared, clock, .family = family };
	election_init(&lan->election, clock);
	timer_init(&lan->solicitation.timer, clock, send_solicitation);
	timer_init(&lan->version_1_hosts, clock, version_1_ended);
}

void lan_free(struct lan *lan)
{
	memberships_free(lan);
	timer_stop(&lan->election.timer);
	timer_stop(&lan->solicitation.timer);
	timer_stop(&lan->version_1_hosts);
	VECTOR_FREE(&lan->solicitation.ports);
}
