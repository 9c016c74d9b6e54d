/*
 * weftd/main.c - the supervisor of a switch: `weft start` becomes this process.
 */
#include <errno.h>
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "lib/fault.h"
#include "lib/ipc/bus_socket.h"
#include "lib/log.h"
#include "weftd/run_directory.h"
#include "weftd/session.h"
#include "weftd/shell/server.h"
#include "weftd/startup.h"
#include "weftd/trial.h"

#define RELOAD_REFUSED "reload-refused"

struct program {
	struct weftd weftd;
	char *path;
	struct bus_client *bus_client;
	struct shell_server *server;
	bool stopping;
	int exit_status;
};

static void stop(struct program *program, int exit_status)
{
	if (program->stopping)
		return;
	program->stopping = true;
	program->exit_status = exit_status;
	shell_server_free(program->server);
	bus_client_free(program->bus_client);
	supervisor_shut_down(program->weftd.supervisor);
}

static void stop_signalled(evutil_socket_t number, UNUSED short events, void *context)
{
	log_info("stopping", "on SIG%s", sigabbrev_np(number));
	stop(context, EXIT_SUCCESS);
}

/* The shell's socket appears only now, so that whoever waits for it finds a configured switch. */
static void started(void *context, const char *refusal)
{
	struct program *program = context;
	struct weftd *weftd = &program->weftd;

	if (program->stopping)
		return;
	if (refusal) {
		fputs(refusal, stderr);
		stop(program, EXIT_FAILURE);
		return;
	}
	program->bus_client = bus_client_new(weftd->loop, weftd->bus, weftd->options.run_directory);
	bus_converged(weftd->bus);
	program->server = shell_server_new(weftd);
	if (program->server)
		log_info("ready", "%s is configured from %s",
			 supervisor_running(weftd->supervisor)->hostname,
			 weftd->options.config_path);
	else
		stop(program, EXIT_FAILURE);
}

static void reloaded(void *context, const char *refusal)
{
	struct weftd *weftd = context;
	const char *path = weftd->options.config_path;

	if (!refusal) {
		fault_clear(weftd->bus, RELOAD_REFUSED, path);
		log_info("config-changed", "reloaded %s", path);
		return;
	}
	logbook_print(weftd->logbook, refusal);
	fault_raise(weftd->bus, RELOAD_REFUSED, path, "nothing has changed: %.*s",
		    (int)strcspn(refusal, "\n"), refusal);
}

static void reload_signalled(UNUSED evutil_socket_t number, UNUSED short events, void *context)
{
	struct weftd *weftd = context;

	startup_load(weftd->startup, reloaded, weftd);
}

/* Faults are kept by the bus, where `show faults` visits them. */
static void fault_changed(UNUSED void *context, UNUSED const struct bus_change *change)
{
}

static bool assemble(struct program *program)
{
	struct weftd *weftd = &program->weftd;

	weftd->loop = loop_new();
	weftd->logbook = logbook_new(weftd->loop);
	/* The daemons are installed beside weftd, wherever that tree has been moved. */
	program->path = realpath("/proc/self/exe", NULL);
	if (!weftd->logbook || !program->path)
		return false;

	struct clock *clock = loop_clock(weftd->loop);

	weftd->started_at = clock_now(clock);
	weftd->bus = bus_new(clock, "weftd");
	bus_subscribe(weftd->bus, (struct bus_subscriber){ .kinds = BUS_KIND(FAULT),
							   .changed = fault_changed });
	weftd->children = children_new(weftd->loop);
	weftd->supervisor = supervisor_new((struct worker_site){
		.loop = weftd->loop,
		.bus = weftd->bus,
		.children = weftd->children,
		.logbook = weftd->logbook,
		.options = &weftd->options,
		.program_directory = dirname(program->path),
	});
	weftd->startup = startup_new(weftd);
	weftd->sessions = sessions_new();
	weftd->trial = trial_new(clock, weftd->bus, weftd->supervisor);
	return true;
}

static void dismantle(struct program *program)
{
	struct weftd *weftd = &program->weftd;

	supervisor_free(weftd->supervisor);
	trial_free(weftd->trial);
	sessions_free(weftd->sessions);
	startup_free(weftd->startup);
	children_free(weftd->children);
	bus_free(weftd->bus);
	logbook_free(weftd->logbook);
	loop_free(weftd->loop);
	free(program->path);
}

static void run(struct program *program)
{
	struct weftd *weftd = &program->weftd;
	struct event *signals[] = {
		loop_signal(weftd->loop, SIGTERM, stop_signalled, program),
		loop_signal(weftd->loop, SIGINT, stop_signalled, program),
		loop_signal(weftd->loop, SIGHUP, reload_signalled, weftd),
	};

	startup_load(weftd->startup, started, program);
	loop_run(weftd->loop);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		event_free(signals[i]);
}

int main(int argc, char **argv)
{
	struct program program = { .weftd.options = options_parse(argc, argv) };

	log_open("weftd", LEVEL_INFO);
	if (!run_directory_claim(program.weftd.options.run_directory))
		return EXIT_FAILURE;
	if (!assemble(&program)) {
		log_error("start-failed", "cannot make a pipe or read /proc/self/exe: %s",
			  strerror(errno));
		return EXIT_FAILURE;
	}
	run(&program);
	dismantle(&program);
	run_directory_leave(program.weftd.options.run_directory);
	return program.exit_status;
}
