/*
 * fwdd/pipeline/policy.h - the stage that enforces contracts, on each copy of a frame.
 *
 * A leaf judges whatever it knows both classes of. It leaves the rest to the far leaf, but only to
 * one that takes tags. The last leaf judges even what is marked as applied, because the first may
 * have had an old class or an old policy; the mark only keeps it from counting twice.
 */
#pragma once

#include "fwdd/pipeline/classes.h"
#include "fwdd/pipeline/next_hop.h"
#include "fwdd/pipeline/rules.h"

#define COS_SHIFT 13
#define ECN_BITS  2

PIPELINE_INLINE void mark(struct packet *packet, const struct rule_action *action)
{
	struct headers *headers = &packet->headers;

	if (action->effects & RULE_SETS_COS)
		packet->tag = (packet->tag & ((1 << COS_SHIFT) - 1)) | action->cos << COS_SHIFT;
	if (action->effects & RULE_SETS_DSCP && headers->destination.family != IP_NONE) {
		headers->traffic_class =
			(headers->traffic_class & ~DSCP_MASK) | action->dscp << ECN_BITS;
		packet->policy.remarked = true;
	}
}

/* True if the rule for the packet's class and that one permits it. */
PIPELINE_APART bool judge(struct packet *packet, uint32_t class, uint32_t verdict_number)
{
	if (!packet)
		return false;

	struct policy *policy = &packet->policy;
	const struct rule_action *action = &policy->rule.action;
	bool applied = packet->group.flags & GROUP_APPLIED;

	if (policy->flow.kind == FLOW_OPAQUE && !HANDLES_IP_OPTIONS)
		packet->incomplete = true;
	if (policy->flow.kind == FLOW_DISCOVERY && packet->routed)
		policy->flow.kind = FLOW_WHOLE;
	policy->flow.traits &= ~TRAIT_APPLIED;
	policy->flow.traits |= applied ? TRAIT_APPLIED : 0;
	find_rule(packet, packet->group.class, class);

	bool permits = action->effects & RULE_PERMITS;
	bool counts = !applied || !permits || action->service_domain;

	policy->verdicts[verdict_number % VERDICT_LIMIT] = (struct verdict){
		.rule = counts ? policy->rule.id : 0,
		.copy_port = action->copy_port,
		.source = packet->group.class,
		.destination = class,
		.logs = counts && action->effects & RULE_LOGS,
	};
	if (!permits)
		return drop(packet, DROP_POLICY);
	packet->group.flags |= GROUP_APPLIED;
	mark(packet, action);
	return true;
}

/* Send it, with its addresses as they are, to the service's MAC. A flood has no one destination. */
PIPELINE_APART bool redirect(struct packet *packet)
{
	if (!packet)
		return false;
	if (packet->action == ACTION_FLOOD)
		return drop(packet, DROP_POLICY);
	packet->route = (struct address_entry){ .domain = packet->policy.rule.action.service_domain,
						.mac = packet->policy.rule.action.service };
	packet->egress = (struct egress){ 0 };
	packet->source = packet->local_id = 0;
	packet->group.flags |= GROUP_DONT_LEARN;
	packet->policy.settled = true;
	return reach_station(packet);
}

/* Whether the hosts of a port may join a group of that class. It leaves no trace. */
static inline bool may_join(const struct packet *packet, uint32_t port, uint16_t class)
{
	struct packet join = *packet;

	join.policy.flow = (struct flow){ .ethertype = packet->policy.flow.ethertype,
					  .traits = TRAIT_IP | TRAIT_PROTOCOL,
					  .protocol = PROTOCOL_IGMP,
					  .kind = FLOW_WHOLE };
	find_rule(&join, class_at_port(&join, packet->domain, port, END_NEITHER), class);
	return join.policy.rule.action.effects & RULE_PERMITS;
}

/* A stream reaches no port that may not join it, even where snooping lets it flood. */
static inline bool judge_group(struct packet *packet, uint16_t class)
{
	if (!packet->policy.sender_judged && !judge(packet, class, VERDICT_WITHIN))
		return false;
	if (packet->policy.rule.action.service_domain)
		return drop(packet, DROP_POLICY);
	return !is_port(packet->destination) || may_join(packet, packet->destination, class) ||
	       drop(packet, DROP_POLICY);
}

PIPELINE_INLINE bool takes_tags(struct packet *packet, uint32_t destination)
{
	const struct destination_entry *entry =
		is_tunnel(destination) ? find_destination(packet, destination) : NULL;

	return entry && entry->kind == DESTINATION_TUNNEL && entry->tunnel.takes_tags;
}

/* CLASS_NONE unless it is certain. A MAC's class is not, where addresses can override it. */
PIPELINE_INLINE uint16_t remote_class(struct packet *packet)
{
	if (!packet->domain)
		return packet->route.class;
	return packet->policy.zone.flags & ZONE_SUBNETS ? subnet_class(packet, END_DESTINATION)
							: packet->policy.mac_class;
}

PIPELINE_APART bool judge_within_zone(struct packet *packet)
{
	if (!packet)
		return false;

	uint32_t destination = packet->destination;
	uint16_t class = packet->policy.flow.kind == FLOW_DISCOVERY ? 0 : group_class(packet);

	if (HANDLES_FLOODS && class)
		return judge_group(packet, class);
	class = is_port(destination)
			? class_at_port(packet, packet->domain, destination, END_DESTINATION)
			: remote_class(packet);
	if (!class && !is_port(destination)) {
		if (packet->group.class && takes_tags(packet, destination))
			return true;
		class = subnet_class(packet, END_DESTINATION)
				?: class_by_address(packet, packet->domain, END_DESTINATION);
	}
	return judge(packet, class, VERDICT_WITHIN) &&
	       (!packet->policy.rule.action.service_domain || redirect(packet));
}

/* Only a leaked route leads out of a zone, or into one. */
PIPELINE_INLINE bool stays_in_zone(struct packet *packet)
{
	if (!packet->routed)
		return true;
	if (packet->domain)
		return find_class(packet, packet->domain, 0);
	return packet->destination && packet->egress.label == packet->policy.zone.vni;
}

/* To each of two VRFs, the other's hosts are outside. A class means nothing beyond its own. */
PIPELINE_APART bool cross_zones(struct packet *packet)
{
	if (!packet)
		return false;
	if (packet->policy.zone.id) {
		if (!judge(packet, outside_class(packet, END_DESTINATION), VERDICT_LEAVING))
			return false;
		if (packet->policy.rule.action.service_domain)
			return redirect(packet);
		packet->group = (struct group_tag){ .flags = GROUP_DONT_LEARN };
	}
	if (!packet->domain || !enter_zone(packet, packet->domain))
		return true;
	packet->group = (struct group_tag){ outside_class(packet, END_SOURCE), GROUP_DONT_LEARN };
	return judge_within_zone(packet);
}

/* A flood's copy that the egress will pass over must not count as denied. */
PIPELINE_INLINE bool is_turning_back(const struct packet *packet)
{
	return HANDLES_FLOODS && packet->action == ACTION_FLOOD &&
	       (packet->destination == packet->source ||
		(!is_port(packet->destination) && !is_port(packet->source)));
}

/* The first leaf enforces this VRF and counts on us, but we have no rules for it. */
PIPELINE_INLINE bool awaits_judgement(struct packet *packet)
{
	return packet->origin.group.class && !(packet->group.flags & GROUP_APPLIED) &&
	       packet->policy.flow.kind != FLOW_DISCOVERY &&
	       takes_tags(packet, packet->origin.source);
}

/* Whether the frame may go to packet->destination, which a redirect replaces. */
PIPELINE_APART bool enforce_policy(struct packet *packet)
{
	if (!packet)
		return false;
	if (packet->group.class == CLASS_SWITCH || packet->policy.settled ||
	    is_turning_back(packet))
		return true;
	if (!packet->policy.zone.id && awaits_judgement(packet))
		return drop(packet, DROP_POLICY);
	if (packet->policy.zone.id && stays_in_zone(packet))
		return judge_within_zone(packet);
	return !packet->routed || cross_zones(packet);
}
