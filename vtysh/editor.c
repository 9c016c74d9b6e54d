#include "vtysh/editor.h"

#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define HISTORY_FILE  ".weftsh_history"
#define HISTORY_LINES 1000

struct editor {
	struct client *client;
	EditLine *line;
	History *history;
	char *history_path; /* NULL for a user without a home. */
};

static struct client *client_of(EditLine *line)
{
	void *client = NULL;

	el_get(line, EL_CLIENTDATA, &client);
	return client;
}

static char *prompt(EditLine *line)
{
	return (char *)text_string(&client_of(line)->prompt);
}

static char *text_before_cursor(EditLine *line)
{
	const LineInfo *state = el_line(line);

	return xasprintf("%.*s", (int)(state->cursor - state->buffer), state->buffer);
}

static unsigned char on_question_mark(EditLine *line, UNUSED int key)
{
	struct client *client = client_of(line);
	char *typed = text_before_cursor(line);

	puts("?");
	client_describe(client, typed);
	free(typed);
	return client->has_ended ? CC_EOF : CC_REDISPLAY;
}

static size_t common_length(const struct client *client)
{
	const char *first = client->completions.items[0];
	size_t length = strlen(first);

	VECTOR_FOR_EACH(word, &client->completions)
		while (strncmp(first, *word, length) != 0)
			length--;
	return length;
}

static void list_completions(const struct client *client)
{
	putchar('\n');
	VECTOR_FOR_EACH(word, &client->completions)
		printf("%s  ", *word);
	putchar('\n');
}

static unsigned char on_tab(EditLine *line, UNUSED int key)
{
	struct client *client = client_of(line);
	char *typed = text_before_cursor(line);
	const char *word = strchr(typed, '\0');

	while (word > typed && !strchr(" |", word[-1]))
		word--;

	size_t typed_length = strlen(word);

	client_complete(client, typed);
	free(typed);
	if (!client->completions.count)
		return client->has_ended ? CC_EOF : CC_ERROR;

	size_t length = common_length(client);
	bool is_unique = client->completions.count == 1;

	if (!is_unique && length <= typed_length) {
		list_completions(client);
		return CC_REDISPLAY;
	}

	char *longer = xasprintf("%.*s%s", (int)length, client->completions.items[0],
				 is_unique ? " " : "");

	el_deletestr(line, (int)typed_length);
	el_insertstr(line, longer);
	free(longer);
	return CC_REFRESH;
}

static void drop_line(EditLine *line, const char *echo)
{
	int length = (int)(el_wline(line)->lastchar - el_wline(line)->buffer);

	el_cursor(line, length);
	el_deletestr(line, length);
	puts(echo);
}

static unsigned char on_control_c(EditLine *line, UNUSED int key)
{
	drop_line(line, "^C");
	return CC_REDISPLAY;
}

static unsigned char on_control_z(EditLine *line, UNUSED int key)
{
	drop_line(line, "^Z");
	client_execute(client_of(line), "end");
	return client_of(line)->has_ended ? CC_EOF : CC_REDISPLAY;
}

/* A Ctrl-C that comes just too late for its command must not end the shell. */
static void on_interrupt(UNUSED int number)
{
}

static void bind_keys(EditLine *line)
{
	el_set(line, EL_ADDFN, "describe", "Say what may come next", on_question_mark);
	el_set(line, EL_ADDFN, "complete", "Complete the word", on_tab);
	el_set(line, EL_ADDFN, "drop", "Drop the line", on_control_c);
	el_set(line, EL_ADDFN, "end", "Leave configuration mode", on_control_z);
	el_set(line, EL_BIND, "?", "describe", NULL);
	el_set(line, EL_BIND, "^I", "complete", NULL);
	el_set(line, EL_BIND, "^C", "drop", NULL);
	el_set(line, EL_BIND, "^Z", "end", NULL);
	el_set(line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
	el_set(line, EL_BIND, "^R", "em-inc-search-prev", NULL);
	/* As a signal, a Ctrl-C between two reads would be lost. As a key it waits its turn. */
	el_set(line, EL_SETTY, "-d", "-isig", NULL);
}

static void open_history(struct editor *editor)
{
	const char *home = getenv("HOME");
	HistEvent event;

	editor->history = must_allocate(history_init());
	history(editor->history, &event, H_SETSIZE, HISTORY_LINES);
	history(editor->history, &event, H_SETUNIQUE, 1);
	if (home) {
		editor->history_path = xasprintf("%s/" HISTORY_FILE, home);
		history(editor->history, &event, H_LOAD, editor->history_path);
	}
}

static void open_editor(struct editor *editor)
{
	/* In the C locale libedit drops every character that is not ASCII. */
	if (!setlocale(LC_CTYPE, "") || MB_CUR_MAX == 1)
		setlocale(LC_CTYPE, "C.UTF-8");
	sigaction(SIGINT, &(struct sigaction){ .sa_handler = on_interrupt }, NULL);
	open_history(editor);
	editor->line = must_allocate(el_init("weftsh", stdin, stdout, stderr));
	el_set(editor->line, EL_CLIENTDATA, editor->client);
	el_set(editor->line, EL_PROMPT, prompt);
	el_set(editor->line, EL_EDITOR, "emacs");
	el_set(editor->line, EL_SIGNAL, 1);
	el_set(editor->line, EL_HIST, history, editor->history);
	bind_keys(editor->line);
}

static void close_editor(struct editor *editor)
{
	HistEvent event;

	umask(0077);
	if (editor->history_path)
		history(editor->history, &event, H_SAVE, editor->history_path);
	el_end(editor->line);
	history_end(editor->history);
	free(editor->history_path);
}

static void run_line(struct editor *editor, const char *typed)
{
	struct client *client = editor->client;
	char *command = xasprintf("%.*s", (int)strcspn(typed, "\r\n"), typed);
	HistEvent event;

	client_execute(client, command);
	if (*command && !client->line_has_secret && !client->is_lost)
		history(editor->history, &event, H_ENTER, command);
	free(command);
}

void editor_run(struct client *client)
{
	struct editor editor = { .client = client };

	client->is_interactive = true;
	open_editor(&editor);
	while (!client->has_ended) {
		int size = 0;

		/* Before the prompt shows, or a quick typist's keys are echoed twice. */
		el_set(editor.line, EL_PREP_TERM, 1);

		const char *typed = el_gets(editor.line, &size);

		if (typed) {
			run_line(&editor, typed);
		} else if (size < 0 && errno == EINTR) {
			putchar('\n');
		} else {
			puts("exit");
			client_execute(client, "exit");
		}
	}
	close_editor(&editor);
}
