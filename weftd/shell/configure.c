#include "weftd/shell/configure.h"

#include "weftd/session.h"
#include "weftd/shell/edit.h"

struct line_edit {
	struct edit edit;
	char *line;
	struct mode_stack *modes;
};

static Weft__Config *propose_line(struct edit *base, const Weft__Config *running,
				  struct text *refusal)
{
	struct line_edit *edit = CONTAINER_OF(base, struct line_edit, edit);
	Weft__Config *config = config_copy(running);
	struct shell *shell = base->job.shell;
	struct findings findings = { 0 };
	enum line_class class = config_apply_line(config, edit->modes, edit->line, &findings);

	if (shell && findings_refuse(&findings))
		shell_explain(shell, &findings, refusal);
	else if (shell)
		shell_report(shell, &findings);
	findings_free(&findings);
	if (class == LINE_APPLIED)
		return config;
	config_free(config);
	return NULL;
}

static void line_finished(struct edit *base, struct shell *shell, bool accepted)
{
	struct line_edit *edit = CONTAINER_OF(base, struct line_edit, edit);

	if (base->has_proposal && !accepted)
		mode_stack_refuse_line(edit->modes);
	mode_stack_free(shell ? shell->modes : edit->modes);
	if (shell)
		shell->modes = edit->modes;
	free(edit->line);
	free(edit);
}

static void apply_line(struct shell *shell, const char *line)
{
	struct line_edit *edit = NEW(struct line_edit);

	edit->edit = (struct edit){ .propose = propose_line, .finished = line_finished };
	edit->line = xstrdup(line);
	edit->modes = mode_stack_copy(shell->modes);
	edit_submit(shell, &edit->edit);
}

static void collect_line(struct shell *shell, const char *line)
{
	struct findings findings = { 0 };

	session_add_line(shell->session, shell->modes, line, &findings);
	shell_report(shell, &findings);
	shell_done(shell, !findings_refuse(&findings));
	findings_free(&findings);
}

void configure_line(struct shell *shell, const char *line)
{
	if (shell->session)
		collect_line(shell, line);
	else
		apply_line(shell, line);
}

static void configure_terminal(struct shell *shell, UNUSED const Weft__Operation *operation)
{
	/* Lines pasted into a session often start with this, and must not escape from it. */
	if (shell->modes)
		mode_stack_free(shell->modes);
	shell->modes = mode_stack_new();
	shell_done(shell, true);
}

static void end(struct shell *shell, UNUSED const Weft__Operation *operation)
{
	if (shell->session)
		shell_print(shell, "Session %s is kept, and not committed.\n",
			    shell->session->name);
	shell_leave_configuration(shell);
	shell_done(shell, true);
}

static void exit_mode(struct shell *shell, const Weft__Operation *operation)
{
	shell->is_leaving = !shell->modes;
	if (shell->modes && mode_stack_exit(shell->modes))
		shell_done(shell, true);
	else
		end(shell, operation);
}

const struct action configure_actions[] = {
	{ "configure terminal", configure_terminal },
	{ "end", end },
	{ "exit", exit_mode },
	{ 0 },
};
