/*
 * tests/sim/multicast/host.h - a host that joins groups as Linux does, and counts numbered data.
 *
 * Addresses are given as text, and a group's family chooses between IGMP and MLD.
 */
#pragma once

#include "pimd/wire/membership.h"
#include "tests/sim/fabric/network.h"

struct host_wish {
	struct ip_address group;
	struct ip_address source; /* None for any. */
	bool report_due;
};

struct multicast_host {
	struct sim_network *network;
	struct wire *wire;
	struct wire_tap *tap;
	struct mac_address mac;
	struct ip_address ipv4, ipv6;
	/* An older host keeps its report back when it hears another's. */
	enum membership_version version;
	VECTOR(struct host_wish) wishes;
	struct timer reporting;

	/* The data on its wire, whether or not it has joined. */
	size_t received;
	size_t duplicates;
	uint64_t newest;
	uint8_t last_hop_limit;
	size_t queries_heard;
	size_t reports_heard;
};

/* On Ethernet1/`port`. It is free to change its addresses, which are unique at first. */
struct multicast_host *multicast_host_new(struct sim_network *network, struct sim_switch *leaf,
					  unsigned int port);
/* Before the network is freed. */
void multicast_host_free(struct multicast_host *host);

/* The source may be NULL. */
void host_join(struct multicast_host *host, const char *group, const char *source);
void host_leave(struct multicast_host *host, const char *group, const char *source);
/* One datagram, with a hop limit of 64. Its number is the time, which must have moved on. */
void host_send_data(struct multicast_host *host, const char *group);
/* Any message, from the host's address of that family. Its checksum must be zero. */
void host_send_message(struct multicast_host *host, const struct ip_address *to, uint8_t protocol,
		       struct cursor payload);
/* Act as a router, once. */
void host_send_query(struct multicast_host *host, enum ip_family family);

struct ip_address address_of(const char *text);
