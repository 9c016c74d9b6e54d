/*
 * fwdd/software/software.c - run the pipeline, and carry out every action that it can decide on.
 *
 * A frame whose next hop has no MAC yet is held as it arrived, and run through the pipeline again
 * until it leaves or its time is up. So what is sent always follows the present tables.
 */
#include "fwdd/software/software.h"

#include <bsd/sys/queue.h>
#include <string.h>

#include "fwdd/pipeline/pipeline.h"
#include "fwdd/software/flood.h"
#include "fwdd/software/group_router.h"
#include "fwdd/software/icmp.h"
#include "fwdd/software/multicast.h"
#include "fwdd/software/offload.h"
#include "fwdd/software/transmit.h"
#include "fwdd/software/verdicts.h"
#include "lib/memory.h"

#define HOLD_LIMIT 64
#define HOLD_TIME  SECONDS(3)
/* A frame of the switch's own may be for the switch, and be answered in turn. */
#define UPCALL_DEPTH_LIMIT 4
#define FIRST_RETRY	   MILLISECONDS(1)
#define LONGEST_RETRY	   MILLISECONDS(50)

struct held_frame {
	TAILQ_ENTRY(held_frame) link;
	microseconds since;
	uint32_t port; /* 0 for a frame of the switch's own. */
	/* For such a frame, and for one copy of a flood, which has a destination. */
	struct departure departure;
	struct packet cause;
	struct frame frame;
	uint8_t bytes[];
};

struct software_path {
	struct tables *tables;
	struct clock *clock;
	struct pipeline_events events;
	struct path_counters counters;
	struct icmp_limiter icmp_limiter;
	TAILQ_HEAD(held_frames, held_frame) held; /* Oldest first. */
	size_t held_count;
	struct timer retry;
	unsigned int upcall_depth;
	struct group_router groups;
	struct transmitter transmitter;
};

static struct view view_of(const struct frame *frame)
{
	const struct ethernet_header *ethernet = (const void *)frame->bytes;
	bool tagged = frame->size >= sizeof(*ethernet) + VLAN_TAG_SIZE &&
		      ethernet->type == network16(ETHER_VLAN);

	return (struct view){ frame->bytes, frame->bytes + frame->size,
			      tagged ? VLAN_TAG_SIZE : 0 };
}

/* The packet as it arrives. */
static struct packet admit(const struct software_path *path, uint32_t port,
			   const struct frame *frame)
{
	struct packet packet = {
		.tables = path->tables,
		.size = frame->size,
		.segment_size = offload_segment_size(frame),
		.port = port,
	};

	if (view_of(frame).tag_size)
		packet.tag = frame_tag(frame->bytes);
	return packet;
}

/* In the underlay it goes back to the neighbour that the packet came from, and needs no route. */
static void report_drop(struct software_path *path, const struct packet *packet,
			const struct frame *frame)
{
	if (!icmp_error_is_due(&path->icmp_limiter, clock_now(path->clock), packet, frame->bytes))
		return;

	const struct software_output *output = &path->transmitter.output;
	const struct port_entry *port =
		packet->origin.domain ? NULL : tables_find(path->tables, TABLE_PORT, &packet->port);
	struct ip_address peer = table_address_to_ip(&packet->headers.source);
	struct table_address source;
	struct icmp_error error;

	if (port) {
		source = peer.family == IP_V4 ? port->ipv4 : port->ipv6;
	} else {
		struct ip_address own = path->events.error_source(path->events.context, packet->vrf,
								  packet->origin.domain, &peer);

		source = table_address_from_ip(&own);
	}
	if (source.family == IP_NONE)
		return;

	struct frame reply = icmp_write_error(&error, packet, frame->bytes, &source);

	if (port) {
		error.ethernet.source = port->mac;
		output->send(output->context, packet->port, &reply);
	} else {
		software_originate(path, &(struct departure){ .vrf = packet->vrf }, &reply);
	}
}

static bool call_up(struct software_path *path, const struct upcall *upcall)
{
	if (path->upcall_depth == UPCALL_DEPTH_LIMIT)
		return false;
	path->upcall_depth++;

	bool taken = path->events.upcall(path->events.context, upcall);

	path->upcall_depth--;
	return taken;
}

static struct upcall upcall_about(const struct packet *packet, enum upcall_reason reason)
{
	return (struct upcall){ .reason = reason,
				.vrf = packet->vrf,
				.domain = packet->origin.domain,
				.port = packet->port,
				.source = packet->origin.source };
}

struct delivery {
	struct software_path *path;
	struct upcall upcall;
	size_t network_start;
	bool taken;
};

static void deliver_finished(const struct frame *frame, void *context)
{
	struct delivery *delivery = context;

	delivery->upcall.payload = frame->bytes + delivery->network_start;
	delivery->upcall.payload_size = frame->size - delivery->network_start;
	delivery->taken |= call_up(delivery->path, &delivery->upcall);
}

/* Offer the control side the frame as it arrived. True if it is taken. */
static bool hand_up(struct software_path *path, const struct packet *packet,
		    const struct frame *frame, enum upcall_reason reason)
{
	struct delivery delivery = { path, upcall_about(packet, reason),
				     packet->headers.network_start, false };

	delivery.upcall.ethernet = &packet->origin.ethernet;
	if (frame->offload.checksum_start >= delivery.network_start) {
		/* The transmitter's own room must stay free for an answer. */
		uint8_t *scratch = xcalloc(1, frame->size);

		offload_finish(frame, scratch, deliver_finished, &delivery);
		free(scratch);
	} else {
		deliver_finished(frame, &delivery);
	}
	path->counters.handed_over += delivery.taken;
	return delivery.taken;
}

/* Do what the packet's rules ask, once. */
static void carry_out_verdicts(struct software_path *path, struct packet *packet,
			       const struct frame *frame)
{
	if (verdicts_carry_out(&path->transmitter, packet, frame)) {
		struct upcall upcall = upcall_about(packet, UPCALL_LOG);

		upcall.packet = packet;
		call_up(path, &upcall);
	}
	memset(packet->policy.verdicts, 0, sizeof(packet->policy.verdicts));
}

/* Carry out ACTION_SEND or ACTION_DROP. True if the frame left. */
static bool send_or_drop(struct software_path *path, struct packet *packet,
			 const struct frame *frame)
{
	carry_out_verdicts(path, packet, frame);
	if (packet->action == ACTION_SEND ||
	    (packet->drop == DROP_TOO_BIG && transmit_may_fragment(packet))) {
		if (transmit(packet->egress.port ? &path->transmitter
						 : group_router_encapsulator(&path->groups),
			     packet, frame))
			return true;
		drop(packet, DROP_OFFLOAD);
	}
	path->counters.drops[packet->drop]++;
	report_drop(path, packet, frame);
	return false;
}

static struct held_frame *take_oldest(struct software_path *path)
{
	struct held_frame *held = TAILQ_FIRST(&path->held);

	TAILQ_REMOVE(&path->held, held, link);
	path->held_count--;
	return held;
}

static void ask_for_next_hop(struct software_path *path, const struct packet *packet,
			     const struct frame *frame)
{
	struct upcall upcall = upcall_about(packet, UPCALL_GLEAN);

	upcall.address = table_address_to_ip(&packet->egress.target);
	upcall.domain = packet->egress.link;
	if (upcall.domain)
		call_up(path, &upcall);
	else
		path->events.punt(path->events.context,
				  &(struct punt){ packet->port, *frame, packet->egress.port,
						  upcall.address });
}

static void hold(struct software_path *path, struct held_frame *held)
{
	TAILQ_INSERT_TAIL(&path->held, held, link);
	path->held_count++;
}

/* Hold the frame, in place of the oldest if need be, and ask for its next hop. */
static void glean(struct software_path *path, const struct packet *packet,
		  const struct frame *frame, struct departure departure)
{
	struct held_frame *held = xcalloc(1, sizeof(*held) + frame->size);

	if (path->held_count >= HOLD_LIMIT) {
		path->counters.drops[DROP_NO_NEIGHBOR]++;
		free(take_oldest(path));
	}
	held->since = clock_now(path->clock);
	held->port = packet->port;
	held->departure = departure;
	if (departure.cause)
		held->departure.cause = memcpy(&held->cause, departure.cause, sizeof(held->cause));
	held->frame = *frame;
	held->frame.bytes = memcpy(held->bytes, frame->bytes, frame->size);
	hold(path, held);
	timer_start_within(&path->retry, FIRST_RETRY);
	path->counters.handed_over++;
	ask_for_next_hop(path, packet, frame);
}

struct replication {
	struct software_path *path;
	const struct frame *frame;
	bool tried;
	bool sent;
};

static void carry_out_copy(void *context, struct packet *copy, uint32_t destination)
{
	struct replication *replication = context;

	replication->tried = true;
	if (copy->action == ACTION_GLEAN)
		glean(replication->path, copy, replication->frame,
		      (struct departure){ .vrf = copy->vrf,
					  .domain = copy->routed ? 0 : copy->domain,
					  .destination = destination,
					  .cause = copy });
	else
		replication->sent |= send_or_drop(replication->path, copy, replication->frame);
}

/* False if it had nowhere to go. */
static bool replicate(struct software_path *path, const struct packet *packet,
		      const struct frame *frame, const struct audience *audience, bool prunes)
{
	struct replication replication = { .path = path, .frame = frame };

	flood_copies(packet, audience, prunes, carry_out_copy, &replication);
	path->counters.forwarded += replication.sent;
	return replication.tried;
}

/* True if the control side has taken a copy. */
static bool trap(struct software_path *path, const struct packet *packet, const struct frame *frame)
{
	const struct headers *headers = &packet->headers;
	struct trap trap = {
		.domain = packet->domain,
		.port = packet->port,
		.source = packet->source,
		.ipv6 = headers->destination.family == IP_V6,
		.ethernet = &headers->ethernet,
		.payload = frame->bytes + headers->network_start,
		.payload_size = frame->size - headers->network_start,
	};
	enum trap_outcome outcome = path->events.trap(path->events.context, &trap);

	path->counters.handed_over += outcome == TRAP_TAKEN;
	path->counters.drops[DROP_TRAP_LOST] += outcome == TRAP_LOST;
	return outcome == TRAP_TAKEN;
}

/* Each leaf of a COOP fabric asks its own hosts, so an anycast gateway's questions stay here. */
static bool is_local_question(const struct packet *packet)
{
	const struct scope_entry *scope = tables_find(packet->tables, TABLE_SCOPE, &packet->domain);

	return scope && scope->address_vni && scope->proxy && packet->group.class == CLASS_SWITCH &&
	       tells_of_addresses(&packet->headers);
}

static bool stays_local(const struct packet *packet)
{
	const struct domain_entry *domain =
		tables_find(packet->tables, TABLE_DOMAIN, &packet->domain);

	return domain && domain->flags & DOMAIN_KEEPS_UNKNOWN_LOCAL &&
	       !mac_is_group(&packet->headers.ethernet.destination);
}

static void flood(struct software_path *path, struct packet *packet, const struct frame *frame)
{
	enum multicast_kind kind = multicast_kind(&packet->headers, frame);

	if (!judge_flood(packet, frame, kind)) {
		send_or_drop(path, packet, frame);
		return;
	}
	carry_out_verdicts(path, packet, frame);

	bool trapped = (kind == MULTICAST_REPORT || kind == MULTICAST_CONTROL) &&
		       trap(path, packet, frame);
	struct audience audience = whole_audience();

	audience.beyond = !stays_local(packet) && !is_local_question(packet) &&
			  !multicast_stays_at_edge(packet, kind);
	if (trapped && kind == MULTICAST_REPORT)
		audience.edge_ports = (struct port_set){ 0 };
	if (!replicate(path, packet, frame, &audience, kind == MULTICAST_DATA) && !trapped)
		path->counters.drops[DROP_NO_RECEIVER]++;
}

/* A frame of the switch's own has no port, and so no stage but the first. */
static bool admit_own(struct packet *packet, const struct frame *frame, uint32_t domain)
{
	packet->domain = domain;
	packet->group.class = CLASS_SWITCH;
	if (!parse(packet, view_of(frame), 0, 0))
		return false;
	packet->origin.ethernet = packet->headers.ethernet;
	return true;
}

static void inherit_policy(struct packet *packet, const struct packet *cause)
{
	packet->group = cause->group;
	packet->policy = (struct policy){ .zone = cause->policy.zone, .flow = cause->policy.flow };
}

/* What pipeline_ingress() is to a frame that arrives. */
static bool ingress_own(struct packet *packet, const struct frame *frame,
			const struct departure *departure, uint32_t *destination)
{
	if (!admit_own(packet, frame, departure->domain))
		return false;
	if (departure->cause)
		inherit_policy(packet, departure->cause);
	packet->routed = departure->routed;
	if (departure->port)
		return egress_port(packet, departure->port);
	if (departure->vni) {
		packet->egress.label = departure->vni;
		packet->flow_hash = hash_flow(&packet->headers);
		*destination = departure->destination;
		return true;
	}
	if (departure->domain) {
		const struct domain_entry *domain = find_domain(packet, departure->domain);

		packet->egress.link_mtu = domain && departure->routed ? domain->mtu : 0;
		*destination = departure->destination ?: domain ? domain->port : 0;
		return *destination || look_up_mac(packet, destination);
	}
	packet->vrf = departure->vrf;

	bool admitted = ingress_gateway(packet, view_of(frame)) && find_next_hop(packet);

	*destination = packet->destination;
	return admitted;
}

static void carry_out(struct software_path *path, struct packet *packet, const struct frame *frame,
		      struct departure departure)
{
	if (packet->action == ACTION_FLOOD)
		flood(path, packet, frame);
	else if (packet->action == ACTION_GLEAN)
		glean(path, packet, frame, departure);
	else if (packet->action == ACTION_LOCAL)
		path->counters.drops[DROP_UNCLAIMED] += !hand_up(path, packet, frame, UPCALL_LOCAL);
	else
		path->counters.forwarded += send_or_drop(path, packet, frame);
}

static bool check_offload(struct packet *packet)
{
	if (packet->size > FRAME_LIMIT)
		return drop(packet, DROP_OFFLOAD);
	return packet->segment_size || drop(packet, packet->size ? DROP_OFFLOAD : DROP_MALFORMED);
}

void software_originate(struct software_path *path, const struct departure *departure,
			const struct frame *frame)
{
	struct packet packet = admit(path, 0, frame);
	uint32_t destination = 0;

	if (departure->leg) {
		group_router_send(&path->groups, departure->leg, departure->routed, frame);
		return;
	}
	if (check_offload(&packet) && ingress_own(&packet, frame, departure, &destination))
		pipeline_egress(&packet, destination);
	carry_out(path, &packet, frame, *departure);
}

void software_inject(struct software_path *path, uint32_t domain, const struct audience *audience,
		     const struct frame *frame)
{
	struct packet packet = admit(path, 0, frame);

	if (frame->size <= FRAME_LIMIT && admit_own(&packet, frame, domain))
		replicate(path, &packet, frame, audience, false);
	else
		path->counters.drops[DROP_MALFORMED]++;
}

/* False if the frame must wait longer. */
static bool retry_frame(struct software_path *path, const struct held_frame *held)
{
	const struct departure *departure = &held->departure;
	struct packet packet = admit(path, held->port, &held->frame);
	uint32_t destination = 0;
	bool admitted = held->port ? pipeline_ingress(&packet, view_of(&held->frame), &destination)
				   : ingress_own(&packet, &held->frame, departure, &destination);

	if (departure->destination && packet.domain && (admitted || packet.action == ACTION_FLOOD))
		pipeline_egress(&packet, departure->destination);
	else if (admitted)
		pipeline_egress(&packet, destination);
	if (packet.action == ACTION_GLEAN && clock_now(path->clock) - held->since < HOLD_TIME)
		return false;
	if (packet.action == ACTION_GLEAN || packet.action == ACTION_LINUX)
		drop(&packet, DROP_NO_NEIGHBOR);
	carry_out(path, &packet, &held->frame, *departure);
	return true;
}

/*
 * The longer the newest frame has waited, the less often they are all tried. Each leaves the queue
 * for its turn, because an error that it causes may have to be held too.
 */
static void retry_held(struct timer *timer)
{
	struct software_path *path = CONTAINER_OF(timer, struct software_path, retry);
	struct held_frame *held;

	for (size_t turns = path->held_count; turns > 0 && path->held_count > 0; turns--) {
		held = take_oldest(path);
		if (retry_frame(path, held))
			free(held);
		else
			hold(path, held);
	}
	held = TAILQ_LAST(&path->held, held_frames);
	if (held)
		timer_start_within(timer, MIN(clock_now(path->clock) - held->since + FIRST_RETRY,
					      LONGEST_RETRY));
}

static struct ip_address outer_source(const struct frame *frame)
{
	struct packet outer = { .size = frame->size };

	parse(&outer, view_of(frame), 0, view_of(frame).tag_size);
	return table_address_to_ip(&outer.headers.source);
}

static void report_sources(struct software_path *path, const struct packet *packet,
			   const struct frame *frame)
{
	const struct origin *origin = &packet->origin;
	struct mac_key key = { .domain = origin->domain, .mac = origin->ethernet.source };

	if (packet->unlearnt)
		path->events.learn(path->events.context, &key, origin->source);
	if (packet->directory.news.vni) {
		struct upcall upcall = upcall_about(packet, UPCALL_DIRECTORY);

		upcall.packet = packet;
		call_up(path, &upcall);
	}
	if (packet->new_vtep) {
		struct upcall upcall = upcall_about(packet, UPCALL_NEW_VTEP);

		upcall.address = outer_source(frame);
		call_up(path, &upcall);
	}
	if (packet->new_source) {
		struct upcall upcall = upcall_about(packet, UPCALL_NEW_SOURCE);

		upcall.address = table_address_to_ip(&packet->headers.source);
		upcall.ethernet = &origin->ethernet;
		call_up(path, &upcall);
	}
}

static void act_on_arrival(struct software_path *path, struct packet *packet,
			   const struct frame *frame)
{
	packet->new_source |= multicast_source_is_new(packet);
	report_sources(path, packet, frame);
	if (group_router_receive(&path->groups, packet, frame) && packet->action != ACTION_FLOOD)
		return;
	if (!packet->inspected || !hand_up(path, packet, frame, UPCALL_INSPECT))
		carry_out(path, packet, frame, (struct departure){ 0 });
}

/* For VXLAN to a group whose route leads to our VTEP. */
static void end_tunnel(struct software_path *path, uint32_t port, const struct frame *frame)
{
	struct packet packet = admit(path, port, frame);
	struct view view = view_of(frame);
	uint32_t destination = 0;

	if (!parse(&packet, view, 0, view.tag_size) || !is_vxlan(&packet.headers))
		drop(&packet, DROP_UNCLAIMED);
	else if (ingress_classified(&packet, view,
				    classify_vxlan(&packet, view, packet.headers.transport_start),
				    &destination))
		pipeline_egress(&packet, destination);
	act_on_arrival(path, &packet, frame);
}

bool software_receive(struct software_path *path, uint32_t port, const struct frame *frame)
{
	struct packet packet = admit(path, port, frame);

	if (check_offload(&packet))
		pipeline_decide(&packet, view_of(frame));
	if (packet.action == ACTION_LINUX)
		return true;
	act_on_arrival(path, &packet, frame);
	return false;
}

struct software_path *software_new(struct tables *tables, struct clock *clock,
				   const struct pipeline_events *events,
				   const struct software_output *output)
{
	struct software_path *path = NEW(struct software_path);

	path->tables = tables;
	path->clock = clock;
	path->events = *events;
	path->transmitter.output = *output;
	path->groups.path = path;
	path->groups.tables = tables;
	path->groups.clock = clock;
	path->groups.counters = &path->counters;
	path->groups.hand_up = hand_up;
	path->groups.end_tunnel = end_tunnel;
	TAILQ_INIT(&path->held);
	timer_init(&path->retry, clock, retry_held);
	return path;
}

void software_free(struct software_path *path)
{
	timer_stop(&path->retry);
	free(path->groups.encapsulator);
	while (!TAILQ_EMPTY(&path->held))
		free(take_oldest(path));
	free(path);
}

const struct path_counters *software_counters(const struct software_path *path)
{
	return &path->counters;
}
