/*
 * config/print.c - the canonical form: each row, read backwards.
 *
 * A block's plain lines come before its inner blocks, and each in the order of their rows.
 */
#include "config/config.h"
#include "config/engine/grammar.h"

struct printer {
	struct text *out;
	struct arena *arena;
	const struct rule *rule;
	unsigned int depth;
	struct text line;
};

static void print_mode(struct text *out, struct arena *arena, const struct mode *mode,
		       const ProtobufCMessage *message, unsigned int depth);
static bool render(struct printer *printer, const struct element *element,
		   const ProtobufCMessage *message, bool says_something);

static void emit(struct printer *printer, const ProtobufCMessage *message)
{
	const struct mode *inner = printer->rule->enters;

	if (inner && !printer->depth && printer->out->length)
		text_append(printer->out, "\n");
	text_printf(printer->out, "%*s%s\n", (int)printer->depth * 2, "", printer->line.bytes + 1);
	if (inner)
		print_mode(printer->out, printer->arena, inner, message, printer->depth + 1);
}

/* A line for each value, or each inner message. */
static bool render_each(struct printer *printer, const struct element *element,
			const ProtobufCMessage *message, bool says_something)
{
	size_t length = printer->line.length;
	bool printed = false;

	for (size_t i = 0; i < field_count(message, element->field); i++) {
		struct value value;

		if (element->kind == ELEMENT_SCOPE) {
			printed |= render(printer, element->next,
					  field_child(message, element->field, i), says_something);
			continue;
		}
		value = field_get(printer->arena, message, element->field, i);
		text_append(&printer->line, " ");
		if (argument_format(&element->argument, &value, &printer->line))
			printed |= render(printer, element->next, message, true);
		text_truncate(&printer->line, length);
	}
	return printed;
}

/* An option that sets no field is only tolerated, and is left out. */
static bool sets_any_field(const struct element *element, const struct element *end)
{
	for (; element != end; element = element->next) {
		if (element->field)
			return true;
		VECTOR_FOR_EACH(alternative, &element->alternatives)
			if (sets_any_field(*alternative, element->next))
				return true;
	}
	return false;
}

static bool render_choice(struct printer *printer, const struct element *choice,
			  const ProtobufCMessage *message, bool says_something)
{
	VECTOR_FOR_EACH(alternative, &choice->alternatives)
		if ((!choice->is_optional || sets_any_field(*alternative, choice->next)) &&
		    render(printer, *alternative, message, says_something))
			return true;
	return choice->is_optional && render(printer, choice->next, message, says_something);
}

/* Print the lines that complete printer->line from `element` on. False if there are none. */
static bool render(struct printer *printer, const struct element *element,
		   const ProtobufCMessage *message, bool says_something)
{
	size_t length = printer->line.length;
	bool printed;

	if (!element) {
		if (says_something)
			emit(printer, message);
		return says_something;
	}
	switch (element->kind) {
	case ELEMENT_KEYWORD:
		text_append(&printer->line, " ");
		text_append(&printer->line, element->name);
		printed = render(printer, element->next, message, says_something);
		text_truncate(&printer->line, length);
		return printed;
	case ELEMENT_ARGUMENT:
	case ELEMENT_SCOPE:
		return render_each(printer, element, message, says_something);
	case ELEMENT_CONSTANT:
		return field_holds(message, element->field, &element->constant) &&
		       render(printer, element->next, message, true);
	case ELEMENT_CHOICE:
		return render_choice(printer, element, message, says_something);
	default:
		return render(printer, element->next, message, says_something);
	}
}

static void print_mode(struct text *out, struct arena *arena, const struct mode *mode,
		       const ProtobufCMessage *message, unsigned int depth)
{
	struct printer printer = { .out = out, .arena = arena, .depth = depth };

	for (int blocks = false; blocks <= true; blocks++) {
		VECTOR_FOR_EACH(rule, &mode->rules) {
			printer.rule = *rule;
			if (rule_is_canonical(*rule) && ((*rule)->enters != NULL) == blocks)
				render(&printer, (*rule)->first, message, blocks);
		}
	}
	text_free(&printer.line);
}

void config_print(const Weft__Config *config, struct text *out)
{
	struct arena arena = { 0 };

	print_mode(out, &arena, grammar_get()->global, &config->base, 0);
	arena_free(&arena);
}
