/*
 * pimd/snooping/snooping.h - IGMP and MLD snooping for one switch (RFC 4541), without I/O.
 *
 * Frames come and go as events on the bus. What is learnt is published as SnoopedVlan and
 * SnoopedGroup objects. Whenever it cannot be sure of a VLAN's listeners, it lets the VLAN flood.
 */
#pragma once

#include "lib/operation.h"
#include "pimd/setup.h"
#include "proto/config/config.pb-c.h"

struct snooping *snooping_new(const struct pimd_setup *setup);
/* The message must stay valid until the next call has returned. */
void snooping_configure(struct snooping *snooping, const Weft__Config *config);
void snooping_receive(struct snooping *snooping, const Weft__TrappedFrame *trapped);
void snooping_free(struct snooping *snooping);

/* Their subject is the struct snooping. */
extern const struct operation snooping_operations[];
