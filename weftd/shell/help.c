#include "weftd/shell/help.h"

#include <string.h>

#include "config/exec.h"
#include "weftd/session.h"
#include "weftd/shell/pipeline.h"

static struct completions find_choices(struct shell *shell, struct arena *arena, const char *line)
{
	const Weft__Config *config = shell->session ? shell->session->draft
						    : supervisor_running(shell->weftd->supervisor);

	if (strlen(line) > CONFIG_LINE_LIMIT)
		return (struct completions){ 0 };
	if (strchr(line, '|') &&
	    (!shell->modes || exec_claims(shell->modes, pipeline_command(arena, line))))
		return pipeline_complete(arena, line);
	return config_complete(arena, config, shell->modes, line);
}

void help_describe(struct shell *shell, const char *line)
{
	struct arena arena = { 0 };
	struct completions choices = find_choices(shell, &arena, line);
	int width = 0;

	for (size_t i = 0; i < choices.count; i++)
		width = MAX(width, (int)strlen(choices.items[i].word));
	for (size_t i = 0; i < choices.count; i++)
		shell_print(shell, "  %-*s  %s\n", width, choices.items[i].word,
			    choices.items[i].help ?: "");
	shell_conclude(shell, choices.count ? NULL : "% No command starts like this\n");
	arena_free(&arena);
}

void help_complete(struct shell *shell, const char *line)
{
	struct arena arena = { 0 };
	struct completions choices = find_choices(shell, &arena, line);

	for (size_t i = 0; i < choices.count; i++)
		if (choices.items[i].is_literal)
			SHELL_SEND(shell, COMPLETION, completion, (char *)choices.items[i].word);
	shell_done(shell, true);
	arena_free(&arena);
}
