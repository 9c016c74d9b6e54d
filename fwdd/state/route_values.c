#include "fwdd/state/route_values.h"

#include <string.h>

#include "lib/memory.h"

struct shared_values {
	struct hash_node node; /* First, as a zeroed table expects. */
	size_t references;
	struct route_values values;
};

int values_compare_identity(const struct route_values *left, const struct route_values *right)
{
	return COMPARE(left->origin, right->origin)	  ?:
	       COMPARE(left->protocol, right->protocol)	  ?:
	       COMPARE(left->variant, right->variant)	  ?:
	       strcmp(left->instance, right->instance)	  ?:
	       strcmp(left->publisher, right->publisher);
}

static bool values_equal(const struct route_values *left, const struct route_values *right)
{
	return left->distance == right->distance && left->metric == right->metric &&
	       left->tag == right->tag && left->class == right->class &&
	       values_compare_identity(left, right) == 0 && strcmp(left->type, right->type) == 0;
}

/* Of the fields that can take many values. */
static uint32_t hash_values(const struct route_values *values)
{
	uint32_t numbers[] = { values->variant, values->distance, values->metric, values->tag,
			       values->class };

	return hash_bytes(values->instance, strlen(values->instance),
			  hash_bytes(numbers, sizeof(numbers), 0));
}

const struct route_values *values_hold(struct value_pool *pool, const struct route_values *values)
{
	uint32_t hash = hash_values(values);
	struct hash_node *node = hash_chain(&pool->table, hash);

	while (node && !values_equal(&((struct shared_values *)node)->values, values))
		node = node->next;

	struct shared_values *shared = (struct shared_values *)node;

	if (!shared) {
		shared = NEW(struct shared_values);
		shared->values = *values;
		shared->values.publisher = xstrdup(values->publisher);
		shared->values.instance = xstrdup(values->instance);
		shared->values.type = xstrdup(values->type);
		hash_insert_hashed(&pool->table, shared, hash);
	}
	shared->references++;
	return &shared->values;
}

void values_release(struct value_pool *pool, const struct route_values *values)
{
	struct shared_values *shared = CONTAINER_OF(values, struct shared_values, values);

	if (--shared->references > 0)
		return;
	hash_remove(&pool->table, shared);
	free((char *)values->publisher);
	free((char *)values->instance);
	free((char *)values->type);
	free(shared);
}
