#include "weftd/shell/edit.h"

#include "lib/log.h"
#include "weftd/trial.h"

static void forget_shell(struct job *job)
{
	job->shell = NULL;
}

static void carry_on(UNUSED struct job *job)
{
}

static void wait_to_the_end(struct shell *shell, struct job *job)
{
	*job = (struct job){ .abandon = forget_shell, .interrupt = carry_on };
	shell_wait_for(shell, job);
}

static Weft__Config *propose(struct change *change, const Weft__Config *running,
			     struct text *refusal)
{
	struct edit *edit = CONTAINER_OF(change, struct edit, change);
	Weft__Config *config = edit->propose(edit, running, refusal);

	edit->has_proposal = config != NULL;
	if (config && trial_forbids_changes(edit->weftd->trial, refusal)) {
		config_free(config);
		return NULL;
	}
	return config;
}

static void finished(struct change *change, const char *refusal)
{
	struct edit *edit = CONTAINER_OF(change, struct edit, change);
	struct shell *shell = edit->job.shell;

	if (edit->has_proposal && !refusal)
		log_info("config-changed", "%s", edit->log_entry);
	free(edit->log_entry);
	edit->finished(edit, shell, !refusal);
	if (shell)
		shell_conclude(shell, refusal);
}

void edit_submit(struct shell *shell, struct edit *edit)
{
	edit->weftd = shell->weftd;
	edit->change = (struct change){ .propose = propose, .finished = finished };
	edit->log_entry = xasprintf("by user %u: %s", shell->user, text_string(&shell->line));
	wait_to_the_end(shell, &edit->job);
	supervisor_submit(shell->weftd->supervisor, &edit->change);
}

void *edit_await(struct shell *shell)
{
	struct job *job = NEW(struct job);

	log_info("config-requested", "by user %u: %s", shell->user, text_string(&shell->line));
	wait_to_the_end(shell, job);
	return job;
}

void edit_answer(void *context, const char *refusal)
{
	struct job *job = context;

	if (job->shell)
		shell_conclude(job->shell, refusal);
	free(job);
}
