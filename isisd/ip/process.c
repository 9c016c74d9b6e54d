#include "isisd/ip/process.h"

#include "isisd/ip/advertise.h"
#include "isisd/ip/decision.h"
#include "isisd/ip/ftag.h"
#include "isisd/ip/link.h"
#include "isisd/ip/overload.h"
#include "isisd/ip/settings.h"

uint16_t isis_process_topology(const struct isis_process *process, enum isis_family family)
{
	return family == ISIS_IPV6 && process->families[family]->multi_topology ? ISIS_TOPOLOGY_IPV6
										: 0;
}

bool isis_process_routes(const struct isis_process *process, enum isis_family family)
{
	VECTOR_FOR_EACH(port, &process->ports)
		if (isis_port_is_configured_for(*port, family))
			return true;
	return false;
}

struct isis_process *isis_process_find(const struct isis *isis, const char *tag)
{
	VECTOR_FOR_EACH(process, &isis->processes)
		if (strcmp((*process)->instance.name, tag) == 0)
			return *process;
	return NULL;
}

static void decide(struct isis_throttle *throttle)
{
	struct isis_process *process = CONTAINER_OF(throttle, struct isis_process, decision);
	struct isis_spf_record *record = &process->spf_log[process->spf_runs++ % ISIS_SPF_LOG_SIZE];

	isis_throttle_cancel(throttle);
	*record = process->next_run;
	process->next_run = (struct isis_spf_record){ 0 };
	record->time = clock_now(process->instance.clock);
	record->nodes = isis_decide(process);
	ftag_decide(process);
	record->routes = process->routes.routes.count;
	record->duration = clock_now(process->instance.clock) - record->time;
}

void isis_process_reroute(struct isis_process *process, struct isis_trigger trigger)
{
	if (process->instance.restart.holding)
		return;
	if (process->next_run.trigger_count++ == 0)
		process->next_run.trigger = trigger;
	isis_throttle_request(&process->decision);
}

static void adjacency_changed(struct isis_adjacency *adjacency)
{
	struct isis_process *process = isis_process_of(adjacency->circuit->instance);

	isis_process_reroute(process, (struct isis_trigger){ .event = "adjacency" });
	isis_review_requests(process->isis);
}

static void lsp_changed(struct isis_database *database, isis_lsp_id id)
{
	isis_process_reroute(isis_process_of(database->instance),
			     (struct isis_trigger){ .lsp = id });
}

/* Our LSPs hold leaked routes, and our routes need our LSPs: so routes, LSPs, and routes again. */
static void synchronized(struct isis_instance *instance)
{
	struct isis_process *process = isis_process_of(instance);

	isis_process_reroute(process, (struct isis_trigger){ .event = "synchronized" });
	decide(&process->decision);
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
		isis_origin_run(&instance->origins[scope]);
	if (process->next_run.trigger_count > 0)
		decide(&process->decision);
	isis_review_convergence(process->isis);
}

static const struct isis_user ip_user = {
	.send = isis_link_send,
	.write_hello = isis_link_write_hello,
	.check_hello = isis_link_check_hello,
	.describe = isis_advertise,
	.adjacency_changed = adjacency_changed,
	.lsp_changed = lsp_changed,
	.synchronized = synchronized,
};

static void take_config(struct isis_process *process, const Weft__IsisConfig *config)
{
	static const Weft__IsisFamilyConfig defaults = WEFT__ISIS_FAMILY_CONFIG__INIT;

	process->config = config;
	process->families[ISIS_IPV4] = config->ipv4 ? config->ipv4 : &defaults;
	process->families[ISIS_IPV6] = config->ipv6 ? config->ipv6 : &defaults;
	process->decision.backoff = isis_spf_backoff(config);
}

struct isis_process *isis_process_new(struct isis *isis, const Weft__IsisConfig *config,
				      bool restarted)
{
	struct isis_process *process = NEW(struct isis_process);
	struct isis_settings settings = isis_instance_settings(isis->config, config);

	process->isis = isis;
	process->instance = (struct isis_instance){
		.user = &ip_user,
		.name = xstrdup(config->tag),
		.system = isis_configured_system(config),
		.clock = isis->host.clock,
		.bus = isis->host.bus,
		.random = { random_next(&isis->random) },
	};
	isis_route_table_init(&process->routes);
	isis_throttle_init(&process->decision, isis->host.clock, decide);
	take_config(process, config);
	isis_instance_start(&process->instance, &settings, restarted);
	isis_overload_start(process);
	return process;
}

void isis_process_configure(struct isis_process *process, const Weft__IsisConfig *config)
{
	struct isis_settings settings = isis_instance_settings(process->isis->config, config);

	take_config(process, config);
	isis_instance_configure(&process->instance, &settings);
	isis_process_reroute(process, (struct isis_trigger){ .event = "configuration" });
}

void isis_process_free(struct isis_process *process)
{
	struct isis_route_table none;

	isis_instance_retire(&process->instance);
	isis_ports_remove_all(process);
	isis_instance_stop(&process->instance);
	isis_route_table_init(&none);
	isis_routes_publish(process->instance.bus, process->instance.name, &process->routes, &none);
	ftag_withdraw(process);
	isis_route_table_free(&process->routes);
	isis_throttle_cancel(&process->decision);
	timer_stop(&process->startup_overload);
	ISIS_FOR_EACH_LEVEL(level, ISIS_BOTH_LEVELS)
		VECTOR_FREE(&process->summaries[level]);
	free((char *)process->instance.name);
	free(process);
}
