#include "tests/support/command.h"

#include <check.h>

#include "config/exec.h"

const char *command_output(const struct operation *table, void *subject, const char *line)
{
	static struct text out;
	struct arena arena = { 0 };
	struct findings findings = { 0 };
	struct exec_command command;

	ck_assert_msg(exec_parse(&arena, line, &command, &findings), "%s is no command", line);

	const struct operation *operation = operation_find(table, command.operation->name);

	ck_assert_msg(operation, "%s is another daemon's command", line);

	struct operation_run *run = operation_start(operation, subject, command.operation);

	text_truncate(&out, 0);
	while (operation_step(run, &out))
		continue;
	text_append(&out, text_string(&run->error));
	operation_end(run);
	arena_free(&arena);
	return text_string(&out);
}
