#include "weftd/trial.h"

#include "lib/fault.h"
#include "lib/log.h"

#define UNDO_REFUSED "undo-refused"
#define RETRY_DELAY  SECONDS(5)

struct trial {
	struct bus *bus;
	struct supervisor *supervisor;
	char *name; /* NULL while there is no trial. */
	Weft__Config *previous;
	struct timer deadline; /* Stopped while the undoing is under way. */
	struct change undoing;
	void (*undone)(void *context, const char *refusal);
	void *context;
};

static void end_trial(struct trial *trial)
{
	timer_stop(&trial->deadline);
	config_free(trial->previous);
	free(trial->name);
	trial->previous = NULL;
	trial->name = NULL;
}

static Weft__Config *propose_previous(struct change *change, UNUSED const Weft__Config *running,
				      UNUSED struct text *refusal)
{
	return config_copy(CONTAINER_OF(change, struct trial, undoing)->previous);
}

static void undoing_finished(struct change *change, const char *refusal)
{
	struct trial *trial = CONTAINER_OF(change, struct trial, undoing);

	if (refusal) {
		/* Whoever is locked out depends on this, and a daemon may only have been dying. */
		fault_raise(trial->bus, UNDO_REFUSED, trial->name, "%s", refusal);
		timer_start(&trial->deadline, RETRY_DELAY);
	} else {
		fault_clear(trial->bus, UNDO_REFUSED, trial->name);
		log_warning("commit-undone", "session %s was not confirmed", trial->name);
		end_trial(trial);
	}
	if (trial->undone)
		trial->undone(trial->context, refusal);
}

static void expire(struct timer *timer)
{
	trial_undo(CONTAINER_OF(timer, struct trial, deadline), NULL, NULL);
}

struct trial *trial_new(struct clock *clock, struct bus *bus, struct supervisor *supervisor)
{
	struct trial *trial = NEW(struct trial);

	trial->bus = bus;
	trial->supervisor = supervisor;
	trial->undoing =
		(struct change){ .propose = propose_previous, .finished = undoing_finished };
	timer_init(&trial->deadline, clock, expire);
	return trial;
}

void trial_free(struct trial *trial)
{
	end_trial(trial);
	free(trial);
}

void trial_begin(struct trial *trial, const char *name, Weft__Config *previous, microseconds time)
{
	trial->name = xstrdup(name);
	trial->previous = previous;
	timer_start(&trial->deadline, time);
}

const char *trial_name(const struct trial *trial)
{
	return timer_running(&trial->deadline) ? trial->name : NULL;
}

microseconds trial_remaining(const struct trial *trial)
{
	return timer_remaining(&trial->deadline);
}

bool trial_forbids_changes(const struct trial *trial, struct text *refusal)
{
	if (trial->name)
		text_printf(
			refusal,
			"%% Session %s awaits confirmation: keep it with 'commit', or undo it with 'abort'\n",
			trial->name);
	return trial->name;
}

void trial_confirm(struct trial *trial)
{
	fault_clear(trial->bus, UNDO_REFUSED, trial->name);
	log_info("commit-confirmed", "session %s", trial->name);
	end_trial(trial);
}

void trial_undo(struct trial *trial, void (*undone)(void *context, const char *refusal),
		void *context)
{
	timer_stop(&trial->deadline);
	trial->undone = undone;
	trial->context = context;
	supervisor_submit(trial->supervisor, &trial->undoing);
}
