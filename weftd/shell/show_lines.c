#include "weftd/shell/show_lines.h"

#include <errno.h>
#include <string.h>

#include "weftd/excerpt.h"
#include "weftd/session.h"
#include "weftd/shell/files.h"
#include "weftd/startup.h"
#include "weftd/store.h"

/* The text is taken whole at the start, so that a slow reader sees one moment's. */
struct snapshot {
	struct text text;
	size_t sent;
};

typedef void snapshot_taker(struct operation_run *run, struct shell *shell, struct text *out);

static const Weft__Config *running_of(const struct shell *shell)
{
	return supervisor_running(shell->weftd->supervisor);
}

static void take_running(struct operation_run *run, struct shell *shell, struct text *out)
{
	struct text whole = { 0 };

	config_print(running_of(shell), run->request->n_arguments ? &whole : out);
	if (run->request->n_arguments)
		excerpt_topic(text_string(&whole), run->request->arguments[0]->name, out);
	text_free(&whole);
}

static void take_interfaces(struct operation_run *run, struct shell *shell, struct text *out)
{
	const char *name = operation_argument(run, "name");
	struct text whole = { 0 };

	config_print(running_of(shell), &whole);
	excerpt_blocks(text_string(&whole), "interface", name, out);
	if (name && !out->length)
		operation_fail(run, "%s is not configured", name);
	text_free(&whole);
}

static void take_unsaved(struct operation_run *run, struct shell *shell, struct text *out)
{
	struct findings findings = { 0 };
	struct text refusal = { 0 };
	Weft__Config *saved = startup_parse(&shell->weftd->options, &findings, NULL, &refusal);

	if (saved)
		config_diff(saved, running_of(shell), out);
	else
		operation_fail(run, "The startup configuration does not load: %.*s",
			       (int)strcspn(text_string(&refusal), "\n"), text_string(&refusal));
	config_free(saved);
	findings_free(&findings);
	text_free(&refusal);
}

static void take_startup(struct operation_run *run, struct shell *shell, struct text *out)
{
	const struct options *options = &shell->weftd->options;

	if (operation_argument(run, "errors"))
		text_append(out, startup_skipped_lines(shell->weftd->startup));
	else if (!store_read_startup(options, out))
		operation_fail(run, "Cannot read %s: %s", options->config_path, strerror(errno));
}

static void take_checkpoint(struct operation_run *run, struct shell *shell, struct text *out)
{
	const char *name = operation_argument(run, "name");

	if (!store_read_checkpoint(&shell->weftd->options, name, out))
		operation_fail(run, "Checkpoint %s: %s", name, files_checkpoint_problem());
}

static void take_rollback_patch(struct operation_run *run, struct shell *shell, struct text *out)
{
	struct findings findings = { 0 };
	struct text contents = { 0 };

	take_checkpoint(run, shell, &contents);

	Weft__Config *checkpoint =
		config_load(text_string(&contents), contents.length, &findings, NULL);

	if (checkpoint && !findings_refuse(&findings))
		config_diff(running_of(shell), checkpoint, out);
	else
		operation_fail(run, "The checkpoint does not load; a rollback says why");
	config_free(checkpoint);
	findings_free(&findings);
	text_free(&contents);
}

static void take_session_diff(struct operation_run *run, struct shell *shell, struct text *out)
{
	const char *name = operation_argument(run, "name");
	const struct session *session =
		name ? session_find(shell->weftd->sessions, name) : shell->session;
	struct text refusal = { 0 };

	if (!session) {
		operation_fail(run, "There is no such session; see show configuration session");
		return;
	}

	Weft__Config *result = session_replay(session, running_of(shell), &refusal);

	if (result)
		config_diff(running_of(shell), result, out);
	else
		operation_fail(run, "A line no longer fits the running configuration; see verify");
	config_free(result);
	text_free(&refusal);
}

static void take_log(struct operation_run *run, struct shell *shell, struct text *out)
{
	logbook_catch_up(shell->weftd->logbook);
	text_append(out, excerpt_tail(logbook_lines(shell->weftd->logbook),
				      action_number(run->request, "lines", UINT32_MAX)));
}

static const struct {
	const char *name;
	snapshot_taker *take;
} takers[] = {
	{ "show running-config", take_running },
	{ "show running-config interface", take_interfaces },
	{ "show running-config diff", take_unsaved },
	{ "show startup-config", take_startup },
	{ "show checkpoint", take_checkpoint },
	{ "show diff rollback-patch checkpoint", take_rollback_patch },
	{ "show diff", take_session_diff },
	{ "show logging", take_log },
};

static snapshot_taker *find_taker(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(takers); i++)
		if (strcmp(takers[i].name, name) == 0)
			return takers[i].take;
	return NULL;
}

static const ProtobufCMessage *build_lines(struct operation_run *run)
{
	Weft__ShowLines *part = message_new(run->arena, &weft__show_lines__descriptor);
	struct snapshot *snapshot = run->state;

	if (!snapshot->sent)
		find_taker(run->request->name)(run, run->subject, &snapshot->text);
	if (run->error.length)
		return NULL;
	while (snapshot->sent < snapshot->text.length && part->n_lines < OPERATION_PART_ROWS) {
		const char *line = snapshot->text.bytes + snapshot->sent;
		size_t length = strcspn(line, "\n");

		MESSAGE_APPEND(run->arena, part, lines,
			       arena_printf(run->arena, "%.*s", (int)length, line));
		snapshot->sent += length + 1;
	}
	run->more = snapshot->sent < snapshot->text.length;
	return &part->base;
}

static void print_lines(struct text *out, const void *message, UNUSED const void *previous)
{
	const Weft__ShowLines *part = message;

	for (size_t i = 0; i < part->n_lines; i++)
		text_printf(out, "%s\n", part->lines[i]);
}

static void release_snapshot(void *state)
{
	text_free(&((struct snapshot *)state)->text);
}

const struct operation *show_lines_find(const char *name)
{
	static const struct operation operation = { .name = "show lines",
						    .build = build_lines,
						    .print = print_lines,
						    .state_size = sizeof(struct snapshot),
						    .release = release_snapshot };

	return find_taker(name) ? &operation : NULL;
}
