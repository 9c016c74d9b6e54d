/*
 * pimd/snooping/instance.h - one switch's snooping: its VLANs, and its way back after a restart.
 */
#pragma once

#include "pimd/snooping/snooping.h"
#include "pimd/snooping/vlan.h"
#include "proto/snooping_checkpoint.pb-c.h"

struct snooping {
	struct pimd_setup setup;
	struct mac_address mac; /* The sender of our queries. */
	const Weft__Config *config;
	struct snooped_vlans vlans;
	struct lan_shared shared;

	struct timer saving;
	struct arena inherited;
	const Weft__SnoopingCheckpoint *checkpoint; /* Until the first configuration. */
	/* A killed run's objects are in force, and ours are held back until they are complete. */
	bool resuming;
	struct timer resumption;
};

/* checkpoint.c */
void snooping_checkpoint_init(struct snooping *snooping);
/* A querier or a router port has come or gone. */
void snooping_checkpoint_changed(struct snooping *snooping);
/* Once the VLANs are configured. False if no VLAN has anything to resume. */
bool snooping_checkpoint_restore(struct snooping *snooping);
