/*
 * pimd/membership/lan.h - the router's side of IGMP or MLD on one LAN.
 *
 * To snooping a LAN is a VLAN with its edge ports. To routing it is an interface, as its only port.
 */
#pragma once

#include "lib/vector.h"
#include "pimd/membership/members.h"
#include "pimd/membership/querier.h"

/* For fwdd to act on a new port or trap before a query relies on it. */
#define LAN_SETTLING_TIME MILLISECONDS(200)
/* Two, so that one lost frame costs no stream. */
#define SOLICITATION_ROUNDS   2
#define SOLICITATION_INTERVAL SECONDS(1)
#define LAN_SOLICITATION_TIME (LAN_SETTLING_TIME + SOLICITATION_ROUNDS * SOLICITATION_INTERVAL)
/* A membership is one port's wish for one group, from one source or from any. */
#define MEMBERSHIP_LIMIT 32768

struct lan_audience {
	const char *port; /* NULL for all but one. */
	const char *except;
	bool beyond; /* Also the LAN's other switches. */
};

struct lan_class {
	bool (*send_query)(struct lan *lan, struct lan_audience audience, struct cursor frame);
	/* The membership has just been added or removed. */
	void (*group_changed)(struct lan *lan, const struct membership_key *key);
	/*
	 * Also when IGMPv1 hosts come or go. If there was no querier before, `first_reports` is how
	 * long the answers to its first query take.
	 */
	void (*querier_changed)(struct lan *lan, microseconds first_reports);
	/* The port that a static group which names this one goes to, or NULL. */
	const char *(*static_port)(struct lan *lan, const char *port);
	/* Optional: whether a host may join. */
	bool (*permits)(struct lan *lan, const struct membership_key *key);
};

/* Among the LANs that have one limit. */
struct lan_shared {
	size_t count;
	/* fwdd has been reached, so frames can be sent. */
	bool connected;
};

/* General queries out of turn, for hosts that we may not have heard. */
struct solicitation {
	struct timer timer;
	unsigned int rounds_left;
	bool everywhere;
	VECTOR(struct interface_name) ports;
};

struct lan {
	const struct lan_class *class;
	struct lan_shared *shared;
	struct clock *clock;
	enum ip_family family;

	/* The owner keeps these, and then calls memberships_configure() and election_configure().
	 */
	struct interface_name name;
	const Weft__MembershipConfig *config;
	struct ip_address candidate; /* With which we stand for querier, or none. */
	struct mac_address mac;

	struct election election;
	struct memberships members;
	struct solicitation solicitation;
	/* Runs while there are IGMPv1 hosts, which take ten seconds to answer any query. */
	struct timer version_1_hosts;
};

void lan_init(struct lan *lan, const struct lan_class *class, struct lan_shared *shared,
	      struct clock *clock, enum ip_family family);
void lan_free(struct lan *lan);
/* Query a port, or with NULL all. Without a querier it does nothing. */
void lan_solicit(struct lan *lan, const char *port);
void lan_note_version_1(struct lan *lan);
