#include "isisd/core/point_to_point.h"

#include "isisd/core/hello.h"

/* RFC 5303, section 3.2: by our state, and then by the state that the neighbour reports. */
static const enum isis_state next_state[ISIS_STATES][ISIS_STATES] = {
	/* clang-format off */
	/*                      Up         Initializing  Down */
	[ISIS_UP]           = { ISIS_UP,   ISIS_UP,      ISIS_INITIALIZING },
	[ISIS_INITIALIZING] = { ISIS_UP,   ISIS_UP,      ISIS_INITIALIZING },
	[ISIS_DOWN]         = { ISIS_DOWN, ISIS_UP,      ISIS_INITIALIZING },
	/* clang-format on */
};

/* A restarting system acts as if it had heard its neighbour already (RFC 8706, 3.3.1). */
static enum isis_state our_state(const struct isis_circuit *circuit)
{
	const struct isis_adjacency *adjacency = TAILQ_FIRST(&circuit->adjacencies);

	if (adjacency)
		return adjacency->state;
	return circuit->restart.requesting ? ISIS_INITIALIZING : ISIS_DOWN;
}

struct isis_three_way isis_point_to_point_handshake(const struct isis_circuit *circuit)
{
	const struct isis_adjacency *adjacency = TAILQ_FIRST(&circuit->adjacencies);
	struct isis_three_way ours = { .fields = ISIS_HAS_CIRCUIT,
				       .state = our_state(circuit),
				       .circuit = circuit->settings.id };

	if (adjacency && adjacency->three_way.fields >= ISIS_HAS_CIRCUIT) {
		ours.fields = ISIS_HAS_NEIGHBOR_CIRCUIT;
		ours.neighbor = adjacency->system;
		ours.neighbor_circuit = adjacency->three_way.circuit;
	}
	return ours;
}

static bool names_another(const struct isis_circuit *circuit, const struct isis_three_way *theirs)
{
	return (theirs->fields >= ISIS_HAS_NEIGHBOR &&
		theirs->neighbor != circuit->instance->system) ||
	       (theirs->fields >= ISIS_HAS_NEIGHBOR_CIRCUIT &&
		theirs->neighbor_circuit != circuit->settings.id);
}

enum isis_drop isis_point_to_point_receive(struct isis_circuit *circuit,
					   struct isis_adjacency *adjacency,
					   const struct isis_greeting *greeting)
{
	const struct isis_three_way *theirs = &greeting->hello.three_way;
	bool was_up = adjacency && adjacency->state == ISIS_UP;
	bool restarting = isis_restart_is_requested(circuit, greeting);
	enum isis_state state = next_state[our_state(circuit)][theirs->state];

	if (theirs->fields == ISIS_NO_HANDSHAKE || (was_up && restarting))
		state = ISIS_UP;
	else if (names_another(circuit, theirs))
		return ISIS_DROP_OTHER_NEIGHBOR;

	/* The neighbour is behind, or remembers an adjacency that we do not. */
	if (state == ISIS_DOWN || theirs->state != ISIS_UP)
		isis_hello_send_soon(circuit);
	if (state == ISIS_DOWN)
		return ISIS_ACCEPTED;
	/* It has missed our last hello, and therefore refused the CSNPs that followed. */
	if (was_up && theirs->state == ISIS_INITIALIZING)
		for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
			isis_flooding_describe(&circuit->flooding[scope]);
	isis_adjacency_apply(adjacency ? adjacency : isis_adjacency_new(circuit, greeting),
			     greeting, state);
	return ISIS_ACCEPTED;
}
