#include "lib/daemon.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#include "lib/ipc/bus_socket.h"
#include "lib/ipc/channel.h"
#include "lib/log.h"
#include "lib/vector.h"

#define OPEN_OPERATION_LIMIT 128

struct held_config {
	struct arena arena;
	const Weft__Config *config;
};

struct operation_table {
	const struct operation *rows;
	void *subject;
};

struct open_operation {
	uint64_t id;
	struct operation_run *run;
};

struct process {
	struct daemon daemon;
	const struct daemon_class *class;
	void *context;
	char **arguments;
	struct channel *control;
	struct bus_server *server;
	struct bus_client *client;
	struct held_config running;
	struct held_config prepared;
	VECTOR(struct operation_table) tables;
	VECTOR(struct open_operation) open;
	int exit_status;
};

static char **find_argument(char **arguments, const char *word)
{
	for (; *arguments; arguments++)
		if (strcmp(*arguments, word) == 0)
			return arguments;
	return NULL;
}

const char *daemon_option(const struct daemon *daemon, const char *name)
{
	char **option =
		find_argument(CONTAINER_OF(daemon, struct process, daemon)->arguments, name);

	return option ? option[1] : NULL;
}

void daemon_ask_for_descriptors(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

void daemon_add_operations(struct daemon *daemon, const struct operation *table, void *subject)
{
	struct process *process = CONTAINER_OF(daemon, struct process, daemon);

	VECTOR_APPEND(&process->tables, (struct operation_table){ table, subject });
}

static void drop_config(struct held_config *held)
{
	arena_free(&held->arena);
	held->config = NULL;
}

static void prepare(struct process *process, ProtobufCBinaryData packed, struct text *error)
{
	struct held_config *held = &process->prepared;

	drop_config(held);
	held->config =
		message_unpack(&held->arena, &weft__config__descriptor, packed.data, packed.len);
	if (!held->config) {
		text_append(error, "malformed configuration");
	} else if (process->class->check &&
		   !process->class->check(process->context, held->config, error)) {
		text_append(error, error->length > 0 ? "" : "refused");
		drop_config(held);
	}
}

/* Only after the first configuration, so that no object arrives before it. */
static void join_bus(struct process *process, struct text *error)
{
	const struct daemon *daemon = &process->daemon;

	if (!process->class->is_hub) {
		process->client = bus_client_new(daemon->loop, daemon->bus, daemon->run_directory);
		return;
	}
	process->server = bus_server_new(daemon->loop, daemon->bus, daemon->run_directory);
	if (!process->server) {
		text_printf(error, "cannot listen in %s: %s", daemon->run_directory,
			    strerror(errno));
		log_error("listen-failed", "%s", text_string(error));
		process->exit_status = EXIT_FAILURE;
		loop_stop(daemon->loop);
	}
}

static void commit(struct process *process, struct text *error)
{
	struct held_config old = process->running;

	if (!process->prepared.config) {
		text_append(error, "no configuration was prepared");
		return;
	}
	process->running = process->prepared;
	process->prepared = (struct held_config){ 0 };
	process->class->configure(process->context, process->running.config);
	if (!old.config)
		join_bus(process, error);
	drop_config(&old);
}

static void open_operation(struct process *process, const Weft__ControlRequest *request,
			   struct text *error)
{
	if (!process->running.config) {
		text_printf(error, "%s is starting", process->class->name);
		return;
	}
	if (process->open.count == OPEN_OPERATION_LIMIT) {
		text_printf(error, "%d commands are running already", OPEN_OPERATION_LIMIT);
		return;
	}
	VECTOR_FOR_EACH(table, &process->tables) {
		const struct operation *row = operation_find(table->rows, request->start->name);

		if (row) {
			struct operation_run *run =
				operation_start(row, table->subject, request->start);

			VECTOR_APPEND(&process->open, (struct open_operation){ request->id, run });
			return;
		}
	}
	text_printf(error, "%s has no command '%s'", process->class->name, request->start->name);
}

static struct open_operation *find_operation(const struct process *process, uint64_t id)
{
	VECTOR_FOR_EACH(open, &process->open)
		if (open->id == id)
			return open;
	return NULL;
}

static void close_operation(struct process *process, struct open_operation *open)
{
	if (!open)
		return;
	operation_end(open->run);
	*open = process->open.items[--process->open.count];
}

/* True if more is to come. */
static bool step_operation(struct process *process, uint64_t id, struct text *output,
			   struct text *error)
{
	struct open_operation *open = find_operation(process, id);

	if (!open) {
		text_append(error, "the command is not running");
		return false;
	}
	if (operation_step(open->run, output))
		return true;
	text_append(error, text_string(&open->run->error));
	close_operation(process, open);
	return false;
}

/* True if more output is to come. */
static bool serve(struct process *process, const Weft__ControlRequest *request, struct text *output,
		  struct text *error)
{
	switch (request->kind_case) {
	case WEFT__CONTROL_REQUEST__KIND_PREPARE:
		prepare(process, request->prepare, error);
		return false;
	case WEFT__CONTROL_REQUEST__KIND_COMMIT:
		if (request->commit)
			commit(process, error);
		drop_config(&process->prepared);
		return false;
	case WEFT__CONTROL_REQUEST__KIND_START:
		open_operation(process, request, error);
		return error->length == 0 && step_operation(process, request->id, output, error);
	case WEFT__CONTROL_REQUEST__KIND_NEXT:
		return step_operation(process, request->id, output, error);
	case WEFT__CONTROL_REQUEST__KIND_DEBUG:
		log_set_level(request->debug ? LEVEL_DEBUG : LEVEL_INFO);
		return false;
	default:
		text_append(error, "unknown request");
		return false;
	}
}

static void on_request(void *context, const void *message)
{
	struct process *process = context;
	const Weft__ControlRequest *request = message;
	Weft__ControlReply reply = WEFT__CONTROL_REPLY__INIT;
	struct text output = { 0 }, error = { 0 };

	if (request->kind_case == WEFT__CONTROL_REQUEST__KIND_CANCEL) {
		close_operation(process, find_operation(process, request->id));
		return;
	}
	reply.id = request->id;
	reply.more = serve(process, request, &output, &error);
	reply.output = (ProtobufCBinaryData){ output.length, (uint8_t *)output.bytes };
	reply.error = (char *)text_string(&error);
	channel_send(process->control, &reply.base);
	text_free(&output);
	text_free(&error);
}

static void on_control_closed(void *context, const char *reason)
{
	struct process *process = context;

	log_warning("control-closed", "lost weftd: %s", reason);
	loop_stop(process->daemon.loop);
}

static void on_terminate(evutil_socket_t number UNUSED, short what UNUSED, void *loop)
{
	loop_stop(loop);
}

static void run_until_stopped(struct process *process)
{
	static const struct channel_class control_class = {
		.receives = &weft__control_request__descriptor,
		.received = on_request,
		.closed = on_control_closed,
	};
	struct loop *loop = process->daemon.loop;
	Weft__Hello hello = WEFT__HELLO__INIT;

	hello.name = (char *)process->class->name;
	process->control =
		channel_new(loop, DAEMON_CONTROL_DESCRIPTOR, &hello, &control_class, process);
	loop_run(loop);

	while (process->open.count > 0)
		close_operation(process, process->open.items);
	channel_flush(process->control, 0);
	process->class->stop(process->context);
	bus_client_free(process->client);
	bus_server_free(process->server);
	channel_free(process->control);
}

int daemon_main(const struct daemon_class *class, int argc UNUSED, char **argv)
{
	struct process process = { .class = class, .arguments = argv };
	struct daemon *daemon = &process.daemon;

	daemon->run_directory = daemon_option(daemon, "--run-dir");
	daemon->restarted = find_argument(argv, "--restarted");
	if (!daemon->run_directory) {
		fprintf(stderr, "%s is started by weftd. Run `weft start` instead.\n", class->name);
		return EXIT_FAILURE;
	}
	log_open(class->name, LEVEL_INFO);
	daemon->loop = loop_new();
	daemon->clock = loop_clock(daemon->loop);
	daemon->bus = bus_new(daemon->clock, class->name);

	/* A terminal signals its whole process group, but weftd stops daemons in their order. */
	signal(SIGINT, SIG_IGN);
	signal(SIGHUP, SIG_IGN);
	struct event *terminate = loop_signal(daemon->loop, SIGTERM, on_terminate, daemon->loop);

	process.context = class->start(daemon);
	if (process.context)
		run_until_stopped(&process);
	else
		process.exit_status = EXIT_FAILURE;

	drop_config(&process.running);
	drop_config(&process.prepared);
	VECTOR_FREE(&process.tables);
	VECTOR_FREE(&process.open);
	event_free(terminate);
	bus_free(daemon->bus);
	loop_free(daemon->loop);
	return process.exit_status;
}
