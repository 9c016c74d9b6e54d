#include "tests/sim/fabric/network.h"

#include "lib/cursor.h"
#include "lib/writer.h"

#define HOP_LIMIT  16
#define FRAME_SIZE 64
#define DISCARD	   9 /* The UDP port of the hosts' frames. */

static const struct mac_address broadcast = { { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff } };

static bool has_host(const struct sim_switch *self, const struct ip_address *address)
{
	const struct tcp_host *host = self->bgp_host ?: self->msdp_host ?: self->coop_host;

	return host && ip_equal(&host->address, address);
}

/* TCP gets through where the kernels' routes lead there, over cables that work. */
static bool reaches(void *context, const struct ip_address *from, const struct ip_address *to)
{
	const struct sim_network *network = context;
	const struct sim_switch *at = NULL;

	VECTOR_FOR_EACH(each, &network->switches)
		if (has_host(*each, from))
			at = *each;
	for (int hops = 0; at && hops < HOP_LIMIT; hops++) {
		if (sim_switch_has_address(at, to))
			return true;
		const struct sim_port *port = sim_switch_route(at, to);

		at = port && port->device->running && !port->wire->cut ? port->far_end->owner
								       : NULL;
	}
	return false;
}

struct sim_network *sim_network_new(uint64_t seed)
{
	struct sim_network *network = NEW(struct sim_network);

	network->clock = clock_new_virtual();
	network->dice.state = seed;
	network->tcp = tcp_network_new(network->clock, random_next(&network->dice));
	network->tcp->reaches = reaches;
	network->tcp->context = network;
	return network;
}

void sim_network_free(struct sim_network *network)
{
	network->tcp->reaches = NULL;
	VECTOR_FOR_EACH(each, &network->switches)
		sim_switch_free(*each);
	VECTOR_FOR_EACH(host, &network->hosts)
		free(*host);
	VECTOR_FOR_EACH(wire, &network->wires)
		wire_free(*wire);
	VECTOR_FREE(&network->switches);
	VECTOR_FREE(&network->hosts);
	VECTOR_FREE(&network->wires);
	VECTOR_FREE(&network->cables);
	tcp_network_free(network->tcp);
	clock_free(network->clock);
	free(network);
}

struct sim_switch *sim_add_switch(struct sim_network *network)
{
	struct sim_switch *added = sim_switch_new(network->tcp, network->switches.count + 1);

	VECTOR_APPEND(&network->switches, added);
	return added;
}

static struct wire *add_wire(struct sim_network *network)
{
	struct wire *wire = wire_new(network->clock, random_next(&network->dice));

	VECTOR_APPEND(&network->wires, wire);
	return wire;
}

struct sim_port *sim_add_cable(struct sim_network *network, struct sim_switch *one,
			       unsigned int ones_port, struct sim_switch *other,
			       unsigned int others_port)
{
	struct wire *wire = add_wire(network);
	struct sim_port *end = sim_switch_add_port(one, ones_port, wire);

	end->far_end = sim_switch_add_port(other, others_port, wire);
	end->far_end->far_end = end;
	VECTOR_APPEND(&network->cables, end);
	return end;
}

void sim_set_carrier(struct sim_port *cable, bool carrier)
{
	fake_kernel_set_carrier(cable->owner->kernel, cable->device, carrier);
	fake_kernel_set_carrier(cable->far_end->owner->kernel, cable->far_end->device, carrier);
}

static void host_receive(void *context, const uint8_t *bytes, size_t size)
{
	struct sim_host *host = context;
	struct cursor frame = cursor_over(bytes, size);
	struct mac_address to;

	cursor_copy(&frame, &to, sizeof(to));
	if (mac_equal(&to, &host->mac) || mac_equal(&to, &broadcast))
		host->received++;
	else
		host->strays++;
}

struct sim_host *sim_add_host(struct sim_network *network, struct sim_switch *leaf,
			      unsigned int port)
{
	struct sim_host *host = NEW(struct sim_host);
	struct wire *wire = add_wire(network);
	size_t number = network->hosts.count + 1;

	sim_switch_add_port(leaf, port, wire);
	host->mac = (struct mac_address){ { 0x02, 0, 0, 0, number >> 8, number & 0xff } };
	host->tap = wire_attach(wire, host_receive, host);
	VECTOR_APPEND(&network->hosts, host);
	return host;
}

void sim_host_send(struct sim_host *from, const struct sim_host *to)
{
	uint8_t bytes[FRAME_SIZE] = { 0 };
	struct writer frame = writer_over(bytes, sizeof(bytes));

	writer_bytes(&frame, to ? &to->mac : &broadcast, sizeof(broadcast));
	writer_bytes(&frame, &from->mac, sizeof(from->mac));
	writer_uint(&frame, 2, ETHER_IPV4);
	/* A bridge reads these headers for its hash alone, so the checksums stay zero. */
	writer_uint(&frame, 2, 0x4500);
	writer_uint(&frame, 2, FRAME_SIZE - sizeof(struct ethernet_header));
	writer_zeros(&frame, 4);
	writer_uint(&frame, 1, 64);
	writer_uint(&frame, 1, 17);
	writer_zeros(&frame, 2);
	writer_uint(&frame, 4, 0xc0000201);
	writer_uint(&frame, 4, 0xc0000202);
	writer_uint(&frame, 2, from->next_flow++ & 0xffff);
	writer_uint(&frame, 2, DISCARD);
	writer_uint(&frame, 2, writer_room(&frame) + 4);
	wire_send(from->tap, bytes, sizeof(bytes));
}

void sim_reset_counts(struct sim_network *network)
{
	VECTOR_FOR_EACH(host, &network->hosts)
		(*host)->received = (*host)->strays = 0;
}
