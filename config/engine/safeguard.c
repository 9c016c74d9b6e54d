#include "config/engine/safeguard.h"

#include <string.h>

#include "config/engine/explain.h"
#include "config/engine/store.h"

/* Lines are known by their first words alone, loosely, since the rest may be what is mistyped. */
static const struct {
	const ProtobufCMessageDescriptor *within; /* The top-level block. */
	const char *openings;
} narrowing_lines[] = {
	{ &weft__interface_config__descriptor,
	  "shutdown|vrf|switchport|channel-group|encapsulation|ip access-group|ip port|ip verify"
	  "|ipv6 traffic-filter|ipv6 port|ipv6 verify|mac port|isis authentication"
	  "|isis authentication-type|isis passive-interface|fabricpath isis authentication" },
	{ &weft__vlan_config__descriptor, "shutdown|state" },
	{ &weft__tenant_config__descriptor,
	  "shutdown|vrf|filter|entry|contract|except|subject|label|action|one-way|taboo-contract|epg"
	  "|class-id|match|isolation|protected-by|provide|consume" },
	{ &weft__route_map_entry__descriptor, "match|set|continue" },
	{ &weft__bgp_config__descriptor,
	  "shutdown|inherit|password|ttl-security|route-map|prefix-list|filter-list|advertise-map"
	  "|maximum-prefix" },
	{ &weft__isis_config__descriptor,
	  "shutdown|authentication|authentication-type|passive-interface|distribute level-1" },
};

/* The name comes next. */
#define LIST_OPENINGS                                                                       \
	"ip prefix-list|ipv6 prefix-list|ip as-path access-list|ip community-list standard" \
	"|ip community-list expanded|ip extcommunity-list standard"                         \
	"|ip extcommunity-list expanded|ip large-community-list standard"                   \
	"|ip large-community-list expanded"

struct safeguard {
	unsigned int line;
	/* One of these three. */
	struct mode_stack *block;
	char *list;
	char *route_map;
};

static bool resembles(const struct word *word, const char *keyword)
{
	return word_abbreviates(word, keyword) || word_is_near(word, keyword);
}

/* How many words the first fitting one of "a b|c" has, or 0. */
static size_t opening_length(const struct words *words, const char *openings)
{
	char *copy = xstrdup(openings), *rest = copy;
	size_t length = 0;

	while (rest && !length) {
		char *opening = strsep(&rest, "|");

		for (bool fits = true; fits && opening;) {
			fits = length < words->count &&
			       resembles(&words->items[length], strsep(&opening, " "));
			length = fits ? length + 1 : 0;
		}
	}
	free(copy);
	return length;
}

static bool narrows_block(const struct mode_stack *modes, const struct words *words)
{
	for (size_t i = 0; modes->frames.count > 1 && i < ARRAY_SIZE(narrowing_lines); i++)
		if (modes->frames.items[1].mode->type == narrowing_lines[i].within)
			return opening_length(words, narrowing_lines[i].openings);
	return false;
}

static char *name_after(const struct words *words, const char *openings)
{
	size_t length = opening_length(words, openings);

	return length && length < words->count ? xstrdup(words->items[length].text) : NULL;
}

void safeguards_note(struct safeguards *safeguards, const struct mode_stack *modes,
		     const struct words *words, unsigned int line)
{
	struct safeguard safeguard = { .line = line };

	if (safeguards->overflowed)
		return;
	safeguard.list = name_after(words, LIST_OPENINGS);
	if (!safeguard.list && narrows_block(modes, words))
		safeguard.block = mode_stack_copy(modes);
	else if (!safeguard.list)
		safeguard.route_map = name_after(words, "route-map");
	if (safeguard.list || safeguard.block || safeguard.route_map)
		VECTOR_APPEND(&safeguards->list, safeguard);
	safeguards->overflowed = safeguards->list.count > FINDINGS_LIMIT;
}

static const field_descriptor *closing_field(const ProtobufCMessageDescriptor *type)
{
	return protobuf_c_message_descriptor_get_field_by_name(type, "shutdown")
		       ?: protobuf_c_message_descriptor_get_field_by_name(type, "deny");
}

/* One that cannot be closed itself has all that it holds closed. False if that is nothing. */
static bool close_message(ProtobufCMessage *message)
{
	const ProtobufCMessageDescriptor *type = message->descriptor;
	bool closed = false;

	if (closing_field(type))
		return field_put(message, closing_field(type), &(struct value){ .number = true });
	for (const field_descriptor *field = type->fields; field < type->fields + type->n_fields;
	     field++)
		for (size_t i = 0;
		     field->type == PROTOBUF_C_TYPE_MESSAGE && i < field_count(message, field); i++)
			closed |= close_message(field_child(message, field, i));
	return closed;
}

/* A VLAN has no `shutdown`, but one that is absent carries nothing. */
static const char *remove_vlans(Weft__Config *config, const struct frame *frame)
{
	struct arena arena = { 0 };
	struct match removal = frame->match;

	removal.is_negated = true;
	store_line(&(struct store){ .config = config, .arena = &arena }, &config->base, &removal);
	arena_free(&arena);
	return frame->line;
}

/* The innermost block that can be closed, or else the top-level one. Returns its line. */
static const char *close_block(Weft__Config *config, struct mode_stack *modes)
{
	const struct frame *frame = &modes->frames.items[modes->frames.count - 1];
	message_vector targets = { 0 };
	bool closed = false;

	for (; modes->frames.count > 2 && !closing_field(frame->mode->type); frame--)
		mode_stack_exit(modes);
	if (frame->mode->type == &weft__vlan_config__descriptor)
		return remove_vlans(config, frame);
	modes_find_targets(modes, config, &targets);
	VECTOR_FOR_EACH(target, &targets)
		closed |= close_message(*target);
	VECTOR_FREE(&targets);
	return closed ? frame->line : NULL;
}

/* Every field that names a list has the word in its own name. */
static bool names_list(const ProtobufCMessage *message, const field_descriptor *field, size_t index,
		       const char *name)
{
	return field->type == PROTOBUF_C_TYPE_STRING && strstr(field->name, "_list") &&
	       !strcmp(field_get(NULL, message, field, index).bytes, name);
}

/* `block` is what to close if the message names the list. It is NULL at the top. */
static bool close_users(ProtobufCMessage *message, ProtobufCMessage *block, const char *name)
{
	const ProtobufCMessageDescriptor *type = message->descriptor;
	bool closed = false;

	if (type != &weft__config__descriptor && (!block || closing_field(type)))
		block = message;
	for (const field_descriptor *field = type->fields; field < type->fields + type->n_fields;
	     field++) {
		for (size_t i = 0; i < field_count(message, field); i++) {
			if (field->type == PROTOBUF_C_TYPE_MESSAGE)
				closed |= close_users(field_child(message, field, i), block, name);
			else if (block && names_list(message, field, i, name))
				closed |= close_message(block);
		}
	}
	return closed;
}

static bool close_route_map(Weft__Config *config, const char *name)
{
	bool closed = false;

	for (size_t i = 0; i < config->n_route_maps; i++)
		if (!strcmp(config->route_maps[i]->name, name))
			closed |= close_message(&config->route_maps[i]->base);
	return closed;
}

/* Returns what was closed, in words, or NULL. */
static const char *enforce(struct arena *arena, const struct safeguard *safeguard,
			   Weft__Config *config)
{
	const char *block = safeguard->block ? close_block(config, safeguard->block) : NULL;

	if (block)
		return arena_printf(arena, "\"%s\"", explain_quote(arena, block));
	if (safeguard->list && close_users(&config->base, NULL, safeguard->list))
		return "each block that names this list";
	if (safeguard->route_map && close_route_map(config, safeguard->route_map))
		return "each entry of this route map";
	return NULL;
}

void safeguards_enforce(struct safeguards *safeguards, Weft__Config *config,
			struct findings *findings)
{
	struct arena arena = { 0 };

	VECTOR_FOR_EACH(safeguard, &safeguards->list) {
		const char *closed = enforce(&arena, safeguard, config);

		if (closed)
			findings_add(findings, LINE_IGNORED,
				     "without this line, %s is made to let nothing through", closed)
				->line = safeguard->line;
		arena_reset(&arena);
		mode_stack_free(safeguard->block);
		free(safeguard->list);
		free(safeguard->route_map);
	}
	arena_free(&arena);
	VECTOR_FREE(&safeguards->list);
}
