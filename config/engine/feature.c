#include "config/engine/feature.h"

static void sweep_mode(ProtobufCMessage *message, const struct mode *mode,
		       const field_descriptor *feature);

/* Rows may share a list and differ in the type of its key, as the kinds of interface do. */
static bool key_suits(const ProtobufCMessage *entry, const struct element *element)
{
	struct arena arena = { 0 };
	struct text ignored = { 0 };

	if (!field_count(entry, element->field))
		return false;
	struct value value = field_get(&arena, entry, element->field, 0);
	bool suits = argument_format(&element->argument, &value, &ignored);

	text_free(&ignored);
	arena_free(&arena);
	return suits;
}

/* Rows of different features may give one field different values, as `switchport mode` does. */
static bool has_set(const ProtobufCMessage *message, const struct element *element)
{
	return element->field && !element->is_key &&
	       (element->kind != ELEMENT_CONSTANT ||
		field_holds(message, element->field, &element->constant));
}

/* Follow the rule from `element` through every entry. True if the message itself is to go. */
static bool sweep_rule(ProtobufCMessage *message, const struct rule *rule,
		       const struct element *element, const field_descriptor *feature)
{
	const struct element *scope = rule->inner_scope;

	for (; element && element->kind != ELEMENT_SCOPE; element = element->next)
		if (element->is_key && element->kind == ELEMENT_ARGUMENT &&
		    !key_suits(message, element))
			return false;
	if (element) {
		scope = element->scope;
		for (size_t left = field_count(message, element->field); left > 0; left--)
			if (sweep_rule(field_child(message, element->field, left - 1), rule,
				       element->next, feature))
				field_remove_at(message, element->field, left - 1);
	} else if (rule->enters) {
		if (rule->feature != feature)
			sweep_mode(message, rule->enters, feature);
		return rule->feature == feature;
	} else {
		VECTOR_FOR_EACH(each, &rule->elements)
			if ((*each)->scope == scope && has_set(message, *each))
				field_clear(message, (*each)->field);
	}
	return rule->feature == feature && scope && fields_are_empty(message, scope->key_count);
}

static void sweep_mode(ProtobufCMessage *message, const struct mode *mode,
		       const field_descriptor *feature)
{
	VECTOR_FOR_EACH(rule, &mode->rules)
		if (rule_is_canonical(*rule) && ((*rule)->feature == feature || (*rule)->enters))
			sweep_rule(message, *rule, (*rule)->first, feature);
}

void feature_follow_line(Weft__Config *config, const struct match *match)
{
	const field_descriptor *features = protobuf_c_message_descriptor_get_field_by_name(
		&weft__config__descriptor, "features");

	if (!match->is_negated && match->rule->feature)
		field_put(field_ensure_child(&config->base, features, &(struct key){ 0 }),
			  match->rule->feature, &(struct value){ .number = true });
	for (size_t i = 0; match->is_negated && i < match->step_count; i++) {
		const struct element *element = match->steps[i].element;

		if (element->field && element->scope && element->scope->field == features)
			sweep_mode(&config->base, grammar_get()->global, element->field);
	}
}
