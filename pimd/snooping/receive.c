/*
 * pimd/snooping/receive.c - what each trapped frame teaches, and where a report goes next.
 */

#include "lib/log.h"
#include "pimd/snooping/instance.h"
#include "pimd/wire/pim.h"

static struct cursor frame_of(const Weft__TrappedFrame *trapped)
{
	return cursor_over(trapped->frame.data, trapped->frame.len);
}

/*
 * An older host that hears another's report keeps its own back, and we would miss its port. So
 * reports go only to routers, unless we know of no querier and thus not where it is.
 */
static void forward_report(struct snooped_vlan *vlan, const Weft__TrappedFrame *trapped)
{
	Weft__InjectedFrame way = WEFT__INJECTED_FRAME__INIT;
	struct router_port *router;
	struct arena arena = { 0 };

	way.all_edge_ports = !election_has_querier(&vlan->lan.election);
	way.except_interface = trapped->interface;
	RB_FOREACH(router, router_ports, &vlan->routers)
		if (!way.all_edge_ports && !router->in_fabric &&
		    strcmp(router->port.text, trapped->interface) != 0)
			MESSAGE_APPEND(&arena, &way, interfaces, router->port.text);
	if (way.all_edge_ports || way.n_interfaces > 0)
		vlan->counters.reports_forwarded +=
			snooped_vlan_send(vlan, &way, frame_of(trapped));
	arena_free(&arena);
}

static enum multicast_drop receive_report(struct snooped_vlan *vlan,
					  const Weft__TrappedFrame *trapped,
					  const struct membership_message *report)
{
	forward_report(vlan, trapped);
	if (trapped->from_fabric)
		return MULTICAST_ACCEPTED;
	if (memberships_hear(&vlan->lan, trapped->interface, *report))
		return MULTICAST_ACCEPTED;
	snooped_vlan_overflow(vlan);
	return MULTICAST_DROP_LIMIT;
}

static enum multicast_drop receive_membership(struct snooped_vlan *vlan,
					      const Weft__TrappedFrame *trapped,
					      const struct datagram *datagram)
{
	struct membership_message message;
	struct querier querier;
	enum multicast_drop drop = membership_decode(datagram, &message);

	if (drop)
		return drop;
	vlan->counters.received[message.kind]++;
	if (message.kind != MEMBERSHIP_QUERY)
		return receive_report(vlan, trapped, &message);
	/* Only general queries keep every membership fresh, so only they make a querier. */
	if (!message.query.group.family &&
	    election_read_querier(&vlan->lan, &message, trapped->interface, &querier)) {
		router_ports_hear(vlan, trapped->interface, trapped->from_fabric,
				  election_timeout(&vlan->lan, &querier));
		election_hear(&vlan->lan, &querier);
	}
	return MULTICAST_ACCEPTED;
}

static enum multicast_drop receive_hello(struct snooped_vlan *vlan,
					 const Weft__TrappedFrame *trapped,
					 const struct datagram *datagram)
{
	struct pim_message message;
	enum multicast_drop drop = pim_decode(datagram, &message);

	if (drop || message.type != PIM_HELLO)
		return drop;
	vlan->counters.hellos_received++;
	router_ports_hear(vlan, trapped->interface, trapped->from_fabric, message.hello.hold_time);
	return MULTICAST_ACCEPTED;
}

void snooping_receive(struct snooping *snooping, const Weft__TrappedFrame *trapped)
{
	struct datagram datagram;
	enum multicast_drop drop = datagram_decode(frame_of(trapped), &datagram);
	struct snooped_vlan *vlan =
		snooped_vlan_find(snooping, datagram.source.family, trapped->vlan);

	/* The frame was trapped just before snooping was turned off. */
	if (!vlan)
		return;
	if (!drop)
		drop = datagram.protocol == IPPROTO_PIM
			       ? receive_hello(vlan, trapped, &datagram)
			       : receive_membership(vlan, trapped, &datagram);
	if (!drop)
		return;
	vlan->counters.drops[drop]++;
	log_debug("packet-dropped", "from %s on %s: %s", ip_format(&datagram.source).text,
		  trapped->interface, multicast_drop_name(drop));
}
