#include "weftd/supervisor.h"

#include <errno.h>
#include <string.h>

#include "config/command.h"
#include "lib/fault.h"
#include "lib/vector.h"

#define OUT_OF_STEP "configuration-refused"

enum phase { PHASE_IDLE, PHASE_CHECKING, PHASE_SETTLING, PHASE_SHUTTING_DOWN };

struct member {
	struct worker worker;
	bool holds_candidate;
};

struct supervisor {
	struct worker_site site;
	VECTOR(struct member) members; /* The hub comes first. */
	Weft__Config *running;
	Weft__Config *candidate;
	TAILQ_HEAD(, change) changes; /* Unless the phase is idle, the first is under way. */
	enum phase phase;
	bool cleared_up; /* After a killed hub. It is tried only once. */
	size_t answers_due;
	struct text refusal;
	/* Every step is taken from the loop, so that no callback runs inside another. */
	struct timer step;
};

static bool is_needed(const struct worker *worker, const Weft__Config *config)
{
	return config &&
	       (strcmp(worker->name, HUB_NAME) == 0 || config_needs_daemon(config, worker->name));
}

static Weft__ControlRequest prepare_request(struct arena *arena, const Weft__Config *config)
{
	Weft__ControlRequest request = WEFT__CONTROL_REQUEST__INIT;
	Weft__Config *resolved = config_resolve(config);

	request.kind_case = WEFT__CONTROL_REQUEST__KIND_PREPARE;
	request.prepare = message_pack(arena, &resolved->base);
	config_free(resolved);
	return request;
}

static void send_commit(struct worker *worker, bool apply, worker_answered *answered, void *context)
{
	Weft__ControlRequest request = WEFT__CONTROL_REQUEST__INIT;

	request.kind_case = WEFT__CONTROL_REQUEST__KIND_COMMIT;
	request.commit = apply;
	worker_call(worker, request, answered, context);
}

static void count_answer(void *context, UNUSED struct worker *worker,
			 UNUSED const Weft__ControlReply *reply)
{
	struct supervisor *supervisor = context;

	supervisor->answers_due--;
	timer_start(&supervisor->step, 0);
}

static void count_vote(void *context, struct worker *worker, const Weft__ControlReply *reply)
{
	struct supervisor *supervisor = context;

	if (*reply->error)
		text_printf(&supervisor->refusal, "%% Refused by %s: %s\n", worker->name,
			    reply->error);
	else
		CONTAINER_OF(worker, struct member, worker)->holds_candidate = true;
	count_answer(context, worker, reply);
}

static void note_late_vote(void *context, struct worker *worker, const Weft__ControlReply *reply)
{
	struct supervisor *supervisor = context;

	if (*reply->error && worker->channel)
		fault_raise(supervisor->site.bus, OUT_OF_STEP, worker->name,
			    "it does not follow the running configuration: %s", reply->error);
	else
		fault_clear(supervisor->site.bus, OUT_OF_STEP, worker->name);
}

/* For a daemon that missed the vote on the running configuration. */
static void bring_up_to_date(struct supervisor *supervisor, struct worker *worker)
{
	struct arena arena = { 0 };

	worker_call(worker, prepare_request(&arena, supervisor->running), note_late_vote,
		    supervisor);
	send_commit(worker, true, NULL, NULL);
	arena_free(&arena);
}

static void ask_for_votes(struct supervisor *supervisor)
{
	struct arena arena = { 0 };
	Weft__ControlRequest request = prepare_request(&arena, supervisor->candidate);

	VECTOR_FOR_EACH(member, &supervisor->members) {
		struct worker *worker = &member->worker;

		if (!is_needed(worker, supervisor->candidate))
			continue;
		if (worker->state == WORKER_STOPPED && !worker_start(worker))
			text_printf(&supervisor->refusal, "%% Cannot run %s/%s: %s\n",
				    supervisor->site.program_directory, worker->name,
				    strerror(errno));
		if (worker->channel) {
			supervisor->answers_due++;
			worker_call(worker, request, count_vote, supervisor);
		}
	}
	arena_free(&arena);
}

static void begin_change(struct supervisor *supervisor)
{
	struct change *change = TAILQ_FIRST(&supervisor->changes);
	const Weft__Config *running = supervisor->running;
	Weft__Config *proposal = change->propose(change, running, &supervisor->refusal);
	struct findings findings = { 0 };

	timer_start(&supervisor->step, 0);
	supervisor->phase = PHASE_SETTLING;
	if (!proposal)
		return;
	if (running && message_equal(&proposal->base, &running->base)) {
		config_free(proposal);
	} else if (config_validate(proposal, &findings)) {
		supervisor->phase = PHASE_CHECKING;
		supervisor->candidate = proposal;
		ask_for_votes(supervisor);
	} else {
		findings_print_typed(&findings, 0, &supervisor->refusal);
		config_free(proposal);
	}
	findings_free(&findings);
}

static void tell_decision(struct supervisor *supervisor, struct member *member, bool accepted)
{
	struct worker *worker = &member->worker;
	bool needed = is_needed(worker, supervisor->running);

	if (accepted)
		fault_clear(supervisor->site.bus, OUT_OF_STEP, worker->name);
	if (!needed) {
		worker_stop(worker);
	} else if (worker->channel && member->holds_candidate) {
		supervisor->answers_due++;
		send_commit(worker, accepted, count_answer, supervisor);
	} else if (worker->channel && accepted) {
		bring_up_to_date(supervisor, worker);
	}
	member->holds_candidate = false;
}

static void decide_change(struct supervisor *supervisor)
{
	bool accepted = !supervisor->refusal.length;

	config_free(accepted ? supervisor->running : supervisor->candidate);
	if (accepted)
		supervisor->running = supervisor->candidate;
	supervisor->candidate = NULL;
	supervisor->phase = PHASE_SETTLING;
	timer_start(&supervisor->step, 0);
	VECTOR_FOR_EACH(member, &supervisor->members)
		tell_decision(supervisor, member, accepted);
}

static void finish_change(struct supervisor *supervisor)
{
	struct change *change = TAILQ_FIRST(&supervisor->changes);

	TAILQ_REMOVE(&supervisor->changes, change, link);
	supervisor->phase = PHASE_IDLE;
	timer_start(&supervisor->step, 0);
	change->finished(change, supervisor->refusal.length ? supervisor->refusal.bytes : NULL);
	text_free(&supervisor->refusal);
}

static bool any_is_stopping(const struct supervisor *supervisor)
{
	VECTOR_FOR_EACH(member, &supervisor->members)
		if (member->worker.state == WORKER_STOPPING)
			return true;
	return false;
}

static void stop_hub(struct supervisor *supervisor)
{
	struct worker *hub = &supervisor->members.items[0].worker;

	worker_stop(hub);
	if (hub->state == WORKER_STOPPED && hub->killed && !supervisor->cleared_up) {
		supervisor->cleared_up = true;
		worker_clear_up(hub);
	}
}

/* The hub goes last: goodbyes to neighbours need the ports and routes that it holds. */
static void continue_shutdown(struct supervisor *supervisor)
{
	for (size_t i = 1; i < supervisor->members.count; i++)
		worker_stop(&supervisor->members.items[i].worker);
	if (!any_is_stopping(supervisor))
		stop_hub(supervisor);
	if (!any_is_stopping(supervisor))
		loop_stop(supervisor->site.loop);
}

static void take_step(struct timer *timer)
{
	struct supervisor *supervisor = CONTAINER_OF(timer, struct supervisor, step);

	if (supervisor->phase == PHASE_SHUTTING_DOWN)
		continue_shutdown(supervisor);
	else if (supervisor->answers_due || any_is_stopping(supervisor))
		return;
	else if (supervisor->phase == PHASE_CHECKING)
		decide_change(supervisor);
	else if (supervisor->phase == PHASE_SETTLING)
		finish_change(supervisor);
	else if (!TAILQ_EMPTY(&supervisor->changes))
		begin_change(supervisor);
}

static void worker_restarted(struct worker_site *site, struct worker *worker)
{
	struct supervisor *supervisor = CONTAINER_OF(site, struct supervisor, site);

	CONTAINER_OF(worker, struct member, worker)->holds_candidate = false;
	if (is_needed(worker, supervisor->running))
		bring_up_to_date(supervisor, worker);
}

static void worker_stopped(struct worker_site *site)
{
	timer_start(&CONTAINER_OF(site, struct supervisor, site)->step, 0);
}

static void add_member(struct supervisor *supervisor, const char *name)
{
	if (name && !supervisor_find_worker(supervisor, name))
		VECTOR_APPEND(&supervisor->members, (struct member){ .worker.name = name });
}

struct supervisor *supervisor_new(struct worker_site site)
{
	struct supervisor *supervisor = NEW(struct supervisor);

	supervisor->site = site;
	supervisor->site.restarted = worker_restarted;
	supervisor->site.stopped = worker_stopped;
	add_member(supervisor, HUB_NAME);
	for (const struct area *const *area = config_areas; *area; area++)
		add_member(supervisor, (*area)->daemon);
	/* Only now have the members stopped moving. */
	VECTOR_FOR_EACH(member, &supervisor->members)
		worker_init(&member->worker, member->worker.name, &supervisor->site);
	TAILQ_INIT(&supervisor->changes);
	timer_init(&supervisor->step, loop_clock(site.loop), take_step);
	return supervisor;
}

void supervisor_shut_down(struct supervisor *supervisor)
{
	supervisor->phase = PHASE_SHUTTING_DOWN;
	timer_start(&supervisor->step, 0);
}

void supervisor_free(struct supervisor *supervisor)
{
	while (!TAILQ_EMPTY(&supervisor->changes)) {
		text_append(&supervisor->refusal, "% The switch is stopping\n");
		finish_change(supervisor);
	}
	timer_stop(&supervisor->step);
	config_free(supervisor->running);
	config_free(supervisor->candidate);
	VECTOR_FREE(&supervisor->members);
	free(supervisor);
}

const Weft__Config *supervisor_running(const struct supervisor *supervisor)
{
	return supervisor->running;
}

void supervisor_submit(struct supervisor *supervisor, struct change *change)
{
	TAILQ_INSERT_TAIL(&supervisor->changes, change, link);
	timer_start(&supervisor->step, 0);
}

struct worker *supervisor_worker(struct supervisor *supervisor, size_t index)
{
	return index < supervisor->members.count ? &supervisor->members.items[index].worker : NULL;
}

struct worker *supervisor_find_worker(struct supervisor *supervisor, const char *name)
{
	VECTOR_FOR_EACH(member, &supervisor->members)
		if (strcmp(member->worker.name, name) == 0)
			return &member->worker;
	return NULL;
}
