/*
 * fwdd/show/contracts.c - show contract, and show epg.
 */
#include "fwdd/show/show.h"

#include <stdio.h>
#include <string.h>

#include "fwdd/contracts/contracts.h"
#include "proto/show/contracts.pb-c.h"

typedef Weft__ShowContracts__Contract contract_row;
typedef Weft__ShowContracts__Subject subject_row;
typedef Weft__ShowEpgs__Epg epg_row;

/* A repeated string of a result. */
struct strings {
	struct arena *arena;
	char ***items;
	size_t *count;
};

#define STRINGS(arena, row, field) ((struct strings){ arena, &(row)->field, &(row)->n_##field })

static void add_string(struct strings list, char *string)
{
	*list.items = message_grow(list.arena, *list.items, *list.count, sizeof(string));
	(*list.items)[(*list.count)++] = string;
}

static void add_names(struct strings list, const char *prefix, char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++)
		add_string(list, arena_printf(list.arena, "%s%s", prefix, names[i]));
}

static char *labelled(struct arena *arena, const char *name, const char *label)
{
	return arena_printf(arena, "%s%s%s", name, label ? " label " : "", label ?: "");
}

/* By its own name or alias, or by its tenant's. */
static bool is_wanted(const struct operation_run *run, const Weft__TenantConfig *tenant,
		      const char *name, const char *alias)
{
	const char *wanted = operation_argument(run, "name");
	const char *names[] = { name, alias, tenant->name, tenant->alias };

	for (size_t i = 0; wanted && i < ARRAY_SIZE(names); i++)
		if (names[i] && strcmp(names[i], wanted) == 0)
			return true;
	return !wanted;
}

static void add_exceptions(struct strings list, const Weft__ContractExceptions *except)
{
	if (!except)
		return;
	add_names(list, "consumer epg ", except->consumer_epgs, except->n_consumer_epgs);
	add_names(list, "consumer tenant ", except->consumer_tenants, except->n_consumer_tenants);
	add_names(list, "provider epg ", except->provider_epgs, except->n_provider_epgs);
	add_names(list, "provider tenant ", except->provider_tenants, except->n_provider_tenants);
}

static subject_row *describe_subject(struct arena *arena, const Weft__Config *config,
				     const Weft__TenantConfig *tenant,
				     const Weft__SubjectConfig *subject)
{
	subject_row *row = message_new(arena, &weft__show_contracts__subject__descriptor);
	struct rule_action action = subject_action(subject);

	row->name = arena_string(arena, subject->name);
	row->alias = arena_string(arena, subject->alias ?: "");
	row->label = arena_string(arena, subject->label ?: "");
	row->one_way = subject->one_way;
	for (size_t i = 0; i < subject->n_filters; i++) {
		const Weft__FilterConfig *filter =
			tenant_filter(config, tenant, subject->filters[i]).filter;
		const char *note = filter ? filter->alias : "not defined";

		MESSAGE_APPEND(arena, row, filters,
			       note ? arena_printf(arena, "%s (%s)", subject->filters[i], note)
				    : arena_string(arena, subject->filters[i]));
	}
	row->n_actions = describe_actions(arena, &action, subject->copy_interface, &row->actions);
	add_exceptions(STRINGS(arena, row, exceptions), subject->exceptions);
	return row;
}

static void add_relations(struct strings list, const char *epg, const char *contract,
			  Weft__EpgConfig__Relation *const *relations, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (strcmp(relations[i]->contract, contract) == 0)
			add_string(list, labelled(list.arena, epg, relations[i]->label));
}

static void add_users(struct arena *arena, contract_row *row, const Weft__TenantConfig *tenant)
{
	for (size_t i = 0; i < tenant->n_epgs; i++) {
		const Weft__EpgConfig *epg = tenant->epgs[i];
		char name[160];

		snprintf(name, sizeof(name), "%s/%s", tenant->name, epg->name);
		for (size_t j = 0; row->taboo && j < epg->n_taboos; j++)
			if (strcmp(epg->taboos[j], row->name) == 0)
				MESSAGE_APPEND(arena, row, providers, arena_string(arena, name));
		if (row->taboo)
			continue;
		add_relations(STRINGS(arena, row, providers), name, row->name, epg->provided,
			      epg->n_provided);
		add_relations(STRINGS(arena, row, consumers), name, row->name, epg->consumed,
			      epg->n_consumed);
	}
}

static contract_row *add_contract(struct operation_run *run, Weft__ShowContracts *result,
				  const Weft__TenantConfig *owner, const char *name,
				  const char *alias, bool taboo)
{
	const Weft__Config *config = ((const struct forwarding *)run->subject)->config;
	contract_row *row = message_new(run->arena, &weft__show_contracts__contract__descriptor);

	row->tenant = arena_string(run->arena, owner->name);
	row->name = arena_string(run->arena, name);
	row->alias = arena_string(run->arena, alias ?: "");
	row->taboo = taboo;
	if (owner != tenant_common(config))
		add_users(run->arena, row, owner);
	else
		for (size_t i = 0; i < config->n_tenants; i++)
			if ((taboo ? tenant_taboo : tenant_contract)(config, config->tenants[i],
								     name)
				    .owner == owner)
				add_users(run->arena, row, config->tenants[i]);
	MESSAGE_APPEND(run->arena, result, contracts, row);
	return row;
}

static void add_contracts(struct operation_run *run, Weft__ShowContracts *result,
			  const Weft__Config *config, const Weft__TenantConfig *tenant)
{
	struct arena *arena = run->arena;

	for (size_t i = 0; i < tenant->n_contracts; i++) {
		const Weft__ContractConfig *contract = tenant->contracts[i];

		if (!is_wanted(run, tenant, contract->name, contract->alias))
			continue;

		contract_row *row =
			add_contract(run, result, tenant, contract->name, contract->alias, false);

		add_exceptions(STRINGS(arena, row, exceptions), contract->exceptions);
		for (size_t j = 0; j < contract->n_subjects; j++)
			MESSAGE_APPEND(
				arena, row, subjects,
				describe_subject(arena, config, tenant, contract->subjects[j]));
	}
}

static void add_taboos(struct operation_run *run, Weft__ShowContracts *result,
		       const Weft__Config *config, const Weft__TenantConfig *tenant)
{
	for (size_t i = 0; i < tenant->n_taboos; i++) {
		const Weft__TabooConfig *taboo = tenant->taboos[i];
		Weft__SubjectConfig subject = WEFT__SUBJECT_CONFIG__INIT;

		if (!is_wanted(run, tenant, taboo->name, taboo->alias))
			continue;
		subject.name = taboo->name;
		subject.filters = taboo->filters;
		subject.n_filters = taboo->n_filters;
		subject.action = WEFT__SUBJECT_CONFIG__ACTION__DENY;
		subject.log = taboo->log;

		contract_row *row =
			add_contract(run, result, tenant, taboo->name, taboo->alias, true);

		MESSAGE_APPEND(run->arena, row, subjects,
			       describe_subject(run->arena, config, tenant, &subject));
	}
}

static int compare_rows(const void *left_row, const void *right_row)
{
	const contract_row *left = *(contract_row *const *)left_row,
			   *right = *(contract_row *const *)right_row;

	return strcmp(left->tenant, right->tenant) ?: COMPARE(left->taboo, right->taboo) ?: strcmp(left->name, right->name);
}

static void count_rule(const struct forwarding *core, Weft__ShowContracts *result,
		       const struct zone_rule *rule)
{
	const contract_row *key = &(contract_row){ .tenant = (char *)rule->names.tenant,
						   .name = (char *)rule->names.contract,
						   .taboo = rule->priority == PRIORITY_TABOO };
	contract_row **row =
		bsearch(&key, result->contracts, result->n_contracts, sizeof(*row), compare_rows);

	if (row) {
		(*row)->rules++;
		(*row)->packets += rule_counter(core, rule).packets;
	}
}

const ProtobufCMessage *build_contracts(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	const Weft__Config *config = core->config;
	Weft__ShowContracts *result = message_new(run->arena, &weft__show_contracts__descriptor);
	const char *wanted = operation_argument(run, "name");

	for (size_t i = 0; i < config->n_tenants; i++) {
		add_contracts(run, result, config, config->tenants[i]);
		add_taboos(run, result, config, config->tenants[i]);
	}
	if (!result->n_contracts)
		return wanted ? operation_fail(run, "there is no contract %s", wanted)
			      : &result->base;
	qsort(result->contracts, result->n_contracts, sizeof(*result->contracts), compare_rows);
	VECTOR_FOR_EACH(zone, &core->contracts.zones)
		VECTOR_FOR_EACH(rule, &(*zone)->rules)
			count_rule(core, result, rule);
	return &result->base;
}

static void print_list(struct text *out, const char *heading, char *const *words, size_t count)
{
	if (count == 0)
		return;
	text_printf(out, "%s: ", heading);
	print_joined(out, words, count);
	text_append(out, "\n");
}

static void print_note(struct text *out, const char *name, const char *value)
{
	if (value[0])
		text_printf(out, ", %s %s", name, value);
}

static void print_subject(struct text *out, const subject_row *row)
{
	text_printf(out, "  Subject %s", row->name);
	print_note(out, "alias", row->alias);
	print_note(out, "label", row->label);
	text_append(out, row->one_way ? ", one-way\n" : "\n");
	print_list(out, "    Filters", row->filters, row->n_filters);
	print_list(out, "    Actions", row->actions, row->n_actions);
	print_list(out, "    Except", row->exceptions, row->n_exceptions);
}

void print_contracts(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowContracts *result = part;

	for (size_t i = 0; i < result->n_contracts; i++) {
		const contract_row *row = result->contracts[i];

		text_printf(out, "%s%s %s/%s", i ? "\n" : "",
			    row->taboo ? "Taboo contract" : "Contract", row->tenant, row->name);
		print_note(out, "alias", row->alias);
		text_printf(out, "\n  Rules: %ju, packets: %ju\n", (uintmax_t)row->rules,
			    (uintmax_t)row->packets);
		print_list(out, row->taboo ? "  Protects" : "  Providers", row->providers,
			   row->n_providers);
		print_list(out, "  Consumers", row->consumers, row->n_consumers);
		print_list(out, "  Except", row->exceptions, row->n_exceptions);
		for (size_t j = 0; j < row->n_subjects; j++)
			print_subject(out, row->subjects[j]);
	}
}

static void add_prefixes(struct strings list, const char *kind, Weft__Prefix *const *prefixes,
			 size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct ip_prefix prefix = prefix_from_field(prefixes[i]);

		add_string(list,
			   arena_printf(list.arena, "%s %s", kind, prefix_format(&prefix).text));
	}
}

static void add_matches(struct strings list, const Weft__EpgConfig *epg)
{
	for (size_t i = 0; i < epg->n_vlans; i++)
		add_string(list, arena_printf(list.arena, "vlan %u", epg->vlans[i]));
	for (size_t i = 0; i < epg->n_ports; i++)
		add_string(list,
			   arena_printf(list.arena, "interface %s%s%.0u", epg->ports[i]->name,
					epg->ports[i]->vlan ? " vlan " : "", epg->ports[i]->vlan));
	add_prefixes(list, "subnet", epg->subnets, epg->n_subnets);
	add_prefixes(list, "outside", epg->outside_prefixes, epg->n_outside_prefixes);
	add_prefixes(list, "multicast-group", epg->groups, epg->n_groups);
}

static epg_row *describe_epg(struct arena *arena, const struct forwarding *core,
			     const Weft__TenantConfig *tenant, const Weft__EpgConfig *epg)
{
	epg_row *row = message_new(arena, &weft__show_epgs__epg__descriptor);

	row->tenant = arena_string(arena, tenant->name);
	row->name = arena_string(arena, epg->name);
	row->alias = arena_string(arena, epg->alias ?: "");
	row->class_id = epg->class_id;
	row->vrf = arena_string(arena, epg_vrf(core->config, tenant, epg) ?: "");
	row->state = zone_of_vrf(core, row->vrf) ? "enforced" : "unenforced";
	if (tenant->shutdown || !row->vrf[0] || !epg->class_id)
		row->state = tenant->shutdown ? "shutdown" : "incomplete";
	row->isolated = epg->isolated;
	row->proxy_arp = epg->proxy_arp;
	add_matches(STRINGS(arena, row, matches), epg);
	for (size_t i = 0; i < epg->n_provided; i++)
		MESSAGE_APPEND(
			arena, row, provides,
			labelled(arena, epg->provided[i]->contract, epg->provided[i]->label));
	for (size_t i = 0; i < epg->n_consumed; i++)
		MESSAGE_APPEND(
			arena, row, consumes,
			labelled(arena, epg->consumed[i]->contract, epg->consumed[i]->label));
	add_names(STRINGS(arena, row, taboos), "", epg->taboos, epg->n_taboos);
	return row;
}

const ProtobufCMessage *build_epgs(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	Weft__ShowEpgs *result = message_new(run->arena, &weft__show_epgs__descriptor);
	const char *wanted = operation_argument(run, "name");

	for (size_t i = 0; i < core->config->n_tenants; i++) {
		const Weft__TenantConfig *tenant = core->config->tenants[i];

		for (size_t j = 0; j < tenant->n_epgs; j++)
			if (is_wanted(run, tenant, tenant->epgs[j]->name, tenant->epgs[j]->alias))
				MESSAGE_APPEND(
					run->arena, result, epgs,
					describe_epg(run->arena, core, tenant, tenant->epgs[j]));
	}
	return wanted && !result->n_epgs ? operation_fail(run, "there is no EPG %s", wanted)
					 : &result->base;
}

void print_epgs(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowEpgs *result = part;

	for (size_t i = 0; i < result->n_epgs; i++) {
		const epg_row *row = result->epgs[i];

		text_printf(out, "%sEPG %s/%s", i ? "\n" : "", row->tenant, row->name);
		print_note(out, "alias", row->alias);
		text_printf(out, "\n  Class: %u, VRF: %s, state: %s%s%s\n", row->class_id,
			    row->vrf[0] ? row->vrf : "--", row->state,
			    row->isolated ? ", isolated" : "", row->proxy_arp ? ", proxy ARP" : "");
		print_list(out, "  Matches", row->matches, row->n_matches);
		print_list(out, "  Provides", row->provides, row->n_provides);
		print_list(out, "  Consumes", row->consumes, row->n_consumes);
		print_list(out, "  Protected by", row->taboos, row->n_taboos);
	}
}
