/*
 * isisd/fabricpath/drap.h - the Dynamic Resource Allocation Protocol: a unique switch ID.
 *
 * A switch claims an ID in its LSP, and takes it into use once no connected switch has used it for
 * the allocate delay. Of two claims to one ID the weaker gives way, but not abruptly:
 *
 *     current 7              the clash is seen
 *     current 7, next 9      the allocate delay; the others install routes to 9
 *     current 9, former 7    the transition delay; frames to 7 still arrive
 *     current 9              the link that revealed the clash can carry data
 *
 * A static ID cannot give way. If two are equal, both switches go back to checking theirs.
 */
#pragma once

#include "isisd/fabricpath/survey.h"
#include "lib/random.h"

struct fabricpath_domain;

/* An ID of 0 is none. `next` and `former` are never both set. */
struct drap {
	uint16_t current;
	uint16_t next;
	uint16_t former;
	bool next_is_checked;
	bool suspended;
	struct timer allocate_timer;
	struct timer transition_timer;
	struct random dice;
};

void drap_start(struct fabricpath_domain *domain);
/* Go on as fragment 0 of the run that crashed says. It may be NULL. */
void drap_recover(struct fabricpath_domain *domain, const struct isis_lsp *old);
void drap_stop(struct fabricpath_domain *domain);

/* Returns whether our claims have changed. */
bool drap_review(struct fabricpath_domain *domain, const struct fabricpath_survey *survey);
struct fabricpath_claims drap_claims(const struct fabricpath_domain *domain);
void drap_publish(const struct fabricpath_domain *domain);
