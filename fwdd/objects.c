/*
 * fwdd/objects.c - from the bus into state/.
 *
 * Any program can publish, so each kind has a check. An object that fails it counts as absent,
 * and a fault stands for as long as there is one.
 */
#include "fwdd/core.h"

#include "fwdd/state/routes.h"
#include "lib/fault.h"

#define OTHER_VRF "only the default VRF exists"

static const char *check_address(ProtobufCBinaryData field)
{
	struct ip_address address = ip_from_field(field);

	return ip_is_unicast(&address) ? NULL : "an address is missing or is not unicast";
}

static const char *check_protocol(const char *vrf, Weft__Route__Protocol protocol)
{
	if (vrf[0])
		return OTHER_VRF;
	return (unsigned int)protocol < PROTOCOL_COUNT ? NULL : "the protocol is unknown";
}

static const char *check_next_hops(Weft__Route__NextHop *const *next_hops, size_t count,
				   enum ip_family family)
{
	for (size_t i = 0; i < count; i++) {
		struct ip_address address = ip_from_field(next_hops[i]->address);

		if (next_hops[i]->interface[0] && next_hops[i]->address.len == 0)
			continue;
		if (!ip_is_unicast(&address))
			return "a next hop is missing or is not unicast";
		if (family == IP_V6 && address.family == IP_V4)
			return "an IPv6 route has an IPv4 next hop";
	}
	return NULL;
}

static const char *check_route(const Weft__Object *object)
{
	const Weft__Route *route = object->route;
	struct ip_prefix prefix = prefix_from_field(route->key->prefix);
	struct ip_prefix network = prefix_network(&prefix);
	enum ip_family family = prefix.address.family;

	if (family == IP_NONE || prefix_compare(&prefix, &network) != 0)
		return "the prefix is malformed or has host bits";
	return check_protocol(route->key->vrf, route->key->protocol)	      ?:
	       check_next_hops(route->next_hops, route->n_next_hops, family) ?:
	       check_next_hops(route->backup_next_hops, route->n_backup_next_hops, family);
}

static void take_route(struct forwarding *core, const struct bus_change *change)
{
	routes_from_bus(&core->rib, change);
}

/* 1 for a new object, -1 for one that has gone, and otherwise 0. */
static int step_of(const struct bus_change *change)
{
	return (change->after != NULL) - (change->before != NULL);
}

static const char *check_watch(const Weft__Object *object)
{
	const Weft__NextHopKey *key = object->next_hop_watch->key;

	return key->vrf[0] ? OTHER_VRF : check_address(key->address);
}

static void take_watch(struct forwarding *core, const struct bus_change *change)
{
	struct ip_address address = ip_from_field(change->object->next_hop_watch->key->address);
	struct watch *watch = hash_find(&core->watches, &address);

	if (!watch) {
		watch = NEW(struct watch);
		watch->address = address;
		hash_insert(&core->watches, watch);
	}
	watch->watchers += step_of(change);
	core->changes |= CHANGED_WATCHES;
}

static const char *check_redistribution(const Weft__Object *object)
{
	return check_protocol(object->redistribution->key->vrf,
			      object->redistribution->key->protocol);
}

static void take_redistribution(struct forwarding *core, const struct bus_change *change)
{
	core->redistributions[change->object->redistribution->key->protocol] += step_of(change);
	core->changes |= CHANGED_REDISTRIBUTION;
}

static void take_bfd_state(struct forwarding *core, UNUSED const struct bus_change *change)
{
	const Weft__Config *config = core->config;

	if (config && config->n_ipv4_route_bfd + config->n_ipv6_route_bfd > 0)
		core->changes |= CHANGED_BFD;
}

static const char *check_tunnel(uint32_t vni, ProtobufCBinaryData vtep)
{
	return vni == 0 || vni >= VNI_LIMIT ? "the VNI is out of range" : check_address(vtep);
}

static const char *check_remote_vtep(const Weft__Object *object)
{
	return check_tunnel(object->remote_vtep->key->vni, object->remote_vtep->key->vtep);
}

static void take_remote_vtep(struct forwarding *core, const struct bus_change *change)
{
	const Weft__RemoteVtep__Key *key = change->object->remote_vtep->key;
	struct ip_address vtep = ip_from_field(key->vtep);

	overlay_request_floods(&core->overlay, overlay_vni(&core->overlay, key->vni), &vtep,
			       step_of(change));
}

static const char *check_remote_mac(const Weft__Object *object)
{
	const Weft__RemoteMac *remote = object->remote_mac;
	struct mac_address mac = mac_from_field(remote->key->mac);

	return mac_is_unicast(&mac) ? check_tunnel(remote->key->vni, remote->vtep)
				    : "the MAC is missing or is not unicast";
}

static void take_remote_mac(struct forwarding *core, const struct bus_change *change)
{
	const Weft__RemoteMac *remote = change->object->remote_mac;
	struct vni *vni = overlay_vni(&core->overlay, remote->key->vni);
	struct ip_address vtep = ip_from_field(remote->vtep);
	struct remote_mac claim = { .publisher = change->publisher,
				    .mac = mac_from_field(remote->key->mac),
				    .sequence = remote->sequence,
				    .sticky = remote->sticky };

	if (change->after)
		overlay_claim_mac(&core->overlay, vni, &vtep, &claim);
	else
		overlay_release_mac(&core->overlay, vni, &claim);
	if (vni->vlan)
		bridge_mark_mac(&core->bridge, vni->vlan, &claim.mac);
}

static const struct object_kind {
	/* Optional: why the object is of no use, or NULL. */
	const char *(*check)(const Weft__Object *object);
	void (*take)(struct forwarding *core, const struct bus_change *change);
} kinds[] = {
	[WEFT__OBJECT__KIND_ROUTE] = { check_route, take_route },
	[WEFT__OBJECT__KIND_NEXT_HOP_WATCH] = { check_watch, take_watch },
	[WEFT__OBJECT__KIND_REDISTRIBUTION] = { check_redistribution, take_redistribution },
	[WEFT__OBJECT__KIND_BFD_STATE] = { NULL, take_bfd_state },
	[WEFT__OBJECT__KIND_REMOTE_VTEP] = { check_remote_vtep, take_remote_vtep },
	[WEFT__OBJECT__KIND_REMOTE_MAC] = { check_remote_mac, take_remote_mac },
};

static const char *flaw_in(const Weft__Object *object)
{
	return object && kinds[object->kind_case].check ? kinds[object->kind_case].check(object)
							: NULL;
}

static void report_flaw(struct forwarding *core, const struct bus_change *change, const char *flaw)
{
	const char *kind = protobuf_c_message_descriptor_get_field(&weft__object__descriptor,
								   change->object->kind_case)
				   ->name;

	fault_raise(core->bus, "object-ignored", "bus", "The latest is a %s from %s: %s", kind,
		    change->publisher, flaw);
}

static void object_changed(void *context, const struct bus_change *change)
{
	struct forwarding *core = context;
	struct bus_change sound = *change;
	const char *flaw = flaw_in(change->after);

	if (flaw) {
		core->ignored_objects++;
		report_flaw(core, change, flaw);
		sound.after = NULL;
		sound.object = change->before;
	}
	if (flaw_in(change->before)) {
		if (--core->ignored_objects == 0)
			fault_clear(core->bus, "object-ignored", "bus");
		sound.before = NULL;
	}
	if (sound.before || sound.after) {
		kinds[change->object->kind_case].take(core, &sound);
		core_changed(core, 0);
	}
}

static void synchronized(void *context, const char *peer)
{
	core_peer_synchronized(context, peer);
}

void objects_subscribe(struct forwarding *core)
{
	struct bus_subscriber subscriber = { 0, object_changed, synchronized, core };

	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++)
		if (kinds[kind].take)
			subscriber.kinds |= UINT64_C(1) << kind;
	bus_subscribe(core->bus, subscriber);
}
