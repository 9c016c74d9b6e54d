#include "tests/sim/bgp/prefixes.h"

void routers_link(struct router *one, const char *one_says, struct router *other,
		  const char *other_says)
{
	router_peer(one, other->number, other->as_number, one_says);
	router_peer(other, one->number, one->as_number, other_says);
}

void mesh_apply(struct mesh *mesh)
{
	for (size_t i = 0; i < MESH_ROUTERS; i++)
		if (mesh->routers[i])
			router_apply(mesh->routers[i]);
	mesh_run(mesh, SECONDS(1));
}

void router_change(struct router *router, const char *lines)
{
	router_say(router, "router bgp %u\n%s", router->as_number, lines);
	mesh_apply(router->mesh);
}

void router_change_peer(struct router *router, unsigned int number, const char *lines)
{
	router_say(router, "router bgp %u\nneighbor 10.0.0.%u\naddress-family ipv4 unicast\n%s",
		   router->as_number, number, lines);
	mesh_apply(router->mesh);
}

static void declare_static(struct router *router, const char *text, uint32_t tag, bool exists)
{
	Weft__SelectedRoute__Key key = WEFT__SELECTED_ROUTE__KEY__INIT;
	Weft__SelectedRoute route = WEFT__SELECTED_ROUTE__INIT;
	struct ip_prefix prefix;

	ck_assert(prefix_parse(text, &prefix));

	Weft__Prefix field = prefix_to_field(&prefix);

	key.prefix = &field;
	route.key = &key;
	route.protocol = WEFT__ROUTE__PROTOCOL__STATIC;
	route.tag = tag;
	(exists ? bus_publish : bus_withdraw)(router->fwdd, &route.base);
	mesh_run(router->mesh, SECONDS(1));
}

void router_add_static(struct router *router, const char *prefix, uint32_t tag)
{
	declare_static(router, prefix, tag, true);
}

void router_remove_static(struct router *router, const char *prefix)
{
	declare_static(router, prefix, 0, false);
}

struct search {
	const char *prefix;
	struct text *found;
};

static void describe_if_sought(void *context, const struct bus_change *change)
{
	const struct search *search = context;
	const Weft__Route *route = change->object->route;
	struct ip_prefix prefix = prefix_from_field(route->key->prefix);

	if (strcmp(prefix_format(&prefix).text, search->prefix) != 0)
		return;
	if (route->discard)
		text_printf(search->found, "%u discard", route->distance);
	else
		text_printf(search->found, "%u/%u tag %u via", route->distance, route->metric,
			    route->tag);
	for (size_t i = 0; i < route->n_next_hops; i++)
		text_printf(search->found, " %u",
			    ip_from_field(route->next_hops[i]->address).bytes[3]);
}

const char *router_route(struct router *router, const char *prefix)
{
	struct search search = { prefix, &router->mesh->result };

	text_truncate(search.found, 0);
	bus_visit(router->fwdd, BUS_KIND(ROUTE), describe_if_sought, &search);
	return search.found->length > 0 ? text_string(search.found) : "none";
}

const char *router_paths(struct router *router, const char *words)
{
	char *command = xasprintf("show ip bgp %s", words);
	const char *shown = router_show(router, command, false);

	free(command);
	return shown;
}
