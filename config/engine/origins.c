#include "config/engine/origins.h"

struct origin {
	struct hash_node node;
	struct place {
		const ProtobufCMessage *message;
		const field_descriptor *field;
	} place;
	unsigned int line;
};

void origins_init(struct origins *origins)
{
	*origins = (struct origins){ .table = HASH_TABLE(struct origin, node, place) };
}

void origins_free(struct origins *origins)
{
	hash_clear(&origins->table);
	arena_free(&origins->arena);
}

void origins_record(struct origins *origins, const ProtobufCMessage *message,
		    const field_descriptor *field)
{
	struct place place = { message, field };
	struct origin *origin;

	if (!origins)
		return;
	origin = hash_find(&origins->table, &place);
	if (!origin) {
		origin = ARENA_NEW(&origins->arena, struct origin);
		origin->place = place;
		hash_insert(&origins->table, origin);
	}
	origin->line = origins->line;
}

unsigned int origins_find(const struct origins *origins, const ProtobufCMessage *message,
			  const field_descriptor *field)
{
	const struct origin *origin = hash_find(&origins->table, &(struct place){ message, field });

	if (!origin)
		origin = hash_find(&origins->table, &(struct place){ message, NULL });
	return origin ? origin->line : 0;
}
