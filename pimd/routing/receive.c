/*
 * pimd/routing/receive.c - from a report of fwdd's, or a unicast message, to the part that it is
 * for.
 */
#include "lib/log.h"
#include "pimd/routing/assert.h"
#include "pimd/routing/downstream.h"
#include "pimd/routing/flow.h"
#include "pimd/routing/forwarder.h"
#include "pimd/routing/neighbor.h"
#include "pimd/routing/register.h"
#include "pimd/routing/router.h"

static void note_drop(struct pim_instance *instance, const struct datagram *datagram,
		      enum multicast_drop drop)
{
	if (!drop)
		return;
	instance_count_drop(instance, drop);
	log_debug("packet-dropped", "from %s: %s", ip_format(&datagram->source).text,
		  multicast_drop_name(drop));
}

static enum multicast_drop receive_on_link(struct pim_interface *interface,
					   const struct datagram *datagram)
{
	struct ip_address all_routers = pim_all_routers(interface->key.family);
	struct pim_message message;
	enum multicast_drop drop = pim_decode(datagram, &message);

	if (drop)
		return drop;
	interface->instance->counters.received[message.type]++;
	if (!ip_equal(&datagram->destination, &all_routers) || !ip_is_unicast(&datagram->source))
		return MULTICAST_DROP_IP_HEADER;
	if (interface->role != ROLE_ACTIVE || ip_equal(&datagram->source, &interface->address))
		return MULTICAST_DROP_NO_NEIGHBOR;
	if (message.type == PIM_HELLO)
		return neighbor_hear(interface, &datagram->source, &message.hello);
	if (!pim_neighbor_find(interface, &datagram->source))
		return MULTICAST_DROP_NO_NEIGHBOR;
	if (message.type == PIM_JOIN_PRUNE)
		downstream_receive(interface, message.join_prune);
	else if (message.type == PIM_ASSERT)
		assert_receive(interface, &message.assertion);
	else if (message.type == PIM_ELECTION)
		return forwarder_receive(interface, &message.election);
	else
		return MULTICAST_DROP_UNKNOWN_TYPE;
	return MULTICAST_ACCEPTED;
}

static void receive_control(struct pim_router *router, const char *name, struct cursor frame)
{
	struct datagram datagram;
	enum multicast_drop drop = datagram_decode(frame, &datagram);
	struct pim_interface *interface = pim_interface_find(router, name, datagram.source.family);

	if (!interface || interface->role < ROLE_PASSIVE)
		return;
	if (!drop)
		drop = (datagram.protocol == IPPROTO_PIM ? receive_on_link
							 : listeners_receive)(interface, &datagram);
	note_drop(interface->instance, &datagram, drop);
}

static struct pim_interface *
find_arrival(struct pim_router *router, const Weft__MulticastReport *report, enum ip_family family)
{
	if (!report->vrf[0])
		return pim_interface_find(router, report->interface, family);

	const struct pim_instance *tenant = instance_find(router, report->vrf, family);

	return tenant ? tenant->overlay.interface : NULL;
}

void pim_receive_report(struct pim_router *router, const Weft__MulticastReport *report)
{
	struct cursor frame = cursor_over(report->frame.data, report->frame.len);
	struct datagram data;

	if (report->reason == WEFT__MULTICAST_REPORT__REASON__CONTROL) {
		receive_control(router, report->interface, frame);
		return;
	}
	if (!datagram_decode_data(frame, &data))
		return;
	struct pim_interface *interface = find_arrival(router, report, data.source.family);
	struct pim_instance *instance =
		interface ? interface->instance : instance_find(router, "", data.source.family);

	if (instance && (interface || !report->interface[0]))
		flow_hear(instance, interface, report->reason, &data);
}

static enum multicast_drop receive_unicast(struct pim_instance *instance,
					   const struct datagram *datagram)
{
	struct pim_message message;
	enum multicast_drop drop = pim_decode(datagram, &message);

	if (drop)
		return drop;
	instance->counters.received[message.type]++;
	if (message.type == PIM_REGISTER)
		return register_receive(instance, datagram, &message.registration);
	if (message.type != PIM_REGISTER_STOP)
		return MULTICAST_DROP_UNKNOWN_TYPE;
	register_receive_stop(instance, &message.registration);
	return MULTICAST_ACCEPTED;
}

void pim_receive_unicast(struct pim_router *router, const char *vrf,
			 const struct datagram *datagram)
{
	struct pim_instance *instance = instance_find(router, vrf, datagram->source.family);

	if (instance && ip_is_unicast(&datagram->destination))
		note_drop(instance, datagram, receive_unicast(instance, datagram));
}
