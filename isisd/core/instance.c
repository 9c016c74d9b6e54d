#include "isisd/core/instance.h"

#include <stdio.h>

#include "lib/fault.h"

#define DUPLICATE_MEMORY SECONDS(60)
#define FAULT_DUPLICATE	 "isis-duplicate-system-id"

static void forget_duplicate(struct timer *timer)
{
	struct isis_instance *instance = CONTAINER_OF(timer, struct isis_instance, duplicate_timer);

	timer_stop(timer);
	fault_clear(instance->bus, FAULT_DUPLICATE, instance->name);
}

void isis_instance_report_duplicate(struct isis_instance *instance, const char *evidence)
{
	if (!timer_running(&instance->duplicate_timer))
		fault_raise(instance->bus, FAULT_DUPLICATE, instance->name,
			    "another system has our ID %s (%s); give one of them another net",
			    isis_system_format(instance->system).text, evidence);
	timer_start(&instance->duplicate_timer, DUPLICATE_MEMORY);
}

void isis_instance_start(struct isis_instance *instance, const struct isis_settings *settings,
			 bool restarted)
{
	TAILQ_INIT(&instance->circuits);
	timer_init(&instance->duplicate_timer, instance->clock, forget_duplicate);
	isis_restart_begin(instance, restarted && settings->graceful_restart);
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
		isis_database_init(&instance->databases[scope], instance, scope);
		isis_origin_init(&instance->origins[scope], &instance->databases[scope]);
	}
	isis_instance_configure(instance, settings);
}

void isis_instance_configure(struct isis_instance *instance, const struct isis_settings *settings)
{
	bool lifetime_changed =
		settings->lsp_lifetime_seconds != instance->settings.lsp_lifetime_seconds;

	instance->settings = *settings;
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
		struct isis_database *database = &instance->databases[scope];
		struct isis_origin *origin = &instance->origins[scope];

		origin->throttle.backoff = settings->generation[database->level];
		origin->refresh_due |= lifetime_changed;
		if (!isis_database_in_use(database)) {
			isis_origin_retire(origin);
			isis_origin_free(origin);
			isis_database_clear(database);
		}
	}
	isis_instance_advertise(instance);
}

void isis_instance_retire(struct isis_instance *instance)
{
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
		isis_origin_retire(&instance->origins[scope]);
}

void isis_instance_stop(struct isis_instance *instance)
{
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
		isis_origin_free(&instance->origins[scope]);
		isis_database_clear(&instance->databases[scope]);
	}
	isis_restart_free(instance);
	forget_duplicate(&instance->duplicate_timer);
}

void isis_instance_advertise(struct isis_instance *instance)
{
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++)
		isis_origin_request(&instance->origins[scope]);
}

struct isis_hostname isis_instance_name_of(const struct isis_instance *instance,
					   isis_system_id system)
{
	struct isis_hostname name = { "" };

	for (enum isis_scope scope = 0; scope < ISIS_SCOPES && !name.text[0]; scope++) {
		const struct isis_lsp *lsp =
			isis_database_find_node(&instance->databases[scope], isis_node(system, 0));

		if (lsp)
			name = isis_hostname_decode(isis_lsp_tlvs(lsp));
	}
	if (!name.text[0])
		snprintf(name.text, sizeof(name.text), "%s", isis_system_format(system).text);
	return name;
}
