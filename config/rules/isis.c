#include "config/rules/isis.h"

#include <string.h>

#include "lib/interface.h"

/* A NET ends in the system ID and a selector. */
#define NET_TAIL 7

static const uint8_t *net_tail(const ProtobufCBinaryData *net)
{
	return net->data + net->len - NET_TAIL;
}

static void validate_process(struct validation *validation, const Weft__IsisConfig *process)
{
	if (process->has_is_type && process->is_type != WEFT__ISIS_CONFIG__LEVELS__LEVEL_2)
		validation_unsupported(validation, &process->base, "is_type",
				       "IS-IS %s: only level 2 is run", process->tag);
	for (size_t i = 1; i < process->n_nets; i++)
		if (memcmp(net_tail(&process->nets[i]), net_tail(&process->nets[0]), NET_TAIL) != 0)
			validation_error(validation, &process->base, "nets",
					 "the NETs of IS-IS %s differ in their system IDs",
					 process->tag);
}

static void validate_circuit(struct validation *validation, const Weft__Config *config,
			     const Weft__InterfaceConfig *interface)
{
	const Weft__IsisInterfaceConfig *circuit = interface->isis;

	if (interface_kind(interface->name) == INTERFACE_PORT && !circuit->point_to_point &&
	    !interface->medium_p2p)
		validation_unsupported(
			validation, &circuit->base, "ipv4_process",
			"%s would be a broadcast circuit; give it \"isis network point-to-point\" first",
			interface->name);
	else if (!config->n_isis || strcmp(config->isis[0]->tag, circuit->ipv4_process) != 0)
		validation_dormant(validation, &circuit->base, "ipv4_process",
				   "%s names IS-IS %s, which is not configured", interface->name,
				   circuit->ipv4_process);
}

void isis_validate(struct validation *validation, const Weft__Config *config)
{
	if (config->n_isis)
		validate_process(validation, config->isis[0]);
	for (size_t i = 1; i < config->n_isis; i++)
		validation_unsupported(validation, &config->isis[i]->base, NULL,
				       "IS-IS %s and %s: only one process is run",
				       config->isis[0]->tag, config->isis[i]->tag);
	for (size_t i = 0; i < config->n_interfaces; i++)
		if (config->interfaces[i]->isis && config->interfaces[i]->isis->ipv4_process)
			validate_circuit(validation, config, config->interfaces[i]);
}
