/*
 * fwdd/endpoints/hearing.c - whether to believe what a host says of its address.
 */
#include "fwdd/endpoints/endpoints.h"

#include "fwdd/directory/directory.h"
#include "fwdd/gateway/gateway.h"
#include "lib/fault.h"

/* A host that invents addresses can overflow the table, but cannot take all memory. */
#define BINDINGS_PER_TABLE_PLACE 4
/* A /31 and a /32 have neither a network address nor a broadcast one. */
#define LONGEST_BROADCAST_SUBNET 30

bool link_has_address(const struct link *link, const struct ip_address *address)
{
	if (!link || address->family == IP_NONE)
		return false;
	VECTOR_FOR_EACH(own, &link->addresses)
		if (ip_equal(&own->address, address))
			return true;
	return ip_equal(&link->link_local, address);
}

static const struct ip_prefix *find_subnet(const struct link *link,
					   const struct ip_address *address)
{
	VECTOR_FOR_EACH(subnet, &link->addresses)
		if (prefix_contains(subnet, address))
			return subnet;
	return NULL;
}

static bool is_on_subnet(const struct link *link, const struct ip_address *address)
{
	return (address->family == IP_V6 && ip_is_link_local(address)) ||
	       find_subnet(link, address);
}

/* A host with legs in two VLANs may use either address on either, and must draw no traffic by it.
 */
static bool is_on_any_subnet(const struct vrf *vrf, const struct ip_address *address)
{
	VECTOR_FOR_EACH(link, &vrf->links)
		if (find_subnet(*link, address))
			return true;
	return false;
}

static bool is_subnet_broadcast(const struct link *link, const struct ip_address *address)
{
	const struct ip_prefix *subnet = find_subnet(link, address);

	return subnet && address->family == IP_V4 && subnet->length <= LONGEST_BROADCAST_SUBNET &&
	       ~ip_to_number(address) << subnet->length == 0;
}

bool address_is_learnable(const struct forwarding *core, const struct binding_key *key)
{
	const struct link *link = routing_link(core, key->domain);

	if (!ip_is_unicast(&key->address))
		return false;
	if (!link)
		return suppresses_discovery(core, key->domain);
	if (link_has_address(link, &key->address) || is_subnet_broadcast(link, &key->address))
		return false;
	if (is_on_subnet(link, &key->address))
		return true;
	return !gateway_settings(link)->limit_to_subnets &&
	       !is_on_any_subnet(link->vrf, &key->address);
}

struct learnt_mac *mac_at_port(struct forwarding *core, uint16_t domain,
			       const struct mac_address *mac)
{
	struct learnt_mac *learnt = NULL;

	if (domain < VLAN_LIMIT)
		learnt = bridge_find_mac(&core->bridge, &(struct mac_name){ domain, *mac });
	if (!learnt || learnt->state == MAC_REFUSED)
		return NULL;
	return learnt->place && is_port(learnt->place) ? learnt : NULL;
}

static size_t binding_limit(const struct forwarding *core)
{
	return directory_local_limit(core, tables_usage(core->tables, TABLE_HOST).capacity *
						   BINDINGS_PER_TABLE_PLACE);
}

void hearing_review(struct forwarding *core)
{
	if (core->endpoints.full && core->endpoints.bindings.count < binding_limit(core)) {
		core->endpoints.full = false;
		fault_clear(core->bus, "learning-stopped", "address");
	}
}

bool bindings_have_room(struct forwarding *core)
{
	struct endpoints *table = &core->endpoints;

	if (table->bindings.count < binding_limit(core))
		return true;
	if (!table->full)
		fault_raise(core->bus, "learning-stopped", "address",
			    "%zu addresses have been learnt; further ones cannot be routed to",
			    table->bindings.count);
	table->full = true;
	return false;
}

/* Whether the address may pass from its present MAC to another. */
static bool may_change_hands(struct forwarding *core, struct binding *binding,
			     const struct mac_address *mac)
{
	struct mover mover = mover_of_address(&binding->key);

	if (binding->origin == ORIGIN_CLAIM)
		return true; /* The contest with the claim counts that move. */
	if (!binding->duplicate && moves_count(&core->endpoints.address_moves, &mover))
		binding_set_duplicate(core, binding, mac);
	return !binding->duplicate;
}

struct binding *address_hear(struct forwarding *core, const struct binding_key *key,
			     const struct mac_address *mac)
{
	struct binding *binding = binding_find(&core->endpoints, key);
	enum binding_origin origin =
		mac_at_port(core, key->domain, mac) ? ORIGIN_PORT : ORIGIN_LINK;

	if (!address_is_learnable(core, key)) {
		gateway_count(core, COUNT_ADDRESS_REFUSED);
		return NULL;
	}
	if (!binding && !bindings_have_room(core))
		return NULL;
	if (binding && binding->state != BINDING_FORGOTTEN) {
		bool same_mac = mac_equal(&binding->pair.mac, mac);

		if (binding->origin == ORIGIN_STATIC)
			return same_mac ? binding : NULL;
		if (binding->origin == ORIGIN_CLAIM && origin == ORIGIN_LINK)
			return NULL;
		if (!same_mac && !may_change_hands(core, binding, mac))
			return NULL;
	}
	binding = binding_set(&core->endpoints, key, mac, origin);
	if (binding->state == BINDING_HEARD)
		core_changed(core, 0);
	return binding;
}

void addresses_adopt(struct forwarding *core, const struct learnt_mac *learnt)
{
	uint32_t vni = core->bridge.vlans[learnt->vlan].vni->number;

	FOR_EACH_ADDRESS_OF(pair, &core->endpoints.claimed, vni, &learnt->mac)
	{
		struct binding_key key = { learnt->vlan, pair->address, 0 };
		struct address_claim owner;
		struct binding *binding;

		if (address_find_owner(core, &key, &owner) && mac_equal(&owner.mac, &learnt->mac) &&
		    (binding = address_hear(core, &key, &learnt->mac)) && !binding->router_heard)
			binding->router = owner.router;
	}
}
