/*
 * fwdd/learning.c - learning MACs from the pipeline, and ageing them.
 *
 * The pipeline reports only MACs that are news; for the others it sets a hit bit. Each bit is
 * collected four times in an ageing period, so a silent MAC goes after 1 to 1.5 periods. One
 * that has addresses stays for as long as they answer their probes.
 */
#include "fwdd/core.h"

#include "fwdd/directory/directory.h"
#include "fwdd/endpoints/endpoints.h"
#include "fwdd/resolve/resolve.h"
#include "lib/fault.h"

#define CHECKS_PER_PERIOD 4
#define CHECKS_PER_TURN	  1024
/* MACs that were learnt at different moments are checked together, to save waking. */
#define CHECK_GRAIN MILLISECONDS(100)
/* A host that invents MACs can overflow the table, but cannot take all memory. */
#define LEARNT_PER_TABLE_PLACE 4

static size_t learning_limit(const struct forwarding *core)
{
	return directory_local_limit(core, tables_usage(core->tables, TABLE_MAC).capacity *
						   LEARNT_PER_TABLE_PLACE);
}

void learning_hear(void *context, const struct mac_key *key, uint32_t source)
{
	struct forwarding *core = context;
	struct mac_name name = { key->domain, key->mac };
	const struct link *link = routing_link(core, key->domain);

	/* The report may have waited in a queue while the port or the fabric changed. */
	if (!place_is_reachable(core, key->domain, source))
		return;
	if (link && mac_equal(&link->mac, &key->mac))
		return;
	if (core->bridge.learnt_count < learning_limit(core) ||
	    bridge_find_mac(&core->bridge, &name)) {
		bridge_hear_mac(&core->bridge, &name, source, clock_now(core->clock));
		core_changed(core, 0);
	} else if (!core->learning_stopped) {
		core->learning_stopped = true;
		fault_raise(core->bus, "learning-stopped", "mac",
			    "%zu MACs have been learnt; frames for further ones are flooded",
			    core->bridge.learnt_count);
	}
}

/* TIME_NEVER if nothing ages. */
static microseconds next_check(const struct forwarding *core)
{
	const struct learnt_mac *oldest = TAILQ_FIRST(&core->bridge.aging_queue);
	microseconds period = SECONDS(core->config->mac_aging_seconds);

	return oldest && period ? oldest->last_checked + period / CHECKS_PER_PERIOD : TIME_NEVER;
}

void learning_collect_hit(struct forwarding *core, struct learnt_mac *learnt)
{
	struct mac_key key = mac_table_key(learnt->vlan, &learnt->mac);

	if (tables_take_hit(core->tables, TABLE_MAC, &key))
		learnt->last_heard = clock_now(core->clock);
}

static void check_mac(struct forwarding *core, struct learnt_mac *learnt, microseconds now)
{
	learning_collect_hit(core, learnt);
	if (now - learnt->last_heard >= SECONDS(core->config->mac_aging_seconds) &&
	    !mac_has_addresses(core, learnt))
		bridge_forget_mac(&core->bridge, learnt);
	learnt->last_checked = now;
	TAILQ_REMOVE(&core->bridge.aging_queue, learnt, aging_link);
	TAILQ_INSERT_TAIL(&core->bridge.aging_queue, learnt, aging_link);
}

static void age(struct timer *timer)
{
	struct forwarding *core = CONTAINER_OF(timer, struct forwarding, aging_timer);
	microseconds now = clock_now(core->clock);

	for (int i = 0; i < CHECKS_PER_TURN && next_check(core) <= now; i++)
		check_mac(core, TAILQ_FIRST(&core->bridge.aging_queue), now);
	core_changed(core, 0);
}

void learning_review(struct forwarding *core)
{
	microseconds due = next_check(core);
	microseconds now = clock_now(core->clock);

	if (due != TIME_NEVER)
		timer_start_within(&core->aging_timer,
				   due <= now ? 0 : MAX(due - now, CHECK_GRAIN));
	if (core->learning_stopped && core->bridge.learnt_count < learning_limit(core)) {
		core->learning_stopped = false;
		fault_clear(core->bus, "learning-stopped", "mac");
	}
	hearing_review(core);
	probes_review(core);
}

void learning_init(struct forwarding *core)
{
	timer_init(&core->aging_timer, core->clock, age);
}
