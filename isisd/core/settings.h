/*
 * isisd/core/settings.h - the words of the configuration that mean the same to every user.
 */
#pragma once

#include "isisd/core/circuit.h"

struct isis_authentication isis_configured_authentication(const Weft__Config *config,
							  const Weft__IsisLevelConfig *level);
/* NULL gives the defaults. */
struct isis_backoff isis_configured_backoff(const Weft__IsisBackoffConfig *config);
struct isis_circuit_level_settings isis_configured_hellos(const Weft__Config *config,
							  const Weft__IsisLevelConfig *level);
enum isis_padding isis_configured_padding(bool always, bool until_up);
/* An interval of 0 sends LSPs in bursts. */
void isis_configure_pace(struct isis_circuit_settings *settings, uint32_t lsp_interval_ms);
/* A speed of 0 is unknown. */
uint32_t isis_metric_of_speed(uint32_t reference, bool reference_in_gbps, uint32_t speed_mbps);
