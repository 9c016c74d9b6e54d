/*
 * config/engine/syntax.c - see syntax.h; config/command.h defines the notation.
 */
#include "config/engine/syntax.h"

#include <stdio.h>
#include <string.h>

struct compiler {
	struct arena *arena;
	struct rule *rule;
	const char *at;
	const ProtobufCMessageDescriptor *type; /* Whose fields are named; NULL if none are. */
	unsigned int choice_depth;
	const struct element *last_choice;
};

_Noreturn void syntax_fail(const struct command *command, const char *reason, const char *word)
{
	fprintf(stderr, "the command \"%s\" %s: %s\n", command->syntax, reason, word);
	abort();
}

static char *take_until(struct compiler *compiler, const char *stops)
{
	size_t length = strcspn(compiler->at, stops);
	char *token = arena_printf(compiler->arena, "%.*s", (int)length, compiler->at);

	compiler->at += length;
	return token;
}

static char *take_token(struct compiler *compiler)
{
	return take_until(compiler, " {}[]|");
}

static void bind_field(struct compiler *compiler, struct element *element, const char *name)
{
	element->name = name;
	if (!compiler->type)
		return;
	element->field = protobuf_c_message_descriptor_get_field_by_name(compiler->type, name);
	if (!element->field)
		syntax_fail(compiler->rule->command, "names no such field", name);
	element->is_key = element->scope && (size_t)(element->field - compiler->type->fields) <
						    element->scope->key_count;
}

static void compile_argument(struct compiler *compiler, struct element *element)
{
	char *declaration = take_until(compiler, ">");

	element->kind = ELEMENT_ARGUMENT;
	bind_field(compiler, element, strsep(&declaration, ":"));
	if (!scan_mark(&compiler->at, '>') || !declaration ||
	    !argument_declare(&element->argument, declaration))
		syntax_fail(compiler->rule->command, "has no valid type for", element->name);
}

static bool read_constant(const field_descriptor *field, const char *text, uint64_t *number)
{
	const ProtobufCEnumValue *named;

	if (field->type == PROTOBUF_C_TYPE_BOOL) {
		*number = !text;
		return !text || !strcmp(text, "false");
	}
	if (!text)
		return false;
	if (field->type != PROTOBUF_C_TYPE_ENUM)
		return number_parse(text, UINT64_MAX, number);
	named = protobuf_c_enum_descriptor_get_value_by_name(field->descriptor, text);
	*number = named ? named->value : 0;
	return named != NULL;
}

static void compile_constant(struct compiler *compiler, struct element *element)
{
	char *value = take_token(compiler);

	bind_field(compiler, element, strsep(&value, ":"));
	element->kind = value && !strcmp(value, "$") ? ELEMENT_ECHO : ELEMENT_CONSTANT;
	if (!element->field || (element->kind == ELEMENT_CONSTANT &&
				!read_constant(element->field, value, &element->constant.number)))
		syntax_fail(compiler->rule->command, "has no valid value for", element->name);
}

static void compile_scope(struct compiler *compiler, struct element *element)
{
	char *keys = take_token(compiler);
	uint64_t key_count = 1;

	element->kind = ELEMENT_SCOPE;
	bind_field(compiler, element, strsep(&keys, "/"));
	if (!element->field || element->field->type != PROTOBUF_C_TYPE_MESSAGE ||
	    element->is_in_choice || (keys && !number_parse(keys, KEY_LIMIT, &key_count)))
		syntax_fail(compiler->rule->command, "cannot enter", element->name);
	element->key_count = field_is_repeated(element->field) ? key_count : 0;
	compiler->type = element->field->descriptor;
	compiler->rule->inner_scope = element;
}

static const struct element *compile_sequence(struct compiler *compiler);

static void compile_choice(struct compiler *compiler, struct element *element)
{
	element->kind = ELEMENT_CHOICE;
	element->is_optional = compiler->at[-1] == '[';
	compiler->choice_depth++;
	do {
		const struct element *alternative = compile_sequence(compiler);

		VECTOR_APPEND(&element->alternatives, alternative);
	} while (scan_mark(&compiler->at, '|'));
	compiler->choice_depth--;
	compiler->last_choice = element;
	if (!scan_mark(&compiler->at, element->is_optional ? ']' : '}'))
		syntax_fail(compiler->rule->command, "leaves a bracket open at", compiler->at);
}

static struct element *compile_element(struct compiler *compiler)
{
	struct element *element = ARENA_NEW(compiler->arena, struct element);

	element->scope = compiler->rule->inner_scope;
	element->is_in_choice = compiler->choice_depth > 0;
	VECTOR_APPEND(&compiler->rule->elements, element);
	if (compiler->last_choice && !compiler->type && !strncmp(compiler->at - 1, "]*", 2)) {
		element->kind = ELEMENT_AGAIN;
		element->name = "...";
		element->repeats = compiler->last_choice;
		compiler->at++;
		return element;
	}
	switch (*compiler->at++) {
	case '<':
		compile_argument(compiler, element);
		break;
	case '=':
		compile_constant(compiler, element);
		break;
	case '@':
		compile_scope(compiler, element);
		break;
	case '{':
	case '[':
		compile_choice(compiler, element);
		break;
	default:
		compiler->at--;
		element->name = take_token(compiler);
		element->kind = strcmp(element->name, "...") ? ELEMENT_KEYWORD : ELEMENT_REST;
	}
	return element;
}

static bool ends_sequence(struct compiler *compiler)
{
	compiler->at += strspn(compiler->at, " ");
	return !*compiler->at || strchr("|]}", *compiler->at);
}

static const struct element *compile_sequence(struct compiler *compiler)
{
	__typeof__(&compiler->rule->elements) all = &compiler->rule->elements;
	size_t first = all->count, previous = first;

	if (ends_sequence(compiler))
		syntax_fail(compiler->rule->command, "has an empty part at", compiler->at);
	do {
		size_t current = all->count;
		const struct element *element = compile_element(compiler);

		/* Tie up the element before, and if it is a choice, its loose ends too. */
		for (size_t i = previous; i < current; i++)
			if (!all->items[i]->next)
				all->items[i]->next = element;
		previous = current;
	} while (!ends_sequence(compiler));
	return all->items[first];
}

void syntax_compile(struct arena *arena, struct rule *rule)
{
	struct compiler compiler = {
		.arena = arena,
		.rule = rule,
		.at = rule->command->syntax,
		.type = rule_is_applied(rule) ? rule->mode->type : NULL,
	};

	rule->first = compile_sequence(&compiler);
	if (*compiler.at)
		syntax_fail(rule->command, "closes no bracket at", compiler.at);
	rule->starts_with_no =
		rule->first->kind == ELEMENT_KEYWORD && !strcmp(rule->first->name, "no");
}

static void describe_sequence(struct arena *arena, const struct element *element,
			      const struct element *end, struct text *out);

static void describe_element(struct arena *arena, const struct element *element, struct text *out)
{
	if (element->kind == ELEMENT_ARGUMENT) {
		text_append(out, argument_placeholder(arena, &element->argument));
	} else if (element->kind == ELEMENT_CHOICE) {
		text_append(out, element->is_optional ? "[" : "{");
		VECTOR_FOR_EACH(alternative, &element->alternatives) {
			if (alternative != element->alternatives.items)
				text_append(out, " | ");
			describe_sequence(arena, *alternative, element->next, out);
		}
		text_append(out, element->is_optional ? "]" : "}");
	} else {
		text_append(out, element->name);
	}
}

static void describe_sequence(struct arena *arena, const struct element *element,
			      const struct element *end, struct text *out)
{
	const char *space = "";

	for (; element != end; element = element->next) {
		if (element->kind == ELEMENT_CONSTANT || element->kind == ELEMENT_ECHO ||
		    element->kind == ELEMENT_SCOPE)
			continue;
		text_append(out, element->kind == ELEMENT_AGAIN ? "" : space);
		describe_element(arena, element, out);
		space = " ";
	}
}

void syntax_describe(const struct rule *rule, struct text *out)
{
	struct arena arena = { 0 };

	describe_sequence(&arena, rule->first, NULL, out);
	arena_free(&arena);
}
