/*
 * tests/sim/endpoints/host.h - a host with one address, which speaks only when it is told or asked.
 */
#pragma once

#include "fwdd/gateway/wire/discovery.h"
#include "tests/sim/wire.h"

struct ip_host {
	struct mac_address mac;
	struct ip_address address;
	bool mute; /* It answers nothing. */
	bool router;
	struct wire_tap *tap;

	size_t questions;	/* For its address. */
	size_t other_questions; /* For any other. */
	size_t answers;
	struct discovery last_answer;
	size_t datagrams; /* UDP to its MAC or to all. */
	size_t strays;	  /* UDP to other MACs. */
	size_t echoes;
	size_t errors; /* ICMP's "unreachable". */
	size_t advertisements;
	/* The last that was counted, and was no question or answer. */
	struct host_datagram last;
	uint8_t last_body[1500];
};

/* Leave the present wire, if any, without a word. */
void ip_host_plug(struct ip_host *host, struct wire *wire);
/* A gratuitous ARP, or an unsolicited neighbour advertisement. */
void ip_host_announce(struct ip_host *host);
void ip_host_ask(struct ip_host *host, struct ip_address target);
/* What is left zero of its source and TTL is filled in. */
void ip_host_send(struct ip_host *host, struct host_datagram datagram);
void ip_host_send_udp(struct ip_host *host, const struct mac_address *via, struct ip_address to);
