/*
 * fwdd/contracts/rules.c - from contracts to rules.
 *
 * Each entry of each subject gives a rule from every consumer to every provider, and a reverse rule
 * for the answers. So the rules grow with the EPGs, and never with their endpoints.
 */
#include "fwdd/contracts/zone.h"

#include <string.h>

#include "fwdd/pipeline/wire.h"
#include "lib/message.h"

#define ANY_PORT       ((struct port_range){ 0, UINT16_MAX })
#define FILTERED_KINDS (FLOW_WHOLE | FLOW_LATER_FRAGMENT)
#define EVERY_KIND     (FILTERED_KINDS | FLOW_DISCOVERY | FLOW_OPAQUE)

/* One `provide` or `consume` line. */
struct party {
	struct tenant_item contract;
	const char *label;
	bool provides;
	const struct zone_member *member;
};

typedef VECTOR(struct party) party_list;

struct expansion {
	struct zone *zone;
	const struct zone_source *source;
	struct zone_rule rule; /* All but its match. */
	bool reverses;
	uint16_t service; /* The class that the rule redirects to. */
};

static struct rule_match match_all(uint8_t kinds)
{
	return (struct rule_match){ ANY_PORT, ANY_PORT, .kinds = kinds };
}

static void add_rule(struct zone *zone, const struct zone_rule *rule)
{
	if (zone->rules.count < RULE_LIMIT)
		VECTOR_APPEND(&zone->rules, *rule);
	else
		zone->overflows = true;
}

/* The sender reaches the service only by the redirect, and the service sends the packet on. */
static void add_with_service(const struct expansion *expansion, struct zone_rule rule)
{
	add_rule(expansion->zone, &rule);
	if (!expansion->service)
		return;
	rule.priority = PRIORITY_SERVICE;
	rule.action = (struct rule_action){ .effects = RULE_PERMITS };

	struct zone_rule onward = rule;

	onward.source = rule.destination = expansion->service;
	rule.match.traits |= TRAIT_APPLIED;
	add_rule(expansion->zone, &rule);
	add_rule(expansion->zone, &onward);
}

static void add_match(const struct expansion *expansion, struct rule_match match)
{
	struct zone_rule rule = expansion->rule;

	rule.match = match;
	add_with_service(expansion, rule);
	if (!expansion->reverses)
		return;
	rule.reverse = true;
	rule.source = expansion->rule.destination;
	rule.destination = expansion->rule.source;
	rule.match.source_ports = match.destination_ports;
	rule.match.destination_ports = match.source_ports;
	rule.match.traits = (match.traits & ~UINT8_MAX) | TRAIT_ANSWER;
	add_with_service(expansion, rule);
}

/* All but the ports. */
static struct rule_match match_of_entry(const Weft__FilterConfig__Entry *entry)
{
	static const uint8_t protocols[] = {
		[WEFT__FILTER_CONFIG__ENTRY__KIND__ICMP] = PROTOCOL_ICMP,
		[WEFT__FILTER_CONFIG__ENTRY__KIND__IGMP] = PROTOCOL_IGMP,
		[WEFT__FILTER_CONFIG__ENTRY__KIND__TCP] = PROTOCOL_TCP,
		[WEFT__FILTER_CONFIG__ENTRY__KIND__UDP] = PROTOCOL_UDP,
		[WEFT__FILTER_CONFIG__ENTRY__KIND__SCTP] = PROTOCOL_SCTP,
	};
	struct rule_match match =
		match_all(entry->fragments ? FLOW_LATER_FRAGMENT : FILTERED_KINDS);

	if (entry->kind < WEFT__FILTER_CONFIG__ENTRY__KIND__IP) {
		match.ethertype = entry->number;
		return match;
	}
	match.traits = TRAIT_IP | entry->tcp_flags | (entry->established ? TRAIT_ANSWER : 0);
	if (entry->kind != WEFT__FILTER_CONFIG__ENTRY__KIND__IP) {
		match.traits |= TRAIT_PROTOCOL;
		match.protocol = protocols[entry->kind] ?: entry->number;
	}
	if (entry->family)
		match.ethertype = entry->family == IP_V4 ? ETHER_IPV4 : ETHER_IPV6;
	if (match.protocol == PROTOCOL_ICMPV6) {
		match.protocol = PROTOCOL_ICMP;
		match.ethertype = ETHER_IPV6;
	}
	if (entry->source_ports || entry->destination_ports || entry->tcp_flags ||
	    entry->established)
		match.kinds = FLOW_WHOLE;
	return match;
}

static size_t range_count(const Weft__NumberSet *ports)
{
	return ports ? ports->n_ranges : 1;
}

static struct port_range range_at(const Weft__NumberSet *ports, size_t i)
{
	return ports ? (struct port_range){ ports->ranges[i]->first, ports->ranges[i]->last }
		     : ANY_PORT;
}

static void add_entry(const struct expansion *expansion, const Weft__FilterConfig__Entry *entry)
{
	struct rule_match match = match_of_entry(entry);

	for (size_t i = 0; i < range_count(entry->source_ports) && !expansion->zone->overflows;
	     i++) {
		match.source_ports = range_at(entry->source_ports, i);
		for (size_t j = 0; j < range_count(entry->destination_ports); j++) {
			match.destination_ports = range_at(entry->destination_ports, j);
			add_match(expansion, match);
		}
	}
}

/* What a tenant that is shut down has written may be incomplete, so it is taken to deny all. */
static void add_filters(struct expansion *expansion, const Weft__TenantConfig *owner,
			char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct tenant_item item = tenant_filter(expansion->source->config, owner, names[i]);

		expansion->rule.names.filter = names[i];
		if (owner->shutdown || (item.owner && item.owner->shutdown)) {
			struct expansion closed = *expansion;

			closed.rule.priority = MIN(closed.rule.priority, PRIORITY_DENY);
			closed.rule.action = (struct rule_action){ 0 };
			closed.service = CLASS_NONE;
			add_match(&closed, match_all(FILTERED_KINDS));
			continue;
		}
		for (size_t j = 0; item.filter && j < item.filter->n_entries; j++)
			add_entry(expansion, item.filter->entries[j]);
	}
}

static bool lists(char *const *names, size_t count, const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (strcmp(names[i], name) == 0)
			return true;
	return false;
}

static bool is_excepted(const Weft__ContractExceptions *except, const struct zone_member *consumer,
			const struct zone_member *provider)
{
	return except &&
	       (lists(except->consumer_epgs, except->n_consumer_epgs, consumer->epg->name) ||
		lists(except->consumer_tenants, except->n_consumer_tenants,
		      consumer->tenant->name) ||
		lists(except->provider_epgs, except->n_provider_epgs, provider->epg->name) ||
		lists(except->provider_tenants, except->n_provider_tenants,
		      provider->tenant->name));
}

static uint16_t class_of_vlan(const struct zone_members *members, uint32_t vlan)
{
	VECTOR_FOR_EACH(member, members)
		for (size_t i = 0; i < member->epg->n_vlans; i++)
			if (member->epg->vlans[i] == vlan)
				return member_class(member);
	return CLASS_NONE;
}

struct rule_action subject_action(const Weft__SubjectConfig *subject)
{
	uint8_t logs = subject->log ? RULE_LOGS : 0;

	if (subject->action == WEFT__SUBJECT_CONFIG__ACTION__DENY)
		return (struct rule_action){ .effects = logs };
	return (struct rule_action){
		.service_domain = subject->service_vlan,
		.service = mac_from_field(subject->service_mac),
		.effects = RULE_PERMITS | logs | (subject->has_dscp ? RULE_SETS_DSCP : 0) |
			   (subject->has_cos ? RULE_SETS_COS : 0),
		.dscp = subject->dscp,
		.cos = subject->cos,
	};
}

/* A redirect to a VLAN that is in no EPG denies, because the traffic must not skip its service. */
static void choose_action(struct expansion *expansion, const Weft__SubjectConfig *subject)
{
	struct zone_rule *rule = &expansion->rule;
	const struct port *copy = subject->copy_interface ? port_named(expansion->source->ports,
								       subject->copy_interface)
							  : NULL;

	rule->action = subject_action(subject);
	if (subject->service_vlan)
		expansion->service =
			class_of_vlan(&expansion->source->members, subject->service_vlan);
	if (subject->service_vlan && !expansion->service)
		rule->action = (struct rule_action){ .effects = rule->action.effects & RULE_LOGS };
	rule->action.copy_port = copy ? copy->number : 0;
	if (expansion->service)
		rule->priority = PRIORITY_REDIRECT;
	else
		rule->priority =
			rule->action.effects & RULE_PERMITS ? PRIORITY_PERMIT : PRIORITY_DENY;
}

/* A multicast group never answers. */
static bool has_hosts(const Weft__EpgConfig *epg)
{
	return !epg->n_groups || epg->n_vlans || epg->n_ports || epg->n_subnets ||
	       epg->n_outside_prefixes;
}

static void add_pair(struct zone *zone, const struct zone_source *source,
		     const struct party *consumer, const struct party *provider)
{
	const Weft__TenantConfig *owner = consumer->contract.owner;
	const Weft__ContractConfig *contract = consumer->contract.contract;

	if ((consumer->member == provider->member && !consumer->member->epg->isolated) ||
	    is_excepted(contract->exceptions, consumer->member, provider->member))
		return;
	for (size_t i = 0; i < contract->n_subjects; i++) {
		const Weft__SubjectConfig *subject = contract->subjects[i];
		struct expansion expansion = {
			zone,
			source,
			{ member_class(consumer->member), member_class(provider->member),
			  .names = { owner->name, contract->name, subject->name, "" } },
			.reverses = !subject->one_way && has_hosts(provider->member->epg),
		};

		if ((subject->label && strcmp(subject->label, consumer->label) != 0) ||
		    is_excepted(subject->exceptions, consumer->member, provider->member))
			continue;
		choose_action(&expansion, subject);
		add_filters(&expansion, owner, subject->filters, subject->n_filters);
	}
}

static void add_parties(party_list *parties, const Weft__Config *config,
			const struct zone_member *member, bool provides)
{
	const Weft__EpgConfig *epg = member->epg;

	for (size_t i = 0; i < (provides ? epg->n_provided : epg->n_consumed); i++) {
		const Weft__EpgConfig__Relation *relation =
			(provides ? epg->provided : epg->consumed)[i];
		struct tenant_item contract =
			tenant_contract(config, member->tenant, relation->contract);

		if (contract.any)
			VECTOR_APPEND(parties, (struct party){ contract, relation->label ?: "",
							       provides, member });
	}
}

static int compare_terms(const struct party *left, const struct party *right)
{
	return COMPARE((uintptr_t)left->contract.any, (uintptr_t)right->contract.any)
		       ?: strcmp(left->label, right->label);
}

/* Those with one contract and one label come together, and the consumers first. */
static int compare_parties(const void *left, const void *right)
{
	return compare_terms(left, right)
		       ?: COMPARE(((const struct party *)left)->provides,
				  ((const struct party *)right)->provides);
}

static void add_contracts(struct zone *zone, const struct zone_source *source)
{
	party_list parties = { 0 };

	VECTOR_FOR_EACH(member, &source->members) {
		if (!member_class(member))
			continue;
		add_parties(&parties, source->config, member, false);
		add_parties(&parties, source->config, member, true);
	}
	VECTOR_SORT(&parties, compare_parties);
	for (size_t first = 0, providers, end; first < parties.count; first = end) {
		const struct party *items = parties.items;

		for (providers = end = first;
		     end < parties.count && !compare_terms(&items[first], &items[end]); end++)
			providers += !items[end].provides;
		for (size_t i = first; i < providers; i++)
			for (size_t j = providers; j < end && !zone->overflows; j++)
				add_pair(zone, source, &items[i], &items[j]);
	}
	VECTOR_FREE(&parties);
}

static void add_taboos(struct zone *zone, const struct zone_source *source,
		       const struct zone_member *member)
{
	for (size_t i = 0; i < member->epg->n_taboos; i++) {
		struct tenant_item item =
			tenant_taboo(source->config, member->tenant, member->epg->taboos[i]);

		if (!item.taboo)
			continue;

		struct expansion expansion = {
			zone,
			source,
			.rule = { CLASS_NONE, member_class(member), PRIORITY_TABOO,
				  .action.effects = item.taboo->log ? RULE_LOGS : 0,
				  .names = { item.owner->name, item.taboo->name, "", "" } },
		};

		zone->entry.flags |= ZONE_TABOOS;
		add_filters(&expansion, item.owner, item.taboo->filters, item.taboo->n_filters);
	}
}

static void add_implicit(struct zone *zone, uint16_t class, uint8_t kinds, bool permits)
{
	add_rule(zone,
		 &(struct zone_rule){ class, class, class ? PRIORITY_INTRA_EPG : PRIORITY_DEFAULT,
				      .match = match_all(kinds),
				      .action.effects = permits ? RULE_PERMITS : 0,
				      .names = { "", "", "", "" } });
}

static bool has_contract_with_itself(const Weft__EpgConfig *epg)
{
	for (size_t i = 0; i < epg->n_provided; i++)
		for (size_t j = 0; j < epg->n_consumed; j++)
			if (message_equal(&epg->provided[i]->base, &epg->consumed[j]->base))
				return true;
	return false;
}

/* Isolated hosts may find each other only if they have a contract to use and no proxy to ask. */
static void add_intra_epg(struct zone *zone, const Weft__EpgConfig *epg)
{
	if (epg->isolated && !epg->proxy_arp && has_contract_with_itself(epg))
		add_implicit(zone, epg->class_id, FLOW_DISCOVERY, true);
	if (has_hosts(epg))
		add_implicit(zone, epg->class_id, EVERY_KIND, !epg->isolated);
}

/* Lower for a match that is narrower. */
static uint32_t breadth(const struct rule_match *match)
{
	uint32_t ports = MIN(match->source_ports.last - match->source_ports.first,
			     match->destination_ports.last - match->destination_ports.first);
	uint32_t conditions = __builtin_popcount(match->traits) + (match->ethertype != 0);

	return ports << 16 | (UINT8_MAX - conditions) << 8 | __builtin_popcount(match->kinds);
}

static int compare_rules(const void *left_rule, const void *right_rule)
{
	const struct zone_rule *left = left_rule, *right = right_rule;

	/* clang-format off */
	return COMPARE(left->source, right->source) ?:
	       COMPARE(left->destination, right->destination) ?:
	       COMPARE(left->priority, right->priority) ?:
	       COMPARE(breadth(&left->match), breadth(&right->match)) ?:
	       strcmp(left->names.contract, right->names.contract) ?:
	       strcmp(left->names.subject, right->names.subject) ?:
	       strcmp(left->names.filter, right->names.filter) ?:
	       COMPARE(left->match.destination_ports.first, right->match.destination_ports.first) ?:
	       COMPARE(left->match.source_ports.first, right->match.source_ports.first) ?:
	       memcmp(left, right, offsetof(struct zone_rule, identity)) ?:
	       strcmp(left->names.tenant, right->names.tenant);
	/* clang-format on */
}

static uint64_t digest(uint64_t so_far, const void *bytes, size_t size)
{
	return (uint64_t)hash_bytes(bytes, size, so_far) << 32 | hash_bytes(bytes, size, ~so_far);
}

static uint64_t identity_of(const struct zone *zone, const struct zone_rule *rule)
{
	const char *names[] = { zone->vrf.text, rule->names.tenant, rule->names.contract,
				rule->names.subject, rule->names.filter };
	uint64_t identity = digest(0, rule, offsetof(struct zone_rule, identity));

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		identity = digest(identity, names[i], strlen(names[i]) + 1);
	return identity;
}

/* Two labels, or two consumers of one service, can ask for the same rule. */
static void put_in_order(struct zone *zone)
{
	struct zone_rule *rules = zone->rules.items;
	size_t kept = 0;

	VECTOR_SORT(&zone->rules, compare_rules);
	for (size_t i = 0; i < zone->rules.count; i++) {
		if (kept > 0 && compare_rules(&rules[kept - 1], &rules[i]) == 0)
			continue;
		rules[kept] = rules[i];
		rules[kept++].identity = identity_of(zone, &rules[i]);
	}
	zone->rules.count = kept;
}

void zone_compile_rules(struct zone *zone, const struct zone_source *source)
{
	add_implicit(zone, CLASS_NONE, FLOW_DISCOVERY, true);
	add_implicit(zone, CLASS_NONE, EVERY_KIND, false);

	size_t defaults = zone->rules.count;

	VECTOR_FOR_EACH(member, &source->members) {
		if (!member_class(member))
			continue;
		add_intra_epg(zone, member->epg);
		add_taboos(zone, source, member);
	}
	add_contracts(zone, source);
	if (zone->overflows)
		zone->rules.count = defaults;
	put_in_order(zone);
}
