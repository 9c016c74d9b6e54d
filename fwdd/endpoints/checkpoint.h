/*
 * fwdd/endpoints/checkpoint.h - the local endpoints, in memory that outlives the process.
 *
 * Nobody else can repeat them after a restart. Without them the other leaves would lose their
 * routes to our hosts, and a leaf that lacks a silent host's VLAN could never ask for it again.
 */
#pragma once

#include "fwdd/state/ids.h"
#include "lib/lasting_memory.h"

struct binding;
struct forwarding;
struct learnt_mac;

struct endpoint_checkpoint {
	struct lasting_memory *memory; /* NULL if nothing is kept. */
	struct id_pool records;
};

/* Bring its record up to date. It has one only while it is learnt here and accepted. */
void checkpoint_mac(struct forwarding *core, struct learnt_mac *learnt);
void checkpoint_binding(struct forwarding *core, struct binding *binding);
/* Learn again what the last run knew. Once the ports and links are settled, before any frame. */
void checkpoint_restore(struct forwarding *core);
