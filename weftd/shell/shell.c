#include "weftd/shell/shell.h"

#include <string.h>

#include "lib/operation.h"
#include "weftd/session.h"

const char *action_argument(const Weft__Operation *operation, const char *name)
{
	return operation_argument(&(struct operation_run){ .request = operation }, name);
}

uint32_t action_number(const Weft__Operation *operation, const char *name, uint32_t if_absent)
{
	const char *digits = action_argument(operation, name);
	uint64_t number;

	return digits && number_parse(digits, UINT32_MAX, &number) ? number : if_absent;
}

void shell_wait_for(struct shell *shell, struct job *job)
{
	job->shell = shell;
	shell->job = job;
}

void shell_leave_configuration(struct shell *shell)
{
	if (shell->session)
		shell->session->is_open = false;
	if (shell->modes)
		mode_stack_free(shell->modes);
	shell->session = NULL;
	shell->modes = NULL;
}

void shell_output(struct shell *shell, const void *bytes, size_t size)
{
	ProtobufCBinaryData output = { .data = (uint8_t *)bytes, .len = size };

	if (size)
		SHELL_SEND(shell, OUTPUT, output, output);
}

void shell_print(struct shell *shell, const char *format, ...)
{
	struct text text = { 0 };
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(&text, format, arguments);
	va_end(arguments);
	shell_output(shell, text.bytes, text.length);
	text_free(&text);
}

void shell_complain(struct shell *shell, const char *lines)
{
	if (*lines)
		SHELL_SEND(shell, MESSAGE, message, (char *)lines);
}

void shell_explain(const struct shell *shell, const struct findings *findings, struct text *out)
{
	/* A caret needs a line to point at. */
	if (findings->list.count && !shell->margin)
		text_printf(out, "%s\n", text_string(&shell->line));
	findings_print_typed(findings, shell->margin, out);
}

void shell_report(struct shell *shell, const struct findings *findings)
{
	struct text text = { 0 };

	shell_explain(shell, findings, &text);
	shell_complain(shell, text_string(&text));
	text_free(&text);
}

/* leaf1#, leaf1(config-if)#, and in a session leaf1(config-s-if)#. */
static char *make_prompt(const struct shell *shell)
{
	const char *hostname = supervisor_running(shell->weftd->supervisor)->hostname;

	if (!shell->modes)
		return xasprintf("%s# ", hostname);
	return xasprintf("%s(config%s%s)# ", hostname, shell->session ? "-s" : "",
			 mode_stack_prompt(shell->modes) + strlen("config"));
}

void shell_done(struct shell *shell, bool succeeded)
{
	Weft__ShellReply__Done done = WEFT__SHELL_REPLY__DONE__INIT;

	done.failed = !succeeded;
	done.prompt = make_prompt(shell);
	done.exit = shell->is_leaving;
	done.in_session = shell->session != NULL;
	done.secret = shell->line_has_secret;
	SHELL_SEND(shell, DONE, done, &done);
	free(done.prompt);
	shell->job = NULL;
	shell->line_has_secret = false;
	text_free(&shell->line);
	/* A client that asks without reading must not make its answers pile up here. */
	if (channel_congested(shell->channel))
		channel_pause(shell->channel, true);
}

void shell_fail(struct shell *shell, const char *format, ...)
{
	struct text reason = { 0 };
	struct text line = { 0 };
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(&reason, format, arguments);
	va_end(arguments);
	text_append(&line, "% ");
	text_append_printable(&line, text_string(&reason));
	text_append(&line, "\n");
	shell_conclude(shell, text_string(&line));
	text_free(&reason);
	text_free(&line);
}

void shell_conclude(struct shell *shell, const char *refusal)
{
	if (refusal)
		shell_complain(shell, refusal);
	shell_done(shell, !refusal);
}
