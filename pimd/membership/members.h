/*
 * pimd/membership/members.h - which ports of a LAN want which groups.
 *
 * This is the lightweight form of IGMPv3 and MLDv2 (RFC 5790): a port wants a group from listed
 * sources, or from any. A host that excludes sources gets them all, and filters for itself.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "lib/interface.h"
#include "pimd/wire/membership.h"

struct lan;

/* The ports of one group and source are neighbours in the tree. */
struct membership_key {
	struct ip_address group;
	struct ip_address source; /* None for any. */
	struct interface_name port;
};

/* It exists while it is configured or its timer runs. */
struct membership {
	RB_ENTRY(membership) link;
	struct lan *lan;
	struct membership_key key;
	bool configured;
	/* After a leave, the timer paces the queries that ask whether anyone remains. */
	bool in_doubt;
	uint8_t queries_left;
	struct timer timer;
	/* Of the latest report. */
	enum membership_version version;
	struct ip_address reporter;
	/* An IGMPv1 host would not answer those queries in time, so until then leaves are ignored.
	 */
	microseconds version_1_until;
};

RB_HEAD(memberships, membership);
RB_PROTOTYPE(memberships, membership, link, membership_compare)

/* The first at or after the key. An empty source or port comes before any other. */
struct membership *memberships_from(struct lan *lan, const struct membership_key *key);
/* Whether it exists, and has this group and source. */
bool membership_matches(const struct membership *member, const struct membership_key *key);

/* A report or a leave. False if some of it found no room. */
bool memberships_hear(struct lan *lan, const char *port, struct membership_message report);
/* Forget what was learnt on this port, or with NULL on all. */
void memberships_forget(struct lan *lan, const char *port);
void memberships_configure(struct lan *lan);
void memberships_free(struct lan *lan);
