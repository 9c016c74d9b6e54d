#include "weftd/worker.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/fault.h"
#include "lib/log.h"

/* A death before this age is early. */
#define SETTLED_AGE	 SECONDS(5)
#define PROMPT_RESTARTS	 3
#define FIRST_BACK_OFF	 MILLISECONDS(125)
#define BACK_OFF_DOUBLES 6
#define STOP_PATIENCE	 SECONDS(10)
#define CRASH_LOOP	 "crash-loop"

struct worker_call {
	uint64_t id;
	worker_answered *answered;
	void *context;
	TAILQ_ENTRY(worker_call) link;
};

static struct worker_call *find_call(const struct worker *worker, uint64_t id)
{
	struct worker_call *call;

	TAILQ_FOREACH(call, &worker->calls, link)
		if (call->id == id)
			break;
	return call;
}

static void answer(struct worker *worker, struct worker_call *call, const Weft__ControlReply *reply)
{
	TAILQ_REMOVE(&worker->calls, call, link);
	timer_stop(&worker->answer_due);
	if (!TAILQ_EMPTY(&worker->calls))
		timer_start(&worker->answer_due, WORKER_PATIENCE);
	if (call->answered)
		call->answered(call->context, worker, reply);
	free(call);
}

static void hang_up(struct worker *worker)
{
	Weft__ControlReply reply = WEFT__CONTROL_REPLY__INIT;

	channel_free(worker->channel);
	worker->channel = NULL;
	reply.error = "The daemon stopped before it answered";
	while (!TAILQ_EMPTY(&worker->calls))
		answer(worker, TAILQ_FIRST(&worker->calls), &reply);
}

static void received(void *context, const void *message)
{
	const Weft__ControlReply *reply = message;
	struct worker_call *call = find_call(context, reply->id);

	if (call)
		answer(context, call, reply);
}

/* A daemon that has lost its channel stops, if it has not died already. */
static void closed(void *context, UNUSED const char *reason)
{
	struct worker *worker = context;

	timer_start(&worker->state_timer, STOP_PATIENCE);
	hang_up(worker);
}

static const struct channel_class control_class = {
	.receives = &weft__control_reply__descriptor,
	.received = received,
	.closed = closed,
};

static bool run_program(struct worker *worker, bool restarted, int control)
{
	const struct worker_site *site = worker->site;
	char *path = xasprintf("%s/%s", site->program_directory, worker->name);
	const char *argv[9] = { path, "--run-dir", site->options->run_directory, "--config",
				site->options->config_path };
	size_t count = 5;

	if (restarted)
		argv[count++] = "--restarted";
	if (strcmp(worker->name, HUB_NAME) == 0) {
		argv[count++] = "--backend";
		argv[count++] = site->options->backend;
	}

	bool started = child_start(site->children, &worker->child, argv,
				   logbook_descriptor(site->logbook), control);

	free(path);
	return started;
}

static bool launch(struct worker *worker, bool restarted)
{
	Weft__Hello hello = WEFT__HELLO__INIT;
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends) < 0)
		return false;

	bool started = run_program(worker, restarted, ends[1]);

	close(ends[1]);
	if (!started) {
		close(ends[0]);
		return false;
	}
	log_info("daemon-started", "%s, pid %d", worker->name, worker->child.pid);
	worker->channel = channel_new(worker->site->loop, ends[0], &hello, &control_class, worker);
	worker->state = WORKER_RUNNING;
	worker->started_at = clock_now(loop_clock(worker->site->loop));
	timer_start(&worker->state_timer, SETTLED_AGE);
	if (worker->debug)
		worker_set_debug(worker, true);
	return true;
}

static void schedule_restart(struct worker *worker, const char *cause)
{
	microseconds delay = 0;

	log_error("daemon-died", "%s %s", worker->name, cause);
	if (++worker->early_deaths > PROMPT_RESTARTS) {
		delay = FIRST_BACK_OFF
			<< MIN(worker->early_deaths - PROMPT_RESTARTS - 1, BACK_OFF_DOUBLES);
		fault_raise(worker->site->bus, CRASH_LOOP, worker->name,
			    "it keeps dying, and last %s; see show logging", cause);
	}
	worker->state = WORKER_WAITING;
	timer_start(&worker->state_timer, delay);
}

static void restart(struct worker *worker)
{
	if (launch(worker, true)) {
		worker->restarts++;
		worker->site->restarted(worker->site, worker);
		return;
	}

	char *cause = xasprintf("could not be run (%s)", strerror(errno));

	schedule_restart(worker, cause);
	free(cause);
}

static void forgive_deaths(struct worker *worker)
{
	worker->early_deaths = 0;
	fault_clear(worker->site->bus, CRASH_LOOP, worker->name);
}

static void become_stopped(struct worker *worker)
{
	worker->state = WORKER_STOPPED;
	timer_stop(&worker->state_timer);
	forgive_deaths(worker);
}

static void exited(struct child *child, int status)
{
	struct worker *worker = CONTAINER_OF(child, struct worker, child);
	char *cause = WIFSIGNALED(status) ? xasprintf("was ended by SIG%s",
						      sigabbrev_np(WTERMSIG(status)) ?: "RT")
					  : xasprintf("exited with status %d", WEXITSTATUS(status));
	bool asked_to = worker->state == WORKER_STOPPING;

	worker->killed = WIFSIGNALED(status);
	logbook_catch_up(worker->site->logbook);
	if (asked_to) {
		log_write(status ? LEVEL_WARNING : LEVEL_INFO, "daemon-stopped", "%s %s",
			  worker->name, cause);
		become_stopped(worker);
	} else {
		schedule_restart(worker, cause);
	}
	free(cause);
	hang_up(worker);
	if (asked_to)
		worker->site->stopped(worker->site);
}

static void kill_as_hung(struct worker *worker, const char *failure)
{
	log_error("daemon-hung", "%s did not %s in time, and is killed", worker->name, failure);
	child_signal(&worker->child, SIGKILL);
}

static void state_timer_fired(struct timer *timer)
{
	struct worker *worker = CONTAINER_OF(timer, struct worker, state_timer);

	if (worker->state == WORKER_WAITING)
		restart(worker);
	else if (worker->state == WORKER_RUNNING && worker->channel)
		forgive_deaths(worker);
	else
		kill_as_hung(worker, "stop");
}

static void answer_overdue(struct timer *timer)
{
	kill_as_hung(CONTAINER_OF(timer, struct worker, answer_due), "answer");
}

void worker_init(struct worker *worker, const char *name, struct worker_site *site)
{
	*worker = (struct worker){ .name = name, .site = site, .child.exited = exited };
	TAILQ_INIT(&worker->calls);
	timer_init(&worker->answer_due, loop_clock(site->loop), answer_overdue);
	timer_init(&worker->state_timer, loop_clock(site->loop), state_timer_fired);
}

bool worker_start(struct worker *worker)
{
	return launch(worker, false);
}

void worker_stop(struct worker *worker)
{
	if (worker->state == WORKER_WAITING)
		become_stopped(worker);
	if (worker->state != WORKER_RUNNING)
		return;
	worker->state = WORKER_STOPPING;
	timer_start(&worker->state_timer, STOP_PATIENCE);
	child_signal(&worker->child, SIGTERM);
}

void worker_clear_up(struct worker *worker)
{
	/* Not SIGTERM, which would end a process that has yet to set its handler. */
	if (!launch(worker, true))
		return;
	worker->state = WORKER_STOPPING;
	timer_start(&worker->state_timer, STOP_PATIENCE);
	hang_up(worker);
}

void worker_set_debug(struct worker *worker, bool debug)
{
	Weft__ControlRequest request = WEFT__CONTROL_REQUEST__INIT;

	request.kind_case = WEFT__CONTROL_REQUEST__KIND_DEBUG;
	request.debug = worker->debug = debug;
	if (worker->channel)
		worker_call(worker, request, NULL, NULL);
}

uint64_t worker_call(struct worker *worker, Weft__ControlRequest request, worker_answered *answered,
		     void *context)
{
	struct worker_call *call = NEW(struct worker_call);

	if (!request.id)
		request.id = ++worker->last_id;
	*call = (struct worker_call){ .id = request.id, .answered = answered, .context = context };
	TAILQ_INSERT_TAIL(&worker->calls, call, link);
	timer_start_within(&worker->answer_due, WORKER_PATIENCE);
	channel_send(worker->channel, &request.base);
	return request.id;
}

void worker_cancel(struct worker *worker, uint64_t id)
{
	Weft__ControlRequest request = WEFT__CONTROL_REQUEST__INIT;
	struct worker_call *call = find_call(worker, id);

	if (call)
		call->answered = NULL;
	request.id = id;
	request.kind_case = WEFT__CONTROL_REQUEST__KIND_CANCEL;
	if (worker->channel)
		channel_send(worker->channel, &request.base);
}
