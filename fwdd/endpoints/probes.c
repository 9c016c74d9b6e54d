/*
 * fwdd/endpoints/probes.c - ageing addresses out, after asking for them three times.
 *
 * The timeout has twelve parts. An address that has been quiet for nine is probed, again after ten
 * and after eleven, and forgotten at the end. A MAC's other traffic does not keep an address alive,
 * since the host may have given that one up.
 */
#include "fwdd/endpoints/endpoints.h"

#include "fwdd/gateway/gateway.h"

#define PARTS 12
/* No more than so many steps are taken in each turn, and turns are so far apart. */
#define STEPS_PER_TURN 256
#define TURN_INTERVAL  MILLISECONDS(10)

/* The binding whose step comes first, and when. NULL if nothing ages. */
static struct binding *next_due(const struct endpoints *table, microseconds *when)
{
	const uint32_t timeouts[] = { table->config->ipv4_timeout_seconds,
				      table->config->ipv6_timeout_seconds };
	struct binding *first = NULL;

	*when = TIME_NEVER;
	for (size_t family = 0; family < ARRAY_SIZE(timeouts); family++) {
		for (size_t probes = 0; timeouts[family] && probes <= PROBE_COUNT; probes++) {
			struct binding *oldest = TAILQ_FIRST(&table->aging[family][probes]);
			microseconds wait = SECONDS(timeouts[family]) *
					    (probes ? 1 : PARTS - PROBE_COUNT) / PARTS;

			if (oldest && oldest->queued_at + wait < *when) {
				*when = oldest->queued_at + wait;
				first = oldest;
			}
		}
	}
	return first;
}

bool mac_has_addresses(const struct forwarding *core, const struct learnt_mac *learnt)
{
	FOR_EACH_ADDRESS_OF(pair, &core->endpoints.own, learnt->vlan, &learnt->mac)
	if (binding_of(pair)->state != BINDING_FORGOTTEN)
		return true;
	return false;
}

/* The MAC goes with its last address, unless it has spoken since the last probe. */
static void expire(struct forwarding *core, struct binding *binding, struct learnt_mac *learnt)
{
	binding_forget(&core->endpoints, binding);
	gateway_count(core, COUNT_ADDRESS_EXPIRED);
	if (learnt && !learnt->is_static && learnt->last_heard <= binding->queued_at &&
	    !mac_has_addresses(core, learnt))
		bridge_forget_mac(&core->bridge, learnt);
}

static void take_step(struct forwarding *core, struct binding *binding)
{
	struct learnt_mac *learnt = mac_at_port(core, binding->key.domain, &binding->pair.mac);
	unsigned int probes = binding->probes;

	if (learnt)
		learning_collect_hit(core, learnt);
	if (probes == PROBE_COUNT) {
		expire(core, binding, learnt);
	} else {
		gateway_count(core, COUNT_PROBE_SENT);
		neighbors_ask(core, &binding->key, &binding->pair.mac);
	}
	binding_requeue(&core->endpoints, binding, (probes + 1) % (PROBE_COUNT + 1));
}

static void probe(struct timer *timer)
{
	struct forwarding *core = CONTAINER_OF(timer, struct forwarding, endpoints.probe_timer);
	microseconds now = clock_now(core->clock), when;

	for (int i = 0; i < STEPS_PER_TURN; i++) {
		struct binding *binding = next_due(&core->endpoints, &when);

		if (when > now)
			break;
		take_step(core, binding);
	}
	core_changed(core, 0);
}

void probes_review(struct forwarding *core)
{
	microseconds when;

	if (next_due(&core->endpoints, &when))
		timer_start_within(&core->endpoints.probe_timer,
				   MAX(when - clock_now(core->clock), TURN_INTERVAL));
}

void probes_init(struct forwarding *core)
{
	timer_init(&core->endpoints.probe_timer, core->clock, probe);
}
