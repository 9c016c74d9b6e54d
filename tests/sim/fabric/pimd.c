/*
 * tests/sim/fabric/pimd.c - pimd's host in a simulated switch.
 *
 * Unicast PIM passes through no stack here. It goes to the nearest switch that has the address,
 * over cables that work, and takes longer than a frame would.
 */
#include "tests/sim/fabric/switch.h"

#define UNICAST_LATENCY MILLISECONDS(1)

struct envelope {
	struct vrf_name vrf;
	struct ip_address source, destination;
	uint8_t payload[2048];
};

static void save(void *context, enum pimd_part part, struct cursor checkpoint)
{
	struct text *saved = &((struct sim_switch *)context)->multicast_checkpoints[part];

	text_truncate(saved, 0);
	if (checkpoint.left > 0)
		text_append_bytes(saved, checkpoint.at, checkpoint.left);
}

static void listen_anyway(void *context UNUSED, const char *vrf UNUSED,
			  enum ip_family family UNUSED, bool wanted UNUSED)
{
}

static struct sim_switch *nearest_owner(struct sim_switch *from, const char *vrf,
					const struct ip_address *address)
{
	VECTOR(struct sim_switch *) queue = { 0 };
	struct sim_switch *found = NULL;

	VECTOR_APPEND(&queue, from);
	for (size_t next = 0; next < queue.count && !found; next++) {
		struct sim_switch *at = queue.items[next];
		const struct pim_instance *instance =
			at->multicast ? instance_find(at->multicast->router, vrf, address->family)
				      : NULL;

		found = instance && instance_owns(instance, address) ? at : NULL;
		VECTOR_FOR_EACH(port, &at->ports) {
			bool is_new =
				(*port)->far_end && (*port)->device->running && !(*port)->wire->cut;

			VECTOR_FOR_EACH(seen, &queue)
				is_new = is_new && *seen != (*port)->far_end->owner;
			if (is_new)
				VECTOR_APPEND(&queue, (*port)->far_end->owner);
		}
	}
	VECTOR_FREE(&queue);
	return found;
}

static bool send_unicast(void *context, const char *vrf, const struct datagram *datagram)
{
	struct sim_switch *to = nearest_owner(context, vrf, &datagram->destination);
	struct envelope envelope = {
		vrf_name(vrf), datagram->source, datagram->destination, { 0 }
	};

	memcpy(envelope.payload, datagram->payload.at, datagram->payload.left);
	if (to)
		wire_send(to->unicast_slot, &envelope,
			  offsetof(struct envelope, payload) + datagram->payload.left);
	return to;
}

static void receive_unicast(void *context, const uint8_t *bytes, size_t size)
{
	const struct sim_switch *self = context;
	const struct envelope *envelope = (const void *)bytes;

	if (self)
		pim_receive_unicast(
			self->multicast->router, envelope->vrf.text,
			&(struct datagram){ envelope->source, envelope->destination, IPPROTO_PIM,
					    .payload = cursor_over(
						    envelope->payload,
						    size - offsetof(struct envelope, payload)) });
}

void sim_start_pimd(struct sim_switch *self, bool restarted)
{
	struct clock *clock = self->network->clock;
	struct pimd_host host = { save,
				  listen_anyway,
				  send_unicast,
				  self,
				  sim_msdp_transport(self),
				  .restarted = restarted };

	for (size_t part = 0; part < PIMD_PARTS; part++)
		host.checkpoints[part] = cursor_over(self->multicast_checkpoints[part].bytes,
						     self->multicast_checkpoints[part].length);
	self->unicast_wire = wire_new(clock, 0);
	self->unicast_wire->latency = UNICAST_LATENCY;
	self->unicast_slot = wire_attach(self->unicast_wire, receive_unicast, NULL);
	wire_attach(self->unicast_wire, receive_unicast, self);
	self->pimd.bus = bus_new(clock, "pimd");
	self->multicast = pimd_new((struct pimd_setup){
		clock, self->pimd.bus, random_next(&self->network->dice), .host = host });
	pimd_configure(self->multicast, self->config);
	self->pimd.pair = bus_pair_new(clock, self->hub, self->pimd.bus);
}

void sim_kill_pimd(struct sim_switch *self)
{
	bus_pair_free(self->pimd.pair);
	pimd_free(self->multicast);
	bus_free(self->pimd.bus);
	wire_free(self->unicast_wire);
	self->multicast = NULL;
}

void sim_switch_crash_pimd(struct sim_switch *self)
{
	sim_kill_pimd(self);
	sim_start_pimd(self, true);
}
