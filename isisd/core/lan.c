#include "isisd/core/lan.h"

#include "isisd/core/hello.h"
#include "lib/fault.h"

#define FAULT_NO_PSEUDONODE "isis-too-many-lans"

static bool pseudonode_is_taken(const struct isis_instance *instance, uint8_t number)
{
	struct isis_circuit *circuit;

	TAILQ_FOREACH(circuit, &instance->circuits, link)
		if (circuit->pseudonode == number)
			return true;
	return false;
}

/* The search starts from the circuit's ID, so that a restart finds the same number again. */
void isis_lan_start(struct isis_circuit *circuit)
{
	for (uint32_t i = 0; i < UINT8_MAX; i++) {
		uint8_t number = (circuit->settings.id - 1 + i) % UINT8_MAX + 1;

		if (!pseudonode_is_taken(circuit->instance, number)) {
			circuit->pseudonode = number;
			return;
		}
	}
	fault_raise(
		circuit->instance->bus, FAULT_NO_PSEUDONODE, circuit->name,
		"a process can be the DIS of only 255 broadcast circuits; make this one point-to-point");
}

void isis_lan_stop(struct isis_circuit *circuit)
{
	circuit->pseudonode = 0;
	fault_clear(circuit->instance->bus, FAULT_NO_PSEUDONODE, circuit->name);
}

isis_node_id isis_lan_id(const struct isis_circuit *circuit, enum isis_level level)
{
	if (circuit->lan[level])
		return circuit->lan[level];
	return isis_node(circuit->instance->system, circuit->pseudonode);
}

void isis_lan_write_neighbors(const struct isis_circuit *circuit, enum isis_level level,
			      struct writer *out)
{
	struct isis_packer packer = { .out = out };
	struct isis_adjacency *adjacency;

	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		if (adjacency->levels == ISIS_LEVEL_BIT(level))
			isis_pack(&packer, ISIS_TLV_LAN_NEIGHBORS, 0,
				  cursor_over(&adjacency->mac, sizeof(adjacency->mac)));
}

static size_t count_neighbors(const struct isis_circuit *circuit, unsigned int levels)
{
	struct isis_adjacency *adjacency;
	size_t count = 0;

	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		count += adjacency->levels == levels;
	return count;
}

enum isis_drop isis_lan_receive(struct isis_circuit *circuit, struct isis_adjacency *adjacency,
				const struct isis_greeting *greeting)
{
	if (!adjacency && count_neighbors(circuit, greeting->levels) >= ISIS_LAN_NEIGHBOR_LIMIT)
		return ISIS_DROP_NEIGHBOR_LIMIT;
	if (!adjacency)
		adjacency = isis_adjacency_new(circuit, greeting);
	bool up = isis_hello_lists(greeting->pdu->tlvs, &circuit->settings.mac) ||
		  (adjacency->state == ISIS_UP && isis_restart_is_requested(circuit, greeting));

	isis_adjacency_apply(adjacency, greeting, up ? ISIS_UP : ISIS_INITIALIZING);
	return ISIS_ACCEPTED;
}

/* The higher priority wins, and then the higher address. */
static uint64_t rank(uint8_t priority, const struct mac_address *mac)
{
	struct cursor bytes = cursor_over(mac, sizeof(*mac));

	return (uint64_t)priority << 48 | cursor_uint(&bytes, sizeof(*mac));
}

/* The neighbour that outranks us and all others, or NULL if we rank highest. */
static const struct isis_adjacency *winner(const struct isis_circuit *circuit,
					   enum isis_level level, bool among_helpers)
{
	uint64_t highest = rank(circuit->settings.at[level].priority, &circuit->settings.mac);
	const struct isis_adjacency *best = NULL, *adjacency;

	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link) {
		if (!isis_adjacency_is_up(adjacency, level) ||
		    (among_helpers && (!adjacency->can_restart || adjacency->restarting)))
			continue;
		if (rank(adjacency->priority, &adjacency->mac) > highest) {
			highest = rank(adjacency->priority, &adjacency->mac);
			best = adjacency;
		}
	}
	return best;
}

bool isis_lan_leads_help(const struct isis_circuit *circuit, enum isis_level level)
{
	return !winner(circuit, level, true);
}

static isis_node_id elected_pseudonode(const struct isis_circuit *circuit, enum isis_level level)
{
	if (!(isis_circuit_levels_up(circuit) & ISIS_LEVEL_BIT(level)))
		return 0;
	const struct isis_adjacency *dis = winner(circuit, level, false);
	isis_node_id lan =
		dis ? dis->lan : isis_node(circuit->instance->system, circuit->pseudonode);

	/* The winner has yet to learn that it has won. */
	if (dis && isis_node_system(lan) != dis->system)
		return 0;
	return isis_node_pseudonode(lan) != 0 ? lan : 0;
}

void isis_lan_elect(struct isis_circuit *circuit)
{
	if (circuit->settings.point_to_point)
		return;
	ISIS_FOR_EACH_LEVEL(level, circuit->settings.levels) {
		isis_node_id lan = elected_pseudonode(circuit, level);

		if (lan == circuit->lan[level])
			continue;
		circuit->lan[level] = lan;
		circuit->counters.elections++;
		isis_hello_send_soon(circuit);
		isis_instance_advertise(circuit->instance);
		for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
			if (isis_scope_level(scope) == level && isis_circuit_is_dis(circuit, level))
				isis_flooding_describe(&circuit->flooding[scope]);
	}
}
