#include "weftd/shell/transaction.h"

#include "weftd/session.h"
#include "weftd/shell/edit.h"
#include "weftd/trial.h"

#define NO_SESSION "There is no session here; open one with 'configure session NAME'"

struct session_edit {
	struct edit edit;
	struct session *session;
	uint32_t seconds_to_confirm; /* 0 for a plain commit. */
	Weft__Config *previous;
};

static void configure_session(struct shell *shell, const Weft__Operation *operation)
{
	struct weftd *weftd = shell->weftd;
	struct text refusal = { 0 };

	if (shell->session) {
		shell_fail(shell, "Commit, abort or end session %s first", shell->session->name);
		return;
	}
	/* Even after a refusal: the lines that follow were not meant to apply at once. */
	shell_leave_configuration(shell);
	shell->session = session_open(weftd->sessions, action_argument(operation, "name"),
				      supervisor_running(weftd->supervisor), &refusal);
	if (shell->session)
		shell->modes = mode_stack_new();
	shell_conclude(shell, refusal.bytes);
	text_free(&refusal);
}

static void verify(struct shell *shell, UNUSED const Weft__Operation *operation)
{
	if (!shell->session) {
		shell_fail(shell, NO_SESSION);
		return;
	}

	struct findings findings = { 0 };
	struct text remarks = { 0 };
	Weft__Config *config = session_replay(
		shell->session, supervisor_running(shell->weftd->supervisor), &remarks);
	bool is_valid = config && config_validate(config, &findings);

	findings_print_typed(&findings, 0, &remarks);
	shell_complain(shell, text_string(&remarks));
	if (is_valid)
		shell_print(shell, "Verification Successful\n");
	shell_done(shell, is_valid);
	config_free(config);
	findings_free(&findings);
	text_free(&remarks);
}

static Weft__Config *propose_session(struct edit *base, const Weft__Config *running,
				     struct text *refusal)
{
	struct session_edit *edit = CONTAINER_OF(base, struct session_edit, edit);

	if (edit->seconds_to_confirm)
		edit->previous = config_copy(running);
	return session_replay(edit->session, running, refusal);
}

static void announce_commit(struct shell *shell, uint32_t seconds_to_confirm)
{
	shell_leave_configuration(shell);
	shell_print(shell, "Commit Successful\n");
	if (seconds_to_confirm)
		shell_print(shell, "It is undone in %u seconds unless you type 'commit'.\n",
			    seconds_to_confirm);
}

static void session_finished(struct edit *base, struct shell *shell, bool accepted)
{
	struct session_edit *edit = CONTAINER_OF(base, struct session_edit, edit);

	if (accepted && edit->previous)
		trial_begin(base->weftd->trial, edit->session->name, edit->previous,
			    SECONDS(edit->seconds_to_confirm));
	else
		config_free(edit->previous);
	if (accepted)
		session_discard(base->weftd->sessions, edit->session);
	else if (shell)
		shell->session = edit->session;
	else
		edit->session->is_open = false;
	if (accepted && shell)
		announce_commit(shell, edit->seconds_to_confirm);
	free(edit);
}

static void commit_session(struct shell *shell, uint32_t seconds_to_confirm)
{
	struct session_edit *edit = NEW(struct session_edit);

	edit->edit = (struct edit){ .propose = propose_session, .finished = session_finished };
	edit->seconds_to_confirm = seconds_to_confirm;
	/* The edit holds the session, which thus stays open even if the shell goes away. */
	edit->session = shell->session;
	shell->session = NULL;
	text_printf(&shell->line, " (session %s, %zu lines)", edit->session->name,
		    edit->session->lines.count);
	edit_submit(shell, &edit->edit);
}

static void commit(struct shell *shell, const Weft__Operation *operation)
{
	uint32_t seconds_to_confirm = action_number(operation, "seconds", 0);
	struct trial *trial = shell->weftd->trial;

	if (shell->session) {
		commit_session(shell, seconds_to_confirm);
	} else if (trial_name(trial) && !seconds_to_confirm) {
		shell_print(shell, "Session %s is confirmed.\n", trial_name(trial));
		trial_confirm(trial);
		shell_done(shell, true);
	} else {
		shell_fail(shell, NO_SESSION);
	}
}

static void abort_session(struct shell *shell, UNUSED const Weft__Operation *operation)
{
	struct session *session = shell->session;

	if (session) {
		shell_leave_configuration(shell);
		session_discard(shell->weftd->sessions, session);
		shell_done(shell, true);
	} else if (trial_name(shell->weftd->trial)) {
		trial_undo(shell->weftd->trial, edit_answer, edit_await(shell));
	} else {
		shell_fail(shell, NO_SESSION);
	}
}

const struct action transaction_actions[] = {
	{ "configure session", configure_session },
	{ "verify", verify },
	{ "commit", commit },
	{ "abort", abort_session },
	{ 0 },
};
