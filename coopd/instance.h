/*
 * coopd/instance.h - the state that both roles have, and what each role supplies.
 */
#pragma once

#include "coopd/coop.h"
#include "coopd/counter.h"
#include "coopd/directory.h"
#include "coopd/session.h"
#include "lib/coop_role.h"

#define COOP_DIGEST_INTERVAL SECONDS(10)

/* An `oracle` line. */
struct coop_listed_oracle {
	struct ip_address address;
	char last_error[COOP_REASON_SIZE];
};

struct coop_role_class {
	void (*start)(struct coop *coop);
	void (*stop)(struct coop *coop);
	/* The configuration changed, but not who this switch is. */
	void (*reconfigure)(struct coop *coop);
	bool (*should_dial)(const struct coop *coop, const struct ip_address *oracle);
	void (*describe)(struct coop *coop, struct arena *arena, Weft__CoopStatus *status);
	/* A peer's status has been noted in its session. */
	void (*heard)(struct coop_session *session, const Weft__CoopStatus *status, bool first);
	/* Any other message. False if it breaks the protocol. */
	bool (*receive)(struct coop_session *session, const Weft__CoopMessage *message);
	/* A session is gone. */
	void (*parted)(struct coop *coop, bool with_oracle);
	/* It is time to send digests. */
	void (*compare)(struct coop *coop);
};

struct coop {
	struct clock *clock;
	struct bus *bus;
	struct coop_transport transport;
	struct coop_roster roster;
	const Weft__CoopConfig *config;
	struct coop_identity identity;
	VECTOR(struct coop_listed_oracle) oracles;

	/* With a role: its class, the directory, and one of the two pointers. */
	const struct coop_role_class *role;
	struct coop_directory directory;
	struct coop_leaf *leaf;
	struct coop_oracle *oracle;

	struct hash_table sessions;
	bool knows_endpoints; /* fwdd's snapshot is complete. */
	/* Fabric time is our monotonic clock plus this. It only grows. */
	microseconds time_offset;
	struct timer redial;
	struct timer digest;
	uint64_t counters[COOP_COUNTER_COUNT];
};

/* An instant of our monotonic clock in fabric time, which is the latest of all switches'. */
uint64_t coop_fabric_ms(const struct coop *coop, microseconds instant);
/* NULL unless the address has an `oracle` line. */
struct coop_listed_oracle *coop_listed(const struct coop *coop, const struct ip_address *address);
