/*
 * weft/lab/topology_nodes.c - a topology's nodes, and the settings that they inherit.
 *
 * Settings come in four layers. Of single values the most specific counts; lists and maps are
 * joined, the most general first.
 */
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>

#include "weft/lab/topology_parts.h"
#include "weft/lab/words.h"

enum layer { LAYER_DEFAULTS, LAYER_KIND, LAYER_GROUP, LAYER_NODE, LAYER_COUNT };

struct reader {
	struct document *document;
	struct value *layers[LAYER_COUNT];
	struct node *node;
};

static const struct value *most_specific(const struct reader *reader, const char *key)
{
	const struct value *found = NULL;

	for (enum layer layer = 0; layer < LAYER_COUNT; layer++)
		found = value_member(reader->document, reader->layers[layer], key) ?: found;
	return found;
}

static const char *most_specific_text(const struct reader *reader, const char *key)
{
	return value_text(reader->document, most_specific(reader, key));
}

/* The layer of the kind or the group that the node names. */
static struct value *named_layer(const struct reader *reader, const struct value *section,
				 const char *key, const char *table_key)
{
	const struct value *table = value_member(reader->document, section, table_key);
	const char *name = most_specific_text(reader, key);

	return name ? value_member(reader->document, table, name) : NULL;
}

static void read_role(const struct reader *reader)
{
	const char *kind = most_specific_text(reader, "kind") ?: "linux";
	const char *mode = most_specific_text(reader, "network-mode") ?: "none";

	reader->node->role = role_choose(kind, most_specific_text(reader, "image") ?: "");
	reader->node->is_guest = strcmp(kind, "guest") == 0;
	if (strcmp(kind, "linux") != 0 && !reader->node->is_guest &&
	    reader->node->role == &role_host)
		document_ignore(reader->document, most_specific(reader, "kind"),
				"a node of kind '%s' is a plain host in weft lab", kind);
	if (strcmp(mode, "none") != 0)
		document_error(reader->document, most_specific(reader, "network-mode"),
			       "network-mode '%s' is unsupported: a node has a network of its own",
			       mode);
}

static char **read_words(struct document *document, const struct value *value)
{
	const char *text = value_text(document, value);
	char **words = text ? words_split(document->arena, text) : NULL;

	if (text && !words)
		document_error(document, value, "a quote is left open");
	return words && words[0] ? words : NULL;
}

static const char *resolve_source(struct document *document, const struct value *at,
				  const char *source)
{
	const char *directory = dirname(arena_string(document->arena, document->path));
	char resolved[PATH_MAX];

	if (source[0] != '/')
		source = arena_printf(document->arena, "%s/%s", directory, source);
	if (realpath(source, resolved))
		return arena_string(document->arena, resolved);
	document_error(document, at, "cannot bind %s: %s", source, strerror(errno));
	return NULL;
}

static void read_bind(const struct reader *reader, const struct value *item)
{
	struct document *document = reader->document;
	char *rest = arena_string(document->arena, value_text(document, item) ?: "");
	const char *source = strsep(&rest, ":");
	struct bind bind = { .target = strsep(&rest, ":") };

	if (!*source || !bind.target || bind.target[0] != '/' || !bind.target[1] ||
	    strstr(bind.target, "/..")) {
		document_error(document, item, "a bind is SOURCE:/TARGET or SOURCE:/TARGET:ro");
		return;
	}
	for (const char *option; (option = strsep(&rest, ","));)
		if (strcmp(option, "ro") == 0)
			bind.read_only = true;
		else if (strcmp(option, "rw") != 0)
			document_ignore(document, item, "bind option '%s' has no effect", option);
	bind.source = resolve_source(document, item, source);
	VECTOR_APPEND(&reader->node->binds, bind);
}

static void read_command(const struct reader *reader, const struct value *item)
{
	struct command command = { read_words(reader->document, item), item->line };

	if (command.words)
		VECTOR_APPEND(&reader->node->commands, command);
}

static void read_variable(const struct reader *reader, const struct value *member)
{
	struct setting variable = { member->key, value_text(reader->document, member) ?: "" };

	if (!*variable.name || strchr(variable.name, '='))
		document_error(reader->document, member, "'%s' cannot name a variable",
			       variable.name);
	VECTOR_APPEND(&reader->node->environment, variable);
}

static void read_sysctl(const struct reader *reader, const struct value *member)
{
	struct setting sysctl = { member->key, value_text(reader->document, member) ?: "" };

	if (strncmp(sysctl.name, "net.", 4) != 0 || strchr(sysctl.name, '/'))
		document_error(reader->document, member,
			       "%s would change the whole machine; a node sets only net.*",
			       sysctl.name);
	if (reader->node->is_guest && strpbrk(sysctl.value, "\"'"))
		document_error(reader->document, member, "a guest's sysctl cannot hold a quote");
	VECTOR_APPEND(&reader->node->sysctls, sysctl);
}

static void read_collections(const struct reader *reader, const struct value *layer)
{
	static const struct collection {
		const char *key;
		struct value *(*first)(struct document *document, const struct value *collection);
		void (*read)(const struct reader *reader, const struct value *element);
	} collections[] = {
		{ "binds", value_items, read_bind },
		{ "exec", value_items, read_command },
		{ "env", value_members, read_variable },
		{ "sysctls", value_members, read_sysctl },
	};

	for (size_t i = 0; i < ARRAY_SIZE(collections); i++) {
		const struct value *all = value_member(reader->document, layer, collections[i].key);

		for (const struct value *element = collections[i].first(reader->document, all);
		     element; element = element->next)
			collections[i].read(reader, element);
	}
}

static struct node read_node(struct document *document, const struct value *section,
			     struct value *settings)
{
	struct node node = { .name = settings->key, .line = settings->line };
	struct reader reader = { .document = document, .node = &node };

	if (!topology_name_is_valid(node.name))
		document_error(document, settings, "a name is " TOPOLOGY_NAME_RULE);
	reader.layers[LAYER_DEFAULTS] = value_member(document, section, "defaults");
	reader.layers[LAYER_NODE] = settings;
	reader.layers[LAYER_GROUP] = named_layer(&reader, section, "group", "groups");
	reader.layers[LAYER_KIND] = named_layer(&reader, section, "kind", "kinds");

	read_role(&reader);
	node.program = read_words(document, most_specific(&reader, "cmd"));
	for (enum layer layer = 0; layer < LAYER_COUNT; layer++) {
		read_collections(&reader, reader.layers[layer]);
		document_ignore_rest(document, reader.layers[layer]);
	}
	return node;
}

void topology_read_nodes(struct topology *topology, struct document *document,
			 const struct value *section)
{
	const struct value *nodes = value_member(document, section, "nodes");

	for (struct value *member = value_members(document, nodes); member; member = member->next) {
		if (topology->nodes.count == TOPOLOGY_NODE_LIMIT) {
			document_error(document, member, "a lab has at most %d nodes",
				       TOPOLOGY_NODE_LIMIT);
			return;
		}
		VECTOR_APPEND(&topology->nodes, read_node(document, section, member));
	}
	if (!topology->nodes.count)
		document_error(document, nodes ?: section, "the lab needs 'topology: nodes:'");
}
