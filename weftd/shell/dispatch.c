#include "weftd/shell/dispatch.h"

#include <string.h>

#include "config/exec.h"
#include "config/secret.h"
#include "weftd/shell/configure.h"
#include "weftd/shell/files.h"
#include "weftd/shell/housekeeping.h"
#include "weftd/shell/ping.h"
#include "weftd/shell/pipeline.h"
#include "weftd/shell/show.h"
#include "weftd/shell/show_keys.h"
#include "weftd/shell/show_lines.h"
#include "weftd/shell/show_policy.h"
#include "weftd/shell/stream.h"
#include "weftd/shell/transaction.h"

static const struct action *const action_tables[] = {
	configure_actions, transaction_actions, file_actions, housekeeping_actions, ping_actions,
};

static const struct action *find_action(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(action_tables); i++)
		for (const struct action *action = action_tables[i]; action->name; action++)
			if (strcmp(action->name, name) == 0)
				return action;
	return NULL;
}

static const struct operation *find_operation(const char *name)
{
	return operation_find(show_operations, name) ?: operation_find(policy_operations, name) ?: operation_find(key_operations, name) ?: show_lines_find(name);
}

static void run_here(struct shell *shell, const Weft__Operation *request)
{
	const struct action *action = find_action(request->name);
	const struct operation *operation = find_operation(request->name);

	if (operation)
		stream_from_weftd(shell, operation, request);
	else if (action)
		action->run(shell, request);
	else
		shell_fail(shell, "weftd has no operation '%s'", request->name);
}

static void run(struct shell *shell, const struct exec_command *command,
		const struct pipeline *pipeline)
{
	Weft__Operation *request = command->operation;

	if (pipeline->json && strncmp(request->name, "show ", strlen("show ")) != 0) {
		shell_fail(shell, "Only show commands have a JSON form");
		return;
	}
	request->json |= pipeline->json;
	for (size_t i = 0; i < pipeline->n_filters; i++)
		SHELL_SEND(shell, FILTER, filter, pipeline->filters[i]);
	if (strcmp(command->owner, "weftd") == 0)
		run_here(shell, request);
	else
		stream_from_daemon(shell, command->owner, request);
}

static void execute(struct shell *shell, struct arena *arena, const char *line)
{
	struct findings findings = { 0 };
	struct exec_command command;
	struct pipeline pipeline;

	if (pipeline_parse(arena, line, &pipeline, &findings) &&
	    exec_parse(arena, pipeline.command, &command, &findings)) {
		run(shell, &command, &pipeline);
	} else {
		shell_report(shell, &findings);
		shell_done(shell, false);
	}
	findings_free(&findings);
}

static bool says_nothing(const char *line)
{
	return strchr("!#", line[strspn(line, " \t\r")]);
}

void dispatch_line(struct shell *shell, const char *line)
{
	struct arena arena = { 0 };

	if (strlen(line) > CONFIG_LINE_LIMIT) {
		shell_fail(shell, "The line is longer than the limit of %zu KB",
			   CONFIG_LINE_LIMIT >> 10);
		return;
	}
	shell->line_has_secret = config_mask_secrets(line, &shell->line);
	if (says_nothing(line))
		shell_done(shell, true);
	else if (shell->modes && !exec_claims(shell->modes, pipeline_command(&arena, line)))
		configure_line(shell, line);
	else
		execute(shell, &arena, line);
	arena_free(&arena);
}
