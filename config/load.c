/*
 * config/load.c - reading a whole file.
 *
 * Validation blames lines. Those are refused and the file is read again, so the result is always
 * what the remaining lines say, and no rule has to know how to undo a command.
 */
#include <string.h>

#include "config/config.h"
#include "config/engine/line.h"
#include "config/engine/source.h"
#include "config/validation.h"

/* Leaving lines out can uncover further faults. No pass starts after this many lines were re-read.
 */
#define REREAD_LIMIT 2000000

struct loader {
	const Weft__Config *base;
	struct source source;
	uint8_t *refusals;	 /* An enum line_class for each line number. */
	struct findings refused; /* Why, from all passes. */
};

/* What one reading of the file gave. */
struct pass {
	Weft__Config *config;
	struct findings findings;
	struct line_counts counts;
};

static void move_finding(struct findings *to, struct finding *finding)
{
	struct finding *moved = findings_add(to, finding->class, "%s", finding->text);

	moved->line = finding->line;
	moved->column = finding->column;
	moved->verdict = finding->verdict;
	moved->hint = finding->hint;
	finding->hint = NULL;
}

static void move_findings(struct findings *to, struct findings *from)
{
	VECTOR_FOR_EACH(finding, &from->list) {
		move_finding(to, finding);
		from->counts[finding->class]--;
	}
	for (enum line_class class = 0; class < LINE_CLASS_COUNT; class ++)
		to->counts[class] += from->counts[class];
	findings_free(from);
}

/* `exit`, `end` and `configure terminal` move between blocks in a file as they do in the shell. */
static bool navigate(struct mode_stack *modes, const struct words *words)
{
	const struct word *first = &words->items[0];
	bool is_alone = words_end_at(words, 1);
	bool configures = first->length >= strlen("conf") && word_abbreviates(first, "configure") &&
			  (is_alone || word_abbreviates(&words->items[1], "terminal"));

	if (is_alone && first->length >= strlen("ex") && word_abbreviates(first, "exit"))
		mode_stack_exit(modes);
	else if (configures || (is_alone && word_is(first, "end")))
		modes_settle(modes, 0, words);
	else
		return false;
	return true;
}

static enum line_class read_line(const struct loader *loader, struct line_context *context,
				 size_t index)
{
	const struct source *source = &loader->source;
	const struct source_line *line = &source->lines.items[index];
	size_t first_finding = context->findings->list.count;
	unsigned int prompt_width;
	struct words words, next;
	enum line_class class;

	context->next = NULL;
	if (index + 1 < source->lines.count) {
		next = words_of_line(context->arena,
				     source_command(source, line + 1, &prompt_width));
		context->next = &next;
	}
	words = words_of_line(context->arena, source_command(source, line, &prompt_width));
	context->origins->line = line->number;
	context->refusal = loader->refusals[line->number];
	class = navigate(context->modes, &words) ? LINE_APPLIED : line_apply(context, &words);
	context->next = NULL;
	for (size_t i = first_finding; i < context->findings->list.count; i++) {
		struct finding *finding = &context->findings->list.items[i];

		finding->line = line->number;
		finding->column += finding->column ? prompt_width : 0;
	}
	return class;
}

/* Read every line, and add what validation has against the result to `objections`. */
static struct pass read_lines(const struct loader *loader, struct findings *objections)
{
	struct pass pass = { 0 };
	struct arena arena = { 0 };
	struct origins origins;
	struct safeguards safeguards = { 0 };
	struct line_context context = {
		.config = config_copy(loader->base),
		.modes = mode_stack_new(),
		.findings = &pass.findings,
		.arena = &arena,
		.origins = &origins,
		.safeguards = &safeguards,
		.reports_blocks_once = true,
	};

	origins_init(&origins);
	context.modes->is_file = true;
	for (size_t i = 0; i < loader->source.lines.count; i++) {
		pass.counts.of[read_line(loader, &context, i)]++;
		arena_reset(&arena);
	}
	safeguards_enforce(&safeguards, context.config, &pass.findings);
	if (safeguards.overflowed)
		findings_add(objections, LINE_ERROR, "too many lines to leave out safely");
	/* Origins know messages by address, so it is the original that is resolved and judged. */
	pass.config = config_copy(context.config);
	areas_resolve(context.config);
	origins_spread(&origins, &context.config->base, 0);
	validation_run(context.config, &origins, objections);
	config_free(context.config);
	mode_stack_free(context.modes);
	origins_free(&origins);
	arena_free(&arena);
	return pass;
}

/* False if that leaves out nothing new, so that another pass cannot help. */
static bool refuse_lines(struct loader *loader, struct findings *objections)
{
	bool progress = false;

	VECTOR_FOR_EACH(finding, &objections->list) {
		if (finding->class == LINE_IGNORED || loader->refusals[finding->line])
			continue;
		loader->refusals[finding->line] = finding->class;
		progress |= finding->line > 0;
		move_finding(&loader->refused, finding);
	}
	return progress;
}

static struct pass read_until_valid(struct loader *loader)
{
	for (size_t reread = 0;; reread += loader->source.lines.count) {
		struct findings objections = { 0 };
		struct pass pass = read_lines(loader, &objections);
		bool goes_on;

		if (!findings_refuse(&objections)) {
			move_findings(&pass.findings, &objections);
			return pass;
		}
		goes_on = refuse_lines(loader, &objections) && reread < REREAD_LIMIT;
		findings_free(&objections);
		config_free(pass.config);
		pass.config = NULL;
		if (!goes_on) {
			findings_add(&pass.findings, LINE_ERROR,
				     "leaving out the lines at fault gives no valid configuration");
			return pass;
		}
		findings_free(&pass.findings);
	}
}

static int compare_lines(const void *left, const void *right)
{
	const struct finding *one = left, *other = right;
	int order = COMPARE(one->line, other->line);

	return order ? order : strcmp(one->text, other->text);
}

static Weft__Config *load(const Weft__Config *base, const void *bytes, size_t size,
			  struct findings *findings, struct line_counts *counts)
{
	struct loader loader = { .base = base };
	struct pass pass = { 0 };

	if (source_read(&loader.source, bytes, size, findings)) {
		size_t total = loader.source.lines.count;

		loader.refusals =
			xcalloc(total ? loader.source.lines.items[total - 1].number + 1 : 1, 1);
		pass = read_until_valid(&loader);
		move_findings(&pass.findings, &loader.refused);
		VECTOR_SORT(&pass.findings.list, compare_lines);
		move_findings(findings, &pass.findings);
		free(loader.refusals);
	}
	source_free(&loader.source);
	if (counts)
		*counts = pass.counts;
	return pass.config;
}

Weft__Config *config_load(const void *bytes, size_t size, struct findings *findings,
			  struct line_counts *counts)
{
	const Weft__Config empty = WEFT__CONFIG__INIT;

	return load(&empty, bytes, size, findings, counts);
}

Weft__Config *config_merge(const Weft__Config *base, const void *bytes, size_t size,
			   struct findings *findings)
{
	return load(base, bytes, size, findings, NULL);
}
