/*
 * fwdd/core.h - the inside of the core, for its own files.
 *
 * state/ holds what has been declared or learnt. resolve/ derives everything else from that, in
 * one fixed order (resolve/settle.c), so the order of the inputs cannot matter.
 */
#pragma once

#include "fwdd/contracts/state.h"
#include "fwdd/directory/state.h"
#include "fwdd/endpoints/table.h"
#include "fwdd/forwarding.h"
#include "fwdd/gateway/state.h"
#include "fwdd/multicast/multicast.h"
#include "fwdd/multicast/trees.h"
#include "fwdd/state/bridge.h"
#include "fwdd/state/links.h"
#include "fwdd/state/overlay.h"

#define TOPOLOGY_ID_LIMIT 64

/* Inputs that have changed, besides those on the dirty lists of state/. */
enum change {
	CHANGED_CONFIG = 1 << 0,
	CHANGED_DEVICES = 1 << 1,
	CHANGED_NEIGHBORS = 1 << 2,
	CHANGED_BFD = 1 << 3,
	CHANGED_LINKS = 1 << 4, /* This and the next are found while settling. */
	CHANGED_REACH = 1 << 5, /* Of some VTEP. */
	CHANGED_FABRIC = 1 << 6,
};

struct forwarding {
	struct clock *clock;
	struct bus *bus;
	struct kernel *kernel;
	struct tables *tables;
	struct forwarding_backend backend;
	const Weft__Config *config;

	struct ports ports;
	struct path
		stack_path; /* Linux's way to the default VRF's links. No device if it has none. */
	struct hash_table neighbors;
	struct vrfs vrfs;
	struct rib *rib; /* The default VRF's. */
	struct links links;
	struct hash_table stations;
	struct overlay overlay;
	struct bridge bridge;
	struct multicast multicast;
	struct trees trees;
	struct endpoints endpoints;
	struct gateway gateway;
	struct contracts contracts;
	struct directory directory;
	size_t ignored_objects;

	unsigned int changes;
	struct timer settle_timer;
	struct id_pool destinations;
	struct id_pool lists; /* Of replication, besides the VLANs' own. */
	Weft__HardwareProfile profile;
	bool overflowing[TABLE_COUNT];
	bool learning_stopped;
	struct timer aging_timer;
	struct timer listing_timer;
	microseconds earliest_listing;

	/* After a restart, the publishers that have yet to repeat their objects. */
	bool recovering;
	bool awaits_isisd;
	bool awaits_bgpd;
	bool awaits_bfdd;
	bool awaits_coopd;
	bool awaits_pimd;
	struct timer recovery_timer;
	bool converged;
};

/* Have the core settle soon. `changes` may be 0, if a dirty list says it all. */
void core_changed(struct forwarding *core, unsigned int changes);

/* objects.c: follow what others publish. */
void objects_subscribe(struct forwarding *core);
/* For those who read the bus's store: whether a present object passes its kind's check. */
bool object_is_sound(const struct bus_change *change);
void core_peer_synchronized(struct forwarding *core, const char *peer);

/* learning.c */
void learning_init(struct forwarding *core);
void learning_hear(void *context, const struct mac_key *key, uint32_t source);
/* Bring `last_heard` up to date. */
void learning_collect_hit(struct forwarding *core, struct learnt_mac *learnt);
/* After a change of the ageing time or of the number of MACs. */
void learning_review(struct forwarding *core);

/* snooping.c: frames to and from the daemon that snoops. */
enum trap_outcome snooping_trap(void *context, const struct trap *trap);
void snooping_inject(struct forwarding *core, const Weft__InjectedFrame *injected);
/* Until bfdd has repeated itself after a restart, a static route that it has failed looks alive. */
bool core_lacks_verdicts(const struct forwarding *core);
