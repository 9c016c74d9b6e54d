#include "isisd/ip/overload.h"

#include "lib/log.h"

static void end_startup(struct timer *timer)
{
	struct isis_process *process = CONTAINER_OF(timer, struct isis_process, startup_overload);

	timer_stop(timer);
	log_info("startup-overload-ended", "%s", process->instance.name);
	isis_instance_advertise(&process->instance);
}

void isis_overload_note_bgp(struct isis_process *process)
{
	if (process->config->has_overload_until_bgp && timer_running(&process->startup_overload))
		end_startup(&process->startup_overload);
}

static void visit_bgp(void *context, UNUSED const struct bus_change *change)
{
	isis_overload_note_bgp(context);
}

void isis_overload_start(struct isis_process *process)
{
	timer_init(&process->startup_overload, process->instance.clock, end_startup);
	/* Through a graceful restart the switch has gone on forwarding. */
	if (!process->config->overload_on_startup || process->instance.restart.holding)
		return;
	timer_start(&process->startup_overload, SECONDS(process->config->overload_seconds));
	bus_visit(process->instance.bus, BUS_KIND(BGP_CONVERGED), visit_bgp, process);
}

bool isis_is_overloaded(const struct isis_process *process)
{
	return process->config->overload_always ||
	       (process->config->overload_on_startup && timer_running(&process->startup_overload));
}
