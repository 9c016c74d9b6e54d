#include "tests/unit/config/generate.h"

#include <inttypes.h>

#include "tests/unit/config/helpers.h"

/* The ends of a range are where mistakes are. */
static uint64_t pick_number(struct random *random, const struct argument *argument)
{
	uint64_t choices[] = { argument->minimum, argument->maximum,
			       argument->minimum + (argument->maximum - argument->minimum) / 2 };

	return choices[random_below(random, ARRAY_SIZE(choices))];
}

static void append_value(struct random *random, const struct argument *argument, struct text *line)
{
	const struct value_type *type = argument->type;
	size_t count = 0;

	while (count < ARRAY_SIZE(type->examples) && type->examples[count])
		count++;
	if (count)
		text_append(line, type->examples[random_below(random, count)]);
	else
		text_printf(line, "%" PRIu64, pick_number(random, argument));
}

const char *generate_line(struct random *random, const struct rule *rule)
{
	struct text line = { 0 };

	for (const struct element *element = rule->first; element;) {
		const struct argument *argument = &element->argument;
		const char *space = line.length ? " " : "";
		size_t choice = SIZE_MAX;

		if (element->kind == ELEMENT_KEYWORD) {
			text_printf(&line, "%s%s", space, element->name);
		} else if (element->kind == ELEMENT_ARGUMENT) {
			text_append(&line, space);
			append_value(random, argument, &line);
			if ((argument->is_list || argument->type == &number_set_type) &&
			    !random_below(random, 3)) {
				text_append(&line, ",");
				append_value(random, argument, &line);
			}
		} else if (element->kind == ELEMENT_CHOICE) {
			choice = random_below(random,
					      element->alternatives.count + element->is_optional);
		}
		element = choice < element->alternatives.count ? element->alternatives.items[choice]
							       : element->next;
	}
	return keep(&line);
}

const char *generate_path(struct random *random, const struct mode *mode, int *depth)
{
	const char *outer;

	*depth = 0;
	if (!mode->opener)
		return "";
	outer = generate_path(random, mode->opener->mode, depth);
	return arena_printf(&test_arena, "%s%*s%s\n", outer, 2 * (*depth)++, "",
			    generate_line(random, mode->opener));
}

/*
 * A block without a key, such as `router bgp`, is opened only once, lest it be renumbered. Rows
 * with an apply() are left out, since earlier lines can make them fail.
 */
static void append_block(struct random *random, const struct mode *mode, int depth,
			 struct text *file)
{
	for (int blocks = false; blocks <= true; blocks++) {
		VECTOR_FOR_EACH(each, &mode->rules) {
			const struct rule *rule = *each;
			uint64_t times =
				blocks ? random_below(random, 3) : !random_below(random, 3);

			if (!rule_is_applied(rule) || rule->command->apply ||
			    (rule->enters != NULL) != blocks)
				continue;
			if (blocks && !rule->inner_scope->key_count)
				times = times && !rule->command->is_alias;
			while (times--) {
				text_printf(file, "%*s%s\n", 2 * depth, "",
					    generate_line(random, rule));
				if (blocks)
					append_block(random, rule->enters, depth + 1, file);
			}
		}
	}
}

const char *generate_file(struct random *random)
{
	struct text file = { 0 };

	append_block(random, grammar_get()->global, 0, &file);
	return keep(&file);
}
