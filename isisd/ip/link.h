/*
 * isisd/ip/link.h - what IP adds to a circuit: its framing, and the addresses in its hellos.
 */
#pragma once

#include "isisd/ip/port.h"

/* The neighbour's address, if this family can be routed through it. */
bool isis_next_hop_address(const struct isis_adjacency *adjacency, enum isis_family family,
			   struct ip_address *address);

void isis_link_receive(struct isis_port *port, struct cursor bytes);
/* For struct isis_user. */
bool isis_link_send(struct isis_circuit *circuit, enum isis_level level, struct cursor pdu);
void isis_link_write_hello(struct isis_circuit *circuit, struct writer *out);
enum isis_drop isis_link_check_hello(struct isis_circuit *circuit, struct cursor tlvs);
