/*
 * fwdd/endpoints/table.h - which MAC has which address.
 *
 * An endpoint is a MAC in a domain, with any number of addresses. Where the MAC is, state/bridge.h
 * and state/overlay.h say. What this switch knows of an address is a binding. What other VTEPs say
 * of one is a claim, which stays in the bus's store and is only indexed here (claims.c).
 */
#pragma once

#include "fwdd/endpoints/checkpoint.h"
#include "fwdd/endpoints/index.h"
#include "fwdd/endpoints/moves.h"
#include "fwdd/state/links.h"

#define PROBE_COUNT 3

struct binding_key {
	uint16_t domain;
	struct ip_address address;
	uint8_t zero;
};

enum binding_origin {
	ORIGIN_PORT,  /* Its MAC is learnt at one of our ports, and it ends when that does. */
	ORIGIN_LINK,  /* Heard on a routed port, or from beyond. It is not advertised. */
	ORIGIN_CLAIM, /* Copied from a claim that came without a host route. */
	ORIGIN_STATIC,
};

enum binding_state {
	BINDING_HEARD, /* Not yet held against what other VTEPs claim. */
	BINDING_HELD,  /* A duplicate. It is tried again when the other VTEP's claim goes. */
	BINDING_ACCEPTED,
	BINDING_FORGOTTEN, /* Until it has been taken out of the tables. */
};

struct binding {
	struct mac_ip pair;
	struct hash_node node;
	TAILQ_ENTRY(binding) link;
	struct binding_key key;
	uint8_t origin; /* enum binding_origin */
	uint8_t state;	/* enum binding_state */
	uint8_t probes; /* Unanswered so far. It names the queue too. */
	bool router : 1;
	bool router_heard : 1; /* The host itself has said whether it is one. */
	bool duplicate : 1;    /* Its fault stands, and no other MAC can take it. */
	bool attached : 1;
	bool stale : 1;
	struct mac_address announced_mac;
	uint32_t announced_vni;
	uint32_t reported_vni;	 /* To a COOP directory. */
	uint32_t record;	 /* In the checkpoint, or 0. */
	microseconds arrived_at; /* With this MAC. */
	microseconds last_heard;
	microseconds queued_at;
};

TAILQ_HEAD(binding_queue, binding);

/* The best of the other VTEPs' claims to an address. */
struct address_claim {
	struct mac_address mac;
	struct ip_address vtep;
	uint32_t sequence;
	bool sticky;
	bool router;
};

struct endpoints {
	struct clock *clock;
	const Weft__EndpointsConfig *config;
	struct hash_table bindings;
	struct address_index own;     /* The bindings, by domain. */
	struct address_index claimed; /* By VNI. */
	/* By family, IPv4 first, and by probes. Each is in the order of `queued_at`. */
	struct binding_queue aging[2][PROBE_COUNT + 1];
	struct binding_queue fixed;	  /* Those that do not age. */
	VECTOR(struct binding_key) dirty; /* It may repeat itself. */
	bool full;
	struct timer probe_timer;

	struct endpoint_checkpoint checkpoint;
	struct hash_table searches;
	struct moves mac_moves;
	struct moves address_moves;
	/* As of the last review. */
	struct domain_record {
		uint32_t generation; /* Of its link, or 0. */
		uint8_t options;     /* enum domain_option */
	} domains[DOMAIN_LIMIT];
};

void binding_table_init(struct endpoints *table, struct clock *clock);
void binding_table_free(struct endpoints *table);

struct binding *binding_find(const struct endpoints *table, const struct binding_key *key);
/* Add the binding or change it. It counts as heard just now, and is dirty if that is news. */
struct binding *binding_set(struct endpoints *table, const struct binding_key *key,
			    const struct mac_address *mac, enum binding_origin origin);
/* Move it to the end of the queue for so many probes. */
void binding_requeue(struct endpoints *table, struct binding *binding, unsigned int probes);
void binding_mark(struct endpoints *table, const struct binding_key *key);
void binding_forget(struct endpoints *table, struct binding *binding);
void binding_free(struct endpoints *table, struct binding *binding);

static inline struct binding *binding_of(struct mac_ip *pair)
{
	return CONTAINER_OF(pair, struct binding, pair);
}
