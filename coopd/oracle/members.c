/*
 * coopd/oracle/members.c - the leaves, whose claims last as long as their leases.
 *
 * Only the leaf renews its lease. Oracles pass on what is left of it, less a margin for the
 * journey, so they cannot keep a dead leaf alive among themselves.
 */
#include "coopd/oracle/oracle.h"
#include "coopd/vteps.h"
#include "lib/fault.h"
#include "lib/log.h"

#define LEASE_MARGIN SECONDS(1)
/* How long a restarted oracle waits for a leaf that it had before. */
#define RESTART_PATIENCE SECONDS(60)
/* Leaves that start together are announced together. */
#define ANNOUNCE_DELAY MILLISECONDS(20)

static bool has_lease(const struct coop_member *member)
{
	return member->vtep.family != IP_NONE;
}

void coop_members_send(struct coop_session *session)
{
	struct coop *coop = session->coop;
	Weft__CoopMembers members = WEFT__COOP_MEMBERS__INIT;
	struct arena arena = { 0 };

	/* A leaf would take a list that is still growing for the whole. */
	if (!session->with_oracle && !coop->oracle->in_sync)
		return;
	HASH_FOR_EACH(struct coop_member, member, &coop->directory.members) {
		if (!has_lease(member))
			continue;

		Weft__CoopMembers__Leaf *leaf =
			message_new(&arena, &weft__coop_members__leaf__descriptor);

		leaf->address = ip_to_field(&member->address);
		leaf->vtep = ip_to_field(&member->vtep);
		leaf->lease_ms = timer_remaining(&member->lease) / MILLISECONDS(1);
		MESSAGE_APPEND(&arena, &members, leaves, leaf);
	}
	coop_session_send(session, COOP_MESSAGE(MEMBERS, .members = &members));
	arena_free(&arena);
}

static void announce(struct timer *timer)
{
	struct coop *coop = CONTAINER_OF(timer, struct coop_oracle, members_changed)->coop;
	VECTOR(struct ip_address) leaves = { 0 };

	bus_begin_refresh(coop->bus, BUS_KIND(FABRIC_VTEP));
	HASH_FOR_EACH(struct coop_member, member, &coop->directory.members) {
		VECTOR_APPEND(&leaves, member->address);
		if (has_lease(member))
			coop_publish_vtep(coop, &member->vtep);
	}
	bus_end_refresh(coop->bus, BUS_KIND(FABRIC_VTEP));
	coop->roster.save(coop->roster.context, leaves.items, leaves.count);
	VECTOR_FREE(&leaves);
	SESSIONS_FOR_EACH(session, coop)
		coop_members_send(session);
	coop_proxy_review(coop->oracle);
}

void coop_members_init(struct coop_oracle *oracle)
{
	timer_init(&oracle->members_changed, oracle->coop->clock, announce);
}

static void expire(struct timer *timer)
{
	struct coop_member *member = CONTAINER_OF(timer, struct coop_member, lease);
	struct coop *coop = member->coop;

	log_warning("leaf-expired", "%s is silent; its endpoints are removed",
		    ip_format(&member->address).text);
	coop->counters[COOP_LEASES_EXPIRED]++;
	coop_directory_remove_member(&coop->directory, member);
	fault_clear(coop->bus, "coop-full", "leaves");
	timer_start_within(&coop->oracle->members_changed, ANNOUNCE_DELAY);
	coop_sync_review(coop->oracle);
}

static struct coop_member *admit(struct coop *coop, const struct ip_address *leaf)
{
	struct coop_member *member = hash_find(&coop->directory.members, leaf);

	if (member)
		return member;
	member = coop_directory_add_member(&coop->directory, leaf);
	if (!member) {
		coop->counters[COOP_DROP_TOO_MANY_LEAVES]++;
		fault_raise(coop->bus, "coop-full", "leaves", "leaves past %d are refused",
			    COOP_LEAF_LIMIT);
		return NULL;
	}
	member->coop = coop;
	timer_init(&member->lease, coop->clock, expire);
	return member;
}

void coop_await_leaf(struct coop *coop, const struct ip_address *leaf)
{
	struct coop_member *member = coop->oracle ? admit(coop, leaf) : NULL;

	if (!member)
		return;
	member->awaited = true;
	timer_start(&member->lease, RESTART_PATIENCE);
}

bool coop_members_renew(struct coop *coop, const struct ip_address *leaf,
			const struct ip_address *vtep, microseconds lease)
{
	struct coop_member *member = admit(coop, leaf);

	if (!member)
		return false;
	timer_start(&member->lease, lease);
	if (ip_equal(&member->vtep, vtep))
		return true;
	if (has_lease(member))
		coop_proxy_queue_all(coop->oracle);
	member->vtep = *vtep;
	timer_start_within(&coop->oracle->members_changed, ANNOUNCE_DELAY);
	return true;
}

bool coop_members_receive(struct coop *coop, const Weft__CoopMembers *members)
{
	if (!coop_members_are_valid(members))
		return false;
	for (size_t i = 0; i < members->n_leaves; i++) {
		const Weft__CoopMembers__Leaf *leaf = members->leaves[i];
		struct ip_address address = ip_from_field(leaf->address);
		struct ip_address vtep = ip_from_field(leaf->vtep);
		microseconds lease = MILLISECONDS(leaf->lease_ms) - LEASE_MARGIN;
		const struct coop_member *known = hash_find(&coop->directory.members, &address);

		if (!coop_session_with(coop, &address) &&
		    lease > (known && has_lease(known) ? timer_remaining(&known->lease) : 0))
			coop_members_renew(coop, &address, &vtep, lease);
	}
	return true;
}
