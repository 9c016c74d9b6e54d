/*
 * tests/unit/weftd/worker.c - daemons that hang. The loop's clock is real, so timers are hastened.
 */
#include "weftd/worker.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/log.h"
#include "tests/support/test.h"

struct bench {
	char directory[32];
	char *program;
	struct options options;
	struct worker_site site;
	struct worker worker;
	bool was_refused;
};

static void ignore_restart(UNUSED struct worker_site *site, UNUSED struct worker *worker)
{
}

static void ignore_stop(UNUSED struct worker_site *site)
{
}

static void note_answer(void *context, UNUSED struct worker *worker,
			const Weft__ControlReply *reply)
{
	((struct bench *)context)->was_refused = *reply->error;
}

static void write_program(struct bench *bench)
{
	strcpy(bench->directory, "/tmp/weft-worker-XXXXXX");
	bench->program = xasprintf("%s/mute", mkdtemp(bench->directory));
	FILE *file = fopen(bench->program, "w");

	fputs("#!/bin/sh\ntrap '' TERM\necho deaf\nexec sleep 30\n", file);
	fclose(file);
	chmod(bench->program, 0700);
}

static void turn_until_logged(struct bench *bench, const char *text)
{
	while (!strstr(logbook_lines(bench->site.logbook), text))
		loop_turn(bench->site.loop, MILLISECONDS(10));
	logbook_clear(bench->site.logbook);
}

static void hasten(struct timer *timer)
{
	ck_assert(timer_running(timer));
	timer_start(timer, 0);
}

TEST(a_daemon_that_does_not_answer_or_stop_is_killed)
{
	struct loop *loop = loop_new();
	struct bench bench = { .options.run_directory = "." };
	struct worker *worker = &bench.worker;

	write_program(&bench);
	log_open("weftd", LEVEL_INFO);
	bench.site = (struct worker_site){ .loop = loop,
					   .bus = bus_new(loop_clock(loop), "weftd"),
					   .children = children_new(loop),
					   .logbook = logbook_new(loop),
					   .options = &bench.options,
					   .program_directory = bench.directory,
					   .restarted = ignore_restart,
					   .stopped = ignore_stop };
	worker_init(worker, "mute", &bench.site);
	ck_assert(worker_start(worker));
	turn_until_logged(&bench, "deaf");

	worker_call(worker, (Weft__ControlRequest)WEFT__CONTROL_REQUEST__INIT, note_answer, &bench);
	hasten(&worker->answer_due);
	turn_until_logged(&bench, "daemon-hung: mute did not answer");
	turn_until_logged(&bench, "deaf");
	ck_assert(bench.was_refused);
	ck_assert_uint_eq(worker->restarts, 1);

	worker_stop(worker);
	hasten(&worker->state_timer);
	turn_until_logged(&bench, "daemon-stopped: mute was ended by SIGKILL");
	ck_assert_int_eq(worker->state, WORKER_STOPPED);

	log_set_level(LEVEL_SILENT);
	logbook_free(bench.site.logbook);
	children_free(bench.site.children);
	bus_free(bench.site.bus);
	loop_free(loop);
	unlink(bench.program);
	rmdir(bench.directory);
	free(bench.program);
}
