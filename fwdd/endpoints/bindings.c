/*
 * fwdd/endpoints/bindings.c - the contest between a binding and a claim, and its results: a host
 * entry, and a LocalMacIp.
 *
 * An address is advertised with its MAC's sequence number. So one that comes from another MAC
 * raises its new MAC's number above the old one's (RFC 9721).
 */
#include "fwdd/endpoints/endpoints.h"

#include <stdio.h>

#include "fwdd/contracts/contracts.h"
#include "fwdd/directory/directory.h"
#include "fwdd/resolve/resolve.h"
#include "fwdd/routing.h"
#include "lib/fault.h"

struct mover mover_of_address(const struct binding_key *key)
{
	return (struct mover){ .vlan = key->domain, .address = key->address };
}

void binding_set_duplicate(struct forwarding *core, struct binding *binding,
			   const struct mac_address *other)
{
	struct moves *moves = &core->endpoints.address_moves;
	struct mover mover = mover_of_address(&binding->key);
	char subject[96];

	snprintf(subject, sizeof(subject), "%s %u %s",
		 binding->key.domain < VLAN_LIMIT ? "vlan" : "link", binding->key.domain,
		 ip_format(&binding->key.address).text);
	if (other) {
		fault_raise(core->bus, "duplicate-address", subject,
			    "It has moved %u times, lately between %s and %s, and is now held; see "
			    "\"clear endpoint duplicate\"",
			    moves->limit, mac_format(&binding->pair.mac).text,
			    mac_format(other).text);
	} else if (binding->duplicate) {
		fault_clear(core->bus, "duplicate-address", subject);
		moves_forget(moves, &mover);
	}
	binding->duplicate = other != NULL;
}

static bool count_move(struct forwarding *core, const struct binding *binding)
{
	struct mover mover = mover_of_address(&binding->key);

	return moves_count(&core->endpoints.address_moves, &mover);
}

/* `rival` is a claim for another MAC, or NULL. */
static void admit_local(struct forwarding *core, struct binding *binding, struct learnt_mac *learnt,
			const struct address_claim *rival)
{
	if (rival && binding->origin != ORIGIN_STATIC && count_move(core, binding)) {
		binding->state = BINDING_HELD;
		binding_set_duplicate(core, binding, &rival->mac);
		return;
	}
	binding_set_duplicate(core, binding, NULL);
	binding->state = BINDING_ACCEPTED;
	if (rival && learnt && learnt->sequence <= rival->sequence) {
		learnt->sequence = sequence_after(rival->sequence);
		bridge_mark_mac(&core->bridge, learnt->vlan, &learnt->mac);
	}
}

static void contest_local(struct forwarding *core, struct binding *binding,
			  struct learnt_mac *learnt, const struct address_claim *rival)
{
	if (binding->state == BINDING_HEARD || (binding->state == BINDING_HELD && !rival)) {
		admit_local(core, binding, learnt, rival);
	} else if (binding->state == BINDING_ACCEPTED && binding->origin == ORIGIN_PORT && rival &&
		   outbids(core, rival->sequence, &rival->vtep, learnt->sequence)) {
		count_move(core, binding);
		binding->state = BINDING_FORGOTTEN;
	}
}

/* Whether what it was learnt from still holds. */
static bool has_grounds(const struct forwarding *core, const struct binding *binding,
			const struct learnt_mac *learnt, const struct address_claim *claim)
{
	if (binding->origin == ORIGIN_STATIC)
		return true;
	if (!address_is_learnable(core, &binding->key))
		return false;
	if (binding->origin == ORIGIN_PORT)
		return learnt;
	if (!routing_link(core, binding->key.domain))
		return false;
	return binding->origin == ORIGIN_LINK ? !claim
					      : claim && mac_equal(&claim->mac, &binding->pair.mac);
}

static void contest(struct forwarding *core, struct binding *binding, struct learnt_mac *learnt)
{
	struct address_claim found;
	const struct address_claim *claim = claim_find(core, &binding->key, &found) ? &found : NULL;
	const struct address_claim *rival =
		claim && !mac_equal(&claim->mac, &binding->pair.mac) ? claim : NULL;

	if (learnt && binding->origin == ORIGIN_LINK)
		binding_set(&core->endpoints, &binding->key, &learnt->mac, ORIGIN_PORT);
	if (has_grounds(core, binding, learnt, claim))
		contest_local(core, binding, learnt, rival);
	else
		binding->state = BINDING_FORGOTTEN;
}

/* As an address of that MAC, or with NULL not at all. */
static void announce(struct forwarding *core, struct binding *binding,
		     const struct learnt_mac *learnt)
{
	Weft__LocalMacIp__Key key = WEFT__LOCAL_MAC_IP__KEY__INIT;
	Weft__LocalMacIp object = WEFT__LOCAL_MAC_IP__INIT;
	uint32_t vni = learnt ? learnt->announced_vni : 0;

	key.vni = binding->announced_vni;
	key.mac = mac_to_field(&binding->announced_mac);
	key.address = ip_to_field(&binding->key.address);
	object.key = &key;
	if (key.vni && (key.vni != vni || !mac_equal(&binding->announced_mac, &binding->pair.mac)))
		bus_withdraw(core->bus, &object.base);
	binding->announced_vni = key.vni = vni;
	binding->announced_mac = binding->pair.mac;
	if (!vni)
		return;
	object.sequence = learnt->sequence;
	object.sticky = learnt->is_static;
	object.router = binding->router;
	object.class_id = endpoint_class(core, learnt->vlan, learnt->place, &binding->key.address);
	bus_publish(core->bus, &object.base);
}

static void resolve_binding(struct forwarding *core, struct binding *binding)
{
	const struct binding_key *key = &binding->key;
	struct learnt_mac *learnt = mac_at_port(core, key->domain, &binding->pair.mac);

	if (binding->state != BINDING_FORGOTTEN)
		contest(core, binding, learnt);

	bool accepted = binding->state == BINDING_ACCEPTED;
	bool attached = accepted && routing_link(core, key->domain);

	if (attached)
		host_attach(core, key->domain, &key->address, &binding->pair.mac);
	else if (binding->attached)
		host_detach(core, key->domain, &key->address);
	binding->attached = attached;
	announce(core, binding, accepted ? learnt : NULL);
	directory_report_address(core, binding, accepted ? learnt : NULL);
	checkpoint_binding(core, binding);
	if (binding->state == BINDING_FORGOTTEN) {
		binding_set_duplicate(core, binding, NULL);
		binding_free(&core->endpoints, binding);
	}
}

void resolve_bindings(struct forwarding *core)
{
	struct endpoints *table = &core->endpoints;

	/* The list may grow meanwhile. */
	for (size_t i = 0; i < table->dirty.count; i++) {
		struct binding_key key = table->dirty.items[i];
		struct binding *binding = binding_find(table, &key);

		if (binding)
			resolve_binding(core, binding);
		search_review(core, &key);
	}
	VECTOR_FREE(&table->dirty);
}

void bindings_mark_mac(struct forwarding *core, uint16_t vlan, const struct mac_address *mac)
{
	FOR_EACH_ADDRESS_OF(pair, &core->endpoints.own, vlan, mac)
	binding_mark(&core->endpoints, &binding_of(pair)->key);
}

bool address_find_owner(struct forwarding *core, const struct binding_key *key,
			struct address_claim *owner)
{
	const struct binding *binding = binding_find(&core->endpoints, key);

	if (!binding || binding->state != BINDING_ACCEPTED || binding->origin == ORIGIN_CLAIM)
		return claim_find(core, key, owner);
	*owner = (struct address_claim){ .mac = binding->pair.mac, .router = binding->router };
	return true;
}
