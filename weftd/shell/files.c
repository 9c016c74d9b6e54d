#include "weftd/shell/files.h"

#include <errno.h>
#include <string.h>

#include "lib/log.h"
#include "weftd/session.h"
#include "weftd/shell/edit.h"
#include "weftd/startup.h"
#include "weftd/store.h"

struct file_edit {
	struct edit edit;
	struct text name;
	struct text contents;
	bool merges;
};

struct fetch {
	struct job job;
	bool merges;
};

static Weft__Config *propose_file(struct edit *base, const Weft__Config *running,
				  struct text *refusal)
{
	struct file_edit *edit = CONTAINER_OF(base, struct file_edit, edit);
	const char *bytes = text_string(&edit->contents);
	struct findings findings = { 0 };
	Weft__Config *config =
		edit->merges ? config_merge(running, bytes, edit->contents.length, &findings)
			     : config_load(bytes, edit->contents.length, &findings, NULL);

	if (!config || findings_refuse(&findings)) {
		findings_print(&findings, text_string(&edit->name), LINE_UNSUPPORTED, refusal);
		text_append(refusal, "% Nothing has changed\n");
		config_free(config);
		config = NULL;
	} else if (findings.counts[LINE_IGNORED] && base->job.shell) {
		shell_print(base->job.shell,
			    "Lines without effect: %zu; 'weft check' lists them.\n",
			    findings.counts[LINE_IGNORED]);
	}
	findings_free(&findings);
	return config;
}

static void file_finished(struct edit *base, UNUSED struct shell *shell, UNUSED bool accepted)
{
	struct file_edit *edit = CONTAINER_OF(base, struct file_edit, edit);

	text_free(&edit->name);
	text_free(&edit->contents);
	free(edit);
}

/* Someone in a session expects nothing to apply before the commit. */
static bool refuse_in_session(struct shell *shell)
{
	if (shell->session)
		shell_fail(shell, "This applies at once; commit, abort or end session %s first",
			   shell->session->name);
	return shell->session;
}

static void apply_file(struct shell *shell, const char *name, const void *bytes, size_t size,
		       bool merges)
{
	if (refuse_in_session(shell))
		return;

	struct file_edit *edit = NEW(struct file_edit);

	edit->edit = (struct edit){ .propose = propose_file, .finished = file_finished };
	edit->merges = merges;
	text_append_printable(&edit->name, name);
	text_append_bytes(&edit->contents, bytes, size);
	edit_submit(shell, &edit->edit);
}

void files_merge(struct shell *shell, const Weft__ShellFile *file)
{
	text_printf(&shell->line, "copy %.*s running-config", PATH_MAX, file->name);
	apply_file(shell, file->name, file->contents.data, file->contents.len, true);
}

static void free_fetch(struct job *job)
{
	free(CONTAINER_OF(job, struct fetch, job));
}

static void fetched(struct job *job, const Weft__ShellFile *file)
{
	apply_file(job->shell, file->name, file->contents.data, file->contents.len,
		   CONTAINER_OF(job, struct fetch, job)->merges);
	free_fetch(job);
}

static void fetch_and_apply(struct shell *shell, const Weft__Operation *operation, bool merges)
{
	struct fetch *fetch = NEW(struct fetch);

	fetch->job = (struct job){ .abandon = free_fetch, .file_arrived = fetched };
	fetch->merges = merges;
	shell_wait_for(shell, &fetch->job);
	SHELL_SEND(shell, READ_FILE, read_file, (char *)action_argument(operation, "file"));
}

static void replace_from_file(struct shell *shell, const Weft__Operation *operation)
{
	fetch_and_apply(shell, operation, false);
}

static void copy_from_file(struct shell *shell, const Weft__Operation *operation)
{
	fetch_and_apply(shell, operation, true);
}

static void replace_from_startup(struct shell *shell, UNUSED const Weft__Operation *operation)
{
	if (!refuse_in_session(shell))
		startup_load(shell->weftd->startup, edit_answer, edit_await(shell));
}

static struct text format_running(const struct weftd *weftd)
{
	struct text contents = { 0 };

	store_format(supervisor_running(weftd->supervisor),
		     clock_wall_time(loop_clock(weftd->loop)), &contents);
	return contents;
}

static void copy_to_file(struct shell *shell, const Weft__Operation *operation)
{
	Weft__ShellFile file = WEFT__SHELL_FILE__INIT;

	file.name = (char *)action_argument(operation, "file");
	/* A misspelt `startup-config` must not look like a successful save. */
	if (!strpbrk(file.name, "/.")) {
		shell_fail(shell, "Copy to startup-config, or to a file such as ./%s", file.name);
		return;
	}

	struct text contents = format_running(shell->weftd);

	file.contents = (ProtobufCBinaryData){ contents.length, (uint8_t *)contents.bytes };
	SHELL_SEND(shell, WRITE_FILE, write_file, &file);
	shell_done(shell, true);
	text_free(&contents);
}

static void save(struct shell *shell, UNUSED const Weft__Operation *operation)
{
	struct text remarks = { 0 };
	bool saved = startup_save(shell->weftd->startup, &remarks);

	shell_complain(shell, text_string(&remarks));
	if (saved)
		shell_print(shell, "Copy complete.\n");
	shell_done(shell, saved);
	text_free(&remarks);
}

const char *files_checkpoint_problem(void)
{
	switch (errno) {
	case EINVAL:
		return "a name has " STORE_NAME_RULE;
	case EEXIST:
		return "it exists; remove it with 'no checkpoint NAME'";
	case EMLINK:
		return "there are as many as can be; remove one with 'no checkpoint NAME'";
	case ENOENT:
		return "there is none; see show checkpoint";
	default:
		return strerror(errno);
	}
}

static void conclude_checkpoint(struct shell *shell, const char *name, bool done)
{
	if (!done) {
		shell_fail(shell, "Checkpoint %s: %s", name, files_checkpoint_problem());
		return;
	}
	log_info("checkpoint", "by user %u: %s", shell->user, text_string(&shell->line));
	shell_done(shell, true);
}

static void make_checkpoint(struct shell *shell, const Weft__Operation *operation)
{
	const char *name = action_argument(operation, "name");
	struct text contents = format_running(shell->weftd);

	conclude_checkpoint(shell, name,
			    store_write_checkpoint(&shell->weftd->options, name, &contents));
	text_free(&contents);
}

static void remove_checkpoint(struct shell *shell, const Weft__Operation *operation)
{
	const char *name = action_argument(operation, "name");

	conclude_checkpoint(shell, name, store_remove_checkpoint(&shell->weftd->options, name));
}

static void roll_back(struct shell *shell, const Weft__Operation *operation)
{
	const char *name = action_argument(operation, "name");
	struct text contents = { 0 };

	if (store_read_checkpoint(&shell->weftd->options, name, &contents))
		apply_file(shell, name, text_string(&contents), contents.length, false);
	else
		conclude_checkpoint(shell, name, false);
	text_free(&contents);
}

const struct action file_actions[] = {
	{ "configure replace", replace_from_file },
	{ "configure replace startup-config", replace_from_startup },
	{ "copy from file", copy_from_file },
	{ "copy to file", copy_to_file },
	{ "save", save },
	{ "checkpoint", make_checkpoint },
	{ "no checkpoint", remove_checkpoint },
	{ "rollback running-config checkpoint", roll_back },
	{ 0 },
};
