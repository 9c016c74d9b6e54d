/*
 * coopd/coop.c - taking up the role that the configuration gives.
 */
#include "coopd/leaf/leaf.h"
#include "coopd/oracle/oracle.h"
#include "lib/fault.h"

#define REDIAL_INTERVAL SECONDS(1)

uint64_t coop_fabric_ms(const struct coop *coop, microseconds instant)
{
	return (instant + coop->time_offset) / MILLISECONDS(1);
}

struct coop_listed_oracle *coop_listed(const struct coop *coop, const struct ip_address *address)
{
	VECTOR_FOR_EACH(oracle, &coop->oracles)
		if (ip_equal(&oracle->address, address))
			return oracle;
	return NULL;
}

static void redial(struct timer *timer)
{
	struct coop *coop = CONTAINER_OF(timer, struct coop, redial);

	VECTOR_FOR_EACH(oracle, &coop->oracles)
		if (!hash_find(&coop->sessions, &oracle->address) &&
		    coop->role->should_dial(coop, &oracle->address))
			coop_session_dial(coop, &oracle->address);
	timer_start(timer, REDIAL_INTERVAL);
}

static void compare(struct timer *timer)
{
	struct coop *coop = CONTAINER_OF(timer, struct coop, digest);

	timer_start(timer, COOP_DIGEST_INTERVAL);
	coop->role->compare(coop);
}

static void on_object(void *context, const struct bus_change *change)
{
	struct coop *coop = context;
	bool is_glean = change->object->kind_case == WEFT__OBJECT__KIND_GLEAN;

	if (is_glean && coop->oracle)
		coop_oracle_glean(coop, change->object->glean);
	else if (!is_glean && coop->leaf)
		coop_leaf_endpoint_changed(coop->leaf, change);
}

static void on_synchronized(void *context, const char *peer UNUSED)
{
	struct coop *coop = context;

	coop->knows_endpoints = true;
	if (coop->role)
		timer_start(&coop->redial, 0);
}

struct coop *coop_new(struct clock *clock, struct bus *bus, struct coop_transport transport,
		      struct coop_roster roster)
{
	struct coop *coop = NEW(struct coop);

	coop->clock = clock;
	coop->bus = bus;
	coop->transport = transport;
	coop->roster = roster;
	coop->sessions = HASH_TABLE(struct coop_session, node, address);
	coop->time_offset = clock_wall_time(clock) - clock_now(clock);
	timer_init(&coop->redial, clock, redial);
	timer_init(&coop->digest, clock, compare);
	bus_subscribe(bus, (struct bus_subscriber){ BUS_KIND(LOCAL_ENDPOINT) | BUS_KIND(GLEAN),
						    on_object, on_synchronized, coop });
	return coop;
}

static void leave_role(struct coop *coop)
{
	if (!coop->role)
		return;
	HASH_FOR_EACH(struct coop_session, session, &coop->sessions)
		coop_session_free(session);
	coop->role->stop(coop);
	coop->role = NULL;
	coop_directory_release(&coop->directory);
	coop->directory = (struct coop_directory){ 0 };
	timer_stop(&coop->redial);
	timer_stop(&coop->digest);
}

void coop_free(struct coop *coop)
{
	leave_role(coop);
	VECTOR_FREE(&coop->oracles);
	free(coop);
}

void coop_say_goodbye(struct coop *coop)
{
	if (coop->leaf)
		coop_leaf_withdraw_all(coop->leaf);
}

static void change_role(struct coop *coop, const struct coop_identity *identity)
{
	/* A leaf that only takes a new address goes on talking to the VTEPs that it knows. */
	bool stays_leaf = coop->leaf && identity->role == COOP_LEAF;
	uint64_t kinds = BUS_ALL_KINDS & ~(stays_leaf ? BUS_KIND(FABRIC_VTEP) : 0);

	coop_say_goodbye(coop);
	leave_role(coop);
	bus_begin_refresh(coop->bus, kinds);
	bus_end_refresh(coop->bus, kinds);
	/* The goodbye may be lost with the old address. What we claimed there must then lose. */
	coop->time_offset += MILLISECONDS(1);
	coop->identity = *identity;
	if (identity->role == COOP_NO_ROLE)
		return;
	coop_directory_init(&coop->directory);
	coop->role = identity->role == COOP_LEAF ? &coop_leaf_class : &coop_oracle_class;
	coop->role->start(coop);
	timer_start(&coop->digest, COOP_DIGEST_INTERVAL);
}

static void list_oracles(struct coop *coop, const Weft__CoopConfig *config)
{
	__typeof__(coop->oracles) oracles = { 0 };

	for (size_t i = 0; config && i < config->n_oracles; i++) {
		struct coop_listed_oracle fresh = { .address = ip_from_field(config->oracles[i]) };
		const struct coop_listed_oracle *known = coop_listed(coop, &fresh.address);

		VECTOR_APPEND(&oracles, known ? *known : fresh);
	}
	VECTOR_FREE(&coop->oracles);
	coop->oracles = oracles;
	HASH_FOR_EACH(struct coop_session, session, &coop->sessions)
		if (session->with_oracle != !!coop_listed(coop, &session->address))
			coop_closed(session, "the list of oracles changed");
}

void coop_configure(struct coop *coop, const Weft__Config *config)
{
	struct coop_identity identity = coop_identity_of(config);

	coop->config = config->coop;
	if (identity.role != coop->identity.role ||
	    !ip_equal(&identity.address, &coop->identity.address))
		change_role(coop, &identity);
	coop->identity = identity;
	list_oracles(coop, config->coop);
	if (!coop->role) {
		fault_raise(coop->bus, "coop-incomplete", "coop", "COOP needs %s", identity.lacks);
		bus_converged(coop->bus);
		return;
	}
	coop->role->reconfigure(coop);
	coop_sessions_send_status(coop);
	timer_start(&coop->redial, 0);
}
