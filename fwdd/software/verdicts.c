/*
 * fwdd/software/verdicts.c - counters and copies for rules, and joins to multicast EPGs.
 */
#include "fwdd/software/verdicts.h"

#include "fwdd/pipeline/pipeline.h"
#include "lib/cursor.h"

#define IGMP_V3_REPORT 0x22
#define MLD_V2_REPORT  143

/* The tenant's frame as it arrived, untagged. A port that cannot take it goes without. */
static void send_copy(struct transmitter *transmitter, const struct packet *packet,
		      const struct frame *frame, uint32_t port)
{
	struct packet copy = *packet;

	copy.headers.ethernet = packet->origin.ethernet;
	copy.routed = copy.policy.remarked = false;
	copy.egress = (struct egress){ 0 };
	if (egress_port(&copy, port) && check_size(&copy))
		transmit(transmitter, &copy, frame);
}

bool verdicts_carry_out(struct transmitter *transmitter, const struct packet *packet,
			const struct frame *frame)
{
	bool logs = false;

	for (int i = 0; i < VERDICT_LIMIT; i++) {
		const struct verdict *verdict = &packet->policy.verdicts[i];
		struct counter_entry *counter =
			verdict->rule ? tables_find(packet->tables, TABLE_COUNTER, &verdict->rule)
				      : NULL;

		if (counter) {
			counter->packets++;
			counter->bytes += tenant_frame_size(packet);
		}
		if (verdict->copy_port)
			send_copy(transmitter, packet, frame, verdict->copy_port);
		logs |= verdict->logs;
	}
	return logs;
}

/* Read a group from a report, and judge a join to it. MLD counts as IGMP. */
static bool judge_join(struct packet *packet, struct cursor *rest)
{
	struct packet join = *packet;
	struct table_address *group = &join.headers.destination;
	size_t size = group->family == IP_V4 ? 4 : 16;
	struct cursor field = cursor_take(rest, size);

	if (rest->failed)
		return false;
	memcpy(group->words, field.at, size);

	uint16_t class = group_class(&join);

	if (!class)
		return true;
	join.group.class = class_at_port(&join, join.domain, join.source, END_NEITHER);
	join.policy.flow.kind = FLOW_WHOLE;
	join.policy.flow.protocol = PROTOCOL_IGMP;
	join.policy.flow.traits &= ~TRAIT_ANSWER;

	bool permits = judge(&join, class, VERDICT_WITHIN);

	packet->policy.verdicts[VERDICT_WITHIN] = join.policy.verdicts[VERDICT_WITHIN];
	return permits;
}

/*
 * A report passes if any of its groups is permitted, so that one forbidden group does not cost a
 * host the others. The forbidden stream is still kept from the port, by judge_group().
 */
static bool judge_report(struct packet *packet, const struct frame *frame)
{
	const struct headers *headers = &packet->headers;
	bool ipv6 = headers->destination.family == IP_V6;
	struct cursor rest = cursor_over(frame->bytes, headers->network_end);

	cursor_take(&rest, headers->transport_start);
	if (ipv6 && headers->protocol == IPV6_HOP_BY_HOP)
		cursor_take(&rest, (cursor_uint(&rest, 2) & 0xff) * EXTENSION_UNIT + 6);

	uint8_t type = cursor_uint(&rest, 1);

	if (type != IGMP_V3_REPORT && type != MLD_V2_REPORT) {
		cursor_take(&rest, ipv6 ? 7 : 3);
		return judge_join(packet, &rest);
	}
	cursor_take(&rest, 5);
	for (uint32_t records = cursor_uint(&rest, 2); records > 0 && !rest.failed; records--) {
		size_t extra_words = cursor_uint(&rest, 2) & 0xff;
		size_t sources = cursor_uint(&rest, 2);

		if (judge_join(packet, &rest))
			return true;
		cursor_take(&rest, sources * (ipv6 ? 16 : 4) + extra_words * 4);
	}
	return false;
}

bool judge_flood(struct packet *packet, const struct frame *frame, enum multicast_kind kind)
{
	struct policy *policy = &packet->policy;

	if (!policy->zone.id || policy->settled || packet->group.class == CLASS_SWITCH)
		return true;
	if (kind == MULTICAST_REPORT && policy->zone.flags & ZONE_GROUPS &&
	    is_port(packet->source) && !judge_report(packet, frame))
		return drop(packet, DROP_POLICY);
	if (kind == MULTICAST_REPORT || kind == MULTICAST_CONTROL)
		policy->flow.kind = FLOW_DISCOVERY;

	uint16_t class = policy->flow.kind == FLOW_DISCOVERY ? CLASS_NONE : group_class(packet);

	policy->sender_judged = class;
	return !class || judge(packet, class, VERDICT_WITHIN);
}
