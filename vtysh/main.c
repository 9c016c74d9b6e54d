/*
 * vtysh/main.c - weftsh, the shell of a switch: commands from its options, a pipe or a terminal.
 */
#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "config/config.h"
#include "vtysh/editor.h"
#include "weftd/shell/socket_name.h"

/* A -c or a -f. */
struct task {
	bool is_file;
	char *text;
};

struct arguments {
	const char *run_directory;
	VECTOR(struct task) tasks;
};

static const char usage[] =
	"Usage: weftsh [--run-dir DIR] [-c COMMAND]... [-f FILE]\n"
	"The shell of a running switch. Without -c or -f it reads standard input.\n"
	"\n"
	"  --run-dir DIR  the switch's run directory (" DEFAULT_RUN_DIRECTORY ")\n"
	"  -c COMMAND     run a command; the first that fails ends the run\n"
	"  -f FILE        add a file to the configuration, all of it or none\n"
	"\n"
	"The exit status is 1 if a command failed.\n";

static const struct option long_options[] = {
	{ "run-dir", required_argument, NULL, 'r' },   { "command", required_argument, NULL, 'c' },
	{ "inputfile", required_argument, NULL, 'f' }, { "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'v' },	       { 0 },
};

static _Noreturn void exit_with(int status, const char *text)
{
	fputs(text, status ? stderr : stdout);
	exit(status);
}

static void parse_arguments(int argc, char **argv, struct arguments *arguments)
{
	int option;

	while ((option = getopt_long(argc, argv, "c:f:h", long_options, NULL)) != -1) {
		if (option == 'r')
			arguments->run_directory = optarg;
		else if (option == 'c' || option == 'f')
			VECTOR_APPEND(&arguments->tasks, (struct task){ option == 'f', optarg });
		else if (option == 'v')
			exit_with(0, PACKAGE_STRING "\n");
		else
			exit_with(option == 'h' ? 0 : 2, usage);
	}
	if (optind < argc) {
		fprintf(stderr, "weftsh: unexpected argument '%s'\n", argv[optind]);
		exit_with(2, usage);
	}
}

/* One -c may hold several lines. */
static bool run_lines(struct client *client, char *lines)
{
	while (lines && !client->has_ended)
		if (!client_execute(client, strsep(&lines, "\n")))
			return false;
	return true;
}

static bool run_tasks(struct client *client, const struct arguments *arguments)
{
	VECTOR_FOR_EACH(task, &arguments->tasks) {
		if (client->has_ended)
			break;
		if (!(task->is_file ? client_merge(client, task->text)
				    : run_lines(client, task->text)))
			return false;
	}
	return true;
}

/* False at the end. Of a line over the limit, just enough is kept for weftd to refuse it. */
static bool read_line(struct text *line)
{
	int byte;

	text_truncate(line, 0);
	while ((byte = getchar()) != EOF && byte != '\n') {
		/* A null byte would cut the command short, and the rest may be what matters. */
		char kept = byte ? (char)byte : '\x7f';

		if (line->length <= CONFIG_LINE_LIMIT)
			text_append_bytes(line, &kept, 1);
	}
	return byte != EOF || line->length;
}

/* As when lines are pasted, a failure stops nothing; but part of a session is never committed. */
static bool run_standard_input(struct client *client)
{
	struct text line = { 0 };
	bool succeeded = true;

	while (!client->has_ended && read_line(&line)) {
		if (client_execute(client, text_string(&line)))
			continue;
		succeeded = false;
		if (client->is_in_session) {
			fputs("weftsh: stopping here; the session is not committed\n", stderr);
			break;
		}
	}
	text_free(&line);
	return succeeded;
}

static bool run(struct client *client, const struct arguments *arguments)
{
	if (arguments->tasks.count)
		return run_tasks(client, arguments);
	if (!isatty(STDIN_FILENO))
		return run_standard_input(client);
	editor_run(client);
	return !client->is_lost;
}

int main(int argc, char **argv)
{
	struct arguments arguments = { .run_directory = DEFAULT_RUN_DIRECTORY };
	struct client client;

	parse_arguments(argc, argv, &arguments);

	bool succeeded = client_open(&client, arguments.run_directory) && run(&client, &arguments);

	client_close(&client);
	VECTOR_FREE(&arguments.tasks);
	return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
