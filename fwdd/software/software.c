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
#include "fwdd/software/icmp.h"
#include "fwdd/software/multicast.h"
#include "fwdd/software/offload.h"
#include "fwdd/software/transmit.h"
#include "lib/memory.h"

#define HOLD_LIMIT    64
#define HOLD_TIME     SECONDS(3)
#define FIRST_RETRY   MILLISECONDS(1)
#define LONGEST_RETRY MILLISECONDS(50)

struct held_frame {
	TAILQ_ENTRY(held_frame) link;
	microseconds since;
	uint32_t port; /* 0 for a frame of the switch's own. */
	uint32_t domain;
	/* For one copy of a flood: where that copy was going. Otherwise 0. */
	uint32_t destination;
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

/* Carry out ACTION_SEND or ACTION_DROP. True if the frame left. */
static bool send_or_drop(struct software_path *path, struct packet *packet,
			 const struct frame *frame)
{
	if (packet->action == ACTION_SEND ||
	    (packet->drop == DROP_TOO_BIG && transmit_may_fragment(packet))) {
		if (transmit(&path->transmitter, packet, frame))
			return true;
		drop(packet, DROP_OFFLOAD);
	}
	path->counters.drops[packet->drop]++;
	icmp_report(&path->icmp_limiter, clock_now(path->clock), packet, frame->bytes,
		    &path->transmitter.output);
	return false;
}

static void release(struct software_path *path, struct held_frame *held)
{
	TAILQ_REMOVE(&path->held, held, link);
	path->held_count--;
	free(held);
}

/* Hold the frame, in place of the oldest if need be, and ask for its next hop. */
static void glean(struct software_path *path, const struct packet *packet,
		  const struct frame *frame, uint32_t destination)
{
	struct held_frame *held = xcalloc(1, sizeof(*held) + frame->size);
	struct punt punt = { packet->port, *frame, packet->egress.port,
			     table_address_to_ip(&packet->egress.target) };

	if (path->held_count == HOLD_LIMIT) {
		path->counters.drops[DROP_NO_NEIGHBOR]++;
		release(path, TAILQ_FIRST(&path->held));
	}
	held->since = clock_now(path->clock);
	held->port = packet->port;
	held->domain = packet->domain;
	held->destination = destination;
	held->frame = *frame;
	held->frame.bytes = memcpy(held->bytes, frame->bytes, frame->size);
	TAILQ_INSERT_TAIL(&path->held, held, link);
	path->held_count++;
	timer_start_within(&path->retry, FIRST_RETRY);
	path->counters.handed_over++;
	path->events.punt(path->events.context, &punt);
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
		glean(replication->path, copy, replication->frame, destination);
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

static void flood(struct software_path *path, const struct packet *packet,
		  const struct frame *frame)
{
	enum multicast_kind kind = multicast_kind(&packet->headers, frame);
	bool trapped = (kind == MULTICAST_REPORT || kind == MULTICAST_CONTROL) &&
		       trap(path, packet, frame);
	struct audience audience = whole_audience();

	if (trapped && kind == MULTICAST_REPORT)
		audience.edge_ports = (struct port_set){ 0 };
	if (!replicate(path, packet, frame, &audience, kind == MULTICAST_DATA) && !trapped)
		path->counters.drops[DROP_NO_RECEIVER]++;
}

/* A frame of the switch's own has no port, and so no stage but the first. */
static bool admit_own(struct packet *packet, const struct frame *frame, uint32_t domain)
{
	packet->domain = domain;
	return parse(packet, view_of(frame), 0, 0);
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
	struct packet packet = admit(path, held->port, &held->frame);
	uint32_t destination = 0;
	bool admitted = held->port ? pipeline_ingress(&packet, view_of(&held->frame), &destination)
				   : admit_own(&packet, &held->frame, held->domain);

	if (admitted || (packet.action == ACTION_FLOOD && held->destination))
		pipeline_egress(&packet, held->destination ? held->destination : destination);
	if (packet.action == ACTION_GLEAN && clock_now(path->clock) - held->since < HOLD_TIME)
		return false;
	if (packet.action != ACTION_SEND && packet.action != ACTION_DROP)
		drop(&packet, DROP_NO_NEIGHBOR);
	path->counters.forwarded += send_or_drop(path, &packet, &held->frame);
	return true;
}

/* The longer the newest frame has waited, the less often they are all tried. */
static void retry_held(struct timer *timer)
{
	struct software_path *path = CONTAINER_OF(timer, struct software_path, retry);
	struct held_frame *held;
	struct held_frame *next;

	TAILQ_FOREACH_SAFE(held, &path->held, link, next)
		if (retry_frame(path, held))
			release(path, held);
	held = TAILQ_LAST(&path->held, held_frames);
	if (held)
		timer_start(timer,
			    MIN(clock_now(path->clock) - held->since + FIRST_RETRY, LONGEST_RETRY));
}

bool software_receive(struct software_path *path, uint32_t port, const struct frame *frame)
{
	struct packet packet = admit(path, port, frame);

	if (frame->size > FRAME_LIMIT)
		drop(&packet, DROP_OFFLOAD);
	else if (packet.segment_size == 0)
		drop(&packet, frame->size ? DROP_OFFLOAD : DROP_MALFORMED);
	else
		pipeline_decide(&packet, view_of(frame));
	if (packet.unlearnt) {
		struct mac_key key = { .domain = packet.domain,
				       .mac = packet.headers.ethernet.source };

		path->events.learn(path->events.context, &key, packet.source);
	}
	if (packet.action == ACTION_FLOOD)
		flood(path, &packet, frame);
	else if (packet.action == ACTION_GLEAN)
		glean(path, &packet, frame, 0);
	else if (packet.action != ACTION_LINUX)
		path->counters.forwarded += send_or_drop(path, &packet, frame);
	return packet.action == ACTION_LINUX;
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
	TAILQ_INIT(&path->held);
	timer_init(&path->retry, clock, retry_held);
	return path;
}

void software_free(struct software_path *path)
{
	timer_stop(&path->retry);
	while (!TAILQ_EMPTY(&path->held))
		release(path, TAILQ_FIRST(&path->held));
	free(path);
}

const struct path_counters *software_counters(const struct software_path *path)
{
	return &path->counters;
}
