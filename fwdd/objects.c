/*
 * fwdd/objects.c - from the bus into state/.
 *
 * Any program can publish, so each kind has a check. An object that fails it counts as absent,
 * and a fault stands for as long as there is one.
 */
#include "fwdd/core.h"

#include "fwdd/directory/directory.h"
#include "fwdd/endpoints/endpoints.h"
#include "fwdd/resolve/resolve.h"
#include "fwdd/state/routes.h"
#include "lib/fault.h"

static const char *check_vrf(const char *name)
{
	return strlen(name) <= VRF_NAME_LIMIT ? NULL : "the VRF's name is too long";
}

static const char *check_address(ProtobufCBinaryData field)
{
	struct ip_address address = ip_from_field(field);

	return ip_is_unicast(&address) ? NULL : "an address is missing or is not unicast";
}

static const char *check_protocol(const char *vrf, Weft__Route__Protocol protocol)
{
	return (unsigned int)protocol < PROTOCOL_COUNT ? check_vrf(vrf) : "the protocol is unknown";
}

static const char *check_class(uint32_t class)
{
	return class <= UINT16_MAX ? NULL : "the class is out of range";
}

static const char *check_tunnel(uint32_t vni, ProtobufCBinaryData vtep)
{
	return vni == 0 || vni >= VNI_LIMIT ? "the VNI is out of range" : check_address(vtep);
}

static const char *check_router(const char *vrf, const Weft__Route__NextHop *next_hop)
{
	struct mac_address mac = mac_from_field(next_hop->router_mac);

	if (!vrf[0] || next_hop->interface[0])
		return "only a tenant's next hop takes a VNI, and then no interface";
	return mac_is_unicast(&mac) ? check_tunnel(next_hop->vni, next_hop->address)
				    : "the router MAC is missing or is not unicast";
}

static const char *check_next_hop(const char *vrf, const Weft__Route__NextHop *next_hop,
				  enum ip_family family)
{
	struct ip_address address = ip_from_field(next_hop->address);

	if (next_hop->vni)
		return check_router(vrf, next_hop);
	if (next_hop->interface[0] && next_hop->address.len == 0)
		return NULL;
	if (!ip_is_unicast(&address))
		return "a next hop is missing or is not unicast";
	return family == IP_V6 && address.family == IP_V4 ? "an IPv6 route has an IPv4 next hop"
							  : NULL;
}

static const char *check_next_hops(const char *vrf, Weft__Route__NextHop *const *next_hops,
				   size_t count, enum ip_family family)
{
	const char *flaw = NULL;

	for (size_t i = 0; i < count && !flaw; i++)
		flaw = check_next_hop(vrf, next_hops[i], family);
	return flaw;
}

static const char *check_route(const Weft__Object *object)
{
	const Weft__Route *route = object->route;
	struct ip_prefix prefix = prefix_from_field(route->key->prefix);
	struct ip_prefix network = prefix_network(&prefix);
	enum ip_family family = prefix.address.family;

	if (family == IP_NONE || prefix_compare(&prefix, &network) != 0)
		return "the prefix is malformed or has host bits";
	return check_class(route->class_id) ?: check_protocol(route->key->vrf, route->key->protocol)	      ?:
	       check_next_hops(route->key->vrf, route->next_hops, route->n_next_hops, family) ?:
	       check_next_hops(route->key->vrf, route->backup_next_hops, route->n_backup_next_hops, family);
}

static void take_route(struct forwarding *core, const struct bus_change *change)
{
	routes_from_bus(&vrf_at(&core->vrfs, change->object->route->key->vrf)->rib, change);
}

/* 1 for a new object, -1 for one that has gone, and otherwise 0. */
static int step_of(const struct bus_change *change)
{
	return (change->after != NULL) - (change->before != NULL);
}

static const char *check_watch(const Weft__Object *object)
{
	const Weft__NextHopKey *key = object->next_hop_watch->key;

	return check_vrf(key->vrf) ?: check_address(key->address);
}

static void take_watch(struct forwarding *core, const struct bus_change *change)
{
	const Weft__NextHopKey *key = change->object->next_hop_watch->key;
	struct vrf *vrf = vrf_at(&core->vrfs, key->vrf);
	struct ip_address address = ip_from_field(key->address);
	struct watch *watch = hash_find(&vrf->watches, &address);

	if (!watch) {
		watch = NEW(struct watch);
		watch->address = address;
		hash_insert(&vrf->watches, watch);
	}
	watch->watchers += step_of(change);
	vrf->watches_changed = true;
}

static const char *check_redistribution(const Weft__Object *object)
{
	return check_protocol(object->redistribution->key->vrf,
			      object->redistribution->key->protocol);
}

static void take_redistribution(struct forwarding *core, const struct bus_change *change)
{
	const Weft__Redistribution__Key *key = change->object->redistribution->key;
	struct vrf *vrf = vrf_at(&core->vrfs, key->vrf);

	vrf->redistributions[key->protocol] += step_of(change);
	vrf->redistribution_changed = true;
}

static void take_bfd_state(struct forwarding *core, UNUSED const struct bus_change *change)
{
	const Weft__Config *config = core->config;

	if (config && config->n_ipv4_route_bfd + config->n_ipv6_route_bfd > 0)
		core->changes |= CHANGED_BFD;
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

	return mac_is_unicast(&mac) ? check_class(remote->class_id)
					      ?: check_tunnel(remote->key->vni, remote->vtep)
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
				    .class = remote->class_id,
				    .sticky = remote->sticky };

	if (change->after)
		overlay_claim_mac(&core->overlay, vni, &vtep, &claim);
	else
		overlay_release_mac(&core->overlay, vni, &claim);
	if (vni->vlan)
		bridge_mark_mac(&core->bridge, vni->vlan, &claim.mac);
}

static void take_group_policy_peer(struct forwarding *core, UNUSED const struct bus_change *change)
{
	core->overlay.tunnels_changed = true;
}

static const char *check_vlan(uint32_t vlan)
{
	return vlan > 0 && vlan < VLAN_LIMIT ? NULL : "a VLAN is out of range";
}

static const char *check_switch_id(uint32_t id)
{
	return id > 0 && id < SWITCH_ID_LIMIT ? NULL : "a switch ID is out of range";
}

static const char *check_ftag(uint32_t ftag)
{
	return ftag > 0 && ftag < FTAG_LIMIT ? NULL : "the FTAG is out of range";
}

static const char *check_topology_id(uint32_t id)
{
	return id < TOPOLOGY_ID_LIMIT ? NULL : "the topology is out of range";
}

static const char *check_each(const char *(*check)(uint32_t), const uint32_t *numbers, size_t count)
{
	const char *flaw = NULL;

	for (size_t i = 0; i < count && !flaw; i++)
		flaw = check(numbers[i]);
	return flaw;
}

static const char *check_group(ProtobufCBinaryData field)
{
	struct ip_address group = ip_from_field(field);

	return ip_is_multicast(&group) ? NULL : "the group is missing or is not multicast";
}

static const char *check_identity(const Weft__Object *object)
{
	const Weft__FabricpathIdentity *identity = object->fabricpath_identity;

	return check_switch_id(identity->switch_id)
		       ?: check_switch_id(identity->second_switch_id ?: identity->switch_id);
}

static const char *check_topology(const Weft__Object *object)
{
	const Weft__FabricpathTopology *topology = object->fabricpath_topology;

	return check_topology_id(topology->key->id) ?: check_ftag(topology->ftag) ?:
	       check_each(check_vlan, topology->vlans, topology->n_vlans);
}

static const char *check_switch_route(const Weft__Object *object)
{
	const Weft__FabricpathRoute__Key *key = object->fabricpath_route->key;

	return check_topology_id(key->topology) ?: check_switch_id(key->switch_id);
}

static const char *check_tree(const Weft__Object *object)
{
	const Weft__FabricpathTree *tree = object->fabricpath_tree;
	const char *flaw = check_ftag(tree->key->ftag) ?: check_topology_id(tree->topology);

	for (size_t i = 0; i < tree->n_branches && !flaw; i++)
		flaw = check_each(check_switch_id, tree->branches[i]->switch_ids,
				  tree->branches[i]->n_switch_ids);
	return flaw;
}

static void take_fabric(struct forwarding *core, UNUSED const struct bus_change *change)
{
	core->changes |= CHANGED_FABRIC;
}

static const char *check_flood(const Weft__Object *object)
{
	const Weft__FabricpathFlood__Key *key = object->fabricpath_flood->key;

	return check_ftag(key->ftag) ?: check_vlan(key->vlan);
}

static const char *check_far_group(const Weft__Object *object)
{
	const Weft__FabricpathGroup__Key *key = object->fabricpath_group->key;

	return check_ftag(key->ftag) ?: check_vlan(key->vlan) ?: check_group(key->group);
}

static const char *check_snooped_vlan(const Weft__Object *object)
{
	return check_vlan(object->snooped_vlan->key->vlan);
}

static const char *check_snooped_group(const Weft__Object *object)
{
	const Weft__SnoopedGroup__Key *key = object->snooped_group->key;

	if (key->source.len && key->source.len != key->group.len)
		return "the source is not of the group's family";
	return check_vlan(key->vlan) ?: check_group(key->group);
}

static const char *check_trap(const Weft__Object *object)
{
	return check_vlan(object->snooping_trap->key->vlan);
}

static void take_trap(struct forwarding *core, const struct bus_change *change)
{
	const Weft__SnoopingTrap__Key *key = change->object->snooping_trap->key;

	core->bridge.vlans[key->vlan].traps[key->ipv6 != 0] += step_of(change);
}

static void take_injected(struct forwarding *core, const struct bus_change *change)
{
	snooping_inject(core, change->object->injected_frame);
}

static const struct object_kind {
	/* Optional: why the object is of no use, or NULL. */
	const char *(*check)(const Weft__Object *object);
	void (*take)(struct forwarding *core, const struct bus_change *change);
	/* For a kind that has no rule to choose between publishers: the only one that counts. */
	const char *owner;
} kinds[] = {
	[WEFT__OBJECT__KIND_ROUTE] = { check_route, take_route, NULL },
	[WEFT__OBJECT__KIND_NEXT_HOP_WATCH] = { check_watch, take_watch, NULL },
	[WEFT__OBJECT__KIND_REDISTRIBUTION] = { check_redistribution, take_redistribution, NULL },
	[WEFT__OBJECT__KIND_BFD_STATE] = { NULL, take_bfd_state, NULL },
	[WEFT__OBJECT__KIND_REMOTE_VTEP] = { check_remote_vtep, take_remote_vtep, NULL },
	[WEFT__OBJECT__KIND_REMOTE_MAC] = { check_remote_mac, take_remote_mac, NULL },
	[WEFT__OBJECT__KIND_REMOTE_MAC_IP] = { claims_check, claims_take, NULL },
	[WEFT__OBJECT__KIND_GROUP_POLICY_PEER] = { NULL, take_group_policy_peer, NULL },
	[WEFT__OBJECT__KIND_FABRICPATH_IDENTITY] = { check_identity, take_fabric, "isisd" },
	[WEFT__OBJECT__KIND_FABRICPATH_TOPOLOGY] = { check_topology, take_fabric, "isisd" },
	[WEFT__OBJECT__KIND_FABRICPATH_ROUTE] = { check_switch_route, take_fabric, "isisd" },
	[WEFT__OBJECT__KIND_FABRICPATH_TREE] = { check_tree, take_fabric, "isisd" },
	[WEFT__OBJECT__KIND_FABRICPATH_FLOOD] = { check_flood, resolve_group, "isisd" },
	[WEFT__OBJECT__KIND_FABRICPATH_GROUP] = { check_far_group, resolve_group, "isisd" },
	[WEFT__OBJECT__KIND_SNOOPED_VLAN] = { check_snooped_vlan, resolve_group, "pimd" },
	[WEFT__OBJECT__KIND_SNOOPED_GROUP] = { check_snooped_group, resolve_group, "pimd" },
	[WEFT__OBJECT__KIND_SNOOPING_TRAP] = { check_trap, take_trap, "pimd" },
	[WEFT__OBJECT__KIND_INJECTED_FRAME] = { NULL, take_injected, NULL },
	[WEFT__OBJECT__KIND_MOVED_ENDPOINT] = { directory_check_moved, directory_take_moved,
						"coopd" },
	[WEFT__OBJECT__KIND_FABRIC_VTEP] = { directory_check_vtep, directory_take_vtep, "coopd" },
	[WEFT__OBJECT__KIND_PROXY_SLICE] = { proxy_check_slice, proxy_take_slice, "coopd" },
	[WEFT__OBJECT__KIND_PROXY_READY] = { NULL, proxy_take_ready, "coopd" },
	[WEFT__OBJECT__KIND_GLEAN] = { NULL, directory_take_glean, NULL },
	[WEFT__OBJECT__KIND_FTAG_TREE] = { trees_check, trees_take, "isisd" },
	[WEFT__OBJECT__KIND_MULTICAST_INTERFACE] = { NULL, leg_take, "pimd" },
	[WEFT__OBJECT__KIND_MULTICAST_ROUTE] = { mroute_check, mroute_take, "pimd" },
	[WEFT__OBJECT__KIND_REVERSE_PATH_WATCH] = { path_watch_check, path_watch_take, "pimd" },
	[WEFT__OBJECT__KIND_REMOTE_LISTENER] = { NULL, listener_take, NULL },
	[WEFT__OBJECT__KIND_MULTICAST_INJECTION] = { NULL, injection_take, NULL },
};

static const char *flaw_in(const char *publisher, const Weft__Object *object)
{
	if (!object)
		return NULL;

	const struct object_kind *kind = &kinds[object->kind_case];

	if (kind->owner && strcmp(publisher, kind->owner) != 0)
		return "that kind belongs to another daemon";
	return kind->check ? kind->check(object) : NULL;
}

bool object_is_sound(const struct bus_change *change)
{
	return !flaw_in(change->publisher, change->after);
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
	const char *flaw = flaw_in(change->publisher, change->after);

	if (flaw) {
		core->ignored_objects++;
		report_flaw(core, change, flaw);
		sound.after = NULL;
		sound.object = change->before;
	}
	if (flaw_in(change->publisher, change->before)) {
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
