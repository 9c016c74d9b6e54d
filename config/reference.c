#include "config/reference.h"

#include "config/engine/syntax.h"

#define INTRODUCTION                                                                              \
	"# Commands\n\n"                                                                          \
	"This page is generated from `config/commands/` by `make update-reference`.\n"            \
	"[Configuration](configuration.md) explains files, blocks and `no` forms.\n\n"            \
	"`{a | b}` is a choice, `[a]` is optional, `,...` takes a list such as `10,20-29`, and\n" \
	"`...` stands for any words. A `show` command may end in `json`.\n"

/* A bar would end the table's cell, even inside backquotes. */
static void append_escaped(struct text *out, const char *string)
{
	for (; *string; string++) {
		if (*string == '|')
			text_append(out, "\\");
		text_append_bytes(out, string, 1);
	}
}

/* The blocks that lead to a mode: `router bgp ASN` > `neighbor A.B.C.D`. */
static void append_path(struct text *out, const struct rule *opener)
{
	if (opener->mode->opener) {
		append_path(out, opener->mode->opener);
		text_append(out, " > ");
	}
	text_append(out, "`");
	syntax_describe(opener, out);
	text_append(out, "`");
}

static void append_places(struct text *out, const struct mode *mode)
{
	if (!mode->opener)
		text_append(out, mode->type ? "- At the top level\n" : "- In the shell\n");
	VECTOR_FOR_EACH(outer, &grammar_get()->modes) {
		VECTOR_FOR_EACH(rule, &(*outer)->rules) {
			if ((*rule)->enters != mode || !rule_is_canonical(*rule))
				continue;
			text_append(out, "- Under ");
			append_path(out, *rule);
			text_append(out, "\n");
		}
	}
}

static void append_defaults(struct text *out, const struct rule *rule)
{
	const char *opening = ". Default: ";

	VECTOR_FOR_EACH(each, &rule->elements) {
		const field_descriptor *field = (*each)->field;

		if ((*each)->kind != ELEMENT_ARGUMENT || !field || !field->default_value)
			continue;
		if (field->type == PROTOBUF_C_TYPE_UINT32)
			text_printf(out, "%s%u", opening, *(const uint32_t *)field->default_value);
		else if (field->type == PROTOBUF_C_TYPE_STRING)
			text_printf(out, "%s%s", opening, (const char *)field->default_value);
		opening = ", ";
	}
}

static void append_row(struct text *out, const struct rule *rule)
{
	struct text syntax = { 0 };

	syntax_describe(rule, &syntax);
	text_append(out, "| `");
	append_escaped(out, text_string(&syntax));
	text_append(out, "` | ");
	if (!rule_is_applied(rule))
		text_printf(out, "*%s:* ", line_class_name(rule->command->class));
	append_escaped(out, rule->command->help);
	append_defaults(out, rule);
	text_append(out, " |\n");
	text_free(&syntax);
}

/* The words of a skipped block are no commands, so its mode gets no table. */
static void append_mode(struct text *out, const struct area *area, const struct mode *mode)
{
	bool has_heading = false;

	if (mode->opener && !mode->type)
		return;
	VECTOR_FOR_EACH(rule, &mode->rules) {
		if ((*rule)->area != area)
			continue;
		if (!has_heading) {
			text_append(out, "\n");
			append_places(out, mode);
			text_append(out, "\n| Command | Effect |\n|---|---|\n");
		}
		has_heading = true;
		append_row(out, *rule);
	}
}

static bool type_is_used(const struct value_type *type)
{
	VECTOR_FOR_EACH(mode, &grammar_get()->modes)
		VECTOR_FOR_EACH(rule, &(*mode)->rules)
			VECTOR_FOR_EACH(element, &(*rule)->elements)
				if ((*element)->argument.type == type)
					return true;
	return false;
}

static void append_types(struct text *out)
{
	text_append(out, "\n## Arguments\n\n| Argument | Meaning | Example |\n|---|---|---|\n");
	for (const struct value_type *const *table = value_type_tables; *table; table++) {
		for (const struct value_type *type = *table; type->name; type++) {
			if (!type_is_used(type))
				continue;
			text_append(out, "| `");
			append_escaped(out, type->placeholder);
			text_append(out, "` | ");
			append_escaped(out, type->help);
			text_append(out, " | `");
			append_escaped(out, type->examples[0]);
			text_append(out, "` |\n");
		}
	}
}

void config_reference(struct text *out)
{
	text_append(out, INTRODUCTION);
	for (const struct area *const *area = config_areas; *area; area++) {
		text_printf(out, "\n## %s\n", (*area)->title);
		VECTOR_FOR_EACH(mode, &grammar_get()->modes)
			if (*mode != grammar_get()->exec)
				append_mode(out, *area, *mode);
		append_mode(out, *area, grammar_get()->exec);
	}
	append_types(out);
}
