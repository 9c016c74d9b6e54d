#include "weftd/shell/housekeeping.h"

#include <string.h>

static void terminal_length(struct shell *shell, const Weft__Operation *operation)
{
	SHELL_SEND(shell, TERMINAL_LENGTH, terminal_length, action_number(operation, "lines", 0));
	shell_done(shell, true);
}

static void terminal_width(struct shell *shell, const Weft__Operation *operation)
{
	SHELL_SEND(shell, TERMINAL_WIDTH, terminal_width, action_number(operation, "columns", 0));
	shell_done(shell, true);
}

/* A daemon goes by its name, or by its protocol's: isisd or isis. */
static bool topic_covers(const char *topic, const char *daemon)
{
	size_t length = strlen(topic);

	if (strcasecmp(topic, "forwarding") == 0)
		return strcmp(daemon, HUB_NAME) == 0;
	return strcasecmp(topic, "all") == 0 ||
	       (strncasecmp(topic, daemon, length) == 0 && strlen(daemon) <= length + 1);
}

static void set_debug(struct shell *shell, const Weft__Operation *operation, bool debug)
{
	const char *topic = action_argument(operation, "topic");
	struct text daemons = { 0 };
	struct worker *worker;
	bool found = false;

	for (size_t i = 0; (worker = supervisor_worker(shell->weftd->supervisor, i)); i++) {
		text_printf(&daemons, ", %s", worker->name);
		if (topic_covers(topic, worker->name)) {
			worker_set_debug(worker, debug);
			found = true;
		}
	}
	if (found)
		shell_done(shell, true);
	else
		shell_fail(shell, "Choose one of: all%s", text_string(&daemons));
	text_free(&daemons);
}

static void start_debugging(struct shell *shell, const Weft__Operation *operation)
{
	set_debug(shell, operation, true);
}

static void stop_debugging(struct shell *shell, const Weft__Operation *operation)
{
	set_debug(shell, operation, false);
}

static void clear_logging(struct shell *shell, UNUSED const Weft__Operation *operation)
{
	logbook_clear(shell->weftd->logbook);
	shell_done(shell, true);
}

const struct action housekeeping_actions[] = {
	{ "terminal length", terminal_length }, { "terminal width", terminal_width },
	{ "debug", start_debugging },		{ "undebug", stop_debugging },
	{ "clear logging", clear_logging },	{ 0 },
};
