/*
 * isisd/configure.c - making the processes and their ports match a configuration.
 */
#include "isisd/fabricpath/fabricpath.h"
#include "isisd/ip/port.h"
#include "isisd/ip/settings.h"
#include "isisd/state.h"
#include "lib/fault.h"
#include "lib/interface.h"
#include "lib/policy/policy.h"

#define FAULT_IDLE "isis-not-running"

static const Weft__IsisConfig *find_process_config(const Weft__Config *config, const char *tag)
{
	for (size_t i = 0; i < config->n_isis; i++)
		if (strcmp(config->isis[i]->tag, tag) == 0)
			return config->isis[i];
	return NULL;
}

static bool should_run(const Weft__IsisConfig *config)
{
	return config && config->n_nets > 0 && !config->shutdown;
}

/* Whether an interface names a process that cannot run. One that is shut down is no fault. */
static bool lacks_process(const Weft__Config *config, const Weft__InterfaceConfig *interface)
{
	const char *tag = interface ? isis_process_tag(interface) : NULL;
	const Weft__IsisConfig *process = tag ? find_process_config(config, tag) : NULL;

	return tag && (!process || process->n_nets == 0);
}

static void report_idle_interfaces(struct isis *isis, const Weft__Config *config)
{
	for (size_t i = 0; isis->config && i < isis->config->n_interfaces; i++) {
		const Weft__InterfaceConfig *old = isis->config->interfaces[i];

		if (lacks_process(isis->config, old) &&
		    !lacks_process(config, interface_find(config, old->name)))
			fault_clear(isis->host.bus, FAULT_IDLE, old->name);
	}
	for (size_t i = 0; i < config->n_interfaces; i++)
		if (lacks_process(config, config->interfaces[i]))
			fault_raise(isis->host.bus, FAULT_IDLE, config->interfaces[i]->name,
				    "there is no router isis %s with a net",
				    isis_process_tag(config->interfaces[i]));
}

/* This comes before any addition, since a port may be moving from one process to another. */
static void remove_unwanted(struct isis *isis, const Weft__Config *config)
{
	size_t kept = 0;

	VECTOR_FOR_EACH(slot, &isis->processes) {
		struct isis_process *process = *slot;
		const Weft__IsisConfig *wanted =
			find_process_config(config, process->instance.name);

		if (should_run(wanted) &&
		    isis_configured_system(wanted) == process->instance.system) {
			isis_ports_remove_unwanted(process, config);
			isis->processes.items[kept++] = process;
		} else {
			isis_process_free(process);
		}
	}
	isis->processes.count = kept;
}

static void configure_process(struct isis *isis, const Weft__IsisConfig *config, bool restarted)
{
	struct isis_process *process = isis_process_find(isis, config->tag);

	if (process) {
		isis_process_configure(process, config);
	} else {
		process = isis_process_new(isis, config, restarted);
		VECTOR_APPEND(&isis->processes, process);
	}
	isis_ports_configure(process, isis->config);
	if (isis->interfaces_known)
		isis_restart_circuits_known(&process->instance);
}

static int compare_processes(const void *left, const void *right)
{
	return strcmp((*(struct isis_process *const *)left)->instance.name,
		      (*(struct isis_process *const *)right)->instance.name);
}

void isis_configure(struct isis *isis, const Weft__Config *config)
{
	bool restarted = isis->host.restarted && !isis->config;

	report_idle_interfaces(isis, config);
	remove_unwanted(isis, config);
	isis->config = config;
	policy_free(isis->policy);
	isis->policy = policy_new(config, NULL);
	for (size_t i = 0; i < config->n_isis; i++)
		if (should_run(config->isis[i]))
			configure_process(isis, config->isis[i], restarted);
	VECTOR_SORT(&isis->processes, compare_processes);
	isis_fabricpath_configure(isis);
	isis_review_requests(isis);
	isis_review_convergence(isis);
}
