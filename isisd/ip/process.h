/*
 * isisd/ip/process.h - one `router isis`: the user of the core that routes IP.
 *
 * Routes are a function of the databases and the adjacencies (decision.c), and our LSPs are a
 * function of the ports, the routes and the configuration (advertise.c). Any change asks for one
 * or the other to be worked out afresh.
 */
#pragma once

#include "isisd/core/instance.h"
#include "isisd/ip/route.h"
#include "isisd/state.h"

#define ISIS_SPF_LOG_SIZE 32

/* Why routes are computed: the first LSP that changed, or else a word. */
struct isis_trigger {
	const char *event;
	isis_lsp_id lsp;
};

struct isis_spf_record {
	microseconds time;
	microseconds duration;
	struct isis_trigger trigger;
	uint32_t trigger_count;
	uint32_t nodes;
	uint32_t routes;
};

struct isis_process {
	struct isis_instance instance;
	struct isis *isis;
	const Weft__IsisConfig *config;
	const Weft__IsisFamilyConfig *families[ISIS_FAMILIES]; /* Never NULL. */
	VECTOR(struct isis_port *) ports;		       /* Sorted by name. */
	struct ip_address router_id;
	struct timer startup_overload;

	struct isis_throttle decision;
	struct isis_spf_record next_run;
	struct isis_route_table routes;
	bool attached[ISIS_FAMILIES]; /* Level 2 reaches another area. */
	/* The summaries that each level advertises, which need discard routes. */
	VECTOR(struct isis_prefix) summaries[ISIS_LEVELS];

	struct isis_spf_record spf_log[ISIS_SPF_LOG_SIZE]; /* A ring. */
	uint64_t spf_runs;
};

static inline struct isis_process *isis_process_of(const struct isis_instance *instance)
{
	return CONTAINER_OF(instance, struct isis_process, instance);
}

/* It has no ports until isis_ports_configure(). */
struct isis_process *isis_process_new(struct isis *isis, const Weft__IsisConfig *config,
				      bool restarted);
/* The system ID must be the same. */
void isis_process_configure(struct isis_process *process, const Weft__IsisConfig *config);
void isis_process_free(struct isis_process *process);
struct isis_process *isis_process_find(const struct isis *isis, const char *tag);

/* Compute the routes again, soon. */
void isis_process_reroute(struct isis_process *process, struct isis_trigger trigger);

/* The topology that carries a family. */
uint16_t isis_process_topology(const struct isis_process *process, enum isis_family family);
/* Whether any port is configured for a family. */
bool isis_process_routes(const struct isis_process *process, enum isis_family family);
