/*
 * fwdd/endpoints/claims.c - what other VTEPs say of addresses.
 *
 * There can be a million claims, and the bus's store has them all by address already. So only the
 * way from a MAC to its addresses is kept here, in 56 bytes for each.
 */
#include "fwdd/endpoints/endpoints.h"

#include "fwdd/resolve/resolve.h"

const char *claims_check(const Weft__Object *object)
{
	const Weft__RemoteMacIp *claim = object->remote_mac_ip;
	struct ip_address address = ip_from_field(claim->key->address);
	struct ip_address vtep = ip_from_field(claim->vtep);
	struct mac_address mac = mac_from_field(claim->mac);

	if (claim->key->vni == 0 || claim->key->vni >= VNI_LIMIT)
		return "the VNI is out of range";
	if (!ip_is_unicast(&address) || !ip_is_unicast(&vtep) || !mac_is_unicast(&mac))
		return "an address or the MAC is missing or is not unicast";
	return NULL;
}

static struct mac_ip pair_of(const Weft__RemoteMacIp *claim)
{
	return (struct mac_ip){ .mac = mac_from_field(claim->mac),
				.address = ip_from_field(claim->key->address) };
}

static void add_claim(struct address_index *index, const Weft__RemoteMacIp *claim)
{
	struct mac_ip pair = pair_of(claim);
	struct mac_ip *added = xmemdup(&pair, sizeof(pair));
	struct mac_ip *present = pairs_add(index, claim->key->vni, added);

	if (present)
		free(added);
	else
		present = added;
	if (present->claims < UINT8_MAX)
		present->claims++;
}

static void remove_claim(struct address_index *index, const Weft__RemoteMacIp *claim)
{
	struct mac_ip pair = pair_of(claim);
	struct mac_ip *present = pairs_from(index, claim->key->vni, &pair);

	if (present && mac_ip_compare(present, &pair) == 0 && --present->claims == 0) {
		pairs_remove(index, claim->key->vni, present);
		free(present);
	}
}

void claims_take(struct forwarding *core, const struct bus_change *change)
{
	struct endpoints *table = &core->endpoints;
	const Weft__RemoteMacIp__Key *name = change->object->remote_mac_ip->key;
	const struct vni *vni = hash_find(&core->overlay.vnis, &name->vni);
	struct binding_key key = { vni ? vni->vlan : 0, ip_from_field(name->address), 0 };

	if (change->after)
		add_claim(&table->claimed, change->after->remote_mac_ip);
	if (change->before)
		remove_claim(&table->claimed, change->before->remote_mac_ip);
	if (binding_find(table, &key) || hash_find(&table->searches, &key))
		binding_mark(table, &key);
}

static bool outranks(const struct address_claim *left, const struct address_claim *right)
{
	if (left->sequence != right->sequence)
		return left->sequence > right->sequence;
	return (ip_compare(&left->vtep, &right->vtep)
			?: memcmp(&left->mac, &right->mac, sizeof(left->mac))) < 0;
}

static void keep_best(void *context, const struct bus_change *change)
{
	struct address_claim *best = context;
	const Weft__RemoteMacIp *object = change->after->remote_mac_ip;
	struct address_claim claim = { mac_from_field(object->mac), ip_from_field(object->vtep),
				       object->sequence, object->sticky, object->router };

	if (object_is_sound(change) && (best->vtep.family == IP_NONE || outranks(&claim, best)))
		*best = claim;
}

bool claim_find(struct forwarding *core, const struct binding_key *key, struct address_claim *claim)
{
	const struct vni *vni =
		key->domain < VLAN_LIMIT ? core->bridge.vlans[key->domain].vni : NULL;
	Weft__RemoteMacIp__Key name = WEFT__REMOTE_MAC_IP__KEY__INIT;
	Weft__RemoteMacIp object = WEFT__REMOTE_MAC_IP__INIT;

	if (!vni)
		return false;
	name.vni = vni->number;
	name.address = ip_to_field(&key->address);
	object.key = &name;
	*claim = (struct address_claim){ 0 };
	bus_visit_key(core->bus, &object.base, keep_best, claim);
	return claim->vtep.family != IP_NONE && !ip_equal(&claim->vtep, &core->overlay.source);
}
