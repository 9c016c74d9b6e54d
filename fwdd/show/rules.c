/*
 * fwdd/show/rules.c - show zoning-rule.
 */
#include "fwdd/show/show.h"

#include <string.h>

#include "fwdd/contracts/contracts.h"
#include "proto/show/contracts.pb-c.h"

typedef Weft__ShowZoningRules__Rule rule_row;

#define ACTION_WORD_LIMIT 5

static const char *const priority_names[] = {
	[PRIORITY_TABOO] = "taboo",	  [PRIORITY_DENY] = "deny",
	[PRIORITY_REDIRECT] = "redirect", [PRIORITY_PERMIT] = "permit",
	[PRIORITY_SERVICE] = "service",	  [PRIORITY_INTRA_EPG] = "intra-epg",
	[PRIORITY_DEFAULT] = "default",
};

static void print_traffic(struct text *out, const struct rule_match *match)
{
	static const char *const protocols[UINT8_MAX + 1] = {
		[PROTOCOL_ICMP] = "icmp", [PROTOCOL_IGMP] = "igmp", [PROTOCOL_TCP] = "tcp",
		[PROTOCOL_UDP] = "udp",	  [PROTOCOL_SCTP] = "sctp",
	};

	if (match->traits & TRAIT_PROTOCOL && protocols[match->protocol])
		text_append(out, protocols[match->protocol]);
	else if (match->traits & TRAIT_PROTOCOL)
		text_printf(out, "protocol %u", match->protocol);
	else if (match->traits & TRAIT_IP)
		text_append(out, "ip");
	else if (match->ethertype)
		text_printf(out, "ethertype 0x%04x", match->ethertype);
	else
		text_append(out, match->kinds == FLOW_DISCOVERY ? "discovery" : "any");
}

static void print_ports(struct text *out, const char *name, struct port_range range)
{
	if (range.first == 0 && range.last == UINT16_MAX)
		return;
	text_printf(out, " %s %u", name, range.first);
	if (range.last > range.first)
		text_printf(out, "-%u", range.last);
}

/* As an entry would spell it. */
static char *describe_match(struct arena *arena, const struct rule_match *match)
{
	bool is_udp = match->protocol == PROTOCOL_UDP || match->protocol == PROTOCOL_SCTP;
	struct text text = { 0 };

	print_traffic(&text, match);
	print_ports(&text, "source-port", match->source_ports);
	print_ports(&text, "destination-port", match->destination_ports);
	text_append(&text, match->traits & UINT8_MAX ? " flags " : "");
	tcp_flags_print(&text, match->traits & UINT8_MAX);
	if (match->traits & TRAIT_ANSWER && !is_udp)
		text_append(&text, match->protocol == PROTOCOL_TCP ? " established" : " answers");
	text_append(&text, match->kinds == FLOW_LATER_FRAGMENT ? " fragments" : "");
	if (match->traits & TRAIT_IP && match->ethertype)
		text_append(&text, match->ethertype == ETHER_IPV4 ? " only-ipv4" : " only-ipv6");
	text_append(&text, match->traits & TRAIT_APPLIED ? " redirected" : "");

	char *words = arena_string(arena, text_string(&text));

	text_free(&text);
	return words;
}

size_t describe_actions(struct arena *arena, const struct rule_action *action,
			const char *copy_port, char ***words)
{
	char **list = *words = arena_allocate(arena, ACTION_WORD_LIMIT * sizeof(*list));
	size_t count = 1;

	list[0] = action->effects & RULE_PERMITS ? "permit" : "deny";
	if (action->service_domain)
		list[0] = arena_printf(arena, "redirect vlan %u mac %s", action->service_domain,
				       mac_format(&action->service).text);
	if (action->effects & RULE_SETS_DSCP)
		list[count++] = arena_printf(arena, "dscp %u", action->dscp);
	if (action->effects & RULE_SETS_COS)
		list[count++] = arena_printf(arena, "cos %u", action->cos);
	if (copy_port)
		list[count++] = arena_printf(arena, "copy %s", copy_port);
	if (action->effects & RULE_LOGS)
		list[count++] = "log";
	return count;
}

static rule_row *describe_rule(struct arena *arena, const struct forwarding *core,
			       const struct zone *zone, const struct zone_rule *rule)
{
	rule_row *row = message_new(arena, &weft__show_zoning_rules__rule__descriptor);
	const struct port *copy = core->ports.by_number[rule->action.copy_port];
	struct counter_entry counter = rule_counter(core, rule);

	row->id = rule->id;
	row->vrf = arena_string(arena, zone->vrf.text);
	row->source_class = rule->source;
	row->destination_class = rule->destination;
	row->priority = (char *)priority_names[rule->priority];
	row->match = describe_match(arena, &rule->match);
	row->n_actions = describe_actions(arena, &rule->action, copy ? copy->name.text : NULL,
					  &row->actions);
	row->tenant = arena_string(arena, rule->names.tenant);
	row->contract = arena_string(arena, rule->names.contract);
	row->subject = arena_string(arena, rule->names.subject);
	row->filter = arena_string(arena, rule->names.filter);
	row->reverse = rule->reverse;
	row->packets = counter.packets;
	row->bytes = counter.bytes;
	return row;
}

static bool is_wanted(const struct operation_run *run, const struct zone *zone,
		      const struct zone_rule *rule)
{
	const char *vrf = operation_argument(run, "vrf");
	const char *contract = operation_argument(run, "contract");

	return (!vrf || strcmp(vrf, zone->vrf.text) == 0) &&
	       (!contract || strcmp(contract, rule->names.contract) == 0) &&
	       (!operation_argument(run, "source") ||
		number_argument(run, "source") == rule->source) &&
	       (!operation_argument(run, "destination") ||
		number_argument(run, "destination") == rule->destination);
}

const ProtobufCMessage *build_rules(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	Weft__ShowZoningRules *result =
		message_new(run->arena, &weft__show_zoning_rules__descriptor);
	struct rule_position *position = run->state;

	VECTOR_FOR_EACH(each, &core->contracts.zones) {
		const struct zone *zone = *each;
		int order = strcmp(zone->vrf.text, position->vrf.text);

		if (order > 0)
			*position = (struct rule_position){ zone->vrf, 0 };
		for (; order >= 0 && position->next < zone->rules.count; position->next++) {
			const struct zone_rule *rule = &zone->rules.items[position->next];

			run->more = result->n_rules == OPERATION_PART_ROWS;
			if (run->more)
				return &result->base;
			if (is_wanted(run, zone, rule))
				MESSAGE_APPEND(run->arena, result, rules,
					       describe_rule(run->arena, core, zone, rule));
		}
	}
	return &result->base;
}

const ProtobufCMessage *clear_rule_counters(struct operation_run *run)
{
	contracts_clear_counters(settled_core(run));
	return NULL;
}

void print_joined(struct text *out, char *const *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		text_printf(out, "%s%s", i ? ", " : "", words[i]);
}

static void print_class(struct text *out, uint32_t class)
{
	if (class)
		text_printf(out, "%-6u ", class);
	else
		text_append(out, "any    ");
}

void print_rules(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowZoningRules *result = part;

	if (!previous)
		text_printf(out, "%-7s %-12s %-6s %-6s %-9s %-20s %10s  %-33s %s\n", "Rule ID",
			    "VRF", "SrcEPG", "DstEPG", "Priority", "Contract", "Packets", "Match",
			    "Action");
	for (size_t i = 0; i < result->n_rules; i++) {
		const rule_row *row = result->rules[i];

		text_printf(out, "%-7u %-12s ", row->id, row->vrf[0] ? row->vrf : "--");
		print_class(out, row->source_class);
		print_class(out, row->destination_class);
		text_printf(out, "%-9s %-20s %10ju  %-33s ", row->priority,
			    row->contract[0] ? row->contract : "--", (uintmax_t)row->packets,
			    row->match);
		print_joined(out, row->actions, row->n_actions);
		text_append(out, "\n");
	}
}
