/*
 * isisd/ip/port.h - an interface in a process: its circuit, and what fwdd says of its device.
 *
 * A port exists while it is configured. Its circuit runs while fwdd says that the device is up,
 * unless it is a loopback or passive.
 */
#pragma once

#include "isisd/core/circuit.h"
#include "isisd/ip/process.h"
#include "lib/interface.h"

struct isis_port {
	struct isis_circuit circuit;
	struct isis_process *process;
	struct interface_name name;
	const Weft__InterfaceConfig *config;
	const Weft__Interface *state; /* A copy in the arena, or NULL while there is no device. */
	struct arena arena;

	struct hash_node node; /* Among the listeners, while `listening_on` is not 0. */
	uint32_t listening_on;
};

static inline struct isis_port *isis_port_of(const struct isis_circuit *circuit)
{
	return CONTAINER_OF(circuit, struct isis_port, circuit);
}

void isis_ports_remove_unwanted(struct isis_process *process, const Weft__Config *config);
/* Add the ports that are new, and apply the configuration to all. */
void isis_ports_configure(struct isis_process *process, const Weft__Config *config);
void isis_ports_remove_all(struct isis_process *process);

struct isis_port *isis_port_find(const struct isis_process *process, const char *name);
/* `state` is NULL if the device is gone. */
void isis_port_update(struct isis_port *port, const Weft__Interface *state);

bool isis_port_is_configured_for(const struct isis_port *port, enum isis_family family);
/* Configured for the family, up, and with an address that neighbours can route to. */
bool isis_port_carries(const struct isis_port *port, enum isis_family family);
/* The port must have a state. */
uint32_t isis_port_metric(const struct isis_port *port, enum isis_level level,
			  enum isis_family family);
/* The subnets that the port has, by index. False after the last. */
bool isis_port_subnet(const struct isis_port *port, enum isis_family family, size_t index,
		      struct ip_prefix *subnet);
