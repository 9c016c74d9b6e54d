#include "isisd/fabricpath/domain.h"

#include "isisd/core/settings.h"
#include "isisd/fabricpath/advertise.h"
#include "isisd/fabricpath/decision.h"
#include "isisd/fabricpath/interest.h"
#include "isisd/fabricpath/port.h"
#include "isisd/fabricpath/prune.h"
#include "lib/log.h"

void fabricpath_reconsider(struct fabricpath_domain *domain)
{
	if (!domain->instance.restart.holding)
		isis_throttle_request(&domain->decision);
}

bool fabricpath_is_overloaded(const struct fabricpath_domain *domain)
{
	const Weft__FabricpathDomainConfig *config = domain->isis_config;

	return config->overload_always ||
	       (config->overload_on_startup && timer_running(&domain->startup_overload));
}

static void decide(struct isis_throttle *throttle)
{
	fabricpath_decide(CONTAINER_OF(throttle, struct fabricpath_domain, decision));
}

static void prune(struct isis_throttle *throttle)
{
	fabricpath_prune(CONTAINER_OF(throttle, struct fabricpath_domain, pruning));
}

static void end_linkup_delay(struct timer *timer)
{
	fabricpath_reconsider(CONTAINER_OF(timer, struct fabricpath_domain, linkup_timer));
}

static void end_startup_overload(struct timer *timer)
{
	struct fabricpath_domain *domain =
		CONTAINER_OF(timer, struct fabricpath_domain, startup_overload);

	log_info("startup-overload-ended", "%s", domain->instance.name);
	isis_instance_advertise(&domain->instance);
}

static void describe(struct isis_database *database, struct isis_content *content)
{
	const struct fabricpath_domain *domain = fabricpath_domain_of(database->instance);

	if (database->scope == ISIS_SCOPE_GROUPS)
		fabricpath_advertise_interest(domain, content);
	else
		fabricpath_advertise(domain, content);
}

static void adjacency_changed(struct isis_adjacency *adjacency)
{
	if (adjacency->state != ISIS_UP)
		fabricpath_port_of(adjacency->circuit)->cleared = false;
	fabricpath_reconsider(fabricpath_domain_of(adjacency->circuit->instance));
}

static void lsp_changed(struct isis_database *database, isis_lsp_id id)
{
	struct isis_instance *instance = database->instance;
	struct fabricpath_domain *domain = fabricpath_domain_of(instance);

	if (database->scope != ISIS_SCOPE_GROUPS)
		fabricpath_reconsider(domain);
	else if (isis_lsp_system(id) != instance->system && !instance->restart.holding)
		isis_throttle_request(&domain->pruning);
}

static void synchronized(struct isis_instance *instance)
{
	struct fabricpath_domain *domain = fabricpath_domain_of(instance);

	if (domain->recovering) {
		const struct isis_lsp *old = isis_database_find_node(
			fabricpath_lsps(domain), isis_node(instance->system, 0));

		drap_recover(domain, old);
		fabricpath_ports_recover(domain, old);
		isis_origin_run(&instance->origins[ISIS_SCOPE_LEVEL_1]);
		fabricpath_decide(domain);
		domain->recovering = false;
	}
	isis_review_convergence(domain->isis);
}

static const struct isis_user fabricpath_user = {
	.send = fabricpath_port_send,
	.write_hello = fabricpath_write_hello,
	.check_hello = fabricpath_check_hello,
	.describe = describe,
	.adjacency_changed = adjacency_changed,
	.lsp_changed = lsp_changed,
	.synchronized = synchronized,
};

static struct isis_settings take_config(struct fabricpath_domain *domain)
{
	static const Weft__FabricpathConfig defaults = WEFT__FABRICPATH_CONFIG__INIT;
	static const Weft__FabricpathDomainConfig isis_defaults =
		WEFT__FABRICPATH_DOMAIN_CONFIG__INIT;
	static const Weft__IsisLevelConfig level_defaults = WEFT__ISIS_LEVEL_CONFIG__INIT;
	const Weft__Config *whole = domain->isis->config;

	domain->config = whole->fabricpath ? whole->fabricpath : &defaults;
	domain->isis_config = domain->config->domain ? domain->config->domain : &isis_defaults;

	const Weft__FabricpathDomainConfig *config = domain->isis_config;
	const Weft__IsisLevelConfig *level = config->level ? config->level : &level_defaults;
	/* System IDs tell switches apart better than the default name, which all would share. */
	bool is_named = whole->hostname != weft__config__hostname__default_value;

	domain->decision.backoff = domain->pruning.backoff = isis_configured_backoff(level->spf);
	return (struct isis_settings){
		/* Every switch is in area 00. */
		.areas = { .count = 1, .items[0].size = 1 },
		.levels = ISIS_LEVEL_BIT(ISIS_LEVEL_1),
		.group_lsps = true,
		.hostname = is_named && config->dynamic_hostname ? whole->hostname : NULL,
		.lsp_size = config->lsp_mtu,
		.lsp_lifetime_seconds = config->lsp_lifetime_seconds,
		.generation[ISIS_LEVEL_1] = isis_configured_backoff(level->generation),
		.authentication[ISIS_LEVEL_1] = isis_configured_authentication(whole, level),
		.graceful_restart = config->graceful_restart,
		.log_adjacencies = config->log_adjacency_changes,
	};
}

static void configure_parts(struct fabricpath_domain *domain)
{
	fabricpath_topologies_configure(domain);
	fabricpath_ports_configure(domain);
	fabricpath_reconsider(domain);
}

struct fabricpath_domain *fabricpath_domain_new(struct isis *isis, isis_system_id system)
{
	struct fabricpath_domain *domain = NEW(struct fabricpath_domain);
	struct clock *clock = isis->host.clock;

	domain->isis = isis;
	domain->instance = (struct isis_instance){ .user = &fabricpath_user,
						   .name = "fabricpath",
						   .system = system,
						   .clock = clock,
						   .bus = isis->host.bus,
						   .random = { random_next(&isis->random) } };
	isis_throttle_init(&domain->decision, clock, decide);
	isis_throttle_init(&domain->pruning, clock, prune);
	timer_init(&domain->linkup_timer, clock, end_linkup_delay);
	timer_init(&domain->startup_overload, clock, end_startup_overload);
	struct isis_settings settings = take_config(domain);

	isis_instance_start(&domain->instance, &settings, isis->host.restarted && !isis->converged);
	domain->recovering = domain->instance.restart.holding;
	/* Through a graceful restart the switch has gone on forwarding. */
	if (domain->isis_config->overload_on_startup && !domain->recovering)
		timer_start(&domain->startup_overload,
			    SECONDS(domain->isis_config->overload_seconds));
	drap_start(domain);
	configure_parts(domain);
	isis_restart_circuits_known(&domain->instance);
	return domain;
}

void fabricpath_domain_configure(struct fabricpath_domain *domain)
{
	struct isis_settings settings = take_config(domain);

	isis_instance_configure(&domain->instance, &settings);
	configure_parts(domain);
}

void fabricpath_domain_free(struct fabricpath_domain *domain)
{
	isis_instance_retire(&domain->instance);
	fabricpath_ports_free(domain);
	isis_instance_stop(&domain->instance);
	drap_stop(domain);
	fabricpath_topologies_free(domain);
	bus_begin_refresh(domain->instance.bus, FABRICPATH_DECIDED_KINDS | FABRICPATH_PRUNED_KINDS);
	bus_end_refresh(domain->instance.bus, FABRICPATH_DECIDED_KINDS | FABRICPATH_PRUNED_KINDS);
	isis_throttle_cancel(&domain->decision);
	isis_throttle_cancel(&domain->pruning);
	timer_stop(&domain->linkup_timer);
	timer_stop(&domain->startup_overload);
	free(domain);
}
