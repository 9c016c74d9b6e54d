#include "isisd/core/circuit.h"

#include "isisd/core/hello.h"
#include "isisd/core/lan.h"
#include "isisd/core/update.h"
#include "lib/log.h"

void isis_circuit_add(struct isis_instance *instance, struct isis_circuit *circuit,
		      const char *name)
{
	*circuit = (struct isis_circuit){ .instance = instance, .name = name };
	TAILQ_INIT(&circuit->adjacencies);
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
		isis_flooding_init(&circuit->flooding[scope], circuit, &instance->databases[scope]);
	isis_hello_init(circuit);
	TAILQ_INSERT_TAIL(&instance->circuits, circuit, link);
}

static void stop(struct isis_circuit *circuit)
{
	bool had_neighbors = !TAILQ_EMPTY(&circuit->adjacencies);

	while (!TAILQ_EMPTY(&circuit->adjacencies))
		isis_adjacency_remove(TAILQ_FIRST(&circuit->adjacencies), "the circuit stopped");
	isis_restart_circuit_stopped(circuit);
	if (had_neighbors)
		isis_hello_say_goodbye(circuit);
	isis_hello_stop(circuit);
	isis_lan_stop(circuit);
	circuit->refusal = (struct isis_refusal){ 0 };
}

static void start(struct isis_circuit *circuit)
{
	if (!circuit->settings.point_to_point)
		isis_lan_start(circuit);
	isis_restart_circuit_started(circuit);
}

void isis_circuit_configure(struct isis_circuit *circuit,
			    const struct isis_circuit_settings *settings)
{
	const struct isis_circuit_settings *old = &circuit->settings;
	bool resets = old->levels != settings->levels ||
		      old->point_to_point != settings->point_to_point || old->id != settings->id ||
		      !mac_equal(&old->mac, &settings->mac);

	if (resets && old->levels)
		stop(circuit);
	circuit->settings = *settings;
	if (!settings->levels)
		return;
	if (resets)
		start(circuit);
	isis_hello_send_soon(circuit);
	isis_lan_elect(circuit);
}

void isis_circuit_remove(struct isis_circuit *circuit)
{
	isis_circuit_configure(circuit, &(struct isis_circuit_settings){ 0 });
	TAILQ_REMOVE(&circuit->instance->circuits, circuit, link);
}

void isis_circuit_send(struct isis_circuit *circuit, enum isis_pdu_kind kind, enum isis_level level,
		       struct cursor pdu)
{
	if (pdu.failed || pdu.left > circuit->settings.pdu_size)
		circuit->counters.drops[ISIS_DROP_TOO_LARGE]++;
	else if (!circuit->instance->user->send(circuit, level, pdu))
		circuit->counters.drops[ISIS_DROP_SEND_FAILED]++;
	else
		circuit->counters.sent[kind]++;
}

void isis_circuit_send_draft(struct isis_circuit *circuit, enum isis_level level,
			     struct isis_draft *draft)
{
	if (draft->lacks_key)
		circuit->counters.drops[ISIS_DROP_NO_KEY]++;
	else
		isis_circuit_send(circuit, draft->kind, level, isis_draft_finish(draft));
}

void isis_circuit_refuse(struct isis_circuit *circuit, const struct mac_address *sender,
			 enum isis_drop reason)
{
	microseconds now = clock_now(circuit->instance->clock);

	/* Two senders with different faults must not fill the log by taking turns. */
	if (!circuit->refusal.reason)
		log_warning("hello-refused", "from %s on %s: %s", mac_format(sender).text,
			    circuit->name, isis_drop_meaning(reason));
	circuit->refusal = (struct isis_refusal){ reason, *sender, now };
}

static enum isis_drop receive_update(struct isis_circuit *circuit, const struct mac_address *sender,
				     const struct isis_pdu *pdu)
{
	const struct isis_instance *instance = circuit->instance;
	enum isis_level level = isis_scope_level(pdu->scope);
	struct isis_adjacency *adjacency = isis_adjacency_find(circuit, level, sender);

	if (!adjacency || !isis_adjacency_is_up(adjacency, level))
		return ISIS_DROP_NO_ADJACENCY;
	if (!isis_database_in_use(&instance->databases[pdu->scope]))
		return ISIS_DROP_UNKNOWN_TYPE;
	enum isis_drop drop =
		isis_authenticate(&instance->settings.authentication[level], instance->clock, pdu);

	return drop ? drop : isis_update_receive(adjacency, pdu);
}

void isis_circuit_receive(struct isis_circuit *circuit, const struct mac_address *sender,
			  struct cursor bytes)
{
	struct isis_pdu pdu;

	if (!circuit->settings.levels)
		return;
	enum isis_drop drop = isis_pdu_decode(bytes, &pdu);

	if (!drop) {
		circuit->counters.received[pdu.kind]++;
		drop = pdu.kind <= ISIS_LAN_HELLO ? isis_hello_receive(circuit, sender, &pdu)
						  : receive_update(circuit, sender, &pdu);
	}
	if (drop) {
		circuit->counters.drops[drop]++;
		log_debug("pdu-dropped", "from %s on %s: %s", mac_format(sender).text,
			  circuit->name, isis_drop_meaning(drop));
	}
}

enum isis_level isis_circuit_hello_level(const struct isis_circuit *circuit, enum isis_level level)
{
	return circuit->settings.point_to_point ? isis_lowest_level(circuit->settings.levels)
						: level;
}

unsigned int isis_circuit_levels_up(const struct isis_circuit *circuit)
{
	struct isis_adjacency *adjacency;
	unsigned int levels = 0;

	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		if (adjacency->state == ISIS_UP)
			levels |= adjacency->levels;
	return levels;
}

bool isis_circuit_is_dis(const struct isis_circuit *circuit, enum isis_level level)
{
	return circuit->lan[level] &&
	       isis_node_system(circuit->lan[level]) == circuit->instance->system;
}

isis_node_id isis_circuit_far_end(const struct isis_circuit *circuit, enum isis_level level,
				  uint16_t topology)
{
	const struct isis_adjacency *adjacency = TAILQ_FIRST(&circuit->adjacencies);

	if (!circuit->settings.point_to_point)
		return circuit->lan[level];
	if (adjacency && isis_adjacency_is_usable(adjacency, level) &&
	    isis_adjacency_in_topology(adjacency, topology))
		return isis_node(adjacency->system, 0);
	return 0;
}
