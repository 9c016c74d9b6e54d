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

void origins_spread(struct origins *origins, const ProtobufCMessage *message, unsigned int line)
{
	unsigned int own = origins_find(origins, message, NULL);

	if (!own) {
		origins->line = own = line;
		origins_record(origins, message, NULL);
	}
	for (size_t i = 0; i < message->descriptor->n_fields; i++) {
		const field_descriptor *field = &message->descriptor->fields[i];

		if (field->type != PROTOBUF_C_TYPE_MESSAGE)
			continue;
		for (size_t item = 0; item < field_count(message, field); item++)
			origins_spread(origins, field_child(message, field, item), own);
	}
}

unsigned int origins_find(const struct origins *origins, const ProtobufCMessage *message,
			  const field_descriptor *field)
{
	const struct origin *origin = hash_find(&origins->table, &(struct place){ message, field });

	if (!origin)
		origin = hash_find(&origins->table, &(struct place){ message, NULL });
	return origin ? origin->line : 0;
}
