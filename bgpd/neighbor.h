/*
 * bgpd/neighbor.h - a configured neighbour: when to call it, and what its session carries.
 */
#pragma once

#include "bgpd/connection.h"
#include "bgpd/policy/settings.h"
#include "bgpd/session/bfd.h"
#include "bgpd/session/constraint.h"
#include "bgpd/session/settings.h"
#include "bgpd/session/stale.h"
#include "bgpd/session/unnumbered.h"
#include "bgpd/speaker.h"

struct family_settings {
	bool enabled;
	bool reflector_client;
	struct route_settings routing;
};

struct neighbor_settings {
	uint32_t remote_as; /* Where any external one will do, the one that was last heard. */
	uint32_t local_as;  /* The one that we claim in the OPEN. */
	struct session_settings session;
	struct ip_address source;
	bool source_missing; /* The update-source interface has no address to use. */
	bool shutdown;
	uint16_t keepalive_seconds;
	uint16_t hold_seconds;
	struct family_settings families[FAMILY_COUNT];
};

/* One family on an established session. All zero unless both sides offered it. */
struct peering {
	struct bgp_table *table;
	struct bgp_source *source;
	struct feed feed;
	struct inbound_rules rules_in_force; /* Only to be compared with new ones. */
	bool receives_paths;		     /* Each of its routes has a path ID. */
	bool complete;			     /* The neighbour has sent its whole table. */
	bool warned;			     /* Of nearing its limit of prefixes. */
};

/* One of the two is set. */
struct neighbor_key {
	struct ip_address address;
	struct interface_name interface;
};

struct neighbor {
	struct hash_node node;
	struct neighbor_key key;
	struct ip_address address; /* On an interface, IP_NONE until it has been heard. */
	struct unnumbered_link link;
	struct neighbor_range *range; /* That let it in, if it is dynamic. */
	uint32_t speaker;	      /* For its sources. */
	struct bgp *bgp;
	struct neighbor_settings settings;
	bool configured; /* Marks those that a new configuration keeps. */
	char *description;
	struct next_hop *watch;

	struct bgp_connection *connections[DIRECTION_COUNT];
	struct timer retry;
	microseconds retry_delay;

	struct bgp_connection *session; /* The connection that is established, if any. */
	struct peering peerings[FAMILY_COUNT];
	struct stale_routes stale[FAMILY_COUNT];
	struct constraint constraint;
	struct bfd_wish bfd;
	bool over_limit; /* It is kept down for sending too many prefixes. */
	struct timer pardon;
	struct timer quiet; /* Stands in for End-of-RIB from a neighbour that sends none. */

	microseconds changed_at; /* When the session last came or went. */
	microseconds reset_at;
	uint64_t sessions_established;
	uint64_t messages_received;
	uint64_t messages_sent;
	uint64_t rejected[REJECTION_COUNT];
	char *last_reset; /* What ended the last session. */
	char *last_error; /* What has kept the next one from starting. */
};

/* It is idle until it has settings. */
struct neighbor *neighbor_new(struct bgp *bgp, const struct neighbor_key *key);
struct neighbor *neighbor_find(const struct bgp *bgp, const struct ip_address *address);
/* Its interface, or else its address. */
struct address_text neighbor_name(const struct neighbor *neighbor);
void neighbor_describe(struct neighbor *neighbor, const char *description);
void neighbor_free(struct neighbor *neighbor, enum bgp_error_code farewell);
/* Close every connection, drop all routes, and start again with the present settings. */
void neighbor_reset(struct neighbor *neighbor, enum bgp_error_code farewell);
void neighbor_became_reachable(struct neighbor *neighbor);

/* What keeps the neighbour idle, or NULL. */
const char *neighbor_obstacle(const struct neighbor *neighbor);
enum bgp_state neighbor_state(const struct neighbor *neighbor);
bool neighbor_is_external(const struct neighbor *neighbor);
/* Whether more of its first routes can be expected. */
bool neighbor_owes_routes(const struct neighbor *neighbor);
/* NULL unless the session carries this family. */
struct peering *neighbor_peering(struct neighbor *neighbor, uint32_t family_code);
/* Those of the present session, and those kept from before. */
size_t neighbor_path_count(const struct neighbor *neighbor, size_t family);
struct bgp_open neighbor_offer(const struct neighbor *neighbor);

/* Say why the next session has not started. */
void neighbor_note_error(struct neighbor *neighbor, enum bgp_state state, const char *reason);

/* News from its connections. */
void neighbor_established(struct neighbor *neighbor, struct bgp_connection *connection);
void neighbor_sent_routes(struct neighbor *neighbor);
void neighbor_sent_end_of_rib(struct neighbor *neighbor, uint32_t family_code);
void neighbor_lost_connection(struct neighbor *neighbor, const struct bgp_connection *connection,
			      const char *reason);
