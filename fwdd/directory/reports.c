/*
 * fwdd/directory/reports.c - a leaf's own endpoints go to coopd, which says when one has left.
 */
#include "fwdd/contracts/contracts.h"
#include "fwdd/directory/directory.h"
#include "fwdd/endpoints/endpoints.h"

static const struct scope_entry *find_scope(const struct forwarding *core, uint32_t vlan)
{
	return is_coop_leaf(core) ? tables_find(core->tables, TABLE_SCOPE, &vlan) : NULL;
}

/* Move the report from *reported_vni to this VNI. Either may be 0, for none. */
static void report(struct forwarding *core, uint32_t *reported_vni, uint32_t vni,
		   ProtobufCBinaryData address, Weft__LocalEndpoint endpoint)
{
	Weft__EndpointKey name = WEFT__ENDPOINT_KEY__INIT;
	struct directory_key key;

	name.vni = *reported_vni;
	name.address = address;
	endpoint.key = &name;
	if (name.vni && name.vni != vni)
		bus_withdraw(core->bus, &endpoint.base);
	name.vni = *reported_vni = vni;
	if (!directory_key_make(vni, address, &key))
		return;
	bus_publish(core->bus, &endpoint.base);
	cache_forget(core, &key);
}

void directory_report_mac(struct forwarding *core, struct learnt_mac *learnt, bool is_here)
{
	const struct scope_entry *scope = is_here ? find_scope(core, learnt->vlan) : NULL;
	Weft__LocalEndpoint endpoint = WEFT__LOCAL_ENDPOINT__INIT;

	if (!scope && !learnt->reported_vni)
		return;
	endpoint.arrived_at_us = learnt->arrived_at;
	endpoint.sticky = learnt->is_static;
	if (scope)
		endpoint.class_id = endpoint_class(core, learnt->vlan, learnt->place, NULL);
	report(core, &learnt->reported_vni, scope ? scope->vni : 0, mac_to_field(&learnt->mac),
	       endpoint);
}

void directory_report_address(struct forwarding *core, struct binding *binding,
			      const struct learnt_mac *learnt)
{
	const struct ip_address *address = &binding->key.address;
	const struct scope_entry *scope =
		learnt && !ip_is_link_local(address) ? find_scope(core, learnt->vlan) : NULL;
	Weft__LocalEndpoint endpoint = WEFT__LOCAL_ENDPOINT__INIT;

	if (!scope && !binding->reported_vni)
		return;
	endpoint.mac = mac_to_field(&binding->pair.mac);
	endpoint.arrived_at_us = binding->arrived_at;
	endpoint.sticky = binding->origin == ORIGIN_STATIC;
	if (scope)
		endpoint.class_id = endpoint_class(core, learnt->vlan, learnt->place, address);
	report(core, &binding->reported_vni, scope ? scope->address_vni : 0, ip_to_field(address),
	       endpoint);
}

const char *directory_check_moved(const Weft__Object *object)
{
	const Weft__MovedEndpoint *moved = object->moved_endpoint;
	struct ip_address vtep = ip_from_field(moved->vtep);
	struct directory_key key;

	if (!directory_key_make(moved->key->vni, moved->key->address, &key))
		return "the VNI or the address is out of range";
	return ip_is_unicast(&vtep) && moved->class_id <= UINT16_MAX
		       ? NULL
		       : "the VTEP or the class is out of range";
}

static void lose_binding(struct forwarding *core, struct binding *binding,
			 const struct directory_entry *entry)
{
	struct directory_key key = { binding->reported_vni,
				     table_address_from_ip(&binding->key.address) };

	if (binding->origin == ORIGIN_STATIC || !key.vni)
		return;
	cache_bounce(core, &key, entry);
	binding_forget(&core->endpoints, binding);
}

/* Its addresses follow it, though the new leaf may not have heard them yet. */
static void lose_mac(struct forwarding *core, const struct directory_key *key,
		     const struct directory_entry *entry)
{
	struct mac_name name = { .vlan = directory_vlan(core, key->vni) };
	VECTOR(struct binding *) bindings = { 0 };

	memcpy(&name.mac, key->address.words, sizeof(name.mac));

	struct learnt_mac *learnt = bridge_find_mac(&core->bridge, &name);

	if (!learnt || learnt->is_static)
		return;
	cache_bounce(core, key, entry);
	FOR_EACH_ADDRESS_OF(pair, &core->endpoints.own, name.vlan, &name.mac)
	VECTOR_APPEND(&bindings, binding_of(pair));
	VECTOR_FOR_EACH(binding, &bindings)
		lose_binding(core, *binding, &(struct directory_entry){ .vtep = entry->vtep });
	VECTOR_FREE(&bindings);
	bridge_forget_mac(&core->bridge, learnt);
}

static void lose_address(struct forwarding *core, const struct directory_key *key,
			 const struct directory_entry *entry)
{
	const struct vrf *vrf = directory_vrf(core, key->vni);
	const struct station *station =
		vrf ? hash_find(&core->stations, &(struct host_key){ vrf->id, key->address })
		    : NULL;
	struct binding_key name = { .domain = station ? station->link->domain : 0,
				    .address = table_address_to_ip(&key->address) };
	struct binding *binding = binding_find(&core->endpoints, &name);

	if (binding)
		lose_binding(core, binding, entry);
}

void directory_take_moved(struct forwarding *core, const struct bus_change *change)
{
	const Weft__MovedEndpoint *moved = change->object->moved_endpoint;
	struct ip_address vtep = ip_from_field(moved->vtep);
	struct directory_entry entry = { table_address_from_ip(&vtep), .class = moved->class_id };
	struct directory_key key;

	if (!change->after || !is_coop_leaf(core))
		return;
	directory_key_make(moved->key->vni, moved->key->address, &key);
	(key.address.family == IP_NONE ? lose_mac : lose_address)(core, &key, &entry);
}

static void take_sound_move(void *core, const struct bus_change *change)
{
	if (object_is_sound(change))
		directory_take_moved(core, change);
}

void directory_review_moves(struct forwarding *core)
{
	bus_visit(core->bus, BUS_KIND(MOVED_ENDPOINT), take_sound_move, core);
}
