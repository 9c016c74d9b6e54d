#include "vtysh/client.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "config/config.h"
#include "lib/file.h"
#include "lib/ipc/socket.h"
#include "weftd/shell/socket_name.h"

#define REQUEST(name) WEFT__SHELL_REQUEST__KIND_##name
#define REPLY(name)   WEFT__SHELL_REPLY__KIND_##name

static Weft__ShellRequest request_of(Weft__ShellRequest__KindCase kind)
{
	Weft__ShellRequest request = WEFT__SHELL_REQUEST__INIT;

	request.kind_case = kind;
	return request;
}

static void interrupt(struct client *client)
{
	Weft__ShellRequest request = request_of(REQUEST(INTERRUPT));

	request.interrupt = true;
	channel_send(client->channel, &request.base);
}

static void give_up(struct client *client)
{
	client->is_muted = true;
	client->has_failed = true;
	interrupt(client);
}

static void show(struct client *client, struct text *output)
{
	if (output->length && !client->is_muted &&
	    !pager_write(&client->pager, output->bytes, output->length))
		give_up(client);
	if (ferror(stdout) && !client->is_muted) {
		/* A reader such as head(1) leaves on purpose. */
		if (errno != EPIPE)
			perror("weftsh: cannot write the output");
		give_up(client);
	}
	text_free(output);
}

static void take_output(struct client *client, ProtobufCBinaryData output)
{
	struct text passed = { 0 };

	filters_feed(&client->filters, (const char *)output.data, output.len, &passed);
	show(client, &passed);
}

static void add_filter(struct client *client, const Weft__ShellFilter *filter)
{
	struct text reason = { 0 };

	if (filter->kind == WEFT__SHELL_FILTER__KIND__NO_MORE) {
		pager_begin(&client->pager, false);
	} else if (!filters_add(&client->filters, filter, &reason)) {
		fprintf(stderr, "%% Invalid pattern: %s\n", text_string(&reason));
		give_up(client);
	}
	text_free(&reason);
}

/* Whoever runs weftd must not be able to pick files for a more privileged user's shell. */
static bool user_named(const struct client *client, const char *path)
{
	size_t length = strlen(path);

	for (const char *word = client->line; *word; word += strspn(word, " \t\r")) {
		size_t word_length = strcspn(word, " \t\r|");

		if (word_length == length && strncmp(word, path, length) == 0)
			return true;
		word += MAX(word_length, 1);
	}
	errno = EPERM;
	return false;
}

static bool send_file(struct client *client, Weft__ShellRequest__KindCase kind, const char *path)
{
	Weft__ShellRequest request = request_of(kind);
	Weft__ShellFile file = WEFT__SHELL_FILE__INIT;
	struct text contents = { 0 };
	bool is_read = (kind == REQUEST(MERGE) || user_named(client, path)) &&
		       file_read(path, CONFIG_FILE_LIMIT, &contents);

	if (is_read) {
		file.name = (char *)path;
		file.contents = (ProtobufCBinaryData){ contents.length, (uint8_t *)contents.bytes };
		request.file = &file; /* The same member of the union as `merge`. */
		channel_send(client->channel, &request.base);
	} else if (errno == EFBIG) {
		fprintf(stderr, "%% %s is larger than the limit of %zu MB\n", path,
			CONFIG_FILE_LIMIT >> 20);
	} else {
		fprintf(stderr, "%% Cannot read %s: %s\n", path, strerror(errno));
	}
	text_free(&contents);
	return is_read;
}

static void write_file(struct client *client, const Weft__ShellFile *file)
{
	const void *bytes = file->contents.data;
	size_t size = file->contents.len;

	if (user_named(client, file->name) &&
	    (file_replace(file->name, bytes, size) ||
	     (errno == EBUSY && file_overwrite(file->name, bytes, size)))) {
		puts("Copy complete.");
		return;
	}
	fprintf(stderr, "%% Cannot write %s: %s\n", file->name,
		errno == EINVAL ? "it is not a regular file" : strerror(errno));
	client->has_failed = true;
}

static void take_done(struct client *client, const Weft__ShellReply__Done *done)
{
	text_truncate(&client->prompt, 0);
	text_append(&client->prompt, done->prompt);
	client->has_failed |= done->failed;
	client->has_ended = done->exit;
	client->is_in_session = done->in_session;
	client->line_has_secret = done->secret;
	client->is_waiting = false;
}

static void received(void *context, const void *message)
{
	struct client *client = context;
	const Weft__ShellReply *reply = message;

	switch (reply->kind_case) {
	case REPLY(DONE):
		take_done(client, reply->done);
		break;
	case REPLY(OUTPUT):
		take_output(client, reply->output);
		break;
	case REPLY(MESSAGE):
		fputs(reply->message, stderr);
		break;
	case REPLY(FILTER):
		add_filter(client, reply->filter);
		break;
	case REPLY(COMPLETION):
		VECTOR_APPEND(&client->completions, xstrdup(reply->completion));
		break;
	case REPLY(READ_FILE):
		if (!send_file(client, REQUEST(FILE), reply->read_file))
			give_up(client);
		break;
	case REPLY(WRITE_FILE):
		write_file(client, reply->write_file);
		break;
	case REPLY(TERMINAL_LENGTH):
		client->pager.length = reply->terminal_length;
		break;
	case REPLY(TERMINAL_WIDTH):
		pager_set_width(&client->pager, reply->terminal_width);
		break;
	default:
		break;
	}
}

static void closed(void *context, const char *reason)
{
	struct client *client = context;

	if (!client->has_ended)
		fprintf(stderr, "%% The connection to the switch is lost: %s\n", reason);
	client->has_ended = client->is_lost = client->has_failed = true;
	client->is_waiting = false;
}

static void interrupt_signalled(UNUSED evutil_socket_t number, UNUSED short events, void *context)
{
	interrupt(context);
}

static void forget_completions(struct client *client)
{
	VECTOR_FOR_EACH(word, &client->completions)
		free(*word);
	VECTOR_FREE(&client->completions);
}

static bool await_answer(struct client *client, const char *line)
{
	/* In a script Ctrl-C ends weftsh, and weftd then drops the command. */
	struct event *control_c = client->is_interactive ? loop_signal(client->loop, SIGINT,
								       interrupt_signalled, client)
							 : NULL;
	struct text held_back = { 0 };

	forget_completions(client);
	pager_begin(&client->pager, client->is_interactive);
	client->line = line;
	client->is_muted = false;
	client->has_failed = client->is_lost;
	client->is_waiting = !client->is_lost;
	while (client->is_waiting)
		loop_turn(client->loop, SECONDS(60));
	/* The count of a command that failed would pass for a result. */
	client->is_muted |= client->has_failed;
	filters_finish(&client->filters, &held_back);
	show(client, &held_back);
	fflush(stdout);
	if (control_c)
		event_free(control_c);
	return !client->has_failed;
}

static bool ask(struct client *client, Weft__ShellRequest__KindCase kind, const char *line)
{
	Weft__ShellRequest request = request_of(kind);

	request.execute = (char *)line; /* The same member of the union as `help` and `complete`. */
	request.margin = client->is_interactive ? client->prompt.length : 0;
	channel_send(client->channel, &request.base);
	return await_answer(client, line);
}

bool client_execute(struct client *client, const char *line)
{
	return ask(client, REQUEST(EXECUTE), line);
}

bool client_describe(struct client *client, const char *line)
{
	return ask(client, REQUEST(HELP), line);
}

bool client_complete(struct client *client, const char *line)
{
	return ask(client, REQUEST(COMPLETE), line);
}

bool client_merge(struct client *client, const char *path)
{
	return send_file(client, REQUEST(MERGE), path) && await_answer(client, "");
}

static const char *connection_advice(void)
{
	if (errno == EACCES)
		return "permission denied; run as root, or as a member of group " SHELL_GROUP;
	if (errno == ENOENT || errno == ECONNREFUSED)
		return "none is running there; start one with `weft start`, or give --run-dir";
	return strerror(errno);
}

bool client_open(struct client *client, const char *run_directory)
{
	static const struct channel_class class = { .receives = &weft__shell_reply__descriptor,
						    .received = received,
						    .closed = closed };
	Weft__Hello hello = WEFT__HELLO__INIT;

	*client = (struct client){ .loop = loop_new(), .pager.length = PAGER_AS_WINDOW };

	int descriptor = socket_connect(run_directory, SHELL_SOCKET_NAME);

	if (descriptor < 0) {
		fprintf(stderr, "weftsh: cannot reach the switch in %s: %s\n", run_directory,
			connection_advice());
		return false;
	}
	client->channel = channel_new(client->loop, descriptor, &hello, &class, client);
	return await_answer(client, "");
}

void client_close(struct client *client)
{
	pager_restore_width(&client->pager);
	forget_completions(client);
	text_free(&client->prompt);
	channel_free(client->channel);
	loop_free(client->loop);
}
