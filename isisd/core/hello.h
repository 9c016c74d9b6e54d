/*
 * isisd/core/hello.h - sending hellos, and the checks that every received one must pass.
 *
 * A hello leaves at once after any change. Until an adjacency is up, the next ones follow at
 * short and growing gaps, so that a lost hello does not cost a whole interval.
 */
#pragma once

#include "isisd/core/circuit.h"

void isis_hello_init(struct isis_circuit *circuit);
void isis_hello_send_soon(struct isis_circuit *circuit);
/* A last hello, which names no neighbour and so takes their adjacencies down. */
void isis_hello_say_goodbye(struct isis_circuit *circuit);
void isis_hello_stop(struct isis_circuit *circuit);

enum isis_drop isis_hello_receive(struct isis_circuit *circuit, const struct mac_address *sender,
				  const struct isis_pdu *pdu);
