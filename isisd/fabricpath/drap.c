#include "isisd/fabricpath/drap.h"

#include <bsd/bitstring.h>

#include "isisd/fabricpath/port.h"
#include "lib/fault.h"
#include "lib/log.h"

#define FAULT_CONFLICT "fabricpath-switch-id-conflict"

static uint8_t flags_of(const struct fabricpath_domain *domain, uint16_t id)
{
	uint8_t flags = id == domain->config->switch_id ? CLAIM_STATIC : 0;

	if (id == domain->drap.next)
		return flags;
	return flags | CLAIM_IN_USE | (fabricpath_has_cleared_port(domain) ? CLAIM_LINKED : 0) |
	       (id == domain->drap.current ? CLAIM_SOURCE : 0);
}

static uint16_t second_id(const struct drap *drap)
{
	return drap->next ? drap->next : drap->former;
}

struct fabricpath_claims drap_claims(const struct fabricpath_domain *domain)
{
	const uint16_t ids[] = { domain->drap.current, second_id(&domain->drap) };
	struct fabricpath_claims claims = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(ids); i++)
		if (ids[i])
			claims.items[claims.count++] =
				(struct fabricpath_claim){ ids[i], flags_of(domain, ids[i]) };
	return claims;
}

/* Another switch that claims the ID with this flag. */
static const struct fabricpath_claimant *find_rival(const struct fabricpath_survey *survey,
						    uint16_t id, uint8_t flag)
{
	VECTOR_FOR_EACH(other, &survey->claimants)
		if (other->claim.switch_id == id && other->system != survey->self &&
		    other->claim.flags & flag)
			return other;
	return NULL;
}

static bool is_beaten(const struct fabricpath_domain *domain,
		      const struct fabricpath_survey *survey, uint16_t id)
{
	uint8_t ours = flags_of(domain, id);

	VECTOR_FOR_EACH(other, &survey->claimants)
		if (other->claim.switch_id == id && other->system != survey->self &&
		    (other->claim.flags > ours ||
		     (other->claim.flags == ours && other->system > survey->self)))
			return true;
	return false;
}

/* 0 if every ID is claimed. */
static uint16_t pick_free_id(struct drap *drap, const struct fabricpath_survey *survey)
{
	bitstr_t bit_decl(claimed, FABRICPATH_LAST_SWITCH_ID + 1) = { 0 };
	uint16_t start = random_below(&drap->dice, FABRICPATH_LAST_SWITCH_ID);

	VECTOR_FOR_EACH(claimant, &survey->claimants)
		bit_set(claimed, claimant->claim.switch_id);
	for (size_t i = 0; i < FABRICPATH_LAST_SWITCH_ID; i++) {
		uint16_t id = (start + i) % FABRICPATH_LAST_SWITCH_ID + 1;

		if (!bit_test(claimed, id) && id != drap->current)
			return id;
	}
	return 0;
}

static void abandon_check(struct drap *drap)
{
	drap->next_is_checked = false;
	timer_stop(&drap->allocate_timer);
}

static void propose(struct drap *drap, uint16_t id)
{
	if (id == drap->next)
		return;
	abandon_check(drap);
	drap->next = id;
	drap->former = 0;
}

static void remember(struct fabricpath_domain *domain, uint16_t switch_id)
{
	struct isis_host *host = &domain->isis->host;

	host->memory = (struct fabricpath_memory){ domain->instance.system, switch_id };
	if (host->remember)
		host->remember(host->context, &host->memory);
}

static void begin_transition(struct fabricpath_domain *domain, uint16_t former)
{
	domain->drap.former = former;
	timer_start(&domain->drap.transition_timer, SECONDS(domain->config->transition_seconds));
}

static void confirm(struct fabricpath_domain *domain)
{
	struct drap *drap = &domain->drap;
	uint16_t old = drap->current;

	drap->current = drap->next;
	propose(drap, 0);
	if (old)
		begin_transition(domain, old);
	remember(domain, drap->current);
	log_info("switch-id-confirmed", "%u", drap->current);
}

static void check_next(struct fabricpath_domain *domain, const struct fabricpath_survey *survey)
{
	struct drap *drap = &domain->drap;

	if (!drap->next || drap->suspended || find_rival(survey, drap->next, CLAIM_IN_USE))
		abandon_check(drap);
	else if (drap->next_is_checked)
		confirm(domain);
	else if (!timer_running(&drap->allocate_timer))
		timer_start(&drap->allocate_timer, SECONDS(domain->config->allocate_seconds));
}

static void review_suspension(struct fabricpath_domain *domain,
			      const struct fabricpath_survey *survey)
{
	const struct isis_instance *instance = &domain->instance;
	const struct fabricpath_claimant *rival =
		find_rival(survey, domain->config->switch_id, CLAIM_STATIC);

	domain->drap.suspended = rival;
	if (rival)
		fault_raise(
			instance->bus, FAULT_CONFLICT, instance->name,
			"%s has static switch ID %u too, so core ports carry no data; change fabricpath switch-id on one of the two",
			isis_instance_name_of(instance, rival->system).text,
			rival->claim.switch_id);
	else
		fault_clear(instance->bus, FAULT_CONFLICT, instance->name);
}

static bool must_move(const struct fabricpath_domain *domain,
		      const struct fabricpath_survey *survey)
{
	uint16_t current = domain->drap.current, fixed = domain->config->switch_id;

	if (!current || domain->drap.suspended)
		return true;
	return fixed ? current != fixed : is_beaten(domain, survey, current);
}

bool drap_review(struct fabricpath_domain *domain, const struct fabricpath_survey *survey)
{
	struct drap *drap = &domain->drap;
	const struct drap before = *drap;

	review_suspension(domain, survey);
	bool moves = must_move(domain, survey);

	/* Where no link carries data, nothing depends on the old ID. */
	if (drap->suspended || (moves && !fabricpath_has_cleared_port(domain)))
		drap->current = drap->former = 0;
	if (!moves)
		propose(drap, 0);
	else if (domain->config->has_switch_id)
		propose(drap, domain->config->switch_id);
	else if (!drap->next || is_beaten(domain, survey, drap->next))
		propose(drap, pick_free_id(drap, survey));
	check_next(domain, survey);
	return drap->current != before.current || drap->next != before.next;
}

static void end_check(struct timer *timer)
{
	struct fabricpath_domain *domain =
		CONTAINER_OF(timer, struct fabricpath_domain, drap.allocate_timer);

	domain->drap.next_is_checked = true;
	fabricpath_reconsider(domain);
}

static void end_transition(struct timer *timer)
{
	struct fabricpath_domain *domain =
		CONTAINER_OF(timer, struct fabricpath_domain, drap.transition_timer);

	domain->drap.former = 0;
	isis_instance_advertise(&domain->instance);
}

void drap_start(struct fabricpath_domain *domain)
{
	struct drap *drap = &domain->drap;
	uint16_t remembered = domain->isis->host.memory.switch_id;

	timer_init(&drap->allocate_timer, domain->instance.clock, end_check);
	timer_init(&drap->transition_timer, domain->instance.clock, end_transition);
	/* So a switch that has lost its memory tries the same IDs again. */
	drap->dice.state = domain->instance.system;
	if (domain->config->has_switch_id)
		drap->next = domain->config->switch_id;
	else
		drap->next = remembered ? remembered
					: pick_free_id(drap, &(struct fabricpath_survey){ 0 });
	remember(domain, remembered);
}

void drap_recover(struct fabricpath_domain *domain, const struct isis_lsp *old)
{
	struct drap *drap = &domain->drap;
	struct fabricpath_claims claims =
		fabricpath_claims_decode(old ? isis_lsp_tlvs(old) : cursor_over(NULL, 0));

	if (claims.count > 0)
		drap->next = 0;
	for (size_t i = 0; i < claims.count; i++) {
		const struct fabricpath_claim *claim = &claims.items[i];

		if (claim->flags & CLAIM_SOURCE)
			drap->current = claim->switch_id;
		else if (claim->flags & CLAIM_IN_USE)
			begin_transition(domain, claim->switch_id);
		else
			propose(drap, claim->switch_id);
	}
}

void drap_stop(struct fabricpath_domain *domain)
{
	timer_stop(&domain->drap.allocate_timer);
	timer_stop(&domain->drap.transition_timer);
	fault_clear(domain->instance.bus, FAULT_CONFLICT, domain->instance.name);
}

/* An ID that we only wait for is still its user's, and frames to it must pass through us. */
static uint16_t second_accepted_id(const struct drap *drap)
{
	if (!drap->next)
		return drap->former;
	return timer_running(&drap->allocate_timer) ? drap->next : 0;
}

void drap_publish(const struct fabricpath_domain *domain)
{
	Weft__FabricpathIdentity__Key key = WEFT__FABRICPATH_IDENTITY__KEY__INIT;
	Weft__FabricpathIdentity identity = WEFT__FABRICPATH_IDENTITY__INIT;
	const struct drap *drap = &domain->drap;

	identity.key = &key;
	identity.switch_id = drap->suspended ? drap->next : drap->current;
	identity.second_switch_id = second_accepted_id(drap);
	identity.suspended = drap->suspended;
	identity.system_id = domain->instance.system;
	if (identity.switch_id)
		bus_publish(domain->instance.bus, &identity.base);
}
