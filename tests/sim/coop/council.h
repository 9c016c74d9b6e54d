/*
 * tests/sim/coop/council.h - oracles and leaves on simulated TCP, each with a stand-in for fwdd.
 *
 * Oracle N is 10.0.0.N. Leaf N is 10.0.1.N, with the VTEP 10.0.2.N. Endpoints are numbered; by
 * their numbers they are MACs, IPv4 and IPv6 addresses in turn.
 */
#pragma once

#include "coopd/instance.h"
#include "tests/sim/coop/transport.h"

#define COUNCIL_ORACLES	  4
#define COUNCIL_LEAVES	  8
#define COUNCIL_ENDPOINTS 2048

struct council_node {
	struct council *council;
	unsigned int number;
	bool is_oracle;
	struct tcp_host *host;
	struct bus *hub;
	struct bus *bus;
	struct bus_pair *link;
	struct coop *coop; /* NULL while it does not run. */
	Weft__Config *config;
	VECTOR(struct ip_address) roster;
	unsigned int side; /* Only nodes on the same side reach each other. */

	/* What its fwdd has been told. */
	uint8_t leaf_of[COUNCIL_ENDPOINTS]; /* By slices on an oracle, by moves on a leaf. */
	bool is_proxy;
	unsigned int vteps;
	unsigned int losses;	    /* Of endpoints that were alive. */
	unsigned int resurrections; /* Of endpoints that were dead. */
	unsigned int changes;
};

struct council {
	struct clock *clock;
	struct tcp_network *network;
	unsigned int oracle_count;
	struct council_node oracles[COUNCIL_ORACLES + 1]; /* Both from 1. */
	struct council_node leaves[COUNCIL_LEAVES + 1];
	bool oracles_are_apart;
	uint8_t leaf_of[COUNCIL_ENDPOINTS]; /* The truth. */
};

/* All are running, and in sync. */
struct council *council_new(uint64_t seed, unsigned int oracles, unsigned int leaves);
void council_free(struct council *council);
void council_run(struct council *council, microseconds duration);

/* With council->oracle_count oracles, and further lines for the `coop` block. */
void council_configure(struct council_node *node, const char *lines);
void council_start(struct council_node *node);
void council_kill(struct council_node *node);

/* The endpoint turns up at this leaf, and the one that had it is not told. */
void council_attach(struct council *council, unsigned int endpoint, unsigned int leaf);
void council_attach_sticky(struct council *council, unsigned int endpoint, unsigned int leaf);
void council_detach(struct council *council, unsigned int endpoint);
/* Endpoints from 0, spread over leaves from 1. */
void council_populate(struct council *council, unsigned int endpoints, unsigned int leaves);

/* How many endpoints the oracle's fwdd has wrong. */
unsigned int council_errors(const struct council_node *oracle);
bool council_has_fault(const struct council_node *node, const char *code);
/* Valid until the next call. */
const char *council_show(struct council_node *node, const char *line);
