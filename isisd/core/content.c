#include "isisd/core/content.h"

#define NOWHERE ISIS_FRAGMENT_LIMIT

struct isis_item {
	struct hash_node node;
	uint32_t rank; /* Its place in the current declaration, from 1; 0 if it has none. */
	uint16_t fragment;
	uint16_t topology;
	uint8_t type;
	uint8_t size;
	uint8_t bytes[];
};

void isis_content_begin(struct isis_content *content)
{
	content->flags = 0;
	content->preamble = writer_over(content->preamble_bytes, sizeof(content->preamble_bytes));
	content->declared = 0;
	VECTOR_FOR_EACH(item, &content->items)
		(*item)->rank = 0;
}

static struct isis_item *find_item(const struct isis_content *content,
				   const struct isis_record *record, uint32_t hash)
{
	for (struct hash_node *node = hash_chain(&content->table, hash); node; node = node->next) {
		struct isis_item *item = CONTAINER_OF(node, struct isis_item, node);

		if (item->type == record->type && item->topology == record->topology &&
		    item->size == record->size &&
		    memcmp(item->bytes, record->bytes, item->size) == 0)
			return item;
	}
	return NULL;
}

void isis_content_add(struct isis_content *content, struct isis_record record)
{
	uint32_t hash = hash_bytes(record.bytes, record.size, record.type);
	struct isis_item *item = find_item(content, &record, hash);

	if (!item) {
		item = xcalloc(1, sizeof(*item) + record.size);
		item->fragment = NOWHERE;
		item->topology = record.topology;
		item->type = record.type;
		item->size = record.size;
		memcpy(item->bytes, record.bytes, record.size);
		hash_insert_hashed(&content->table, item, hash);
		VECTOR_APPEND(&content->items, item);
	}
	if (item->rank == 0)
		item->rank = ++content->declared;
}

static void remove_undeclared(struct isis_content *content)
{
	size_t kept = 0;

	VECTOR_FOR_EACH(item, &content->items) {
		if ((*item)->rank != 0) {
			content->items.items[kept++] = *item;
		} else {
			hash_remove(&content->table, *item);
			free(*item);
		}
	}
	content->items.count = kept;
}

static struct isis_packer *open_fragment(struct isis_fragments *fragments, size_t number)
{
	if (!fragments->tlvs[number].start) {
		fragments->tlvs[number] = writer_over(xcalloc(1, fragments->size), fragments->size);
		fragments->packers[number].out = &fragments->tlvs[number];
	}
	return &fragments->packers[number];
}

static bool put(struct isis_fragments *fragments, struct isis_item *item, size_t number)
{
	bool fits = isis_pack(open_fragment(fragments, number), item->type, item->topology,
			      cursor_over(item->bytes, item->size));

	item->fragment = fits ? number : NOWHERE;
	return fits;
}

static struct isis_fragments *place_items(struct isis_content *content, size_t size)
{
	struct isis_fragments *fragments = NEW(struct isis_fragments);

	fragments->size = size;
	writer_bytes(open_fragment(fragments, 0)->out, content->preamble.start,
		     content->preamble.length);
	VECTOR_FOR_EACH(item, &content->items)
		if ((*item)->fragment != NOWHERE)
			put(fragments, *item, (*item)->fragment);
	VECTOR_FOR_EACH(item, &content->items) {
		for (size_t i = 0; i < ISIS_FRAGMENT_LIMIT && (*item)->fragment == NOWHERE; i++)
			put(fragments, *item, i);
		fragments->left_out += (*item)->fragment == NOWHERE;
	}
	return fragments;
}

static int compare_ranks(const void *left, const void *right)
{
	return COMPARE((*(struct isis_item *const *)left)->rank,
		       (*(struct isis_item *const *)right)->rank);
}

struct isis_fragments *isis_content_divide(struct isis_content *content, size_t size)
{
	remove_undeclared(content);
	struct isis_fragments *fragments = place_items(content, size);

	if (fragments->left_out == 0)
		return fragments;
	/* With too little room, need counts for more than age. */
	isis_fragments_free(fragments);
	VECTOR_SORT(&content->items, compare_ranks);
	VECTOR_FOR_EACH(item, &content->items)
		(*item)->fragment = NOWHERE;
	return place_items(content, size);
}

void isis_content_free(struct isis_content *content)
{
	hash_clear(&content->table);
	VECTOR_FOR_EACH(item, &content->items)
		free(*item);
	VECTOR_FREE(&content->items);
}

void isis_fragments_free(struct isis_fragments *fragments)
{
	for (size_t i = 0; i < ISIS_FRAGMENT_LIMIT; i++)
		free(fragments->tlvs[i].start);
	free(fragments);
}
