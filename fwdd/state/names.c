#include "fwdd/state/names.h"

#include <string.h>

#include "lib/memory.h"

struct name {
	struct hash_node node; /* First, as a zeroed table expects. */
	size_t references;
	char text[];
};

const char *name_hold(struct names *names, const char *string)
{
	size_t length = strlen(string);
	uint32_t hash = hash_bytes(string, length, 0);
	struct hash_node *node = hash_chain(&names->table, hash);

	while (node && strcmp(CONTAINER_OF(node, struct name, node)->text, string) != 0)
		node = node->next;

	struct name *name = (struct name *)node;

	if (!name) {
		name = xcalloc(1, sizeof(*name) + length + 1);
		memcpy(name->text, string, length + 1);
		hash_insert_hashed(&names->table, name, hash);
	}
	name->references++;
	return name->text;
}

void name_release(struct names *names, const char *name)
{
	struct name *shared = CONTAINER_OF(name, struct name, text);

	if (--shared->references > 0)
		return;
	hash_remove(&names->table, shared);
	free(shared);
}
