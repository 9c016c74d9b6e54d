/*
 * pimd/wire/membership.h - IGMP (RFC 1112, 2236 and 3376) and MLD (RFC 2710 and 3810).
 *
 * The two differ only in their layouts, so both decode to one form. An older report or leave
 * becomes the one record that means the same (RFC 3376, section 7.3.2).
 */
#pragma once

#include "lib/clock.h"
#include "pimd/wire/datagram.h"

/* A version 1 query has no field for it. */
#define IGMP_V1_RESPONSE_TIME SECONDS(10)
/* Of the frame of a query. */
#define MEMBERSHIP_QUERY_LIMIT 128

/* Numbered as IGMP's versions. MLD's are one less. */
enum membership_version { IGMP_V1 = 1, IGMP_V2_MLD_V1, IGMP_V3_MLD_V2 };

enum membership_kind { MEMBERSHIP_QUERY, MEMBERSHIP_REPORT, MEMBERSHIP_LEAVE };

enum record_type {
	RECORD_IS_INCLUDE = 1,
	RECORD_IS_EXCLUDE,
	RECORD_TO_INCLUDE,
	RECORD_TO_EXCLUDE,
	RECORD_ALLOW,
	RECORD_BLOCK,
};

struct group_record {
	unsigned int type; /* enum record_type, or one to be skipped. */
	struct ip_address group;
	struct cursor sources;
};

struct membership_query {
	struct ip_address group; /* None in a general query. */
	struct cursor sources;
	microseconds response_time;
	/* Zero if the query does not say. */
	microseconds interval;
	unsigned int robustness;
};

struct membership_message {
	struct ip_address sender;
	enum membership_kind kind;
	enum membership_version version;
	struct membership_query query;
	/* For membership_next_record(). They are known to be well formed. */
	size_t records_left;
	struct cursor records;
};

enum multicast_drop membership_decode(const struct datagram *datagram,
				      struct membership_message *message);
bool membership_next_record(struct membership_message *message, struct group_record *record);
/* A whole frame. What its version cannot say is left out, and times are rounded to what it can. */
void membership_encode_query(struct writer *out, const struct mac_address *sender,
			     const struct membership_message *message);

/* As users count: 1 to 3 for IGMP, 1 or 2 for MLD. */
unsigned int membership_version_number(enum ip_family family, enum membership_version version);
