#include "config/features.h"

#include "config/engine/grammar.h"

/* NULL unless the row turns a feature on. */
static const field_descriptor *feature_set_by(const struct rule *rule)
{
	const struct element *scope = rule->inner_scope;

	if (!scope || scope->field->descriptor != &weft__feature_config__descriptor ||
	    !rule_is_canonical(rule))
		return NULL;
	return scope->next->field;
}

void config_visit_features(const Weft__Config *config, feature_visitor *visit, void *context)
{
	struct text command = { 0 };

	VECTOR_FOR_EACH(rule, &grammar_get()->global->rules) {
		const field_descriptor *feature = feature_set_by(*rule);

		if (!feature)
			continue;
		text_truncate(&command, 0);
		VECTOR_FOR_EACH(element, &(*rule)->elements)
			if ((*element)->kind == ELEMENT_KEYWORD)
				text_printf(&command, "%s%s", command.length ? " " : "",
					    (*element)->name);
		visit(context, text_string(&command),
		      config->features && field_holds(&config->features->base, feature,
						      &(struct value){ .number = true }));
	}
	text_free(&command);
}
