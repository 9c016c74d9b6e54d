/*
 * fwdd/contracts/log.c - a line for a packet that a rule logs, within a rate.
 */
#include "fwdd/contracts/contracts.h"

#include "fwdd/pipeline/packet.h"
#include "lib/log.h"

#define LOG_BURST    20
#define LOG_INTERVAL MILLISECONDS(100)

static bool may_log(struct contracts *contracts, microseconds now)
{
	microseconds paid_until = MAX(contracts->log_paid_until, now) + LOG_INTERVAL;

	if (paid_until > now + LOG_BURST * LOG_INTERVAL) {
		contracts->unlogged++;
		return false;
	}
	contracts->log_paid_until = paid_until;
	return true;
}

static void describe_end(struct text *out, const struct table_address *address,
			 const struct mac_address *mac, uint16_t port, uint16_t class)
{
	struct ip_address ip = table_address_to_ip(address);

	text_append(out, ip.family ? ip_format(&ip).text : mac_format(mac).text);
	if (port)
		text_printf(out, " port %u", port);
	text_printf(out, " class %u", class);
}

/* A search through all the rules is cheap enough at the rate of the log. */
static const struct zone_rule *find_rule(const struct contracts *contracts, uint32_t id)
{
	VECTOR_FOR_EACH(zone, &contracts->zones)
		VECTOR_FOR_EACH(rule, &(*zone)->rules)
			if (rule->id == id)
				return rule;
	return NULL;
}

static void log_verdict(struct forwarding *core, const struct packet *packet,
			const struct verdict *verdict)
{
	const struct zone_rule *rule = find_rule(&core->contracts, verdict->rule);
	const struct flow *flow = &packet->policy.flow;
	const struct ethernet_header *ethernet = &packet->origin.ethernet;
	struct text line = { 0 };

	if (!rule)
		return;
	text_printf(&line, "rule %u of %s/%s: ", rule->id, rule->names.tenant,
		    rule->names.contract);
	if (flow->traits & TRAIT_IP)
		text_printf(&line, "protocol %u from ", flow->protocol);
	else
		text_printf(&line, "ethertype 0x%04x from ", flow->ethertype);
	describe_end(&line, &packet->headers.source, &ethernet->source, flow->source_port,
		     verdict->source);
	text_append(&line, " to ");
	describe_end(&line, &packet->headers.destination, &ethernet->destination,
		     flow->destination_port, verdict->destination);
	if (core->contracts.unlogged)
		text_printf(&line, "; %ju earlier ones were not logged",
			    (uintmax_t)core->contracts.unlogged);
	core->contracts.unlogged = 0;
	log_info(rule->action.effects & RULE_PERMITS ? "contract-permit" : "contract-deny", "%s",
		 text_string(&line));
	text_free(&line);
}

void contracts_log(struct forwarding *core, const struct packet *packet)
{
	for (int i = 0; i < VERDICT_LIMIT; i++)
		if (packet->policy.verdicts[i].logs &&
		    may_log(&core->contracts, clock_now(core->clock)))
			log_verdict(core, packet, &packet->policy.verdicts[i]);
}
