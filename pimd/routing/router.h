/*
 * pimd/routing/router.h - one switch's PIM, with IGMP and MLD as a router, without I/O.
 *
 * Inputs change only what they are about, and mark the routes that depend on it. When the clock
 * next runs, decide.c works out each marked route afresh, publishes it, and queues the joins and
 * prunes that the difference calls for.
 */
#pragma once

#include "lib/hash.h"
#include "lib/operation.h"
#include "lib/random.h"
#include "pimd/routing/instance.h"
#include "pimd/routing/joins.h"
#include "pimd/setup.h"

/* What fwdd says of a routed interface that is up. */
struct routed_port {
	struct hash_node node;
	struct interface_name name;
	struct vrf_name vrf;
	struct mac_address mac;
	uint32_t mtu;
	bool is_loopback;
	bool is_unnumbered;
	struct ip_address link_local;
	VECTOR(struct ip_prefix) addresses;
};

/* For MSDP. */
struct route_observer {
	/* Its `joined` or `source_active` has changed. */
	void (*changed)(void *context, const struct mroute *route);
	void (*addresses_changed)(void *context);
	void *context;
};

struct pim_router {
	struct pimd_setup setup;
	struct random dice;
	const Weft__Config *config;
	struct policy *policy;
	struct route_observer observer;

	struct pim_instances instances;
	struct hash_table ports;
	struct hash_table interfaces;
	struct lan_shared lans;
	struct hash_table data_groups;
	size_t route_count;
	bool is_full;

	struct timer settling;
	bool ports_changed;
	bool overlays_changed;
	bool peers_changed;
	bool underlay_changed;
	TAILQ_HEAD(, mroute) dirty; /* Shared trees come first, since source trees read them. */
	struct join_queue joins;

	struct timer saving;
	struct text inherited; /* A killed run's flows, until the first configuration. */
	/* That run's routes are in force, and none is decided until ours can be complete. */
	bool resuming;
	struct timer resumption;
};

struct pim_router *pim_router_new(const struct pimd_setup *setup);
/* The message must stay valid until the next call has returned. */
void pim_router_configure(struct pim_router *router, const Weft__Config *config);
/* Before an orderly end: say goodbye to the neighbours. */
void pim_router_leave(struct pim_router *router);
void pim_router_free(struct pim_router *router);
/* Have what is marked decided soon. */
void pim_router_schedule(struct pim_router *router);
/* The first address of that family which the interface has while it is up, or none. */
struct ip_address pim_port_address(const struct pim_router *router, const char *name,
				   enum ip_family family);

/* receive.c */
void pim_receive_report(struct pim_router *router, const Weft__MulticastReport *report);
void pim_receive_unicast(struct pim_router *router, const char *vrf,
			 const struct datagram *datagram);

/* interests.c */
bool interest_is_sound(const struct pim_instance *instance, const struct interest *interest);
void interest_count(struct pim_instance *instance, const struct interest *interest, bool adds);
void interests_follow(struct pim_router *router, const struct bus_change *change);
/* Take in those that were published before the instance existed. */
void interests_recall(struct pim_instance *instance);

/* checkpoint.c */
void flows_checkpoint_init(struct pim_router *router);
void flows_checkpoint_changed(struct pim_router *router);
/* Once the instances are configured. */
void flows_checkpoint_restore(struct pim_router *router);

/* pimd/show/. Their subject is the router. */
extern const struct operation pim_operations[];
