/*
 * coopd/repair.h - finding what two switches hold differently, and sending it whole.
 */
#pragma once

#include "coopd/instance.h"

/* Over one leaf's holdings, or with NULL over those of all. */
uint32_t coop_shard_sum(const struct coop *coop, const struct coop_member *only,
			unsigned int shard);
void coop_send_digest(struct coop *coop, struct coop_session *only);

/* An empty report with the leaf's present stamp. It points into the member. */
Weft__CoopReport *coop_report_new(struct arena *arena, const struct coop_member *member,
				  unsigned int shard);
/* Send a whole report for each leaf that is chosen, by index. */
void coop_send_whole(struct coop_session *session, unsigned int shard, const bool *chosen);
