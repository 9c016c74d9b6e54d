#include "pimd/routing/policy.h"
#include "pimd/routing/router.h"

#define BURST_MESSAGES 32
/* Joins that come up meanwhile share their messages. */
#define BURST_INTERVAL MILLISECONDS(2)
/* Enough for every route's join in IPv6, twice over. */
#define MESSAGE_LIMIT 16384
/* Of IPv6. */
#define IP_HEADER_SIZE 40

struct queued_message {
	TAILQ_ENTRY(queued_message) link;
	struct pim_interface *interface;
	size_t size;
	uint8_t bytes[PIM_MESSAGE_LIMIT];
};

static void discard(struct join_queue *joins, struct queued_message *message)
{
	TAILQ_REMOVE(&joins->messages, message, link);
	joins->message_count--;
	free(message);
}

static void send_burst(struct join_queue *joins)
{
	struct queued_message *message, *next;
	size_t count = 0;

	TAILQ_FOREACH_SAFE(message, &joins->messages, link, next) {
		if (count++ == BURST_MESSAGES)
			return;
		timer_start(&joins->pacing, BURST_INTERVAL);
		pim_interface_send_bytes(message->interface, PIM_JOIN_PRUNE,
					 cursor_over(message->bytes, message->size));
		discard(joins, message);
	}
}

static void pause_ended(struct timer *timer)
{
	pim_router_schedule(CONTAINER_OF(timer, struct pim_router, joins.pacing));
}

void joins_init(struct join_queue *joins, struct clock *clock)
{
	TAILQ_INIT(&joins->messages);
	timer_init(&joins->pacing, clock, pause_ended);
}

void joins_forget(struct join_queue *joins, const struct pim_interface *interface)
{
	struct queued_message *message, *next;
	size_t kept = 0;

	TAILQ_FOREACH_SAFE(message, &joins->messages, link, next)
		if (message->interface == interface)
			discard(joins, message);
	VECTOR_FOR_EACH(entry, &joins->entries)
		if (entry->interface != interface)
			joins->entries.items[kept++] = *entry;
	joins->entries.count = kept;
}

/* The interfaces have gone, and their messages with them. */
void joins_free(struct join_queue *joins)
{
	VECTOR_FREE(&joins->entries);
	timer_stop(&joins->pacing);
}

static bool may_join(const struct mroute *route, const struct pim_interface *interface)
{
	const Weft__PimInterfaceConfig *config = interface->config;
	struct tree_name tree = { route->key.group, .source = route->key.source };

	if (route->rendezvous_point)
		tree.rendezvous_point = route->rendezvous_point->address;
	return map_permits(route->instance->router->policy,
			   config->outbound_join_map ?: config->join_map, tree);
}

void joins_add(const struct mroute *route, const struct way *way, enum pim_tree tree, bool prunes)
{
	struct pim_router *router = route->instance->router;
	struct pim_entry entry = { route->key.group,
				   tree == TREE_SHARED ? route->joined_root : route->key.source,
				   tree, prunes };

	if (!way->neighbor.family || is_overlay(way->interface) || !entry.source.family ||
	    (!prunes && !may_join(route, way->interface)))
		return;
	VECTOR_APPEND(&router->joins.entries,
		      (struct queued_entry){ way->interface, way->neighbor, entry,
					     router->joins.entries.count });
	pim_router_schedule(router);
}

/* A join of the shared tree takes back every exclusion that it does not repeat. */
void joins_add_own(const struct mroute *route)
{
	if (!route->joined)
		return;
	joins_add(route, &route->way, route_is_shared(route) ? TREE_SHARED : TREE_SOURCE, false);
	if (route_is_shared(route))
		for (const struct mroute *each = route_next_source(route); each;
		     each = route_next_source(each))
			if (each->excluded)
				joins_add(each, &route->way, TREE_SOURCE_ON_SHARED, true);
}

void joins_repeat(struct pim_interface *interface)
{
	struct mroute *route;

	RB_FOREACH(route, mroutes, &interface->instance->routes)
		if (route->way.interface == interface)
			joins_add_own(route);
}

static int compare_recipients(const struct queued_entry *left, const struct queued_entry *right)
{
	return memcmp(&left->interface->key, &right->interface->key, sizeof(left->interface->key))
		       ?: ip_compare(&left->upstream, &right->upstream);
}

/* A group has one shared tree, whichever RP is named. */
static int compare_trees(const struct queued_entry *left, const struct queued_entry *right)
{
	return compare_recipients(left, right) ?: ip_compare(&left->entry.group, &right->entry.group) ?:
	       COMPARE(left->entry.tree, right->entry.tree) ?:
	       left->entry.tree == TREE_SHARED ? 0 : ip_compare(&left->entry.source, &right->entry.source);
}

static int compare_in_time(const void *left, const void *right)
{
	return compare_trees(left, right)
		       ?: COMPARE(((const struct queued_entry *)left)->order,
				  ((const struct queued_entry *)right)->order);
}

static int compare_on_the_wire(const void *one, const void *other)
{
	const struct pim_entry *left = one, *right = other;

	return ip_compare(&left->group, &right->group) ?: COMPARE(left->prunes, right->prunes) ?:
	       COMPARE(left->tree, right->tree) ?: ip_compare(&left->source, &right->source);
}

static void pack(struct join_queue *joins, const struct queued_entry *to,
		 const struct pim_entry *entries, size_t count)
{
	struct pim_interface *interface = to->interface;
	size_t room = interface->mtu
			      ? MIN(PIM_MESSAGE_LIMIT, MAX(interface->mtu, 576) - IP_HEADER_SIZE)
			      : PIM_MESSAGE_LIMIT;

	for (size_t done = 0; done < count;) {
		if (joins->message_count == MESSAGE_LIMIT) {
			instance_count_drop(interface->instance, MULTICAST_DROP_SEND_FAILED);
			return;
		}
		struct queued_message *message = NEW(struct queued_message);
		struct writer out = writer_over(message->bytes, room);

		done += pim_encode_join_prune(&out, &to->upstream,
					      SECONDS(interface->config->join_seconds) * 7 / 2,
					      entries + done, count - done);
		message->interface = interface;
		message->size = out.length;
		TAILQ_INSERT_TAIL(&joins->messages, message, link);
		joins->message_count++;
	}
}

void joins_flush(struct pim_router *router)
{
	struct join_queue *joins = &router->joins;
	VECTOR(struct pim_entry) batch = { 0 };

	if (timer_running(&joins->pacing))
		return;
	VECTOR_SORT(&joins->entries, compare_in_time);
	VECTOR_FOR_EACH(each, &joins->entries) {
		bool is_last = each + 1 == joins->entries.items + joins->entries.count;

		if (is_last || compare_trees(each, each + 1) != 0)
			VECTOR_APPEND(&batch, each->entry);
		if (!is_last && compare_recipients(each, each + 1) == 0)
			continue;
		VECTOR_SORT(&batch, compare_on_the_wire);
		pack(joins, each, batch.items, batch.count);
		batch.count = 0;
	}
	VECTOR_FREE(&batch);
	VECTOR_FREE(&joins->entries);
	send_burst(joins);
}
