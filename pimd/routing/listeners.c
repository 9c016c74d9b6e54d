/*
 * pimd/routing/listeners.c - IGMP and MLD on a routed interface, whose memberships become branches.
 */
#include "pimd/routing/policy.h"
#include "pimd/routing/router.h"

static struct pim_interface *interface_of(struct lan *lan)
{
	return CONTAINER_OF(lan, struct pim_interface, lan);
}

static bool send_query(struct lan *lan, struct lan_audience audience UNUSED, struct cursor frame)
{
	struct pim_interface *interface = interface_of(lan);
	bool sent = pim_interface_send_frame(interface, frame);

	interface->instance->counters.queries_sent += sent;
	return sent;
}

static void set_listening(struct pim_interface *interface, struct tree_key key, bool listening)
{
	struct mroute *route = listening ? route_need(interface->instance, &key)
					 : route_find(interface->instance, &key);
	struct branch *branch = route ? branch_need(route, interface) : NULL;

	if (!branch)
		return;
	branch->listening = listening;
	route_touch(route);
}

/* A bidirectional group has only its shared tree, whichever sources the hosts name. */
static void group_changed(struct lan *lan, const struct membership_key *key)
{
	struct pim_interface *interface = interface_of(lan);
	struct membership_key any = { .group = key->group };
	const struct membership *first = memberships_from(lan, &any);

	/* The instance is being freed. */
	if (!interface->instance->config)
		return;
	bool is_bidirectional =
		instance_map_group(interface->instance, &key->group).mode == MODE_BIDIRECTIONAL;
	bool wants_any = is_bidirectional ? first && ip_equal(&first->key.group, &key->group)
					  : membership_matches(first, &any);
	const struct mroute *shared =
		route_find(interface->instance, &(struct tree_key){ .group = key->group });
	const struct branch *branch = branch_find(shared, interface);

	if (wants_any != (branch && branch->listening))
		set_listening(interface, (struct tree_key){ .group = key->group }, wants_any);
	if (key->source.family)
		set_listening(interface, (struct tree_key){ key->group, key->source },
			      membership_matches(memberships_from(lan, key), key));
}

static void querier_changed(struct lan *lan UNUSED, microseconds first_reports UNUSED)
{
}

static const char *static_port(struct lan *lan, const char *port UNUSED)
{
	return lan->name.text;
}

static bool permits(struct lan *lan, const struct membership_key *key)
{
	struct pim_instance *instance = interface_of(lan)->instance;

	if (map_permits(instance->router->policy, lan->config->report_map,
			(struct tree_name){ key->group, .source = key->source }))
		return true;
	instance_count_drop(instance, MULTICAST_DROP_POLICY);
	return false;
}

const struct lan_class listeners_class = { send_query, group_changed, querier_changed, static_port,
					   permits };

void listeners_configure(struct pim_interface *interface, const Weft__MembershipConfig *config)
{
	static const Weft__MembershipConfig defaults = WEFT__MEMBERSHIP_CONFIG__INIT;
	struct lan *lan = &interface->lan;
	struct membership *member;

	lan->config = config ? config : &defaults;
	lan->candidate = interface->address;
	memberships_configure(lan);
	election_configure(lan);
	/* The groups may have new modes. */
	RB_FOREACH(member, memberships, &lan->members)
		group_changed(lan, &member->key);
}

enum multicast_drop listeners_receive(struct pim_interface *interface,
				      const struct datagram *datagram)
{
	struct lan *lan = &interface->lan;
	struct membership_message message;
	struct querier querier;
	enum multicast_drop drop = membership_decode(datagram, &message);

	if (drop)
		return drop;
	interface->instance->counters.membership_received++;
	if (message.kind != MEMBERSHIP_QUERY)
		return memberships_hear(lan, lan->name.text, message) ? MULTICAST_ACCEPTED
								      : MULTICAST_DROP_LIMIT;
	if (!message.query.group.family &&
	    election_read_querier(lan, &message, lan->name.text, &querier))
		election_hear(lan, &querier);
	return MULTICAST_ACCEPTED;
}
