/*
 * weft/lab/topology.c - the top level of a topology file.
 */
#include "weft/lab/topology.h"

#include <ctype.h>
#include <string.h>

#include "weft/lab/topology_parts.h"

#define NAME_LIMIT 63 /* A node's name is its host name. */

bool topology_name_is_valid(const char *name)
{
	for (const char *at = name; *at; at++)
		if (!isalnum((unsigned char)*at) && (at == name || !strchr("._-", *at)))
			return false;
	return *name && strlen(name) <= NAME_LIMIT;
}

struct node *topology_find_node(const struct topology *topology, const char *name)
{
	VECTOR_FOR_EACH(node, &topology->nodes)
		if (strcmp(node->name, name) == 0)
			return node;
	return NULL;
}

static void read_name(struct topology *topology, struct document *document, struct value *root)
{
	const struct value *name = value_member(document, root, "name");

	topology->name = value_text(document, name);
	if (!topology->name)
		document_error(document, root, "the lab needs a 'name'");
	else if (!topology_name_is_valid(topology->name))
		document_error(document, name, "a name is " TOPOLOGY_NAME_RULE);
}

static void read_whole(struct topology *topology, struct document *document, struct value *root)
{
	struct value *section = value_member(document, root, "topology");

	read_name(topology, document, root);
	topology_read_nodes(topology, document, section);
	topology_read_links(topology, document, section);
	document_ignore_rest(document, section);
	document_ignore_rest(document, root);
}

static bool load(struct topology *topology, const char *path, struct text *findings,
		 void (*read)(struct topology *, struct document *, struct value *root))
{
	struct document document = { path, &topology->arena, findings, false };
	struct value *root = document_load(&document);

	topology->path = path;
	if (root)
		read(topology, &document, root);
	return !document.failed;
}

bool topology_load(struct topology *topology, const char *path, struct text *findings)
{
	return load(topology, path, findings, read_whole);
}

bool topology_load_name(struct topology *topology, const char *path, struct text *findings)
{
	return load(topology, path, findings, read_name);
}

void topology_free(struct topology *topology)
{
	VECTOR_FOR_EACH(node, &topology->nodes) {
		VECTOR_FREE(&node->binds);
		VECTOR_FREE(&node->environment);
		VECTOR_FREE(&node->sysctls);
		VECTOR_FREE(&node->commands);
	}
	VECTOR_FREE(&topology->nodes);
	VECTOR_FREE(&topology->links);
	arena_free(&topology->arena);
}
