#include "isisd/ip/link.h"

#include "isisd/wire/frame.h"

/* More secondary addresses than this are left out of hellos. */
#define HELLO_ADDRESS_LIMIT 8

static bool is_for_us(const struct isis_port *port, const struct mac_address *destination)
{
	for (size_t i = 0; i < ISIS_GROUPS; i++)
		if (mac_equal(destination, &isis_groups[i]))
			return true;
	return mac_equal(destination, &port->circuit.settings.mac);
}

void isis_link_receive(struct isis_port *port, struct cursor bytes)
{
	struct isis_frame frame;

	/* Other protocols use LLC too. */
	if (!isis_frame_decode(bytes, &frame))
		return;
	if (is_for_us(port, &frame.destination))
		isis_circuit_receive(&port->circuit, &frame.source, frame.pdu);
	else
		port->circuit.counters.drops[ISIS_DROP_OTHER_DESTINATION]++;
}

bool isis_link_send(struct isis_circuit *circuit, enum isis_level level, struct cursor pdu)
{
	const struct isis_host *host = &isis_port_of(circuit)->process->isis->host;
	enum isis_group group =
		circuit->settings.point_to_point ? ISIS_ALL_SYSTEMS : (enum isis_group)level;
	uint8_t bytes[ISIS_FRAME_HEADER_SIZE + ISIS_PDU_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));

	isis_frame_encode(&out,
			  &(struct isis_frame){ isis_groups[group], circuit->settings.mac, pdu });
	return !out.failed &&
	       host->send(host->context, circuit->settings.id, cursor_over(bytes, out.length));
}

static void write_addresses(const struct isis_port *port, enum isis_family family,
			    struct writer *out)
{
	struct isis_packer packer = { .out = out };
	struct ip_address address = family == ISIS_IPV6 ? ip_from_field(port->state->link_local)
							: port->process->router_id;

	/* A link without an IPv4 address of its own borrows the router ID. */
	if (family == ISIS_IPV6 || port->state->n_addresses == 0) {
		isis_address_pack(&packer, &address);
		return;
	}
	for (size_t i = 0; i < MIN(port->state->n_addresses, HELLO_ADDRESS_LIMIT); i++) {
		address = prefix_from_field(port->state->addresses[i]).address;
		isis_address_pack(&packer, &address);
	}
}

void isis_link_write_hello(struct isis_circuit *circuit, struct writer *out)
{
	const struct isis_port *port = isis_port_of(circuit);
	struct length_field length = isis_tlv_open(out, ISIS_TLV_PROTOCOLS);

	ISIS_FOR_EACH_FAMILY(family)
		if (isis_port_carries(port, family))
			writer_uint(out, 1, isis_family_protocol(family));
	writer_close_length(out, length);
	ISIS_FOR_EACH_FAMILY(family)
		if (isis_port_carries(port, family))
			write_addresses(port, family, out);
	if (!isis_process_topology(port->process, ISIS_IPV6))
		return;
	length = isis_tlv_open(out, ISIS_TLV_TOPOLOGIES);
	ISIS_FOR_EACH_FAMILY(family)
		if (isis_port_carries(port, family))
			writer_uint(out, 2, isis_process_topology(port->process, family));
	writer_close_length(out, length);
}

static bool is_on_link(const struct isis_port *port, const struct ip_address *address)
{
	struct ip_prefix subnet;

	if (address->family == IP_V6)
		return ip_is_link_local(address);
	for (size_t i = 0; isis_port_subnet(port, ISIS_IPV4, i, &subnet); i++)
		if (prefix_contains(&subnet, address))
			return true;
	return false;
}

/* Prefer an address in our subnet. With none to compare, or only one neighbour, any will do. */
static enum isis_drop choose_address(const struct isis_port *port, struct cursor hello,
				     enum isis_family family, struct ip_address *chosen)
{
	struct isis_reader reader = { .tlvs = hello };
	uint16_t flags;

	*chosen = (struct ip_address){ 0 };
	if (!isis_port_carries(port, family) ||
	    !isis_supports_protocol(hello, isis_family_protocol(family)) ||
	    !isis_topology_find(hello, isis_process_topology(port->process, family), &flags))
		return ISIS_DROP_PROTOCOL;
	for (struct ip_address address;
	     isis_address_next(&reader, isis_ip_family(family), &address);) {
		if (is_on_link(port, &address)) {
			*chosen = address;
			return ISIS_ACCEPTED;
		}
		if (!chosen->family && ip_is_unicast(&address))
			*chosen = address;
	}
	if (!chosen->family)
		return ISIS_DROP_PROTOCOL;
	return port->circuit.settings.point_to_point || port->state->unnumbered ? ISIS_ACCEPTED
										: ISIS_DROP_SUBNET;
}

bool isis_next_hop_address(const struct isis_adjacency *adjacency, enum isis_family family,
			   struct ip_address *address)
{
	return choose_address(isis_port_of(adjacency->circuit), adjacency->description, family,
			      address) == ISIS_ACCEPTED;
}

enum isis_drop isis_link_check_hello(struct isis_circuit *circuit, struct cursor tlvs)
{
	struct ip_address address;
	enum isis_drop drop = choose_address(isis_port_of(circuit), tlvs, ISIS_IPV4, &address);

	return drop && choose_address(isis_port_of(circuit), tlvs, ISIS_IPV6, &address)
		       ? drop
		       : ISIS_ACCEPTED;
}
