#include "isisd/ip/settings.h"

#include "isisd/core/settings.h"

/* A net ends with a system ID and a selector. */
#define NET_TAIL (ISIS_SYSTEM_ID_SIZE + 1)

#define LOOPBACK_METRIC 1

/* Give `merged` the field of `from`, if that says anything about it. */
#define OVERLAY(field)                               \
	do {                                         \
		if (from->has_##field) {             \
			merged->has_##field = true;  \
			merged->field = from->field; \
		}                                    \
	} while (0)

static void overlay(Weft__IsisLevelConfig *merged, const Weft__IsisLevelConfig *from)
{
	if (!from)
		return;
	merged->key_chain = from->key_chain ? from->key_chain : merged->key_chain;
	merged->spf = from->spf ? from->spf : merged->spf;
	merged->generation = from->generation ? from->generation : merged->generation;
	OVERLAY(authentication_type);
	OVERLAY(authentication_check);
	OVERLAY(metric);
	OVERLAY(ipv6_metric);
	OVERLAY(hello_seconds);
	OVERLAY(hello_multiplier);
	OVERLAY(csnp_seconds);
	OVERLAY(priority);
}

static Weft__IsisLevelConfig merge(const Weft__IsisLevelConfig *general,
				   const Weft__IsisLevelConfig *particular)
{
	Weft__IsisLevelConfig merged = WEFT__ISIS_LEVEL_CONFIG__INIT;

	overlay(&merged, general);
	overlay(&merged, particular);
	return merged;
}

/* Of a process or an interface. */
#define AT_LEVEL(config, level)      \
	merge((config)->every_level, \
	      (level) == ISIS_LEVEL_1 ? (config)->level_1 : (config)->level_2)

/* One computation serves both levels. It follows level 2 if that runs and says anything. */
struct isis_backoff isis_spf_backoff(const Weft__IsisConfig *process)
{
	const Weft__IsisBackoffConfig *config = NULL;

	ISIS_FOR_EACH_LEVEL(level, process->is_type)
		if (AT_LEVEL(process, level).spf)
			config = AT_LEVEL(process, level).spf;
	return isis_configured_backoff(config);
}

isis_system_id isis_configured_system(const Weft__IsisConfig *process)
{
	struct cursor net = cursor_over(process->nets[0].data, process->nets[0].len);

	cursor_take(&net, net.left - NET_TAIL);
	return cursor_uint(&net, ISIS_SYSTEM_ID_SIZE);
}

struct isis_settings isis_instance_settings(const Weft__Config *config,
					    const Weft__IsisConfig *process)
{
	struct isis_settings settings = {
		.areas.count = MIN(process->n_nets, ISIS_AREA_LIMIT),
		.levels = process->is_type,
		.hostname = process->dynamic_hostname ? config->hostname : NULL,
		.lsp_size = process->lsp_mtu,
		.lsp_lifetime_seconds = process->lsp_lifetime_seconds,
		.graceful_restart = process->graceful_restart,
		.log_adjacencies = process->log_adjacency_changes,
	};

	for (size_t i = 0; i < settings.areas.count; i++) {
		struct isis_area *area = &settings.areas.items[i];

		area->size = MIN(process->nets[i].len - NET_TAIL, sizeof(area->bytes));
		memcpy(area->bytes, process->nets[i].data, area->size);
	}
	ISIS_FOR_EACH_LEVEL(level, ISIS_BOTH_LEVELS) {
		Weft__IsisLevelConfig at = AT_LEVEL(process, level);

		settings.generation[level] = isis_configured_backoff(at.generation);
		settings.authentication[level] = isis_configured_authentication(config, &at);
	}
	return settings;
}

const char *isis_process_tag(const Weft__InterfaceConfig *interface)
{
	if (!interface->isis)
		return NULL;
	return interface->isis->ipv4_process ? interface->isis->ipv4_process
					     : interface->isis->ipv6_process;
}

unsigned int isis_interface_levels(const Weft__IsisConfig *process,
				   const Weft__InterfaceConfig *interface)
{
	return interface->isis->shutdown ? 0 : process->is_type & interface->isis->circuit_type;
}

static unsigned int passive_levels(const Weft__IsisConfig *process,
				   const Weft__IsisInterfaceConfig *isis)
{
	unsigned int levels = process->has_passive_default ? process->passive_default : 0;

	if (!isis->has_passive)
		return levels;
	return isis->passive > ISIS_BOTH_LEVELS ? levels & ~isis->passive : levels | isis->passive;
}

struct isis_circuit_settings isis_circuit_settings(const Weft__Config *config,
						   const Weft__IsisConfig *process,
						   const Weft__InterfaceConfig *interface)
{
	const Weft__IsisInterfaceConfig *isis = interface->isis;
	struct isis_circuit_settings settings = {
		.levels =
			isis_interface_levels(process, interface) & ~passive_levels(process, isis),
		.point_to_point = isis->point_to_point || interface->medium_p2p,
		.padding = isis_configured_padding(isis->padding, isis->padding_until_up),
		.retransmit_interval = SECONDS(isis->retransmit_seconds),
	};

	isis_configure_pace(&settings, isis->lsp_interval_ms);
	ISIS_FOR_EACH_LEVEL(level, ISIS_BOTH_LEVELS) {
		Weft__IsisLevelConfig at = AT_LEVEL(isis, level);

		settings.at[level] = isis_configured_hellos(config, &at);
	}
	return settings;
}

uint32_t isis_interface_metric(const Weft__IsisConfig *process,
			       const Weft__InterfaceConfig *interface, const Weft__Interface *state,
			       enum isis_level level, uint16_t topology)
{
	Weft__IsisLevelConfig at = AT_LEVEL(interface->isis, level);

	if (topology == ISIS_TOPOLOGY_IPV6 && at.has_ipv6_metric)
		return at.ipv6_metric;
	if (at.has_metric)
		return at.metric;
	if (state->loopback)
		return LOOPBACK_METRIC;
	return isis_metric_of_speed(process->reference_bandwidth, process->reference_in_gbps,
				    state->speed_mbps);
}
