#include "config/rules/isis.h"

#include <string.h>

#include "lib/coop_role.h"
#include "lib/key_chain.h"

/* A NET ends in the system ID and a selector. */
#define NET_TAIL  7
#define NET_LIMIT 3

static const uint8_t *net_tail(const ProtobufCBinaryData *net)
{
	return net->data + net->len - NET_TAIL;
}

void isis_validate_key_chain(struct validation *validation, const Weft__Config *config,
			     const Weft__IsisLevelConfig *level)
{
	if (level && level->key_chain && !key_chain_find(config, level->key_chain))
		validation_dormant(
			validation, &level->base, "key_chain",
			"key chain %s is not configured, so IS-IS will refuse every neighbour that it guards",
			level->key_chain);
}

static void validate_key_chains(struct validation *validation, const Weft__Config *config,
				const Weft__IsisLevelConfig *const levels[3])
{
	for (size_t i = 0; i < 3; i++)
		isis_validate_key_chain(validation, config, levels[i]);
}

#define LEVELS_OF(config)                                                   \
	(const Weft__IsisLevelConfig *[])                                   \
	{                                                                   \
		(config)->every_level, (config)->level_1, (config)->level_2 \
	}

static void validate_process(struct validation *validation, const Weft__Config *config,
			     const Weft__IsisConfig *process)
{
	if (process->n_nets > NET_LIMIT)
		validation_error(validation, &process->base, "nets",
				 "IS-IS %s has more than %d NETs", process->tag, NET_LIMIT);
	for (size_t i = 1; i < process->n_nets; i++)
		if (memcmp(net_tail(&process->nets[i]), net_tail(&process->nets[0]), NET_TAIL) != 0)
			validation_error(validation, &process->base, "nets",
					 "the NETs of IS-IS %s differ in their system IDs",
					 process->tag);
	if (process->ftag_roots && !coop_has_trees_in(config, process))
		validation_dormant(validation, &process->base, "ftag_roots",
				   "IS-IS %s has no trees: COOP's source interface is not in it",
				   process->tag);
	validate_key_chains(validation, config, LEVELS_OF(process));
}

static void validate_tag(struct validation *validation, const Weft__Config *config,
			 const Weft__InterfaceConfig *interface, const char *field, const char *tag)
{
	if (!tag)
		return;
	for (size_t i = 0; i < config->n_isis; i++)
		if (strcmp(config->isis[i]->tag, tag) == 0)
			return;
	validation_dormant(validation, &interface->isis->base, field,
			   "%s names IS-IS %s, which is not configured", interface->name, tag);
}

static void validate_circuit(struct validation *validation, const Weft__Config *config,
			     const Weft__InterfaceConfig *interface)
{
	const Weft__IsisInterfaceConfig *circuit = interface->isis;

	if (circuit->ipv4_process && circuit->ipv6_process &&
	    strcmp(circuit->ipv4_process, circuit->ipv6_process) != 0)
		validation_error(validation, &circuit->base, "ipv6_process",
				 "%s cannot be in both IS-IS %s and IS-IS %s", interface->name,
				 circuit->ipv4_process, circuit->ipv6_process);
	validate_tag(validation, config, interface, "ipv4_process", circuit->ipv4_process);
	validate_tag(validation, config, interface, "ipv6_process", circuit->ipv6_process);
	validate_key_chains(validation, config, LEVELS_OF(circuit));
}

void isis_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_isis; i++)
		validate_process(validation, config, config->isis[i]);
	for (size_t i = 0; i < config->n_interfaces; i++)
		if (config->interfaces[i]->isis)
			validate_circuit(validation, config, config->interfaces[i]);
}
