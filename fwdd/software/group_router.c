#include "fwdd/software/group_router.h"

#include "fwdd/pipeline/mroute.h"
#include "fwdd/pipeline/rewrite.h"
#include "fwdd/software/multicast.h"
#include "lib/hash.h"
#include "lib/memory.h"

/* Enough for the control side to pass on a flow's first packets, while it makes the route. */
#define REPORTS_PER_SECOND 16

/* A packet behind an Ethernet header that is ours to write. */
struct copy {
	struct group_router *router;
	struct ethernet_header *ethernet;
	struct frame frame;
	bool routed;
	bool is_tunnelled;
	const struct packet *cause; /* NULL if it comes from the control side. */
};

static struct copy make_copy(struct group_router *router, const struct headers *headers,
			     const struct frame *frame)
{
	size_t cut = headers->network_start - sizeof(struct ethernet_header);
	struct copy copy = { router, xmemdup(frame->bytes + cut, frame->size - cut), *frame,
			     .routed = false };

	*copy.ethernet = headers->ethernet;
	copy.frame.bytes = (const uint8_t *)copy.ethernet;
	copy.frame.size -= cut;
	if (frame->offload.checksum_start >= headers->network_start)
		copy.frame.offload.checksum_start -= cut;
	else
		copy.frame.offload = (struct offload){ 0 };
	return copy;
}

static void count_hop(struct copy *copy, const struct headers *headers)
{
	copy->routed = true;
	copy->ethernet->destination = group_mac(&headers->destination);
	if (headers->destination.family == IP_V4)
		rewrite_ipv4_ttl((void *)(copy->ethernet + 1));
	else
		((struct ipv6_header *)(copy->ethernet + 1))->ttl--;
}

static void send_copy(const struct copy *copy, uint32_t leg)
{
	const struct tables *tables = copy->router->tables;
	struct departure departure = { .port = is_port(leg) ? leg : 0,
				       .domain = domain_of_leg(leg),
				       .routed = copy->routed,
				       .cause = copy->cause };
	const struct port_entry *port = tables_find(tables, TABLE_PORT, &departure.port);
	const struct domain_entry *domain = tables_find(tables, TABLE_DOMAIN, &departure.domain);

	/* Like any VXLAN, a flood of ours crosses only routed ports. */
	if ((!port && !domain) || (!port && copy->is_tunnelled))
		return;
	copy->ethernet->source = port ? port->mac : domain->mac;
	software_originate(copy->router->path, &departure, &copy->frame);
}

/* False if the route has no tunnels. */
static bool send_to_tunnels(const struct copy *copy, struct mroute_entry route, uint32_t family)
{
	const struct tables *tables = copy->router->tables;
	struct replication_key key = { .list = route.tunnels };
	const struct replication_entry *found;

	if (!route.tunnels)
		return false;

	const struct leg_entry *leg =
		tables_find(tables, TABLE_LEG, &(struct leg_key){ route.tunnel_leg, family });
	const struct domain_entry *domain =
		tables_find(tables, TABLE_DOMAIN, &(uint32_t){ domain_of_leg(route.tunnel_leg) });

	if (!leg || !domain)
		return false;

	struct departure departure = { .vni = leg->vni, .routed = true, .cause = copy->cause };

	copy->ethernet->source = domain->mac;
	for (; (found = tables_find(tables, TABLE_REPLICATION, &key)); key.part++) {
		struct replication_entry part = *found; /* Sending may rewrite the table. */

		for (uint32_t i = 0; i < part.count; i++) {
			departure.destination = part.destinations[i];
			software_originate(copy->router->path, &departure, &copy->frame);
		}
	}
	return true;
}

/* By an L3 VNI, it takes the tunnels of its route. */
static void send_from_leg(const struct copy *copy, uint32_t leg, struct packet *packet)
{
	const struct headers *headers = &packet->headers;
	const struct leg_entry *entry = find_entry(
		packet, TABLE_LEG, &(struct leg_key){ leg, headers->destination.family });

	if (!entry || !entry->vni) {
		send_copy(copy, leg);
		return;
	}

	const struct mroute_entry *route =
		find_mroute(packet, entry->vrf, &headers->source, &headers->destination);

	if (!route || !send_to_tunnels(copy, *route, headers->destination.family))
		copy->router->counters->drops[DROP_NO_RECEIVER]++;
}

void group_router_send(struct group_router *router, uint32_t leg, bool routed,
		       const struct frame *frame)
{
	struct packet packet = { .tables = router->tables, .size = frame->size };

	if (!parse(&packet, (struct view){ frame->bytes, frame->bytes + frame->size, 0 }, 0, 0) ||
	    !is_ip_multicast(&packet.headers)) {
		router->counters->drops[DROP_MALFORMED]++;
		return;
	}
	if (routed && packet.headers.ttl <= 1) {
		router->counters->drops[DROP_TTL_EXPIRED]++;
		return;
	}
	/* The sender's class did not survive the way through pimd, so no contract can permit it. */
	if (routed && !is_port(leg) &&
	    tables_find(router->tables, TABLE_ZONE, &(uint32_t){ domain_of_leg(leg) })) {
		router->counters->drops[DROP_POLICY]++;
		return;
	}
	if (leg == LEG_TUNNELS) {
		router->end_tunnel(router->path, 0, frame);
		return;
	}
	struct copy copy = make_copy(router, &packet.headers, frame);

	if (routed)
		count_hop(&copy, &packet.headers);
	send_from_leg(&copy, leg, &packet);
	free(copy.ethernet);
}

static bool list_has(const struct tables *tables, uint32_t list, uint32_t leg)
{
	struct replication_key key = { .list = list };
	const struct replication_entry *part;

	for (; list && (part = tables_find(tables, TABLE_REPLICATION, &key)); key.part++)
		for (uint32_t i = 0; i < part->count; i++)
			if (part->destinations[i] == leg)
				return true;
	return false;
}

/* False if it had nowhere to go. */
static bool replicate(struct group_router *router, const struct mroute_entry *route,
		      const struct packet *packet, const struct frame *frame)
{
	uint32_t list = route->outgoing;
	struct replication_key key = { .list = list };
	const struct replication_entry *found;
	struct copy copy = make_copy(router, &packet->headers, frame);
	bool own = !arrival_leg(packet), tried = false;

	copy.is_tunnelled = own;
	if (!own) {
		copy.cause = packet;
		count_hop(&copy, &packet->headers);
	}
	for (; list && (found = tables_find(router->tables, TABLE_REPLICATION, &key)); key.part++) {
		struct replication_entry part = *found; /* Sending may rewrite the table. */

		for (uint32_t i = 0; i < part.count; i++) {
			uint32_t leg = part.destinations[i];

			if (leg == (own ? LEG_TUNNELS : arrival_leg(packet)))
				continue;
			if (leg != LEG_TUNNELS)
				send_copy(&copy, leg);
			else if (!packet->origin.domain)
				router->end_tunnel(router->path, packet->port, frame);
			tried = true;
		}
	}
	if (arrival_leg(packet) != route->tunnel_leg)
		tried |= send_to_tunnels(&copy, *route, packet->headers.destination.family);
	free(copy.ethernet);
	return tried;
}

static void report(struct group_router *router, const struct packet *packet,
		   const struct frame *frame, enum upcall_reason reason)
{
	struct mroute_key key = { arrival_leg(packet), packet->headers.source,
				  packet->headers.destination };
	uint32_t flow = hash_bytes(&key, sizeof(key), reason);
	uint16_t second = clock_now(router->clock) / SECONDS(1);
	struct report_slot *slot = &router->slots[flow % REPORT_SLOTS];

	if (slot->flow != flow || slot->second != second)
		*slot = (struct report_slot){ flow, second, 0 };
	if (slot->count == REPORTS_PER_SECOND)
		return;
	slot->count++;
	router->hand_up(router->path, packet, frame, reason);
}

/* True for one packet a second. Flows are spread anew each second, so none is shut out for long. */
static bool passes_threshold(struct group_router *router, const struct packet *packet,
			     uint32_t kbps)
{
	struct mroute_key key = { packet->vrf, packet->headers.source,
				  packet->headers.destination };
	uint32_t second = clock_now(router->clock) / SECONDS(1);
	uint32_t flow = hash_bytes(&key, sizeof(key), second);
	struct meter *meter = &router->meters[flow % METER_SLOTS];
	uint64_t limit = (uint64_t)kbps * 1000 / 8;

	if (meter->second != second)
		*meter = (struct meter){ flow, second, 0 };
	if (meter->flow != flow || meter->bytes > limit)
		return false;
	meter->bytes += packet->size - packet->headers.network_start;
	return meter->bytes > limit;
}

static enum drop_reason route_data(struct group_router *router, struct packet *packet,
				   const struct frame *frame)
{
	const struct mroute_entry *found = find_mroute(packet, packet->vrf, &packet->headers.source,
						       &packet->headers.destination);
	uint32_t leg = arrival_leg(packet);

	if (!found) {
		report(router, packet, frame, UPCALL_UNROUTED);
		return DROP_NO_MROUTE;
	}
	struct mroute_entry route = *found;

	if (leg && leg != route.incoming && !list_has(router->tables, route.also_incoming, leg)) {
		if (route.flags & MROUTE_WATCHFUL || leg == route.awaited ||
		    list_has(router->tables, route.outgoing, leg))
			report(router, packet, frame, UPCALL_REFUSED);
		return DROP_WRONG_WAY;
	}
	if (leg && leg == route.tunnel_leg && packet->origin.source != route.upstream)
		return DROP_WRONG_WAY;

	bool tried = replicate(router, &route, packet, frame);

	if (route.flags & MROUTE_METERED && passes_threshold(router, packet, route.threshold_kbps))
		router->hand_up(router->path, packet, frame, UPCALL_BUSY);
	if (route.flags & MROUTE_REGISTERED)
		tried |= router->hand_up(router->path, packet, frame, UPCALL_REGISTERED);
	else if (route.flags & MROUTE_SAMPLED)
		report(router, packet, frame, UPCALL_SAMPLED);
	return tried ? DROP_NONE : DROP_NO_RECEIVER;
}

static enum drop_reason take(struct group_router *router, struct packet *packet,
			     const struct frame *frame)
{
	if (multicast_kind(&packet->headers, frame) >= MULTICAST_REPORT ||
	    packet->headers.protocol == PROTOCOL_PIM)
		return router->hand_up(router->path, packet, frame, UPCALL_GROUP_CONTROL)
			       ? DROP_NONE
			       : DROP_TRAP_LOST;
	if (!is_routable_group_data(&packet->headers))
		return DROP_MARTIAN;
	if (!verify_ipv4_checksum(packet,
				  (struct view){ frame->bytes, frame->bytes + frame->size, 0 }))
		return DROP_MALFORMED;
	return packet->headers.ttl > 1 ? route_data(router, packet, frame) : DROP_TTL_EXPIRED;
}

bool group_router_receive(struct group_router *router, const struct packet *arrival,
			  const struct frame *frame)
{
	bool is_admitted = arrival->action == ACTION_GROUP || arrival->action == ACTION_FLOOD ||
			   (is_private(arrival->domain) && arrival->drop == DROP_UNCLAIMED);

	if (!is_admitted || !is_ip_multicast(&arrival->headers))
		return false;
	struct packet packet = *arrival;
	const struct leg_entry *leg = meet_group_router(&packet);

	if (!leg || (leg->routes_at_edge && is_tunnel(packet.origin.source)))
		return false;
	packet.vrf = leg->vrf;
	enum drop_reason reason = take(router, &packet, frame);

	/* In a VLAN the frame is bridged as well, and so is not lost. */
	if (reason && (arrival->action != ACTION_FLOOD || reason == DROP_TRAP_LOST))
		router->counters->drops[reason]++;
	return true;
}

static void route_own(void *context, UNUSED uint32_t port, const struct frame *frame)
{
	struct group_router *router = context;
	struct packet packet = { .tables = router->tables,
				 .size = frame->size,
				 .vrf = DEFAULT_VRF };

	parse(&packet, (struct view){ frame->bytes, frame->bytes + frame->size, 0 }, 0, 0);
	packet.origin.ethernet = packet.headers.ethernet;
	enum drop_reason reason = route_data(router, &packet, frame);

	if (reason)
		router->counters->drops[reason]++;
}

/* It is a second one, because the copies pass through the first. */
struct transmitter *group_router_encapsulator(struct group_router *router)
{
	if (!router->encapsulator) {
		router->encapsulator = NEW(struct transmitter);
		router->encapsulator->output = (struct software_output){ route_own, router };
	}
	return router->encapsulator;
}
