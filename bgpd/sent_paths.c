#include "bgpd/sent_paths.h"

void sent_paths_init(struct hash_table *records)
{
	*records = HASH_TABLE(struct sent_paths, node, key);
}

struct sent_paths *sent_paths_open(struct hash_table *records,
				   const struct destination *destination, size_t column)
{
	struct sent_paths_key key = { destination, column };
	struct sent_paths *record = hash_find(records, &key);

	if (!record) {
		record = NEW(struct sent_paths);
		record->key = key;
		hash_insert(records, record);
	}
	VECTOR_FOR_EACH(path, &record->paths) {
		path->offered = false;
		path->told = 0;
	}
	return record;
}

struct sent_path *sent_paths_place(struct sent_paths *record, const struct attribute_set *set)
{
	const struct bgp_source *source = set->source;
	struct sent_path wanted = { .origin = source->speaker ? source->speaker : (uintptr_t)source,
				    .received_id = set->path_id };

	VECTOR_FOR_EACH(path, &record->paths)
		if (path->origin == wanted.origin && path->received_id == wanted.received_id)
			return path;
	VECTOR_FOR_EACH(path, &record->paths) {
		if (!path->seats && !path->offered) {
			*path = wanted;
			return path;
		}
	}
	VECTOR_APPEND(&record->paths, wanted);
	return &record->paths.items[record->paths.count - 1];
}

uint64_t sent_paths_close(struct hash_table *records, struct sent_paths *record)
{
	uint64_t seats = 0;

	VECTOR_FOR_EACH(path, &record->paths)
		seats |= path->seats;
	if (!seats) {
		hash_remove(records, record);
		VECTOR_FREE(&record->paths);
		free(record);
	}
	return seats;
}

void sent_paths_forget(struct hash_table *records, struct journal_seat seat)
{
	HASH_FOR_EACH(struct sent_paths, record, records) {
		if (record->key.column != seat.column)
			continue;
		VECTOR_FOR_EACH(path, &record->paths)
			path->seats &= ~seat.bit;
		sent_paths_close(records, record);
	}
}
