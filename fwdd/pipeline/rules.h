/*
 * fwdd/pipeline/rules.h - find the rule for a flow between two classes.
 *
 * The work does not grow with the zone: a look-up for the pair of classes and, if they have many
 * rules, one for each index that those use.
 */
#pragma once

#include "fwdd/pipeline/find.h"

#define NO_RANK UINT32_MAX
/* With the bits of policy_entry.indexes, what scan_part() returns. */
#define PART_CONTINUES (1U << 16)

PIPELINE_INLINE bool range_holds(struct port_range range, uint16_t port)
{
	return (uint16_t)(port - range.first) <= (uint16_t)(range.last - range.first);
}

PIPELINE_INLINE bool rule_matches(const struct rule_match *match, const struct flow *flow)
{
	return (flow->traits & match->traits) == match->traits && flow->kind & match->kinds &&
	       (!match->ethertype || match->ethertype == flow->ethertype) &&
	       (!(match->traits & TRAIT_PROTOCOL) || match->protocol == flow->protocol) &&
	       range_holds(match->destination_ports, flow->destination_port) &&
	       range_holds(match->source_ports, flow->source_port);
}

/* Take the first match in the part that policy.key names, if it beats the best so far. */
PIPELINE_APART uint32_t scan_part(struct packet *packet)
{
	if (!packet)
		return 0;

	struct policy *policy = &packet->policy;
	struct policy_key key = policy->key;
	const struct policy_entry *entry = find_entry(packet, TABLE_POLICY, &key);

	if (!entry)
		return 0;
	for (uint32_t i = 0; i < RULES_PER_PART && i < entry->count; i++) {
		if (entry->rules[i].rank >= policy->rule.rank)
			return entry->indexes;
		if (rule_matches(&entry->rules[i].match, &policy->flow)) {
			policy->rule = entry->rules[i];
			return entry->indexes;
		}
	}
	return entry->indexes | (entry->continues ? PART_CONTINUES : 0);
}

/* Returns the list's indexes. */
PIPELINE_APART uint32_t scan_list(struct packet *packet, uint32_t index, uint32_t value)
{
	if (!packet)
		return 0;
	packet->policy.key.index = index;
	packet->policy.key.value = value;
	for (uint32_t part = 0; part < RULE_PARTS_TRIED; part++) {
		packet->policy.key.part = part;

		uint32_t found = scan_part(packet);

		if (!(found & PART_CONTINUES))
			return found;
	}
	packet->incomplete = true;
	return 0;
}

PIPELINE_APART bool scan_pair(struct packet *packet, uint32_t source, uint32_t destination)
{
	if (!packet)
		return false;

	const struct flow *flow = &packet->policy.flow;

	packet->policy.key.zone = packet->policy.zone.id;
	packet->policy.key.source = source;
	packet->policy.key.destination = destination;

	uint32_t indexes = scan_list(packet, INDEX_NONE, 0);

	if (indexes & 1 << INDEX_DESTINATION_PORT)
		scan_list(packet, INDEX_DESTINATION_PORT, flow->destination_port);
	if (indexes & 1 << INDEX_SOURCE_PORT)
		scan_list(packet, INDEX_SOURCE_PORT, flow->source_port);
	if (indexes & 1 << INDEX_DESTINATION_BLOCK)
		scan_list(packet, INDEX_DESTINATION_BLOCK,
			  flow->destination_port >> PORT_BLOCK_BITS);
	if (indexes & 1 << INDEX_SOURCE_BLOCK)
		scan_list(packet, INDEX_SOURCE_BLOCK, flow->source_port >> PORT_BLOCK_BITS);
	return packet->policy.rule.rank != NO_RANK;
}

/* Fill in policy.rule. Where none is found, it is one without a counter that permits nothing. */
PIPELINE_INLINE void find_rule(struct packet *packet, uint16_t source, uint16_t destination)
{
	packet->policy.rule = (struct policy_rule){ .rank = NO_RANK };
	if (packet->policy.zone.flags & ZONE_TABOOS && destination && source != destination &&
	    scan_pair(packet, CLASS_NONE, destination))
		return;
	if (!source || !destination || !scan_pair(packet, source, destination))
		scan_pair(packet, CLASS_NONE, CLASS_NONE);
}
