#include "weftd/shell/show_lists.h"

#include <string.h>

#include "config/types/type.h"
#include "lib/policy/attribute_list.h"
#include "proto/show/policy.pb-c.h"
#include "weftd/shell/shell.h"

static const struct {
	const char *operation;
	char *name;
	const char *value_type;
} kinds[LIST_KIND_COUNT] = {
	[LIST_AS_PATH] = { "show ip as-path-access-list", "as-path access-list", NULL },
	[LIST_COMMUNITY] = { "show ip community-list", "community-list", "communities" },
	[LIST_EXTENDED_COMMUNITY] = { "show ip extcommunity-list", "extcommunity-list", "targets" },
	[LIST_LARGE_COMMUNITY] = { "show ip large-community-list", "large-community-list",
				   "large-communities" },
};

char *format_config_bytes(struct arena *arena, const char *type, const ProtobufCBinaryData *bytes)
{
	struct argument argument = { 0 };
	struct text text = { 0 };

	argument_declare(&argument, type);
	argument_format(&argument, &(struct value){ .bytes = bytes->data, .size = bytes->len },
			&text);

	char *string = arena_string(arena, text_string(&text));

	text_free(&text);
	return string;
}

static Weft__ShowAttributeLists__List *describe_list(struct arena *arena, enum list_kind kind,
						     const Weft__AttributeListConfig *config)
{
	Weft__ShowAttributeLists__List *list =
		message_new(arena, &weft__show_attribute_lists__list__descriptor);

	list->kind = kinds[kind].name;
	list->name = config->name;
	for (size_t i = 0; i < config->n_entries; i++) {
		const Weft__AttributeListConfig__Entry *entry = config->entries[i];
		Weft__ShowAttributeLists__Entry *row =
			message_new(arena, &weft__show_attribute_lists__entry__descriptor);

		row->sequence = entry->sequence;
		row->action = entry->deny ? "deny" : "permit";
		if (entry->pattern)
			row->pattern = entry->pattern;
		else
			row->values =
				format_config_bytes(arena, kinds[kind].value_type, &entry->values);
		MESSAGE_APPEND(arena, list, entries, row);
	}
	return list;
}

const ProtobufCMessage *show_attribute_lists(struct operation_run *run)
{
	const struct shell *shell = run->subject;
	const Weft__Config *config = supervisor_running(shell->weftd->supervisor);
	const char *name = operation_argument(run, "name");
	Weft__ShowAttributeLists *result =
		message_new(run->arena, &weft__show_attribute_lists__descriptor);
	enum list_kind kind = 0;

	while (kind + 1 < LIST_KIND_COUNT && strcmp(kinds[kind].operation, run->request->name) != 0)
		kind++;
	for (int patterns = 0; patterns <= 1; patterns++) {
		struct list_configs lists = attribute_list_configs(config, kind, patterns);

		for (size_t i = 0; i < lists.count; i++)
			if (!name || strcmp(lists.items[i]->name, name) == 0)
				MESSAGE_APPEND(run->arena, result, lists,
					       describe_list(run->arena, kind, lists.items[i]));
	}
	if (name && result->n_lists == 0)
		return operation_fail(run, "List %s is not defined, so it permits all", name);
	return &result->base;
}

void print_attribute_lists(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowAttributeLists *result = part;

	for (size_t i = 0; i < result->n_lists; i++) {
		const Weft__ShowAttributeLists__List *list = result->lists[i];

		text_printf(out, "ip %s %s: %zu entries\n", list->kind, list->name,
			    list->n_entries);
		for (size_t j = 0; j < list->n_entries; j++) {
			const Weft__ShowAttributeLists__Entry *entry = list->entries[j];

			text_printf(out, "   seq %u %s %s", entry->sequence, entry->action,
				    entry->values);
			if (*entry->pattern)
				text_printf(out, "\"%s\"", entry->pattern);
			text_append(out, "\n");
		}
	}
}
