#include "isisd/ip/route.h"

void isis_route_table_init(struct isis_route_table *table)
{
	*table = (struct isis_route_table){ .routes = HASH_TABLE(struct isis_route, node, prefix),
					    .next_hops = HASH_TABLE(struct isis_next_hops, node,
								    count) };
}

void isis_route_table_free(struct isis_route_table *table)
{
	hash_clear(&table->routes);
	hash_clear(&table->next_hops);
	arena_free(&table->arena);
}

struct isis_route *isis_route_add(struct isis_route_table *table, const struct ip_prefix *prefix)
{
	struct isis_route *route = ARENA_NEW(&table->arena, struct isis_route);

	route->prefix = *prefix;
	hash_insert(&table->routes, route);
	return route;
}

static bool next_hops_are(const struct isis_next_hops *list, const struct isis_next_hop *items,
			  size_t count, bool has_backup)
{
	return list->count == count && list->has_backup == has_backup &&
	       memcmp(list->items, items, (count + has_backup) * sizeof(*items)) == 0;
}

const struct isis_next_hops *isis_next_hops_intern(struct isis_route_table *table,
						   const struct isis_next_hop *items, size_t count,
						   bool has_backup)
{
	size_t size = (count + has_backup) * sizeof(*items);
	uint32_t hash = hash_bytes(items, size, 0);
	struct isis_next_hops *list;

	for (struct hash_node *node = hash_chain(&table->next_hops, hash); node;
	     node = node->next) {
		list = CONTAINER_OF(node, struct isis_next_hops, node);
		if (next_hops_are(list, items, count, has_backup))
			return list;
	}
	list = arena_allocate(&table->arena, sizeof(*list) + size);
	list->count = count;
	list->has_backup = has_backup;
	memcpy(list->items, items, size);
	hash_insert_hashed(&table->next_hops, list, hash);
	return list;
}

const char *isis_route_kind_name(enum isis_route_kind kind)
{
	static const char *const names[] = {
		[ISIS_ROUTE_OWN] = "direct",
		[ISIS_ROUTE_LEVEL_1] = "L1",
		[ISIS_ROUTE_SUMMARY_INTO_2] = "summary",
		[ISIS_ROUTE_LEVEL_2] = "L2",
		[ISIS_ROUTE_SUMMARY_INTO_1] = "summary",
		[ISIS_ROUTE_LEAKED_DOWN] = "inter-area",
		[ISIS_ROUTE_ATTACHED] = "L1",
	};

	return names[kind];
}

static bool same_route(const struct isis_route *left, const struct isis_route *right)
{
	const struct isis_next_hops *hops = right->next_hops;

	return left->kind == right->kind && left->metric == right->metric &&
	       left->tag == right->tag &&
	       (!hops ||
		next_hops_are(left->next_hops, hops->items, hops->count, hops->has_backup));
}

/* A Route and all that it points to. */
struct route_message {
	Weft__Route route;
	Weft__Route__Key key;
	Weft__Prefix prefix;
	Weft__Route__NextHop next_hops[ISIS_PATH_LIMIT + 1];
	Weft__Route__NextHop *pointers[ISIS_PATH_LIMIT + 1];
};

static void fill_key(struct route_message *message, const char *tag, const struct isis_route *route)
{
	weft__route__init(&message->route);
	weft__route__key__init(&message->key);
	message->prefix = prefix_to_field(&route->prefix);
	message->key.prefix = &message->prefix;
	message->key.protocol = WEFT__ROUTE__PROTOCOL__ISIS;
	message->key.instance = (char *)tag;
	message->route.key = &message->key;
}

static void fill_next_hops(struct route_message *message, const struct isis_next_hops *list)
{
	for (size_t i = 0; i < (size_t)list->count + list->has_backup; i++) {
		weft__route__next_hop__init(&message->next_hops[i]);
		message->next_hops[i].interface = (char *)list->items[i].interface.text;
		message->next_hops[i].address = ip_to_field(&list->items[i].address);
		message->pointers[i] = &message->next_hops[i];
	}
	message->route.n_next_hops = list->count;
	message->route.next_hops = message->pointers;
	message->route.n_backup_next_hops = list->has_backup;
	message->route.backup_next_hops = message->pointers + list->count;
}

static void publish(struct bus *bus, const char *tag, const struct isis_route *route,
		    uint32_t distance)
{
	struct route_message message;

	fill_key(&message, tag, route);
	message.route.distance = distance;
	message.route.metric = route->metric;
	message.route.tag = route->tag;
	message.route.type = (char *)isis_route_kind_name(route->kind);
	message.route.discard = !route->next_hops;
	if (route->next_hops)
		fill_next_hops(&message, route->next_hops);
	bus_publish(bus, &message.route.base);
}

void isis_routes_publish(struct bus *bus, const char *tag, const struct isis_route_table *before,
			 const struct isis_route_table *after)
{
	HASH_FOR_EACH(struct isis_route, route, &after->routes) {
		const struct isis_route *old = hash_find(&before->routes, &route->prefix);
		enum isis_family family = isis_family_of(&route->prefix);

		if (route->kind != ISIS_ROUTE_OWN &&
		    (!old || !same_route(old, route) ||
		     before->distances[family] != after->distances[family]))
			publish(bus, tag, route, after->distances[family]);
	}
	HASH_FOR_EACH(struct isis_route, old, &before->routes) {
		const struct isis_route *route = hash_find(&after->routes, &old->prefix);
		struct route_message message;

		if (old->kind != ISIS_ROUTE_OWN && (!route || route->kind == ISIS_ROUTE_OWN)) {
			fill_key(&message, tag, old);
			bus_withdraw(bus, &message.route.base);
		}
	}
}
