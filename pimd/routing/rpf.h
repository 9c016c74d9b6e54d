/*
 * pimd/routing/rpf.h - the unicast route toward a source or an RP, and the choice among its hops.
 */
#pragma once

#include "lib/ipc/bus.h"
#include "pimd/routing/interface.h"

struct rpf_hop {
	struct interface_name interface;
	struct ip_address neighbor; /* None if the address is on that link. */
};

/*
 * Shared by all routes that lead to the address. It also lasts for as long as fwdd's answer does,
 * since a watch that is made again before that has gone gets no new one.
 */
struct rpf {
	struct hash_node node;
	struct ip_address address;
	struct pim_instance *instance;
	size_t holders;
	bool changed;

	bool is_own;
	/* Until fwdd answers, only our own subnets are known. That spares a source's first packet.
	 */
	bool answered;
	uint32_t distance;
	uint32_t metric;
	VECTOR(struct rpf_hop) hops;
};

/* The one hop that a tree takes. */
struct way {
	struct pim_interface *interface; /* NULL if there is no way. */
	struct ip_address neighbor;	 /* The address of its hellos. None if it sends none. */
	bool is_connected;
	bool by_assert;
};

struct rpf *rpf_hold(struct pim_instance *instance, const struct ip_address *address);
/* NULL is allowed. */
void rpf_release(struct rpf *path);
/* Our own addresses have changed. */
void rpf_review(struct rpf *path);
void rpf_follow(void *router, const struct bus_change *change);
/* Of one that nothing holds. */
void rpf_free(struct rpf *path);

/*
 * Equal hops share the groups, and one that fails moves only its own. One with a PIM neighbour is
 * preferred. `path` may be NULL.
 */
struct way rpf_choose(const struct rpf *path, const struct ip_address *group);
/* The address in the hellos of the neighbour that has this one, or none. */
struct ip_address rpf_neighbor_at(const struct pim_interface *interface,
				  const struct ip_address *address);
/* Our claim on an interface to forward from there. */
struct pim_metric rpf_metric(const struct rpf *path, const struct pim_interface *interface);
