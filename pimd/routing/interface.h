/*
 * pimd/routing/interface.h - where PIM runs, for one family.
 *
 * One exists while it is configured, is up and has an address. An attachment, such as nve1, is not
 * PIM's at all: it only stands in outgoing lists, for a MulticastInterest.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "lib/hash.h"
#include "pimd/membership/lan.h"
#include "pimd/wire/pim.h"

/* Of a message on a link: it fits IPv6's least MTU. */
#define PIM_MESSAGE_LIMIT 1240

struct pim_router;

enum pim_role {
	ROLE_ATTACHMENT,
	ROLE_LOOPBACK,
	ROLE_PASSIVE, /* It serves hosts, but has no neighbours. */
	ROLE_ACTIVE,
};

struct pim_interface {
	struct hash_node node;
	struct pim_interface_key {
		struct interface_name name;
		uint8_t family;
	} key;
	TAILQ_ENTRY(pim_interface) link;
	struct pim_instance *instance;
	enum pim_role role;
	const Weft__PimInterfaceConfig *config; /* NULL for an attachment. */
	struct ip_address address;
	uint32_t mtu;
	uint32_t generation;
	uint32_t announced_priority;
	microseconds announced_interval;

	TAILQ_HEAD(, pim_neighbor) neighbors;
	size_t neighbor_count;
	struct ip_address designated_router;
	/* Of an anycast gateway: every VTEP routes for its own ports, or another is the anchor. */
	bool routes_at_edge;
	bool stands_by;
	struct timer hello_timer;
	struct timer join_timer;
	LIST_HEAD(, branch) branches;
	LIST_HEAD(, forwarder) forwarders;
	struct lan lan;
};

/* It finds no attachment. */
struct pim_interface *pim_interface_find(const struct pim_router *router, const char *name,
					 enum ip_family family);
/* Find or add one. It lasts as long as the instance. */
struct pim_interface *pim_attachment(struct pim_instance *instance, const char *name);
/* Make, change and remove interfaces as the configuration and the ports now say. */
void pim_interfaces_review(struct pim_router *router);
/* Tell fwdd of it again. */
void pim_interface_declare(const struct pim_interface *interface);
void pim_interface_free(struct pim_interface *interface);
/* Make ourselves known to its routers and hosts, and have them repeat what they want. */
void pim_interface_introduce(struct pim_interface *interface);

/* To all PIM routers on the link. Anything but a Join/Prune, for which see joins.h. */
void pim_interface_send(struct pim_interface *interface, const struct pim_message *message);
/* A message that is encoded. */
void pim_interface_send_bytes(struct pim_interface *interface, enum pim_type type,
			      struct cursor message);
/* False, and counted, if fwdd cannot take it. */
bool pim_interface_send_frame(struct pim_interface *interface, struct cursor frame);

static inline bool pim_interface_is_designated(const struct pim_interface *interface)
{
	return !interface->stands_by &&
	       ip_equal(&interface->designated_router, &interface->address);
}

/* hello.c */
void hello_init(struct pim_interface *interface);
void hello_send(struct pim_interface *interface);
void hello_send_goodbye(struct pim_interface *interface);
/* Announce at once what the configuration has changed. */
void hello_configure(struct pim_interface *interface);

/* listeners.c */
extern const struct lan_class listeners_class;
void listeners_configure(struct pim_interface *interface, const Weft__MembershipConfig *config);
enum multicast_drop listeners_receive(struct pim_interface *interface,
				      const struct datagram *datagram);
