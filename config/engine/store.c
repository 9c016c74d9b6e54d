/*
 * config/engine/store.c - see store.h.
 *
 * A line's steps fall into segments, parted by its scopes. Each segment is about one message, and
 * the functions here recurse from one segment to the next.
 */
#include "config/engine/store.h"

#include <string.h>

#include "config/engine/syntax.h"

struct segment {
	const struct match *match;
	const struct element *scope; /* That leads to it; NULL for the mode's own message. */
	const struct step *first;
	const struct step *end;
};

static struct segment segment_from(const struct match *match, const struct element *scope,
				   const struct step *first)
{
	struct segment segment = { match, scope, first, first };

	while (segment.end < match->steps + match->step_count &&
	       segment.end->element->kind != ELEMENT_SCOPE)
		segment.end++;
	return segment;
}

static bool segment_is_last(const struct segment *segment)
{
	return segment->end == segment->match->steps + segment->match->step_count;
}

static struct segment segment_after(const struct segment *segment)
{
	return segment_from(segment->match, segment->end->element, segment->end + 1);
}

/* The nth entry that the segment names; a range names many. False past the last. */
static bool segment_key(const struct segment *segment, size_t nth, struct key *key)
{
	const ProtobufCMessageDescriptor *type = segment->scope->field->descriptor;

	*key = (struct key){ .count = segment->scope->key_count };
	for (const struct step *step = segment->first; step < segment->end; step++) {
		if (!step->element->is_key)
			continue;
		key->values[step->element->field - type->fields] =
			&step->values[nth % step->value_count];
		nth /= step->value_count;
	}
	return nth == 0;
}

static bool sets_field(const struct element *element)
{
	return element->field && element->kind != ELEMENT_SCOPE && !element->is_key;
}

/* The line gives one value where the configuration has another. Free text need not be retyped. */
static bool contradicts(const ProtobufCMessage *message, const struct step *step)
{
	const struct element *element = step->element;
	const struct value_type *type = element->argument.type;

	if (!sets_field(element) || field_is_repeated(element->field) ||
	    (type && (type->is_rest_of_line || type->is_secret)))
		return false;
	return field_count(message, element->field) &&
	       !field_holds(message, element->field, step->values);
}

static bool check_agreement(struct store *store, const ProtobufCMessage *message,
			    const struct segment *segment, const char *advice)
{
	for (const struct step *step = segment->first; step < segment->end; step++) {
		struct text configured = { 0 };
		struct value value;

		if (!contradicts(message, step))
			continue;
		value = field_get(store->arena, message, step->element->field, 0);
		if (step->element->kind != ELEMENT_ARGUMENT ||
		    !argument_format(&step->element->argument, &value, &configured))
			text_append(&configured, "something else");
		store->failure = arena_printf(store->arena, "%s is configured%s",
					      text_string(&configured), advice);
		text_free(&configured);
		return false;
	}
	return true;
}

static void clear_fields(ProtobufCMessage *message, const struct rule *rule,
			 const struct element *scope, bool repeated)
{
	VECTOR_FOR_EACH(element, &rule->elements)
		if ((*element)->scope == scope && sets_field(*element) &&
		    field_is_repeated((*element)->field) == repeated)
			field_clear(message, (*element)->field);
}

static void fail_full(struct store *store)
{
	store->failure = arena_printf(store->arena, "a list holds at most %d entries", LIST_LIMIT);
}

static void set_fields(struct store *store, ProtobufCMessage *message,
		       const struct segment *segment)
{
	const struct rule *rule = segment->match->rule;

	/* There is one `router bgp`, and entering it again must not renumber it. */
	if (rule->enters && segment->scope && !segment->scope->key_count &&
	    !check_agreement(store, message, segment, "; remove it first"))
		return;
	if (!rule->enters)
		clear_fields(message, rule, segment->scope, false);
	for (const struct step *step = segment->first; step < segment->end; step++) {
		if (!sets_field(step->element))
			continue;
		origins_record(store->origins, message, step->element->field);
		for (size_t i = 0; i < step->value_count; i++)
			if (!field_put(message, step->element->field, &step->values[i]))
				fail_full(store);
	}
}

static void assert_segment(struct store *store, ProtobufCMessage *message,
			   const struct segment *segment)
{
	struct segment inner;
	struct key key;

	set_fields(store, message, segment);
	if (segment_is_last(segment))
		return;
	inner = segment_after(segment);
	for (size_t nth = 0; !store->failure && segment_key(&inner, nth, &key); nth++) {
		size_t before = field_count(message, inner.scope->field);
		ProtobufCMessage *child = field_ensure_child(message, inner.scope->field, &key);

		if (!child) {
			fail_full(store);
			return;
		}
		if (field_count(message, inner.scope->field) > before)
			origins_record(store->origins, child, NULL);
		assert_segment(store, child, &inner);
		/* A line that gave none of its options must leave nothing that would not print. */
		if (!segment->match->rule->enters && !key.count && fields_are_empty(child, 0))
			field_clear(message, inner.scope->field);
	}
}

/* Of a repeated field, take out the values given, or all if none is. */
static void unset_fields(ProtobufCMessage *message, const struct segment *segment)
{
	bool names_values = false;

	clear_fields(message, segment->match->rule, segment->scope, false);
	for (const struct step *step = segment->first; step < segment->end; step++) {
		if (!sets_field(step->element))
			continue;
		names_values |= field_is_repeated(step->element->field);
		for (size_t i = 0; i < step->value_count; i++)
			field_remove(message, step->element->field, &step->values[i]);
	}
	if (!names_values)
		clear_fields(message, segment->match->rule, segment->scope, true);
}

static const field_descriptor *field_named(const ProtobufCMessage *message,
					   const struct command *command, const char *name)
{
	const field_descriptor *field =
		protobuf_c_message_descriptor_get_field_by_name(message->descriptor, name);

	if (!field)
		syntax_fail(command, "cannot clear", name);
	return field;
}

static void remove_namesakes(ProtobufCMessage *message, const struct segment *entries)
{
	const struct command *command = entries->match->rule->command;
	const field_descriptor *list = field_named(message, command, command->also_removes);
	struct key key;
	size_t index;

	for (size_t nth = 0; segment_key(entries, nth, &key); nth++)
		if (field_find_child(message, list, &key, &index))
			field_remove_at(message, list, index);
}

/* True if the message itself is to go. */
static bool negate_segment(struct store *store, ProtobufCMessage *message,
			   const struct segment *segment)
{
	const struct rule *rule = segment->match->rule;
	struct segment inner;
	struct key key;
	size_t index;

	if (segment_is_last(segment)) {
		if (!check_agreement(store, message, segment, ""))
			return false;
		if (rule->enters || segment->scope != rule->inner_scope)
			return true;
		unset_fields(message, segment);
	} else {
		inner = segment_after(segment);
		for (size_t nth = 0; segment_key(&inner, nth, &key); nth++)
			if (field_find_child(message, inner.scope->field, &key, &index) &&
			    negate_segment(store, field_child(message, inner.scope->field, index),
					   &inner))
				field_remove_at(message, inner.scope->field, index);
		if (rule->command->also_removes && segment_is_last(&inner))
			remove_namesakes(message, &inner);
	}
	return segment->scope && fields_are_empty(message, segment->scope->key_count);
}

static bool find_segment(ProtobufCMessage *message, const struct segment *segment,
			 message_vector *found)
{
	bool has_all = true;
	struct segment inner;
	struct key key;
	size_t index;

	if (segment_is_last(segment)) {
		VECTOR_APPEND(found, message);
		return true;
	}
	inner = segment_after(segment);
	for (size_t nth = 0; segment_key(&inner, nth, &key); nth++)
		has_all &= field_find_child(message, inner.scope->field, &key, &index) &&
			   find_segment(field_child(message, inner.scope->field, index), &inner,
					found);
	return has_all;
}

bool store_find_block(ProtobufCMessage *message, const struct match *match, message_vector *found)
{
	struct segment segment = segment_from(match, NULL, match->steps);

	return find_segment(message, &segment, found);
}

static void clear_displaced(const struct store *store, ProtobufCMessage *message,
			    const struct command *command, const char *fields)
{
	for (char *names = arena_string(store->arena, fields); names;)
		field_clear(message, field_named(message, command, strsep(&names, " ")));
}

static void clear_within(const struct store *store, ProtobufCMessage *message,
			 const struct match *match)
{
	const struct command *command = match->rule->command;
	message_vector blocks = { 0 };

	store_find_block(message, match, &blocks);
	for (size_t i = 0; i < blocks.count; i++)
		clear_displaced(store, blocks.items[i], command, command->clears_within);
	VECTOR_FREE(&blocks);
}

void store_line(struct store *store, ProtobufCMessage *message, const struct match *match)
{
	struct segment segment = segment_from(match, NULL, match->steps);
	struct match stored = *match;

	stored.store = store;
	if (match->rule->command->clears && !match->is_negated)
		clear_displaced(store, message, match->rule->command, match->rule->command->clears);
	if (match->rule->command->apply)
		match->rule->command->apply(message, &stored);
	else if (match->is_negated)
		negate_segment(store, message, &segment);
	else
		assert_segment(store, message, &segment);
	if (match->rule->command->clears_within && !match->is_negated)
		clear_within(store, message, match);
}
