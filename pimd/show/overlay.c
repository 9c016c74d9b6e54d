/*
 * pimd/show/overlay.c - `show fabric multicast`.
 */
#include <inttypes.h>

#include "pimd/overlay/trees.h"
#include "pimd/show/show.h"
#include "proto/show/overlay_multicast.pb-c.h"

typedef Weft__ShowFabricTrees__Tree tree_row;

static void add_tenant(struct arena *arena, Weft__ShowFabricTenants *result,
		       const struct pim_instance *instance)
{
	const struct overlay *overlay = &instance->overlay;
	Weft__ShowFabricTenants__Tenant *row =
		message_new(arena, &weft__show_fabric_tenants__tenant__descriptor);

	row->vrf = show_vrf(arena, instance);
	row->family = instance->family == IP_V6 ? "ipv6" : "ipv4";
	row->vni = overlay->settings.vni;
	row->default_group = show_address(arena, &overlay->settings.group);
	row->mode = overlay->is_mixed ? "mixed" : "layer-3";
	row->anchor = show_address(arena, &overlay->anchor);
	VECTOR_FOR_EACH(peer, &overlay->peers)
		MESSAGE_APPEND(arena, row, peers, show_address(arena, &peer->vtep));
	row->data_trees = overlay->data_trees;
	row->data_groups_lacking = overlay->data_groups_lacking;
	MESSAGE_APPEND(arena, result, tenants, row);
}

const ProtobufCMessage *build_fabric_tenants(struct operation_run *run)
{
	struct pim_router *router = run->subject;
	const char *name = operation_argument(run, "vrf") ?: "all";
	Weft__ShowFabricTenants *result =
		message_new(run->arena, &weft__show_fabric_tenants__descriptor);
	bool lists_all = strcmp(name, "all") == 0;
	struct pim_instance *instance;

	if (!lists_all && strcmp(name, "default") != 0 && !vrf_find(router->config, name))
		return operation_fail(run, "there is no VRF %s", name);
	RB_FOREACH(instance, pim_instances, &router->instances)
		if (instance->overlay.settings.vni &&
		    (lists_all || strcmp(name, instance->vrf.text) == 0))
			add_tenant(run->arena, result, instance);
	return &result->base;
}

static void print_list(struct text *out, const char *label, char *const *items, size_t count)
{
	text_printf(out, "  %s:%s", label, count ? "" : " none");
	for (size_t i = 0; i < count; i++)
		text_printf(out, " %s", items[i]);
	text_append(out, "\n");
}

void print_fabric_tenants(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowFabricTenants *result = part;

	for (size_t i = 0; i < result->n_tenants; i++) {
		const Weft__ShowFabricTenants__Tenant *row = result->tenants[i];

		text_printf(out, "%sVRF \"%s\" %s VNI: %u\n  Mode: %s%s%s\n  Default tree: %s\n",
			    i ? "\n" : "", row->vrf, row->family, row->vni, row->mode,
			    row->anchor[0] ? ", anchor " : "", row->anchor,
			    row->default_group[0] ? row->default_group : "ingress replication");
		print_list(out, "Peers", row->peers, row->n_peers);
		text_printf(out, "  Data trees: %u, times without a free group: %" PRIu64 "\n",
			    row->data_trees, row->data_groups_lacking);
	}
}

static void add_announcer(struct arena *arena, tree_row *row, const struct mroute *route,
			  const struct ip_address *vtep, microseconds since)
{
	Weft__ShowFabricTrees__Node *node =
		message_new(arena, &weft__show_fabric_trees__node__descriptor);

	node->vtep = show_address(arena, vtep);
	node->uptime_seconds = show_seconds_since(route->instance, since);
	MESSAGE_APPEND(arena, row, announcers, node);
}

static tree_row *describe_tree(struct arena *arena, const struct mroute *route)
{
	const struct overlay_tree *tree = route->overlay;
	tree_row *row = message_new(arena, &weft__show_fabric_trees__tree__descriptor);
	ProtobufCBinaryData *tunnels = NULL;
	size_t count = tree_tunnels(route, arena, &tunnels);

	row->vrf = show_vrf(arena, route->instance);
	row->vni = route->instance->overlay.settings.vni;
	row->source = show_source(arena, &route->key.source);
	row->group = show_address(arena, &route->key.group);
	row->uptime_seconds = show_seconds_since(route->instance, route->since);
	if (tree_joins_upstream(route))
		row->upstream = show_address(arena, &route->way.neighbor);
	row->upstream_group = show_address(arena, &tree->tunnel.group);
	row->joined_here = tree_is_joined_here(route);
	row->data_group = show_address(arena, &tree->data_group);
	for (size_t i = 0; i < count; i++) {
		struct ip_address address = ip_from_field(tunnels[i]);

		MESSAGE_APPEND(arena, row, tunnels, show_address(arena, &address));
	}
	if (tree->active_since)
		add_announcer(arena, row, route, &route->instance->overlay.vtep,
			      tree->active_since);
	VECTOR_FOR_EACH(remote, &tree->remotes)
		if (remote->type == MVPN(ACTIVE) && route->mode == MODE_SPARSE)
			add_announcer(arena, row, route, &remote->vtep, remote->since);
	return row;
}

/* False if the part is full, and *position is then where the next one begins. */
static bool add_trees(struct operation_run *run, Weft__ShowFabricTrees *result,
		      struct pim_instance *instance, struct tree_key *position)
{
	bool lists_sources = strstr(run->request->name, "sa-ad-route");
	size_t budget = OPERATION_PART_ROWS;

	for (struct mroute *route = route_from(instance, position); route;
	     route = RB_NEXT(mroutes, NULL, route)) {
		*position = route->key;
		if (budget-- == 0 || result->n_trees >= OPERATION_PART_ROWS)
			return false;

		tree_row *row = route->overlay ? describe_tree(run->arena, route) : NULL;

		if (row && (lists_sources ? row->n_announcers > 0
					  : row->upstream[0] || row->joined_here || row->n_tunnels))
			MESSAGE_APPEND(run->arena, result, trees, row);
	}
	return true;
}

const ProtobufCMessage *build_fabric_trees(struct operation_run *run)
{
	struct mroutes_position *position = run->state;
	Weft__ShowFabricTrees *result =
		message_new(run->arena, &weft__show_fabric_trees__descriptor);
	struct pim_instance *instance = show_instance_from(run, position->vrf.text);

	for (; instance; instance = show_next_instance(run, instance)) {
		if (strcmp(instance->vrf.text, position->vrf.text) != 0)
			*position = (struct mroutes_position){ .vrf = instance->vrf };
		if (!add_trees(run, result, instance, &position->key))
			break;
	}
	run->more = instance;
	return run->error.length || (run->more && result->n_trees == 0) ? NULL : &result->base;
}

static void print_name(struct text *out, const char **vrf, const tree_row *row,
		       const char *database, const char *label)
{
	const char *length = strchr(row->group, ':') ? "/128" : "/32";

	if (strcmp(*vrf, row->vrf) != 0)
		text_printf(out, "%sVRF \"%s\" %s Database VNI: %u\n", **vrf ? "\n" : "", row->vrf,
			    database, row->vni);
	*vrf = row->vrf;
	text_printf(out, "\n%s: (%s%s, %s%s) uptime: %s\n", label, row->source,
		    *row->source == '*' ? "" : length, row->group, length,
		    uptime_format(row->uptime_seconds).text);
}

void print_fabric_trees(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowFabricTrees *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, trees);

	for (size_t i = 0; i < result->n_trees; i++) {
		const tree_row *row = result->trees[i];

		print_name(out, &vrf, row, "Fabric mroute", "Fabric Mroute");
		if (row->upstream[0])
			text_printf(out, "  Joined at: %s%s%s\n", row->upstream,
				    row->upstream_group[0] ? ", by data tree " : "",
				    row->upstream_group);
		if (row->joined_here || row->n_tunnels)
			print_list(out, "Sent to", row->tunnels, row->n_tunnels);
		if (row->data_group[0])
			text_printf(out, "  Data tree: %s\n", row->data_group);
	}
}

void print_fabric_sources(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowFabricTrees *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, trees);

	for (size_t i = 0; i < result->n_trees; i++) {
		const tree_row *row = result->trees[i];

		print_name(out, &vrf, row, "MVPN SA AD Route", "SA-AD Route");
		text_append(out, "  Interested Fabric Nodes:\n");
		for (size_t j = 0; j < row->n_announcers; j++)
			text_printf(out, "    %s, uptime: %s\n", row->announcers[j]->vtep,
				    uptime_format(row->announcers[j]->uptime_seconds).text);
	}
}
