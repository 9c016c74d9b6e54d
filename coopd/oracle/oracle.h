/*
 * coopd/oracle/oracle.h - an oracle: it holds every leaf's claims, and gives fwdd the winners.
 */
#pragma once

#include "coopd/instance.h"

struct coop_oracle {
	struct coop *coop;

	/* sync.c */
	bool in_sync;
	bool has_company; /* It has heard a peer since it started or was isolated. */
	struct timer settle;
	struct timer isolation;

	/* members.c */
	struct timer members_changed;

	/* replicate.c */
	bool has_refused; /* A report, for want of room, since the last digest. */

	/* proxy.c: a ring of the slices that fwdd has yet to be given. */
	uint16_t queue[COOP_SLICES];
	size_t queue_start;
	size_t queue_length;
	size_t slices_owed; /* Of those that were queued when it got in sync. */
	bool queued[COOP_SLICES];
	bool contested[COOP_SLICES];
	struct timer publish;
};

extern const struct coop_role_class coop_oracle_class;

/* oracle.c: ask every leaf to look for an address. */
void coop_oracle_glean(struct coop *coop, const Weft__Glean *glean);

/* members.c: the leaves and their leases. */
void coop_members_init(struct coop_oracle *oracle);
/* False if there is no room for the leaf. */
bool coop_members_renew(struct coop *coop, const struct ip_address *leaf,
			const struct ip_address *vtep, microseconds lease);
bool coop_members_receive(struct coop *coop, const Weft__CoopMembers *members);
void coop_members_send(struct coop_session *session);

/* replicate.c: taking in reports, and fetching what was missed. */
bool coop_oracle_receive_report(struct coop_session *session, const Weft__CoopMessage *message);
bool coop_oracle_receive_digest(struct coop_session *session, const Weft__CoopDigest *digest);
bool coop_oracle_receive_answered(struct coop_session *session);
bool coop_oracle_answer(struct coop_session *session, const Weft__CoopRequest *request);

/* sync.c: whether this oracle can answer for every endpoint. */
void coop_sync_init(struct coop_oracle *oracle);
void coop_sync_heard(struct coop_oracle *oracle);
void coop_sync_review(struct coop_oracle *oracle);
/* What an oracle that is not in sync waits for, or NULL. */
const char *coop_sync_obstacle(const struct coop_oracle *oracle);

/* proxy.c: what fwdd and the losing leaves are told. */
void coop_proxy_init(struct coop_oracle *oracle);
void coop_proxy_review(struct coop_oracle *oracle);
void coop_proxy_queue_all(struct coop_oracle *oracle);
/* Tell the losers again, in case a notice was lost with a session. */
void coop_proxy_queue_contested(struct coop_oracle *oracle);
