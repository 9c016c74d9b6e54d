/*
 * fwdd/show/endpoint_walk.h - MACs and their addresses, local and remote, in one order.
 *
 * The order is by domain, by MAC, and then by address, with the MAC itself first. Each source is
 * kept in that order, so a walk is their merger, and can go on from anywhere.
 */
#pragma once

#include "fwdd/endpoints/endpoints.h"
#include "fwdd/show/show.h"

/* A MAC, or one of its addresses. */
struct endpoint_view {
	uint16_t domain;
	struct mac_address mac;
	struct ip_address address;
	const struct link *link; /* Or NULL. */
	struct interface_name place;
	bool overheard;		/* It was learnt from the traffic of `vtep`. */
	struct ip_address vtep; /* That has claimed it, or none. */
	uint32_t switch_id;
	uint32_t sequence;
	uint32_t probes;
	uint64_t age_seconds;
	bool local;
	bool is_static;
	bool sticky;
	bool duplicate;
	bool held_back; /* A duplicate address that is not in use. */
	bool router;
	/* For a remote endpoint of a COOP leaf. An address has no MAC and no domain. */
	const struct directory_key *cached;
	uint16_t class;
	bool bounces;
};

/* What is zero or NULL lets all pass. */
struct endpoint_filter {
	uint32_t vlan;
	struct mac_address mac;
	struct ip_address address;
	enum ip_family family; /* Only addresses, and of this family. */
	const char *interface; /* A link or a place. */
	const char *vrf;
	bool local;
	bool remote;
	bool duplicate;
	bool without_addresses;
	bool without_claims; /* To addresses. */
};

/* From the arguments that have the fields' names, and `ip`. */
struct endpoint_filter endpoint_filter_of(const struct operation_run *run);
/* That of show and clear for ip arp and ipv6 neighbor. */
struct endpoint_filter neighbor_filter_of(const struct operation_run *run, enum ip_family family);
bool endpoint_passes(const struct endpoint_filter *filter, const struct endpoint_view *view);

typedef void endpoint_visitor(struct operation_run *run, const struct endpoint_view *view,
			      void *context);

/*
 * Visit the next part, and set run->more. The run's state is a struct endpoint_position. It fails
 * the run if the filter's VRF does not exist.
 */
void endpoint_walk(struct operation_run *run, const struct endpoint_filter *filter,
		   endpoint_visitor *visit, void *context);
/* remote_walk.c: the end of that walk. */
void remote_walk(struct operation_run *run, const struct endpoint_filter *filter,
		 endpoint_visitor *visit, void *context);
