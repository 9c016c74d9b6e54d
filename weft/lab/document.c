/*
 * weft/lab/document.c - from libyaml's graph of nodes to a tree of values.
 */
#include "weft/lab/document.h"

#include <errno.h>
#include <string.h>
#include <yaml.h>

#include "weft/lab/words.h"

/* Aliases can make a small file into a huge tree, or an endless one. */
#define DEPTH_LIMIT 32
#define VALUE_LIMIT 1000000

struct loader {
	struct document *document;
	yaml_document_t yaml;
	size_t values;
};

PRINTF_LIKE(4, 0)
static void report(struct document *document, const struct value *at, const char *severity,
		   const char *format, va_list arguments)
{
	struct text words = { 0 };
	struct text line = { 0 };

	text_vprintf(&words, format, arguments);
	text_printf(&line, "%s:%u: %s: ", document->path, at ? at->line : 1, severity);
	text_append_printable(&line, text_string(&words));
	text_append(&line, "\n");
	/* Settings that many nodes inherit are read once for each. */
	if (!strstr(text_string(document->findings), text_string(&line)))
		text_append(document->findings, text_string(&line));
	text_free(&words);
	text_free(&line);
}

void document_error(struct document *document, const struct value *at, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(document, at, "error", format, arguments);
	va_end(arguments);
	document->failed = true;
}

void document_ignore(struct document *document, const struct value *at, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report(document, at, "ignored", format, arguments);
	va_end(arguments);
}

void document_ignore_rest(struct document *document, struct value *map)
{
	for (struct value *member = value_members(document, map); member; member = member->next)
		if (!member->asked_for)
			document_ignore(document, member, "'%s' has no effect in weft lab",
					member->key);
}

static bool has_shape(struct document *document, const struct value *value, enum value_shape shape)
{
	static const char *const names[] = {
		[VALUE_TEXT] = "a single value",
		[VALUE_LIST] = "a list",
		[VALUE_MAP] = "a map",
	};

	if (!value || value->shape == VALUE_EMPTY)
		return false;
	if (value->shape != shape)
		document_error(document, value, "expected %s, found %s", names[shape],
			       names[value->shape]);
	return value->shape == shape;
}

const char *value_text(struct document *document, const struct value *value)
{
	return has_shape(document, value, VALUE_TEXT) ? value->text : NULL;
}

struct value *value_items(struct document *document, const struct value *list)
{
	return has_shape(document, list, VALUE_LIST) ? list->first : NULL;
}

struct value *value_members(struct document *document, const struct value *map)
{
	return has_shape(document, map, VALUE_MAP) ? map->first : NULL;
}

/* The link that points to the member with this key, or else the last link of the map. */
static struct value **find_link(struct value **link, const char *key)
{
	while (*link && strcmp((*link)->key, key) != 0)
		link = &(*link)->next;
	return link;
}

struct value *value_member(struct document *document, const struct value *map, const char *key)
{
	struct value *first = value_members(document, map);
	struct value *member = *find_link(&first, key);

	if (member)
		member->asked_for = true;
	return member;
}

/* Move the members of `source` that `map` lacks into it. */
static void merge(struct document *document, struct value *map, const struct value *source)
{
	for (struct value *member = value_members(document, source), *next; member; member = next) {
		struct value **link = find_link(&map->first, member->key);

		next = member->next;
		member->next = NULL;
		if (!*link)
			*link = member;
	}
}

static void resolve_merge_key(struct document *document, struct value *map)
{
	struct value **link = find_link(&map->first, "<<");
	struct value *sources = *link;

	if (!sources)
		return;
	*link = sources->next;
	if (sources->shape != VALUE_LIST) {
		merge(document, map, sources);
		return;
	}
	for (struct value *source = sources->first; source; source = source->next)
		merge(document, map, source);
}

static struct value *convert(struct loader *loader, int index, unsigned depth);

static void convert_scalar(struct loader *loader, const yaml_node_t *node, struct value *value)
{
	const char *text = (const char *)node->data.scalar.value;
	bool is_null = !*text || strcmp(text, "~") == 0 || strcmp(text, "null") == 0;

	if (is_null && node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE)
		return;
	value->shape = VALUE_TEXT;
	value->text = words_expand(loader->document->arena, text);
}

static void convert_list(struct loader *loader, const yaml_node_t *node, struct value *list,
			 unsigned depth)
{
	struct value **link = &list->first;

	list->shape = VALUE_LIST;
	for (const yaml_node_item_t *item = node->data.sequence.items.start;
	     item < node->data.sequence.items.top; item++) {
		*link = convert(loader, *item, depth + 1);
		link = &(*link)->next;
	}
}

static void convert_map(struct loader *loader, const yaml_node_t *node, struct value *map,
			unsigned depth)
{
	map->shape = VALUE_MAP;
	for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
	     pair < node->data.mapping.pairs.top; pair++) {
		struct value *key = convert(loader, pair->key, depth + 1);
		struct value *member = convert(loader, pair->value, depth + 1);

		member->key = value_text(loader->document, key) ?: "";
		member->line = key->line;
		struct value **link = find_link(&map->first, member->key);

		if (!*link)
			*link = member;
		else if (!loader->document->failed)
			document_error(loader->document, key, "'%s' is already given on line %u",
				       member->key, (*link)->line);
	}
	resolve_merge_key(loader->document, map);
}

static struct value *convert(struct loader *loader, int index, unsigned depth)
{
	const yaml_node_t *node = yaml_document_get_node(&loader->yaml, index);
	struct value *value = ARENA_NEW(loader->document->arena, struct value);

	value->line = node->start_mark.line + 1;
	if (loader->document->failed)
		return value;
	if (depth > DEPTH_LIMIT || ++loader->values > VALUE_LIMIT)
		document_error(loader->document, value, "more than %d levels or %d values",
			       DEPTH_LIMIT, VALUE_LIMIT);
	else if (node->type == YAML_SCALAR_NODE)
		convert_scalar(loader, node, value);
	else if (node->type == YAML_SEQUENCE_NODE)
		convert_list(loader, node, value, depth);
	else
		convert_map(loader, node, value, depth);
	return value;
}

static struct value *parse(struct document *document, yaml_parser_t *parser)
{
	struct loader loader = { .document = document };
	struct value *root = NULL;

	if (!yaml_parser_load(parser, &loader.yaml)) {
		struct value at = { .line = parser->problem_mark.line + 1 };

		document_error(document, &at, "not YAML: %s", parser->problem ?: "out of memory");
		return NULL;
	}
	if (yaml_document_get_root_node(&loader.yaml))
		root = convert(&loader, 1, 0);
	else
		document_error(document, NULL, "the file is empty");
	yaml_document_delete(&loader.yaml);
	return document->failed ? NULL : root;
}

struct value *document_load(struct document *document)
{
	FILE *file = fopen(document->path, "re");
	yaml_parser_t parser;

	if (!file) {
		text_printf(document->findings, "%s: error: %s\n", document->path, strerror(errno));
		document->failed = true;
		return NULL;
	}
	if (!yaml_parser_initialize(&parser))
		abort();
	yaml_parser_set_input_file(&parser, file);
	struct value *root = parse(document, &parser);

	yaml_parser_delete(&parser);
	fclose(file);
	return root;
}
