#include "weftd/shell/pipeline.h"

#include <ctype.h>
#include <string.h>

#include "lib/message.h"

#define SPACES " \t\r"

struct stage_type {
	const char *word;
	const char *help;
	Weft__ShellFilter__Kind kind;
	bool takes_pattern;
	bool is_json;
};

#define FILTER(name) WEFT__SHELL_FILTER__KIND__##name

static const struct stage_type stage_types[] = {
	{ "begin", "Start at the first line that matches", FILTER(BEGIN), .takes_pattern = true },
	{ "count", "Count the lines", .kind = FILTER(COUNT) },
	{ "exclude", "Drop the lines that match", FILTER(EXCLUDE), .takes_pattern = true },
	{ "grep", "The same as include", FILTER(INCLUDE), .takes_pattern = true },
	{ "include", "Keep the lines that match", FILTER(INCLUDE), .takes_pattern = true },
	{ "json", "Give the result as JSON", .is_json = true },
	{ "no-more", "Do not pause at the end of the screen", .kind = FILTER(NO_MORE) },
	{ "section", "Keep the lines that match, and those indented below them", FILTER(SECTION),
	  .takes_pattern = true },
};

/* One stage, cut into its parts. */
struct stage {
	const char *word;
	size_t word_length;
	const char *pattern;
	size_t pattern_length;
	const char *end; /* The next stage's bar, or the end of the line. */
};

static struct stage stage_after(const char *bar)
{
	struct stage stage = { .word = bar + 1 + strspn(bar + 1, SPACES) };

	stage.word_length = strcspn(stage.word, SPACES "|");
	stage.pattern = stage.word + stage.word_length;
	stage.pattern += strspn(stage.pattern, SPACES);

	char quote = *stage.pattern;
	const char *closing =
		quote == '"' || quote == '\'' ? strchr(stage.pattern + 1, quote) : NULL;
	const char *end = closing ?: stage.pattern;

	while (*end && !(*end == '|' && (end == stage.pattern || isblank((unsigned char)end[-1]))))
		end++;
	stage.end = end;
	while (end > stage.pattern && strchr(SPACES, end[-1]))
		end--;
	if (closing && end == closing + 1) {
		stage.pattern++;
		end--;
	}
	stage.pattern_length = end - stage.pattern;
	return stage;
}

static bool stage_may_be(const struct stage *stage, const struct stage_type *type)
{
	return strncasecmp(type->word, stage->word, stage->word_length) == 0;
}

/* No two words start with the same letter, so an abbreviation is never ambiguous. */
static const struct stage_type *stage_type(const struct stage *stage)
{
	for (size_t i = 0; stage->word_length && i < ARRAY_SIZE(stage_types); i++)
		if (stage_may_be(stage, &stage_types[i]))
			return &stage_types[i];
	return NULL;
}

static bool mistake(struct findings *findings, const char *line, const char *at, const char *hint)
{
	struct finding *finding = findings_add(findings, LINE_ERROR, "the pipe is malformed");

	finding->verdict = *at ? "Invalid" : "Incomplete";
	finding->column = at - line + 1;
	finding->hint = xstrdup(hint);
	return false;
}

/* `grep -i word` must not quietly look for "-i word". A quoted pattern follows its quote. */
static bool starts_with_option(const struct stage *stage)
{
	const char *pattern = stage->pattern;
	size_t length = strcspn(pattern, SPACES);

	return isblank((unsigned char)pattern[-1]) && length < stage->pattern_length &&
	       ((pattern[0] == '-' && isalpha((unsigned char)pattern[1])) ||
		!strncmp(pattern, "ignore-case ", strlen("ignore-case ")));
}

static bool add_stage(struct arena *arena, const char *line, const struct stage *stage,
		      struct pipeline *pipeline, struct findings *findings)
{
	const struct stage_type *type = stage_type(stage);

	if (!type)
		return mistake(findings, line, stage->word,
			       "expected begin, count, exclude, include, json, no-more or section");
	if (type->takes_pattern != (stage->pattern_length > 0))
		return mistake(findings, line, stage->pattern,
			       type->takes_pattern ? "expected a pattern"
						   : "expected nothing more");
	if (starts_with_option(stage))
		return mistake(findings, line, stage->pattern,
			       "a filter has no options; quote a pattern that starts like one");
	if (pipeline->n_filters == PIPELINE_STAGE_LIMIT)
		return mistake(findings, line, stage->word, "there are too many stages");
	if (type->is_json) {
		pipeline->json = true;
		return true;
	}

	Weft__ShellFilter *filter = message_new(arena, &weft__shell_filter__descriptor);

	filter->kind = type->kind;
	filter->pattern = arena_printf(arena, "%.*s", (int)stage->pattern_length, stage->pattern);
	MESSAGE_APPEND(arena, pipeline, filters, filter);
	return true;
}

const char *pipeline_command(struct arena *arena, const char *line)
{
	return arena_printf(arena, "%.*s", (int)strcspn(line, "|"), line);
}

bool pipeline_parse(struct arena *arena, const char *line, struct pipeline *pipeline,
		    struct findings *findings)
{
	*pipeline = (struct pipeline){ .command = pipeline_command(arena, line) };
	for (const char *bar = strchrnul(line, '|'); *bar;) {
		struct stage stage = stage_after(bar);

		if (!add_stage(arena, line, &stage, pipeline, findings))
			return false;
		bar = stage.end;
	}
	return true;
}

struct completions pipeline_complete(struct arena *arena, const char *line)
{
	struct completions choices = { 0 };
	struct stage stage = stage_after(strchr(line, '|'));

	choices.items = arena_allocate(arena, ARRAY_SIZE(stage_types) * sizeof(struct completion));
	while (*stage.end)
		stage = stage_after(stage.end);
	if (!stage.word[stage.word_length]) {
		for (size_t i = 0; i < ARRAY_SIZE(stage_types); i++)
			if (stage_may_be(&stage, &stage_types[i]))
				choices.items[choices.count++] =
					(struct completion){ stage_types[i].word,
							     stage_types[i].help, true };
	} else if (stage_type(&stage)) {
		choices.items[choices.count++] =
			stage_type(&stage)->takes_pattern
				? (struct completion){ "PATTERN", "An extended regular expression",
						       false }
				: (struct completion){ "<CR>", "", false };
	}
	return choices;
}
