/*
 * bgpd/wire/nlri.h - what each address family's codec makes of a route.
 *
 * A route is split into its key, which names it, and its data, such as labels, which belong to
 * one path and are stored with that path's attributes. The core looks inside neither.
 */
#pragma once

#include "lib/cursor.h"
#include "lib/writer.h"

#define NLRI_KEY_LIMIT	88
#define NLRI_DATA_LIMIT 32
/* With add-path (RFC 7911), an identifier comes before each route. */
#define PATH_ID_SIZE 4

struct nlri {
	uint8_t key_size;
	uint8_t data_size;
	uint8_t key[NLRI_KEY_LIMIT];
	uint8_t data[NLRI_DATA_LIMIT];
};

enum nlri_result {
	NLRI_GOOD,
	NLRI_UNKNOWN,	/* Of a type that we do not know. It has been skipped. */
	NLRI_MALFORMED, /* Nothing more can be read. */
};

struct nlri_codec {
	uint32_t family; /* BGP_FAMILY_CODE() */
	enum nlri_result (*decode)(struct cursor *routes, struct nlri *nlri);
	/* A withdrawal has no data. */
	void (*encode)(struct writer *writer, const uint8_t *key, size_t key_size,
		       const struct cursor *data);
};

static inline struct cursor nlri_key(const struct nlri *nlri)
{
	return cursor_over(nlri->key, nlri->key_size);
}

static inline struct cursor nlri_data(const struct nlri *nlri)
{
	return cursor_over(nlri->data, nlri->data_size);
}

static inline bool bytes_equal(struct cursor left, struct cursor right)
{
	return left.left == right.left &&
	       (left.left == 0 || memcmp(left.at, right.at, left.left) == 0);
}
