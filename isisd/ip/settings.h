/*
 * isisd/ip/settings.h - what the configuration's words mean to the core. All of it is pure.
 */
#pragma once

#include "isisd/core/circuit.h"
#include "isisd/ip/family.h"

/* The process must have a net. */
isis_system_id isis_configured_system(const Weft__IsisConfig *process);
struct isis_settings isis_instance_settings(const Weft__Config *config,
					    const Weft__IsisConfig *process);
struct isis_backoff isis_spf_backoff(const Weft__IsisConfig *process);

/* NULL if the interface is in no process. */
const char *isis_process_tag(const Weft__InterfaceConfig *interface);
/* All but what depends on the device: the ID, the address and the size. */
struct isis_circuit_settings isis_circuit_settings(const Weft__Config *config,
						   const Weft__IsisConfig *process,
						   const Weft__InterfaceConfig *interface);
/* The levels in which the interface's subnets are advertised, passive ones included. */
unsigned int isis_interface_levels(const Weft__IsisConfig *process,
				   const Weft__InterfaceConfig *interface);
uint32_t isis_interface_metric(const Weft__IsisConfig *process,
			       const Weft__InterfaceConfig *interface, const Weft__Interface *state,
			       enum isis_level level, uint16_t topology);
