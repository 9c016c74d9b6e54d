/*
 * config/engine/grammar.c - gathering every area's rows into modes.
 */
#include "config/engine/grammar.h"

#include <string.h>

#include "config/engine/syntax.h"

bool rule_is_applied(const struct rule *rule)
{
	return rule->command->class == LINE_APPLIED;
}

bool rule_is_canonical(const struct rule *rule)
{
	return rule_is_applied(rule) && !rule->command->is_alias && !rule->command->apply;
}

static struct mode *ensure_mode(struct grammar *grammar, const char *name)
{
	struct mode *mode;

	VECTOR_FOR_EACH(each, &grammar->modes)
		if (!strcmp((*each)->name, name))
			return *each;
	mode = ARENA_NEW(&grammar->arena, struct mode);
	mode->name = name;
	VECTOR_APPEND(&grammar->modes, mode);
	return mode;
}

static void add_rule(struct grammar *grammar, const struct area *area, const struct command *row,
		     struct mode *mode)
{
	struct rule *rule = ARENA_NEW(&grammar->arena, struct rule);

	*rule = (struct rule){ .command = row, .area = area, .mode = mode };
	if (!row->help)
		syntax_fail(row, "lacks", "help");
	if (mode == grammar->exec && rule_is_applied(rule) && !row->owner)
		syntax_fail(row, "lacks", "owner");
	if (row->feature) {
		rule->feature = protobuf_c_message_descriptor_get_field_by_name(
			&weft__feature_config__descriptor, row->feature);
		if (!rule->feature)
			syntax_fail(row, "names no such feature", row->feature);
	}
	VECTOR_APPEND(&mode->rules, rule);
}

static void add_area(struct grammar *grammar, const struct area *area)
{
	const char *heading = "global";

	for (const struct command *row = area->commands; row->syntax || row->in; row++) {
		if (row->in) {
			heading = row->in;
			continue;
		}
		for (char *names = arena_string(&grammar->arena, heading); names;)
			add_rule(grammar, area, row, ensure_mode(grammar, strsep(&names, " ")));
	}
}

static void compile_mode(struct grammar *grammar, struct mode *mode, bool applied);

/* The first row to enter a mode gives it its message type, without which its rows are unreadable.
 */
static void open_mode(struct grammar *grammar, struct rule *rule)
{
	struct mode *mode = ensure_mode(grammar, rule->command->enters);
	const ProtobufCMessageDescriptor *type =
		rule->inner_scope ? rule->inner_scope->field->descriptor : NULL;

	rule->enters = mode;
	if (rule_is_applied(rule) && (!type || (mode->opener && type != mode->type)))
		syntax_fail(rule->command, "needs an @ of the right type to enter", mode->name);
	if (mode->opener)
		return;
	mode->opener = rule;
	mode->type = type;
	mode->prompt = rule->command->prompt ? rule->command->prompt : rule->mode->prompt;
	compile_mode(grammar, mode, rule_is_applied(rule));
}

static void compile_mode(struct grammar *grammar, struct mode *mode, bool applied)
{
	VECTOR_FOR_EACH(each, &mode->rules) {
		struct rule *rule = *each;

		if (rule->first || rule_is_applied(rule) != applied)
			continue;
		syntax_compile(&grammar->arena, rule);
		if (rule->command->enters)
			open_mode(grammar, rule);
	}
}

static void build(struct grammar *grammar)
{
	struct mode *global = ensure_mode(grammar, "global");
	struct mode *exec = ensure_mode(grammar, "exec");

	grammar->global = global;
	grammar->exec = exec;
	global->type = &weft__config__descriptor;
	global->prompt = "config";
	for (const struct area *const *area = config_areas; *area; area++)
		add_area(grammar, *area);

	/* Applied rows come first, since a skipped block may borrow their mode for its words. */
	compile_mode(grammar, global, true);
	compile_mode(grammar, exec, true);
	for (size_t i = 0; i < grammar->modes.count; i++) {
		struct mode *mode = grammar->modes.items[i];

		if (mode->type || mode == exec)
			compile_mode(grammar, mode, false);
	}
	VECTOR_FOR_EACH(mode, &grammar->modes)
		VECTOR_FOR_EACH(rule, &(*mode)->rules)
			if (!(*rule)->first)
				syntax_fail((*rule)->command, "is in a mode that nothing enters",
					    (*mode)->name);
}

const struct grammar *grammar_get(void)
{
	static struct grammar grammar;

	if (!grammar.global)
		build(&grammar);
	return &grammar;
}
