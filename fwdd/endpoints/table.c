#include "fwdd/endpoints/table.h"

void binding_table_init(struct endpoints *table, struct clock *clock)
{
	table->clock = clock;
	table->bindings = HASH_TABLE(struct binding, node, key);
	pairs_init(&table->own);
	pairs_init(&table->claimed);
	for (size_t probes = 0; probes <= PROBE_COUNT; probes++) {
		TAILQ_INIT(&table->aging[0][probes]);
		TAILQ_INIT(&table->aging[1][probes]);
	}
	TAILQ_INIT(&table->fixed);
}

void binding_table_free(struct endpoints *table)
{
	HASH_FOR_EACH(struct binding, binding, &table->bindings)
		binding_free(table, binding);
	pairs_free(&table->claimed);
	VECTOR_FREE(&table->dirty);
}

struct binding *binding_find(const struct endpoints *table, const struct binding_key *key)
{
	return hash_find(&table->bindings, key);
}

static struct binding_queue *queue_of(struct endpoints *table, const struct binding *binding)
{
	if (binding->origin == ORIGIN_STATIC || binding->origin == ORIGIN_CLAIM)
		return &table->fixed;
	return &table->aging[binding->key.address.family == IP_V6][binding->probes];
}

static void enqueue(struct endpoints *table, struct binding *binding, unsigned int probes)
{
	binding->probes = probes;
	binding->queued_at = clock_now(table->clock);
	TAILQ_INSERT_TAIL(queue_of(table, binding), binding, link);
}

void binding_requeue(struct endpoints *table, struct binding *binding, unsigned int probes)
{
	TAILQ_REMOVE(queue_of(table, binding), binding, link);
	enqueue(table, binding, probes);
}

static void give_mac(struct endpoints *table, struct binding *binding,
		     const struct mac_address *mac)
{
	binding->pair.mac = *mac;
	binding->state = BINDING_HEARD;
	binding->router = binding->router_heard = false;
	binding->arrived_at = clock_now(table->clock);
	pairs_add(&table->own, binding->key.domain, &binding->pair);
}

struct binding *binding_set(struct endpoints *table, const struct binding_key *key,
			    const struct mac_address *mac, enum binding_origin origin)
{
	struct binding *binding = binding_find(table, key);

	if (binding) {
		TAILQ_REMOVE(queue_of(table, binding), binding, link);
		if (!mac_equal(&binding->pair.mac, mac) || binding->origin != origin ||
		    binding->state == BINDING_FORGOTTEN) {
			pairs_remove(&table->own, key->domain, &binding->pair);
			give_mac(table, binding, mac);
		}
	} else {
		binding = NEW(struct binding);
		binding->key = *key;
		binding->pair.address = key->address;
		hash_insert(&table->bindings, binding);
		give_mac(table, binding, mac);
	}
	binding->origin = origin;
	binding->stale = false;
	binding->last_heard = clock_now(table->clock);
	enqueue(table, binding, 0);
	if (binding->state == BINDING_HEARD)
		binding_mark(table, key);
	return binding;
}

void binding_mark(struct endpoints *table, const struct binding_key *key)
{
	VECTOR_APPEND(&table->dirty, *key);
}

void binding_forget(struct endpoints *table, struct binding *binding)
{
	binding->state = BINDING_FORGOTTEN;
	binding_mark(table, &binding->key);
}

void binding_free(struct endpoints *table, struct binding *binding)
{
	TAILQ_REMOVE(queue_of(table, binding), binding, link);
	pairs_remove(&table->own, binding->key.domain, &binding->pair);
	hash_remove(&table->bindings, binding);
	free(binding);
}
