#include "isisd/ip/bfd.h"

#include "isisd/ip/link.h"

bool isis_bfd_is_wanted(const struct isis_port *port, enum isis_family family)
{
	const Weft__IsisInterfaceConfig *config = port->config->isis;

	if (family == ISIS_IPV4 ? config->has_ipv4_bfd : config->has_ipv6_bfd)
		return family == ISIS_IPV4 ? config->ipv4_bfd : config->ipv6_bfd;
	return port->process->families[family]->bfd;
}

static bool session_address(const struct isis_adjacency *adjacency, enum isis_family family,
			    struct ip_address *address)
{
	return adjacency->state == ISIS_UP &&
	       isis_bfd_is_wanted(isis_port_of(adjacency->circuit), family) &&
	       isis_next_hop_address(adjacency, family, address);
}

static void request_session(const struct isis_adjacency *adjacency, enum isis_family family)
{
	Weft__BfdRequest request = WEFT__BFD_REQUEST__INIT;
	Weft__BfdKey key = WEFT__BFD_KEY__INIT;
	struct ip_address address;

	if (!session_address(adjacency, family, &address))
		return;
	key.interface = (char *)adjacency->circuit->name;
	key.address = ip_to_field(&address);
	request.key = &key;
	bus_publish(adjacency->circuit->instance->bus, &request.base);
}

void isis_bfd_request(const struct isis_process *process)
{
	struct isis_adjacency *adjacency;

	VECTOR_FOR_EACH(port, &process->ports)
		TAILQ_FOREACH(adjacency, &(*port)->circuit.adjacencies, link)
			ISIS_FOR_EACH_FAMILY(family)
				request_session(adjacency, family);
}

void isis_bfd_note(struct isis_process *process, const Weft__BfdState *state)
{
	struct isis_port *port = isis_port_find(process, state->key->interface);
	struct ip_address failed = ip_from_field(state->key->address), address;
	struct isis_adjacency *adjacency, *next;

	if (!port || state->status != WEFT__BFD_STATE__STATUS__FAILED)
		return;
	TAILQ_FOREACH_SAFE(adjacency, &port->circuit.adjacencies, link, next)
		if (session_address(adjacency, failed.family == IP_V4 ? ISIS_IPV4 : ISIS_IPV6,
				    &address) &&
		    ip_equal(&address, &failed))
			isis_adjacency_remove(adjacency, "its BFD session failed");
}
