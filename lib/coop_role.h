/*
 * lib/coop_role.h - what a configuration makes a switch in a COOP fabric.
 */
#pragma once

#include "lib/address.h"
#include "proto/config/config.pb-c.h"

#define COOP_ORACLE_LIMIT 32

enum coop_role { COOP_NO_ROLE, COOP_LEAF, COOP_ORACLE };

struct coop_identity {
	enum coop_role role;
	struct ip_address address; /* Of its sessions. */
	struct ip_address vtep;	   /* Of a leaf. */
	const char *lacks;	   /* With no role: what the configuration needs. */
};

struct coop_identity coop_identity_of(const Weft__Config *config);
bool coop_is_oracle_address(const Weft__CoopConfig *coop, const struct ip_address *address);
/* The IS-IS process that has the FTAG trees: that of COOP's source interface, or else the first. */
bool coop_has_trees_in(const Weft__Config *config, const Weft__IsisConfig *process);
/* nve1, if it finds hosts by COOP. */
const Weft__NveConfig *coop_tunnel_endpoint(const Weft__Config *config);
