/*
 * coopd/leaf/leaf.c - a leaf's sessions with the oracles, and the VTEPs that they name.
 */
#include "coopd/leaf/leaf.h"

#include "coopd/leaf/dampening.h"
#include "coopd/repair.h"
#include "coopd/vteps.h"
#include "lib/fault.h"

/* Smaller steps of fabric time are the drift of clocks, and cannot put two moves out of order. */
#define TIME_STEP MILLISECONDS(100)

static void on_flush(struct timer *timer)
{
	coop_leaf_flush(CONTAINER_OF(timer, struct coop_leaf, flush));
}

static void start(struct coop *coop)
{
	struct coop_leaf *leaf = coop->leaf = NEW(struct coop_leaf);

	leaf->coop = coop;
	leaf->self = coop_directory_add_member(&coop->directory, &coop->identity.address);
	leaf->time_offset = coop->time_offset;
	leaf->flaps = HASH_TABLE(struct coop_flap, node, key);
	timer_init(&leaf->flush, coop->clock, on_flush);
	/* Empty shards too, to replace whatever an oracle has kept from an earlier run. */
	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++)
		coop_leaf_restamp(leaf, shard, 0);
	coop_leaf_claim_all(leaf);
}

static void stop(struct coop *coop)
{
	struct coop_leaf *leaf = coop->leaf;

	coop_dampening_release_all(leaf);
	timer_stop(&leaf->flush);
	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++)
		VECTOR_FREE(&leaf->changed[shard]);
	free(leaf);
	coop->leaf = NULL;
}

static void reconfigure(struct coop *coop)
{
	coop->leaf->self->vtep = coop->identity.vtep;
	if (coop->config->dampening_moves == 0)
		coop_dampening_release_all(coop->leaf);
}

/* Until fwdd has told all, a report would withdraw endpoints that are still here. */
static bool should_dial(const struct coop *coop, const struct ip_address *oracle UNUSED)
{
	return coop->knows_endpoints;
}

static void describe(struct coop *coop, struct arena *arena UNUSED, Weft__CoopStatus *status)
{
	status->vtep = ip_to_field(&coop->identity.vtep);
}

static bool has_oracle(const struct coop *coop)
{
	return coop_shard_owner(coop, 0);
}

static void heard(struct coop_session *session, const Weft__CoopStatus *status UNUSED, bool first)
{
	struct coop *coop = session->coop;
	bool has_stepped = coop->time_offset - coop->leaf->time_offset > TIME_STEP;

	coop->leaf->time_offset = coop->time_offset;
	if (has_stepped)
		coop_leaf_claim_all(coop->leaf);
	if (!first)
		return;
	fault_clear(coop->bus, "coop-no-oracle", "coop");
	coop_leaf_flush(coop->leaf);
	coop_send_digest(coop, session);
}

/* With no list at all, the VTEPs that we knew stay, so that losing the oracles stops no flow. */
static void publish_vteps(struct coop *coop)
{
	bool has_list = false;

	SESSIONS_FOR_EACH(session, coop)
		has_list |= session->has_listed_vteps;
	if (!has_list)
		return;
	bus_begin_refresh(coop->bus, BUS_KIND(FABRIC_VTEP));
	SESSIONS_FOR_EACH(session, coop) {
		VECTOR_FOR_EACH(vtep, &session->vteps)
			coop_publish_vtep(coop, vtep);
	}
	bus_end_refresh(coop->bus, BUS_KIND(FABRIC_VTEP));
	bus_converged(coop->bus);
}

static bool receive_members(struct coop_session *session, const Weft__CoopMembers *members)
{
	if (!coop_members_are_valid(members))
		return false;
	session->vteps.count = 0;
	for (size_t i = 0; i < members->n_leaves; i++)
		VECTOR_APPEND(&session->vteps, ip_from_field(members->leaves[i]->vtep));
	session->has_listed_vteps = true;
	publish_vteps(session->coop);
	return true;
}

static bool receive_glean(struct coop *coop, const Weft__CoopClaim *wanted, bool of_class)
{
	Weft__Glean glean = WEFT__GLEAN__INIT;

	glean.vni = wanted->vni;
	glean.address = wanted->address;
	glean.of_class = of_class;
	coop->counters[bus_send(coop->bus, &glean.base) ? COOP_GLEANS : COOP_DROP_CONGESTED]++;
	return true;
}

static bool receive(struct coop_session *session, const Weft__CoopMessage *message)
{
	switch (message->kind_case) {
	case WEFT__COOP_MESSAGE__KIND_MEMBERS:
		return receive_members(session, message->members);
	case WEFT__COOP_MESSAGE__KIND_REQUEST:
		return coop_leaf_answer(session, message->request);
	case WEFT__COOP_MESSAGE__KIND_MOVED:
		return coop_leaf_receive_moved(session->coop->leaf, message->moved);
	case WEFT__COOP_MESSAGE__KIND_GLEAN:
		return receive_glean(session->coop, message->glean, false);
	case WEFT__COOP_MESSAGE__KIND_RECLASSED:
		return receive_glean(session->coop, message->reclassed, true);
	default:
		return false;
	}
}

/* Changes that were on their way through the lost oracle reach the others by repair. */
static void parted(struct coop *coop, bool with_oracle UNUSED)
{
	publish_vteps(coop);
	timer_start(&coop->digest, has_oracle(coop) ? 0 : COOP_DIGEST_INTERVAL);
}

static void compare(struct coop *coop)
{
	if (!has_oracle(coop))
		fault_raise(coop->bus, "coop-no-oracle", "coop",
			    "no oracle answers; `show coop oracles` says why");
	coop_leaf_flush(coop->leaf);
	coop_send_digest(coop, NULL);
}

const struct coop_role_class coop_leaf_class = {
	.start = start,
	.stop = stop,
	.reconfigure = reconfigure,
	.should_dial = should_dial,
	.describe = describe,
	.heard = heard,
	.receive = receive,
	.parted = parted,
	.compare = compare,
};
