#include "isisd/core/settings.h"

#define ASSUMED_SPEED_MBPS 1000
/* 3,200 LSPs a second, in bursts that fit the default socket buffer of a Linux neighbour. */
#define BURST_SIZE     32
#define BURST_INTERVAL MILLISECONDS(10)

struct isis_authentication isis_configured_authentication(const Weft__Config *config,
							  const Weft__IsisLevelConfig *level)
{
	return (struct isis_authentication){
		.enabled = level->key_chain,
		.checks = level->authentication_check,
		.cleartext = level->authentication_type ==
			     WEFT__ISIS_LEVEL_CONFIG__AUTHENTICATION_TYPE__CLEARTEXT,
		.chain = level->key_chain ? key_chain_find(config, level->key_chain) : NULL,
	};
}

struct isis_backoff isis_configured_backoff(const Weft__IsisBackoffConfig *config)
{
	static const Weft__IsisBackoffConfig defaults = WEFT__ISIS_BACKOFF_CONFIG__INIT;

	if (!config)
		config = &defaults;
	return (struct isis_backoff){ MILLISECONDS(config->initial_ms),
				      MILLISECONDS(config->step_ms),
				      MILLISECONDS(config->longest_ms) };
}

struct isis_circuit_level_settings isis_configured_hellos(const Weft__Config *config,
							  const Weft__IsisLevelConfig *level)
{
	uint64_t hold_seconds = (uint64_t)level->hello_seconds * level->hello_multiplier;

	return (struct isis_circuit_level_settings){
		.hello_interval = SECONDS(level->hello_seconds),
		.hold_seconds = MIN(hold_seconds, UINT16_MAX),
		.csnp_interval = SECONDS(level->csnp_seconds),
		.priority = level->priority,
		.authentication = isis_configured_authentication(config, level),
	};
}

enum isis_padding isis_configured_padding(bool always, bool until_up)
{
	if (always)
		return ISIS_PAD_ALWAYS;
	return until_up ? ISIS_PAD_UNTIL_UP : ISIS_PAD_NEVER;
}

void isis_configure_pace(struct isis_circuit_settings *settings, uint32_t lsp_interval_ms)
{
	settings->burst_interval = lsp_interval_ms ? MILLISECONDS(lsp_interval_ms) : BURST_INTERVAL;
	settings->burst_size = lsp_interval_ms ? 1 : BURST_SIZE;
}

uint32_t isis_metric_of_speed(uint32_t reference, bool reference_in_gbps, uint32_t speed_mbps)
{
	uint64_t reference_mbps = (uint64_t)reference * (reference_in_gbps ? 1000 : 1);
	uint64_t ratio = reference_mbps / (speed_mbps ? speed_mbps : ASSUMED_SPEED_MBPS);

	return MIN(MAX(ratio, 1), ISIS_METRIC_UNUSABLE - 1);
}
