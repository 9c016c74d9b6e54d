#include "isisd/core/adjacency.h"

#include "isisd/core/circuit.h"
#include "isisd/core/hello.h"
#include "isisd/core/lan.h"
#include "lib/log.h"

/* TLVs of a hello beyond this are not remembered. */
#define DESCRIPTION_LIMIT 1500

bool isis_adjacency_is_up(const struct isis_adjacency *adjacency, enum isis_level level)
{
	return adjacency->state == ISIS_UP && adjacency->levels & ISIS_LEVEL_BIT(level);
}

bool isis_adjacency_is_usable(const struct isis_adjacency *adjacency, enum isis_level level)
{
	return isis_adjacency_is_up(adjacency, level) && !adjacency->suppressed;
}

bool isis_adjacency_in_topology(const struct isis_adjacency *adjacency, uint16_t topology)
{
	uint16_t flags;

	return isis_topology_find(adjacency->description, topology, &flags);
}

struct isis_adjacency *isis_adjacency_find(const struct isis_circuit *circuit,
					   enum isis_level level, const struct mac_address *mac)
{
	struct isis_adjacency *adjacency;

	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		if (circuit->settings.point_to_point ||
		    (adjacency->levels == ISIS_LEVEL_BIT(level) && mac_equal(&adjacency->mac, mac)))
			return adjacency;
	return NULL;
}

static void announce(struct isis_adjacency *adjacency)
{
	struct isis_instance *instance = adjacency->circuit->instance;

	isis_instance_advertise(instance);
	instance->user->adjacency_changed(adjacency);
}

static void log_change(const struct isis_adjacency *adjacency, const char *reason)
{
	const struct isis_circuit *circuit = adjacency->circuit;
	enum log_level level =
		circuit->instance->settings.log_adjacencies ? LEVEL_INFO : LEVEL_DEBUG;

	log_write(level, adjacency->state == ISIS_UP ? "adjacency-up" : "adjacency-down",
		  "%s on %s: %s", isis_instance_name_of(circuit->instance, adjacency->system).text,
		  circuit->name, reason);
}

/* The only writer of the state. The hello is asked for first, so it leaves before any SNP. */
static void set_state(struct isis_adjacency *adjacency, enum isis_state state, const char *reason)
{
	struct isis_circuit *circuit = adjacency->circuit;
	bool was_up = adjacency->state == ISIS_UP;

	if (state == adjacency->state)
		return;
	adjacency->state = state;
	adjacency->changed_at = clock_now(circuit->instance->clock);
	isis_hello_send_soon(circuit);
	if (was_up == (state == ISIS_UP))
		return;
	circuit->counters.adjacency_changes++;
	log_change(adjacency, reason);
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
		const struct isis_database *database = &circuit->instance->databases[scope];
		enum isis_level level = database->level;
		bool has_neighbor = isis_circuit_levels_up(circuit) & ISIS_LEVEL_BIT(level);

		isis_flooding_set_active(&circuit->flooding[scope],
					 has_neighbor && isis_database_in_use(database));
		if (isis_adjacency_is_up(adjacency, level) && isis_circuit_is_dis(circuit, level))
			isis_flooding_describe(&circuit->flooding[scope]);
	}
	announce(adjacency);
}

void isis_adjacency_remove(struct isis_adjacency *adjacency, const char *reason)
{
	struct isis_circuit *circuit = adjacency->circuit;

	set_state(adjacency, ISIS_DOWN, reason);
	TAILQ_REMOVE(&circuit->adjacencies, adjacency, link);
	timer_stop(&adjacency->hold_timer);
	free((void *)adjacency->description.at);
	free(adjacency);
	isis_lan_elect(circuit);
}

static void hold_expired(struct timer *timer)
{
	isis_adjacency_remove(CONTAINER_OF(timer, struct isis_adjacency, hold_timer),
			      "its hellos stopped");
}

struct isis_adjacency *isis_adjacency_new(struct isis_circuit *circuit,
					  const struct isis_greeting *greeting)
{
	struct isis_adjacency *adjacency = NEW(struct isis_adjacency);

	adjacency->circuit = circuit;
	adjacency->system = greeting->pdu->source;
	adjacency->levels = greeting->levels;
	adjacency->state = ISIS_DOWN;
	timer_init(&adjacency->hold_timer, circuit->instance->clock, hold_expired);
	TAILQ_INSERT_TAIL(&circuit->adjacencies, adjacency, link);
	return adjacency;
}

/* Returns whether it has changed. It is never empty, since every hello has an area. */
static bool keep_description(struct isis_adjacency *adjacency, struct cursor tlvs)
{
	uint8_t bytes[DESCRIPTION_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));
	struct cursor *kept = &adjacency->description;

	isis_hello_copy_description(&out, tlvs);
	if (kept->at && kept->left == out.length && memcmp(kept->at, bytes, out.length) == 0)
		return false;
	free((void *)kept->at);
	*kept = cursor_over(xmemdup(bytes, out.length), out.length);
	return true;
}

void isis_adjacency_apply(struct isis_adjacency *adjacency, const struct isis_greeting *greeting,
			  enum isis_state state)
{
	const struct isis_restart_signal *restart = &greeting->hello.restart;
	const struct isis_pdu *pdu = greeting->pdu;
	bool restarting = isis_restart_is_requested(adjacency->circuit, greeting);
	bool suppressed = restart->flags & ISIS_RESTART_SUPPRESS;
	bool changed =
		keep_description(adjacency, pdu->tlvs) || suppressed != adjacency->suppressed;
	bool stays_up = adjacency->state == ISIS_UP && state == ISIS_UP;

	/* A neighbour that restarts over and over gets one holding time for it, and no more. */
	if (!restarting || !adjacency->restarting)
		timer_start(&adjacency->hold_timer, SECONDS(pdu->hello.hold_seconds));
	if (!restarting)
		adjacency->lan = pdu->hello.lan;
	adjacency->mac = greeting->sender;
	adjacency->areas = greeting->hello.areas;
	adjacency->three_way = greeting->hello.three_way;
	adjacency->priority = pdu->hello.priority;
	adjacency->can_restart = restart->present;
	adjacency->restarting = restarting;
	adjacency->suppressed = suppressed;
	set_state(adjacency, state, state == ISIS_UP ? "it hears us" : "it no longer hears us");
	if (stays_up && changed)
		announce(adjacency);
	if (restarting)
		isis_restart_help(adjacency);
	isis_lan_elect(adjacency->circuit);
}
