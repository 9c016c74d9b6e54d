#include "config/commands/sequence.h"

#include <string.h>

#include "config/engine/store.h"

#define SEQUENCE_STEP 5
#define LAST_SEQUENCE 4294967294U

static const field_descriptor *field_named(const ProtobufCMessage *message, const char *name)
{
	return protobuf_c_message_descriptor_get_field_by_name(message->descriptor, name);
}

static const field_descriptor *lists_field(const struct match *match)
{
	const struct step *step = match->steps;

	while (step->element->kind != ELEMENT_SCOPE)
		step++;
	return step->element->field;
}

static bool is_about(const struct step *step, const ProtobufCMessage *entry)
{
	const field_descriptor *field = step->element->field;
	const ProtobufCMessageDescriptor *type = entry->descriptor;

	return field && step->element->scope && step->element->scope->field->descriptor == type;
}

/* Put what the line says of an entry into this one. */
static void fill_entry(ProtobufCMessage *entry, const struct match *match)
{
	for (const struct step *step = match->steps; step < match->steps + match->step_count;
	     step++)
		if (is_about(step, entry))
			field_put(entry, step->element->field, step->values);
}

static struct value sequence_of(const ProtobufCMessage *entry)
{
	return field_get(NULL, entry, &entry->descriptor->fields[0], 0);
}

/* In a long prefix list, the address alone tells most entries apart, and much faster. */
static bool plainly_differ(const ProtobufCMessage *left, const ProtobufCMessage *right)
{
	const Weft__PrefixListConfig__Entry *entries[] = { (const void *)left,
							   (const void *)right };

	return left->descriptor == &weft__prefix_list_config__entry__descriptor &&
	       memcmp(entries[0]->prefix->address.data, entries[1]->prefix->address.data,
		      entries[0]->prefix->address.len) != 0;
}

/* Finds an entry that differs from the line's only in its number. */
static bool find_entry(const ProtobufCMessage *list, const struct match *match, size_t *index)
{
	const field_descriptor *entries = field_named(list, "entries");
	const ProtobufCMessageDescriptor *type = entries->descriptor;
	ProtobufCMessage *wanted = xcalloc(1, type->sizeof_message);
	size_t count = field_count(list, entries);

	protobuf_c_message_init(type, wanted);
	fill_entry(wanted, match);
	for (*index = 0; *index < count; (*index)++) {
		const ProtobufCMessage *entry = field_child(list, entries, *index);

		if (plainly_differ(entry, wanted))
			continue;

		struct value sequence = sequence_of(entry);

		field_put(wanted, &type->fields[0], &sequence);
		if (message_equal(wanted, entry))
			break;
	}
	protobuf_c_message_free_unpacked(wanted, NULL);
	return *index < count;
}

/* NULL if there is no room. */
static ProtobufCMessage *add_last(ProtobufCMessage *list)
{
	const field_descriptor *entries = field_named(list, "entries");
	size_t count = field_count(list, entries);
	struct value sequence = { .number = SEQUENCE_STEP };

	if (count > 0)
		sequence.number += sequence_of(field_child(list, entries, count - 1)).number;
	if (sequence.number > LAST_SEQUENCE)
		return NULL;
	return field_ensure_child(list, entries, &(struct key){ { &sequence }, 1 });
}

void sequence_append(ProtobufCMessage *config, const struct match *match)
{
	struct key name = { { match_value(match, "name") }, 1 };
	ProtobufCMessage *list = field_ensure_child(config, lists_field(match), &name);
	size_t index;

	if (list && find_entry(list, match, &index))
		return;

	ProtobufCMessage *entry = list ? add_last(list) : NULL;

	if (!entry) {
		match->store->failure = "there is no room after the last entry";
		return;
	}
	fill_entry(entry, match);
	origins_record(match->store->origins, entry, NULL);
}

void sequence_remove(ProtobufCMessage *config, const struct match *match)
{
	const field_descriptor *lists = lists_field(match);
	size_t place, index;

	if (!field_find_child(config, lists, &(struct key){ { match_value(match, "name") }, 1 },
			      &place))
		return;

	ProtobufCMessage *list = field_child(config, lists, place);

	if (find_entry(list, match, &index))
		field_remove_at(list, field_named(list, "entries"), index);
	if (fields_are_empty(list, 1))
		field_remove_at(config, lists, place);
}
