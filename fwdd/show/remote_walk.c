/*
 * fwdd/show/remote_walk.c - the remote endpoints of a COOP leaf, in no particular order.
 */
#include "fwdd/directory/directory.h"
#include "fwdd/show/endpoint_walk.h"

struct remote_walk {
	struct operation_run *run;
	const struct endpoint_filter *filter;
	endpoint_visitor *visit;
	void *context;
};

/* An address is learnt without its VLAN, so any link stands for its VRF. False if it has none. */
static bool place_remote(const struct forwarding *core, const struct directory_key *key,
			 struct endpoint_view *view)
{
	view->address = table_address_to_ip(&key->address);
	if (view->address.family != IP_NONE) {
		const struct vrf *vrf = directory_vrf(core, key->vni);

		view->link = vrf && vrf->links.count > 0 ? vrf->links.items[0] : NULL;
		return view->link;
	}
	memcpy(&view->mac, key->address.words, sizeof(view->mac));
	view->domain = directory_vlan(core, key->vni);
	view->link = routing_link(core, view->domain);
	return view->domain && !mac_at_port((struct forwarding *)core, view->domain, &view->mac);
}

static void visit_remote(void *item, void *context)
{
	const struct remote_endpoint *remote = item;
	const struct remote_walk *walk = context;
	struct forwarding *core = walk->run->subject;
	const struct directory_entry *entry =
		tables_find(core->tables, TABLE_DIRECTORY, &remote->key);
	struct endpoint_view view = {
		.cached = &remote->key,
		.place = core->overlay.interface,
		.overheard = true,
		.vtep = table_address_to_ip(&entry->vtep),
		.class = entry->class,
		.bounces = entry->bounces,
		.age_seconds = seconds_since(core, MAX(remote->last_heard, remote->left_at)),
	};

	if (place_remote(core, &remote->key, &view) && endpoint_passes(walk->filter, &view) &&
	    !(walk->filter->without_addresses && view.address.family))
		walk->visit(walk->run, &view, walk->context);
}

void remote_walk(struct operation_run *run, const struct endpoint_filter *filter,
		 endpoint_visitor *visit, void *context)
{
	struct forwarding *core = run->subject;
	struct endpoint_position *at = run->state;

	run->more = hash_scan(&core->directory.remotes, &at->among_remotes, OPERATION_PART_ROWS,
			      visit_remote, &(struct remote_walk){ run, filter, visit, context });
}
