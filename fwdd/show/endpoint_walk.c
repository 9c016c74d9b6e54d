#include "fwdd/show/endpoint_walk.h"

#include <string.h>

struct endpoint_filter endpoint_filter_of(const struct operation_run *run)
{
	const char *vrf = operation_argument(run, "vrf");
	struct endpoint_filter filter = { .vlan = number_argument(run, "vlan"),
					  .interface = operation_argument(run, "interface"),
					  .local = operation_argument(run, "local"),
					  .remote = operation_argument(run, "remote"),
					  .duplicate = operation_argument(run, "duplicate") };

	if (vrf && !operation_argument(run, "all"))
		filter.vrf = vrf[0] ? vrf : "default";
	mac_parse(operation_argument(run, "mac") ?: "", &filter.mac);
	ip_parse(operation_argument(run, "ip") ?: "", &filter.address);
	return filter;
}

static bool is_at(const struct endpoint_view *view, const char *interface)
{
	return strcmp(interface, view->place.text) == 0 ||
	       (view->link && strcmp(interface, view->link->name.text) == 0);
}

/* What has neither a link nor a domain is one of Linux's neighbours. */
static bool is_in(const struct endpoint_view *view, const char *vrf)
{
	if (view->link)
		return strcmp(vrf, vrf_label(view->link->vrf)) == 0;
	return view->domain == 0 && strcmp(vrf, "default") == 0;
}

bool endpoint_passes(const struct endpoint_filter *filter, const struct endpoint_view *view)
{
	return (!filter->vlan || filter->vlan == view->domain) &&
	       (mac_equal(&filter->mac, &(struct mac_address){ 0 }) ||
		mac_equal(&filter->mac, &view->mac)) &&
	       (!filter->address.family || ip_equal(&filter->address, &view->address)) &&
	       (!filter->family || filter->family == view->address.family) &&
	       (!filter->interface || is_at(view, filter->interface)) &&
	       (!filter->vrf || is_in(view, filter->vrf)) && (!filter->local || view->local) &&
	       (!filter->remote || !view->local) && (!filter->duplicate || view->duplicate);
}

/* Count up by one, as a big-endian number. No station has the highest MAC or address. */
static void increment(void *number, size_t size)
{
	for (uint8_t *bytes = number; size-- > 0 && ++bytes[size] == 0;)
		continue;
}

static void keep_lower(struct mac_ip *lowest, const struct mac_ip *other)
{
	if (other && (!mac_is_unicast(&lowest->mac) || mac_ip_compare(other, lowest) < 0))
		*lowest = *other;
}

static void seek_macs(struct vlan *vlan, const struct mac_ip *from, struct mac_ip *lowest)
{
	struct mac_address mac = from->mac;

	if (!ip_equal(&from->address, &(struct ip_address){ 0 }))
		increment(&mac, sizeof(mac));

	const struct learnt_mac *learnt = vlan_mac_from(vlan, &mac);
	const struct remote_mac *remote = vlan->vni ? vni_claim_from(vlan->vni, &mac) : NULL;

	if (learnt)
		keep_lower(lowest, &(struct mac_ip){ .mac = learnt->mac });
	if (remote)
		keep_lower(lowest, &(struct mac_ip){ .mac = remote->mac });
}

/* Two MACs at most have the address: our binding's, and that of the best claim. */
static void seek_address(struct forwarding *core, const struct binding_key *key,
			 const struct mac_ip *from, struct mac_ip *lowest)
{
	const struct binding *binding = binding_find(&core->endpoints, key);
	struct address_claim claim;

	if (binding && mac_ip_compare(&binding->pair, from) >= 0)
		keep_lower(lowest, &binding->pair);
	if (!claim_find(core, key, &claim))
		return;

	struct mac_ip claimed = { .mac = claim.mac, .address = key->address };

	if (mac_ip_compare(&claimed, from) >= 0)
		keep_lower(lowest, &claimed);
}

static void seek_any(struct forwarding *core, const struct endpoint_filter *filter,
		     const struct endpoint_position *at, struct mac_ip *lowest)
{
	struct vlan *vlan = at->domain < VLAN_LIMIT ? &core->bridge.vlans[at->domain] : NULL;

	if (vlan && !filter->family)
		seek_macs(vlan, &at->next, lowest);
	if (filter->without_addresses)
		return;
	keep_lower(lowest, pairs_from(&core->endpoints.own, at->domain, &at->next));
	if (!filter->without_claims && vlan && vlan->vni)
		keep_lower(lowest,
			   pairs_from(&core->endpoints.claimed, vlan->vni->number, &at->next));
}

/* Move to the first pair of the domain that is not below the position. False if there is none. */
static bool seek_in_domain(struct forwarding *core, const struct endpoint_filter *filter,
			   struct endpoint_position *at)
{
	struct mac_ip lowest = { 0 };

	if (filter->address.family)
		seek_address(core, &(struct binding_key){ at->domain, filter->address, 0 },
			     &at->next, &lowest);
	else
		seek_any(core, filter, at, &lowest);
	at->next = lowest;
	return mac_is_unicast(&lowest.mac);
}

static bool seek(struct forwarding *core, const struct endpoint_filter *filter,
		 struct endpoint_position *at)
{
	uint32_t last = filter->vlan ?: DOMAIN_LIMIT - 1;
	bool names_mac = mac_is_unicast(&filter->mac);

	for (at->domain = MAX(at->domain, filter->vlan ?: 1); at->domain <= last; at->domain++) {
		if (names_mac && !mac_is_unicast(&at->next.mac))
			at->next.mac = filter->mac;
		if (seek_in_domain(core, filter, at) &&
		    (!names_mac || mac_equal(&at->next.mac, &filter->mac)))
			return true;
		at->next = (struct mac_ip){ 0 };
	}
	return false;
}

static void view_learnt(const struct forwarding *core, const struct learnt_mac *learnt,
			struct endpoint_view *view)
{
	const struct destination_entry *destination =
		is_tunnel(learnt->place)
			? tables_find(core->tables, TABLE_DESTINATION, &learnt->place)
			: NULL;

	if (destination)
		view->vtep = table_address_to_ip(&destination->tunnel.remote);
	view->overheard = destination;
	view->place =
		learnt->discards ? interface_name_of("Drop") : place_name(core, learnt->place);
	view->local = is_port(learnt->place);
	view->switch_id = is_fabric(learnt->place) ? switch_id_of(learnt->place) : 0;
	view->sequence = learnt->sequence;
	view->sticky = view->is_static = learnt->is_static;
	if (!learnt->is_static)
		view->age_seconds = seconds_since(core, learnt->last_heard);
}

/* False if it is nowhere. */
static bool view_mac(struct forwarding *core, struct endpoint_view *view)
{
	struct mac_name name = { view->domain, view->mac };

	if (view->domain >= VLAN_LIMIT) {
		view->local = true;
		if (view->link)
			view->place = view->link->name;
		return true;
	}

	const struct learnt_mac *learnt = bridge_find_mac(&core->bridge, &name);
	const struct remote_mac *remote = find_remote_mac(core, &name);

	view->duplicate = learnt && learnt->fault == MAC_DUPLICATE;
	if (learnt && ((learnt->place && learnt->state == MAC_ACCEPTED) || learnt->discards)) {
		view_learnt(core, learnt, view);
		return true;
	}
	if (remote) {
		view->place = core->overlay.interface;
		view->vtep = remote->peer->key.tunnel->vtep;
		view->sequence = remote->sequence;
		view->sticky = remote->sticky;
	}
	return remote;
}

static void view_binding(const struct forwarding *core, const struct binding *binding,
			 struct endpoint_view *view)
{
	view->vtep = (struct ip_address){ 0 };
	view->is_static = binding->origin == ORIGIN_STATIC;
	view->duplicate = binding->duplicate;
	view->held_back = binding->state == BINDING_HELD;
	view->router = binding->router;
	view->probes = binding->probes;
	view->age_seconds = view->is_static ? 0 : seconds_since(core, binding->last_heard);
}

/* False for a claim that has lost. */
static bool view_address(struct forwarding *core, struct endpoint_view *view)
{
	struct binding_key key = { view->domain, view->address, 0 };
	const struct binding *binding = binding_find(&core->endpoints, &key);
	struct address_claim claim;

	view_mac(core, view);
	if (binding && binding->origin != ORIGIN_CLAIM &&
	    mac_equal(&binding->pair.mac, &view->mac)) {
		view_binding(core, binding, view);
		return true;
	}
	if (view->local || !address_find_owner(core, &key, &claim) ||
	    !mac_equal(&claim.mac, &view->mac))
		return false;
	view->place = core->overlay.interface;
	view->vtep = claim.vtep;
	view->sequence = claim.sequence;
	view->router = claim.router;
	return true;
}

void endpoint_walk(struct operation_run *run, const struct endpoint_filter *filter,
		   endpoint_visitor *visit, void *context)
{
	struct forwarding *core = settled_core(run);
	struct endpoint_position *at = run->state;

	if (filter->vrf && strcmp(filter->vrf, "default") != 0 &&
	    !vrf_find(core->config, filter->vrf)) {
		operation_fail(run, "there is no VRF %s", filter->vrf);
		return;
	}
	for (size_t i = 0; i < OPERATION_PART_ROWS; i++) {
		if (!seek(core, filter, at)) {
			if (!filter->family)
				remote_walk(run, filter, visit, context);
			return;
		}

		struct endpoint_view view = { .domain = at->domain,
					      .mac = at->next.mac,
					      .address = at->next.address,
					      .link = routing_link(core, at->domain) };

		if ((view.address.family ? view_address : view_mac)(core, &view) &&
		    endpoint_passes(filter, &view))
			visit(run, &view, context);
		increment(&at->next.address, sizeof(at->next.address));
	}
	run->more = true;
}
