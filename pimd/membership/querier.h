/*
 * pimd/membership/querier.h - who queries a LAN, the timers that follow from it, and our queries.
 *
 * The lowest address wins (RFC 3376, section 6.6.2). Switches that share an address all query.
 */
#pragma once

#include "lib/interface.h"
#include "pimd/wire/membership.h"

struct lan;

struct querier {
	struct ip_address address;  /* None if there is no querier. */
	struct interface_name port; /* Empty if it is this switch. */
	enum membership_version version;
	unsigned int robustness;
	microseconds interval;
	microseconds response_time;
};

struct election {
	struct querier querier;
	/* Until our next general query, or until the other querier is given up. */
	struct timer timer;
	unsigned int startup_queries_left;
};

static inline bool election_has_querier(const struct election *election)
{
	return election->querier.address.family != IP_NONE;
}

static inline bool election_is_won(const struct election *election)
{
	return election_has_querier(election) && !election->querier.port.text[0];
}

void election_init(struct election *election, struct clock *clock);
/* Stand, or stand down, as the LAN's configuration now says. */
void election_configure(struct lan *lan);
/* The sender of a general query. False if it only speaks for a querier, as we do. */
bool election_read_querier(const struct lan *lan, const struct membership_message *message,
			   const char *port, struct querier *querier);
void election_hear(struct lan *lan, const struct querier *rival);
/* fwdd has been reached, and knows nothing of queries that fell due meanwhile. */
void election_connected(struct lan *lan);

/* How long this querier, and a report, stay valid unless they are repeated. */
microseconds election_timeout(const struct lan *lan, const struct querier *querier);
microseconds election_membership_interval(const struct lan *lan);
/* The querier, or if there is none what the configuration would make of us. */
struct querier election_settings(const struct lan *lan);

/* Query one edge port, or with NULL all, whoever the querier is. */
void election_query_port(struct lan *lan, const char *port, struct membership_query query);
