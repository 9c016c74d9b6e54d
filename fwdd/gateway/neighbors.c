/*
 * fwdd/gateway/neighbors.c - ARP and neighbour discovery: learn from it, and answer for the
 * gateway and, with suppression (RFC 9161), for the hosts.
 */
#include "fwdd/gateway/gateway.h"

#include "fwdd/contracts/contracts.h"
#include "fwdd/pipeline/questions.h"
#include "fwdd/software/flood.h"

/* Enough for any of these messages. */
#define DISCOVERY_FRAME_LIMIT 128

static void send_discovery(struct forwarding *core, uint16_t domain, uint32_t destination,
			   const struct discovery *message)
{
	_Alignas(8) uint8_t bytes[DISCOVERY_FRAME_LIMIT];
	struct writer writer = writer_over(bytes, sizeof(bytes));

	discovery_encode(&writer, message);

	struct frame frame = frame_of(&writer);

	send_in_domain(core, domain, destination, &frame);
}

static void set_router(struct forwarding *core, struct binding *binding, bool router)
{
	if (!binding)
		return;
	binding->router_heard = true;
	if (binding->router != router) {
		binding->router = router;
		binding_mark(&core->endpoints, &binding->key);
		core_changed(core, 0);
	}
}

/*
 * From beyond our ports, we learn only what is said to us or corrects us. Where the MACs behind
 * a tunnel are advertised and not learnt, even a correction is left to the sequence numbers.
 */
static bool is_ours_to_learn(struct forwarding *core, const struct upcall *upcall,
			     const struct discovery *message, const struct binding *known)
{
	const struct link *link = arrival_link(core, upcall);
	struct mac_name sender = { upcall->domain, message->sender_mac };
	bool mac_is_here = mac_at_port(core, sender.vlan, &sender.mac);

	if (upcall->domain >= VLAN_LIMIT)
		return true;
	if (mac_is_here)
		return is_port(upcall->source);
	if (!link || mac_equal(&sender.mac, &link->mac))
		return false;

	bool is_learnt = bridge_find_mac(&core->bridge, &sender);

	if (is_port(upcall->source) && is_learnt)
		return false; /* Its MAC has been turned away. */
	if (is_tunnel(upcall->source) && !is_learnt && known && known->origin != ORIGIN_LINK)
		return false;
	return known || link_has_address(link, &message->target);
}

static void learn_sender(struct forwarding *core, const struct upcall *upcall,
			 const struct discovery *message)
{
	struct binding_key key = { upcall->domain, message->sender, 0 };
	const struct binding *known = binding_find(&core->endpoints, &key);
	bool is_advertisement = key.address.family == IP_V6 && !message->is_question;

	if (key.address.family == IP_NONE || !is_ours_to_learn(core, upcall, message, known))
		return;
	/* Without its override flag, an answer may be a proxy's, or for an anycast address. */
	if (is_advertisement && !message->overrides && known &&
	    !mac_equal(&known->pair.mac, &message->sender_mac))
		return;

	struct binding *binding = address_hear(core, &key, &message->sender_mac);

	if (is_advertisement)
		set_router(core, binding, message->router);
}

void neighbors_hear_router(struct forwarding *core, const struct upcall *upcall,
			   const struct host_datagram *datagram)
{
	struct binding_key key = { upcall->domain, datagram->source, 0 };

	if (is_port(upcall->source) && datagram->ttl == DISCOVERY_HOP_LIMIT &&
	    ip_is_link_local(&key.address) &&
	    (key.domain >= VLAN_LIMIT || mac_at_port(core, key.domain, &datagram->from)))
		set_router(core, address_hear(core, &key, &datagram->from), true);
}

static void answer(struct forwarding *core, const struct upcall *upcall,
		   const struct discovery *question, const struct mac_address *mac, bool router)
{
	send_discovery(core, upcall->domain, upcall->source,
		       &(struct discovery){ .from = *mac,
					    .to = question->sender_mac,
					    .sender = question->target,
					    .sender_mac = *mac,
					    .target = question->sender,
					    .router = router,
					    .overrides = true });
}

/*
 * Only a real host can say that an address is taken, or that it is still there. So a test for
 * duplicates, an announcement and a question to one MAC all go on their way.
 */
static bool suppress(struct forwarding *core, const struct upcall *upcall,
		     const struct discovery *question)
{
	struct binding_key key = { upcall->domain, question->target, 0 };
	struct address_claim owner;

	if (mac_is_unicast(&question->to) || question->sender.family == IP_NONE ||
	    ip_equal(&question->sender, &question->target))
		return false;
	if (!address_find_owner(core, &key, &owner) ||
	    mac_equal(&owner.mac, &question->sender_mac)) {
		gateway_count(core, COUNT_NOT_SUPPRESSED);
		return false;
	}

	const struct learnt_mac *learnt = mac_at_port(core, key.domain, &owner.mac);

	/* A host behind the same port has heard the question, and our answer would move its MAC. */
	if (!learnt || learnt->place != upcall->source)
		answer(core, upcall, question, &owner.mac, owner.router);
	gateway_count(core, COUNT_SUPPRESSED);
	return true;
}

/* In the fabric, a host's route is enough to show that it exists. */
static bool is_known(struct forwarding *core, const struct link *link,
		     const struct discovery *question)
{
	struct host_key key = { link->vrf->id, table_address_from_ip(&question->target) };
	struct address_claim owner;

	return address_find_owner(core, &(struct binding_key){ link->domain, question->target, 0 },
				  &owner) ||
	       tables_find(core->tables, TABLE_HOST, &key);
}

static bool wants_proxy(const struct forwarding *core, const struct upcall *upcall,
			const struct discovery *question)
{
	return is_port(upcall->source) ? endpoint_is_proxied(core, upcall->domain, upcall->source,
							     &question->sender)
				       : is_question_for(&question->to, QUESTION_FOR_LEAF);
}

/* In a COOP fabric the target's own leaf answers. A miss at the proxy has every leaf ask. */
static bool ask_oracles(struct forwarding *core, uint32_t vlan, struct discovery question)
{
	const struct scope_entry *scope = tables_find(core->tables, TABLE_SCOPE, &vlan);

	if (!scope || !scope->proxy || !scope->address_vni)
		return false;
	question.to = question_mac(QUESTION_FOR_LEAF, scope->address_vni);
	send_discovery(core, vlan, scope->proxy, &question);
	return true;
}

/*
 * For an isolated host, the gateway's MAC stands for every neighbour. One that is not known yet is
 * asked in the host's name but with that MAC, and the host is answered when it asks again. The
 * question avoids the host's own port, where it would look like a second owner of its address.
 */
static bool proxy(struct forwarding *core, const struct upcall *upcall,
		  const struct discovery *question)
{
	const struct link *link = arrival_link(core, upcall);

	if (!link || question->sender.family == IP_NONE ||
	    ip_equal(&question->sender, &question->target) || ip_is_link_local(&question->target) ||
	    !address_is_learnable(core,
				  &(struct binding_key){ link->domain, question->target, 0 }) ||
	    !wants_proxy(core, upcall, question))
		return false;
	if (is_known(core, link, question)) {
		gateway_count(core, COUNT_PROXY_ANSWERED);
		answer(core, upcall, question, &link->mac, false);
		return true;
	}
	gateway_count(core, COUNT_PROXY_ASKED);
	if (!is_port(upcall->source) || ask_oracles(core, upcall->domain, *question))
		return true;

	_Alignas(8) uint8_t bytes[DISCOVERY_FRAME_LIMIT];
	struct writer writer = writer_over(bytes, sizeof(bytes));
	struct audience audience = whole_audience();

	audience.edge_ports.words[upcall->source / 32] &= ~(1U << upcall->source % 32);
	discovery_encode(&writer, &(struct discovery){ .from = link->mac,
						       .to = broadcast_mac,
						       .is_question = true,
						       .sender = question->sender,
						       .sender_mac = link->mac,
						       .target = question->target });

	struct frame frame = frame_of(&writer);

	if (core->backend.inject)
		core->backend.inject(core->backend.context, upcall->domain, &audience, &frame);
	return true;
}

/* Probes come from the link's MAC or, in a VLAN without an SVI, from the port's. */
static bool is_sent_to_us(const struct forwarding *core, const struct upcall *upcall,
			  const struct mac_address *to)
{
	const struct link *link = arrival_link(core, upcall);
	const struct port *port = core->ports.by_number[upcall->port];

	return link ? mac_equal(to, &link->mac) : port && mac_equal(to, &port->mac);
}

bool neighbors_receive(struct forwarding *core, const struct upcall *upcall,
		       const struct discovery *message)
{
	const struct link *link = arrival_link(core, upcall);
	bool to_us = is_sent_to_us(core, upcall, &message->to);

	learn_sender(core, upcall, message);
	if (!message->is_question)
		return to_us;
	if (link_has_address(link, &message->target)) {
		if (to_us || link_serves(link, upcall)) {
			gateway_count(core, COUNT_ANSWERED);
			answer(core, upcall, message, &link->mac, true);
		}
		return true;
	}
	if (proxy(core, upcall, message))
		return true;
	return to_us || (is_port(upcall->source) && suppresses_discovery(core, upcall->domain) &&
			 suppress(core, upcall, message));
}

void neighbors_ask(struct forwarding *core, const struct binding_key *key,
		   const struct mac_address *to)
{
	const struct link *link = routing_link(core, key->domain);
	const struct learnt_mac *learnt = mac_at_port(core, key->domain, to);
	struct discovery question = { .to = *to, .is_question = true, .target = key->address };

	if (!link && !learnt)
		return;
	question.from = link ? link->mac : core->ports.by_number[learnt->place]->mac;
	question.sender_mac = question.from;
	/* With no address to ask from, ARP allows zero. For IPv6 that would be a claim to it. */
	if (key->address.family == IP_V6)
		question.sender = mac_link_local(&question.from);
	else if (link)
		question.sender = link_address_toward(link, &key->address);
	send_discovery(core, key->domain, 0, &question);
}
