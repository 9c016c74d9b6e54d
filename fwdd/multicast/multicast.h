/*
 * fwdd/multicast/multicast.h - fwdd's part in multicast routing. See proto/state/multicast.proto.
 *
 * An object is written to the tables as it arrives, and all are written again when interfaces
 * change. Only the watches need state of their own.
 */
#pragma once

#include "fwdd/software/upcall.h"
#include "lib/hash.h"
#include "lib/ipc/bus.h"
#include "lib/vector.h"

struct forwarding;
struct vrf;

struct multicast {
	bool legs_changed;
	bool awaits_tunnels;
	bool floods_changed;
	struct timer sweep; /* Of the VTEPs that traffic has brought. */
	struct hash_table watches;
	VECTOR(struct path_watch *) touched_watches;
	bool routes_changed; /* Unicast ones, in any VRF. */
};

void multicast_init(struct multicast *multicast, struct clock *clock);
void multicast_free(struct multicast *multicast);
/* The last step of settling. */
void multicast_settle(struct forwarding *core, bool interfaces_changed);

/* For objects.c. */
const char *mroute_check(const Weft__Object *object);
void mroute_take(struct forwarding *core, const struct bus_change *change);
void leg_take(struct forwarding *core, const struct bus_change *change);
const char *path_watch_check(const Weft__Object *object);
void path_watch_take(struct forwarding *core, const struct bus_change *change);
void listener_take(struct forwarding *core, const struct bus_change *change);
void injection_take(struct forwarding *core, const struct bus_change *change);

/* For upcalls from UPCALL_GROUP_CONTROL on. */
bool multicast_upcall(struct forwarding *core, const struct upcall *upcall);

/* For UPCALL_NEW_VTEP. False if it is refused. */
bool discover_vtep(struct forwarding *core, uint32_t vlan, const struct ip_address *vtep);

/* Within this folder. */
void declare_flood_groups(struct forwarding *core);
void sweep_discovered_vteps(struct timer *timer);
void resolve_legs(struct forwarding *core);
void resolve_mroutes(struct forwarding *core);
void answer_path_watches(struct forwarding *core);
/* The interface's number in multicast's tables, or 0 if it routes nothing. Sets *vrf. */
uint32_t leg_named(const struct forwarding *core, const char *name, uint32_t *vrf);
/* The same within a VRF, which may be NULL. In a tenant, nve1 is its L3 VNI. */
uint32_t leg_in_vrf(const struct forwarding *core, const struct vrf *vrf, const char *name);
/* Keep a tunnel for each address that a MulticastRoute names. */
void hold_route_tunnels(struct forwarding *core, const struct bus_change *change);
/* 0 if there is none. */
uint32_t tunnel_destination_of(const struct forwarding *core, ProtobufCBinaryData field);
