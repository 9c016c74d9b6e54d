#include "config/finding.h"

#include <ctype.h>

const char *line_class_name(enum line_class class)
{
	static const char *const names[LINE_CLASS_COUNT] = {
		[LINE_APPLIED] = "applied",
		[LINE_IGNORED] = "ignored",
		[LINE_UNSUPPORTED] = "unsupported",
		[LINE_ERROR] = "error",
	};

	return names[class];
}

static void finding_free(struct finding *finding)
{
	free(finding->text);
	free(finding->hint);
}

struct finding *findings_add(struct findings *findings, enum line_class class, const char *format,
			     ...)
{
	struct finding *finding = &findings->overflow;
	struct text text = { 0 };
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(&text, format, arguments);
	va_end(arguments);
	if (findings->counts[class]++ < FINDINGS_LIMIT) {
		VECTOR_APPEND(&findings->list, (struct finding){ 0 });
		finding = &findings->list.items[findings->list.count - 1];
	}
	finding_free(finding);
	*finding = (struct finding){ .class = class, .text = text.bytes };
	return finding;
}

bool findings_refuse(const struct findings *findings)
{
	return findings->counts[LINE_UNSUPPORTED] || findings->counts[LINE_ERROR];
}

void findings_free(struct findings *findings)
{
	VECTOR_FOR_EACH(finding, &findings->list)
		finding_free(finding);
	finding_free(&findings->overflow);
	VECTOR_FREE(&findings->list);
	*findings = (struct findings){ 0 };
}

void findings_print(const struct findings *findings, const char *file, enum line_class least,
		    struct text *out)
{
	VECTOR_FOR_EACH(finding, &findings->list) {
		if (finding->class < least)
			continue;
		text_append_printable(out, file);
		if (finding->line)
			text_printf(out, ":%u", finding->line);
		text_printf(out, ": %s: %s", line_class_name(finding->class), finding->text);
		if (finding->column)
			text_printf(out, " at column %u", finding->column);
		if (finding->hint)
			text_printf(out, "; %s", finding->hint);
		text_append(out, "\n");
	}
	for (enum line_class class = least; class < LINE_CLASS_COUNT; class ++) {
		if (findings->counts[class] <= FINDINGS_LIMIT)
			continue;
		text_append_printable(out, file);
		text_printf(out, ": %s: and %zu more\n", line_class_name(class),
			    findings->counts[class] - FINDINGS_LIMIT);
	}
}

void findings_print_typed(const struct findings *findings, size_t margin, struct text *out)
{
	/* Automation takes a line that starts with "% " for a failure, which ignoring is not. */
	static const char *const openings[LINE_CLASS_COUNT] = {
		[LINE_IGNORED] = "Ignored: ",
		[LINE_UNSUPPORTED] = "% Unsupported: ",
		[LINE_ERROR] = "% Error: ",
	};

	VECTOR_FOR_EACH(finding, &findings->list) {
		if (finding->column)
			text_printf(out, "%*s\n%% %s command at '^' marker.\n",
				    (int)(margin + finding->column), "^", finding->verdict);
		else
			text_printf(out, "%s%s\n", openings[finding->class], finding->text);
		if (finding->hint)
			text_printf(out, "%c%s\n", toupper(finding->hint[0]), finding->hint + 1);
	}
}
