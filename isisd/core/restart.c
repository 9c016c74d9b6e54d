#include "isisd/core/restart.h"

#include "isisd/core/hello.h"
#include "isisd/core/lan.h"
#include "lib/log.h"

#define RETRY_INTERVAL SECONDS(1)
/* These two are long enough to hear a neighbour that does not answer, but greets every 3 s. */
#define SILENT_RETRIES 4
#define LISTENING_TIME MILLISECONDS(3200)
#define RETRY_LIMIT    10
#define TIME_LIMIT     SECONDS(60)

struct awaited_lsp {
	struct hash_node node;
	isis_lsp_id id;
};

static void end_part(struct isis_circuit *circuit)
{
	if (circuit->restart.requesting)
		isis_hello_send_soon(circuit);
	isis_restart_circuit_stopped(circuit);
}

void isis_restart_free(struct isis_instance *instance)
{
	struct isis_restart *restart = &instance->restart;

	timer_stop(&restart->check_timer);
	timer_stop(&restart->limit_timer);
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
		HASH_FOR_EACH(struct awaited_lsp, awaited, &restart->awaited[scope]) {
			hash_remove(&restart->awaited[scope], awaited);
			free(awaited);
		}
		hash_clear(&restart->awaited[scope]);
	}
}

static void finish(struct isis_instance *instance)
{
	struct isis_circuit *circuit;

	if (instance->restart.holding)
		log_info("restart-complete", "%s has caught up with its neighbours",
			 instance->name);
	instance->restart.synchronized = true;
	instance->restart.holding = false;
	TAILQ_FOREACH(circuit, &instance->circuits, link)
		end_part(circuit);
	isis_restart_free(instance);
	isis_instance_advertise(instance);
	instance->user->synchronized(instance);
}

static void give_up(struct timer *timer)
{
	finish(CONTAINER_OF(timer, struct isis_instance, restart.limit_timer));
}

static void check(struct timer *timer)
{
	struct isis_instance *instance =
		CONTAINER_OF(timer, struct isis_instance, restart.check_timer);
	struct isis_circuit *circuit;

	TAILQ_FOREACH(circuit, &instance->circuits, link)
		if (timer_running(&circuit->restart.retry_timer))
			return;
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
		if (instance->restart.awaited[scope].count > 0)
			return;
	finish(instance);
}

static void check_soon(struct isis_instance *instance)
{
	if (instance->restart.circuits_known && !instance->restart.synchronized)
		timer_start_within(&instance->restart.check_timer, 0);
}

void isis_restart_begin(struct isis_instance *instance, bool graceful)
{
	struct isis_restart *restart = &instance->restart;

	*restart = (struct isis_restart){ .holding = graceful };
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
		restart->awaited[scope] = HASH_TABLE(struct awaited_lsp, node, id);
	timer_init(&restart->check_timer, instance->clock, check);
	timer_init(&restart->limit_timer, instance->clock, give_up);
	timer_start(&restart->limit_timer, TIME_LIMIT);
}

void isis_restart_circuits_known(struct isis_instance *instance)
{
	instance->restart.circuits_known = true;
	check_soon(instance);
}

void isis_restart_await_lsp(struct isis_database *database, isis_lsp_id id)
{
	struct isis_restart *restart = &database->instance->restart;
	struct hash_table *table = &restart->awaited[database->scope];

	if (restart->synchronized || table->count >= ISIS_DATABASE_LIMIT || hash_find(table, &id))
		return;
	struct awaited_lsp *awaited = NEW(struct awaited_lsp);

	awaited->id = id;
	hash_insert(table, awaited);
}

void isis_restart_note_lsp(struct isis_database *database, isis_lsp_id id)
{
	struct hash_table *table = &database->instance->restart.awaited[database->scope];
	struct awaited_lsp *awaited = hash_find(table, &id);

	if (awaited) {
		hash_remove(table, awaited);
		free(awaited);
		check_soon(database->instance);
	}
}

/* Whether a neighbour has told us all that we can expect it to. */
static bool has_briefed_us(const struct isis_adjacency *adjacency)
{
	const struct isis_circuit *circuit = adjacency->circuit;
	bool owes_csnps = adjacency->can_restart && circuit->restart.requesting;

	if (adjacency->state != ISIS_UP)
		return false;
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
		const struct isis_database *database = &circuit->instance->databases[scope];

		if (!circuit->flooding[scope].active ||
		    !isis_adjacency_is_up(adjacency, database->level) ||
		    circuit->restart.described_up_to[scope] == UINT64_MAX)
			continue;
		if (owes_csnps ||
		    !isis_database_find_node(database, isis_node(adjacency->system, 0)))
			return false;
	}
	return true;
}

static bool all_have_briefed_us(const struct isis_circuit *circuit)
{
	struct isis_adjacency *adjacency;

	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		if (!has_briefed_us(adjacency) ||
		    /* Its LSPs may still be on their way. */
		    clock_now(circuit->instance->clock) - adjacency->changed_at <
			    RETRY_INTERVAL / 2)
			return false;
	return !TAILQ_EMPTY(&circuit->adjacencies);
}

static void retry(struct timer *timer)
{
	struct isis_circuit *circuit =
		CONTAINER_OF(timer, struct isis_circuit, restart.retry_timer);
	unsigned int limit = TAILQ_EMPTY(&circuit->adjacencies) ? SILENT_RETRIES : RETRY_LIMIT;

	if (circuit->restart.listening) {
		circuit->restart.listening = false;
	} else if (all_have_briefed_us(circuit) || ++circuit->restart.retries >= limit) {
		end_part(circuit);
		return;
	}
	timer_start(timer, RETRY_INTERVAL);
	if (!circuit->restart.requesting)
		return;
	isis_hello_send_soon(circuit);
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
		isis_flooding_describe(&circuit->flooding[scope]);
}

/* No more than half of what is surely left of the holding time that our last hello gave. */
static microseconds listening_time(const struct isis_circuit *circuit)
{
	microseconds time = LISTENING_TIME;

	ISIS_FOR_EACH_LEVEL(level, circuit->settings.levels) {
		const struct isis_circuit_level_settings *settings = &circuit->settings.at[level];

		time = MIN(time, (SECONDS(settings->hold_seconds) - settings->hello_interval) / 2);
	}
	return time;
}

void isis_restart_circuit_started(struct isis_circuit *circuit)
{
	struct isis_instance *instance = circuit->instance;

	if (instance->restart.synchronized)
		return;
	circuit->restart = (struct isis_circuit_restart){ .requesting = instance->restart.holding };
	timer_init(&circuit->restart.retry_timer, instance->clock, retry);
	circuit->restart.listening = instance->restart.holding && !circuit->settings.point_to_point;
	timer_start(&circuit->restart.retry_timer,
		    circuit->restart.listening ? listening_time(circuit) : RETRY_INTERVAL);
}

void isis_restart_circuit_stopped(struct isis_circuit *circuit)
{
	circuit->restart.requesting = circuit->restart.listening = false;
	timer_stop(&circuit->restart.retry_timer);
	check_soon(circuit->instance);
}

void isis_restart_note_csnp(struct isis_circuit *circuit, const struct isis_pdu *csnp)
{
	isis_lsp_id *described = circuit->restart.described_up_to;

	if (!timer_running(&circuit->restart.retry_timer))
		return;
	if (csnp->csnp.first == 0 || csnp->csnp.first - 1 <= described[csnp->scope])
		described[csnp->scope] = MAX(described[csnp->scope], csnp->csnp.last);
	/* On a LAN, only the timer tells that every neighbour has had time to answer. */
	if (!circuit->settings.point_to_point)
		return;
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
		if (circuit->flooding[scope].active && described[scope] != UINT64_MAX)
			return;
	end_part(circuit);
}

struct isis_restart_signal isis_restart_signal(struct isis_circuit *circuit, enum isis_level level)
{
	struct isis_restart_signal signal = {
		.present = circuit->instance->settings.graceful_restart
	};
	struct isis_adjacency *adjacency;

	if (circuit->restart.requesting) {
		signal.flags = ISIS_RESTART_REQUEST;
		return signal;
	}
	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link) {
		if (!adjacency->awaits_acknowledgement ||
		    !(circuit->settings.point_to_point ||
		      adjacency->levels == ISIS_LEVEL_BIT(level)))
			continue;
		adjacency->awaits_acknowledgement = false;
		signal.flags = ISIS_RESTART_ACKNOWLEDGED;
		signal.remaining_seconds = timer_remaining(&adjacency->hold_timer) / SECONDS(1);
		signal.neighbor = adjacency->system;
		break;
	}
	return signal;
}

bool isis_restart_is_requested(const struct isis_circuit *circuit,
			       const struct isis_greeting *greeting)
{
	return circuit->instance->settings.graceful_restart &&
	       greeting->hello.restart.flags & ISIS_RESTART_REQUEST;
}

void isis_restart_help(struct isis_adjacency *adjacency)
{
	struct isis_circuit *circuit = adjacency->circuit;

	/* Two that restart together would answer each other's requests without end. */
	if (circuit->restart.requesting)
		return;
	adjacency->awaits_acknowledgement = true;
	isis_hello_send_soon(circuit);
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
		enum isis_level level = isis_scope_level(scope);

		if (isis_adjacency_is_up(adjacency, level) &&
		    (circuit->settings.point_to_point || isis_lan_leads_help(circuit, level))) {
			isis_flooding_describe(&circuit->flooding[scope]);
			isis_flooding_owe_all(&circuit->flooding[scope]);
		}
	}
}
