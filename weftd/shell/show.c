#include "weftd/shell/show.h"

#include <inttypes.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>

#include "config/features.h"
#include "weftd/session.h"
#include "weftd/shell/shell.h"
#include "weftd/store.h"
#include "weftd/trial.h"

static struct weftd *weftd_of(const struct operation_run *run)
{
	return ((struct shell *)run->subject)->weftd;
}

static uint64_t seconds_since(const struct weftd *weftd, microseconds instant)
{
	return (clock_now(loop_clock(weftd->loop)) - instant) / SECONDS(1);
}

static const ProtobufCMessage *build_version(struct operation_run *run)
{
	Weft__ShowVersion *version = message_new(run->arena, &weft__show_version__descriptor);
	struct weftd *weftd = weftd_of(run);
	struct utsname system = { 0 };

	uname(&system);
	version->product = PACKAGE_NAME;
	version->version = PACKAGE_VERSION;
	version->hostname = supervisor_running(weftd->supervisor)->hostname;
	version->kernel = arena_string(run->arena, system.release);
	version->architecture = arena_string(run->arena, system.machine);
	version->uptime_seconds = seconds_since(weftd, weftd->started_at);
	version->startup_config = (char *)weftd->options.config_path;
	return &version->base;
}

/* Tools that choose their driver from this output look for "NX-OS". */
static void print_version(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowVersion *version = part;

	text_printf(out, "%s %s, a fabric switch that takes NX-OS commands\n\n", version->product,
		    version->version);
	text_printf(out, "  Device name: %s\n", version->hostname);
	text_printf(out, "  Kernel: Linux %s (%s)\n", version->kernel, version->architecture);
	text_printf(out, "  Startup configuration: %s\n", version->startup_config);
	text_printf(out, "  Uptime: %s\n", uptime_format(version->uptime_seconds).text);
}

static const ProtobufCMessage *build_hostname(struct operation_run *run)
{
	Weft__ShowHostname *result = message_new(run->arena, &weft__show_hostname__descriptor);

	result->hostname = supervisor_running(weftd_of(run)->supervisor)->hostname;
	return &result->base;
}

static void print_hostname(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowHostname *result = part;

	text_printf(out, "%s\n", result->hostname);
}

static struct tm calendar_of(const Weft__ShowClock *clock)
{
	struct tm parts = { 0 };

	gmtime_r(&(time_t){ clock->unix_milliseconds / 1000 }, &parts);
	return parts;
}

static const ProtobufCMessage *build_clock(struct operation_run *run)
{
	Weft__ShowClock *result = message_new(run->arena, &weft__show_clock__descriptor);

	result->unix_milliseconds =
		clock_wall_time(loop_clock(weftd_of(run)->loop)) / MILLISECONDS(1);

	struct tm parts = calendar_of(result);
	char time[32];

	strftime(time, sizeof(time), "%FT%TZ", &parts);
	result->time = arena_string(run->arena, time);
	return &result->base;
}

static void print_clock(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowClock *result = part;
	struct tm parts = calendar_of(result);
	char day[32];

	strftime(day, sizeof(day), "%a %b %d %Y", &parts);
	text_printf(out, "%02d:%02d:%02d.%03u UTC %s\n", parts.tm_hour, parts.tm_min, parts.tm_sec,
		    (unsigned int)(result->unix_milliseconds % 1000), day);
}

struct feature_listing {
	struct arena *arena;
	Weft__ShowFeatures *list;
};

static void list_feature(void *context, const char *command, bool enabled)
{
	const struct feature_listing *listing = context;
	Weft__ShowFeatures__Feature *row =
		message_new(listing->arena, &weft__show_features__feature__descriptor);

	row->command = arena_string(listing->arena, command);
	row->name = row->command;
	if (strncmp(command, "feature", strlen("feature")) == 0)
		row->name = strchr(row->command, ' ') + 1;
	row->enabled = enabled;
	MESSAGE_APPEND(listing->arena, listing->list, features, row);
}

static int compare_features(const void *left, const void *right)
{
	return strcmp((*(Weft__ShowFeatures__Feature *const *)left)->name,
		      (*(Weft__ShowFeatures__Feature *const *)right)->name);
}

static const ProtobufCMessage *build_features(struct operation_run *run)
{
	Weft__ShowFeatures *list = message_new(run->arena, &weft__show_features__descriptor);

	config_visit_features(supervisor_running(weftd_of(run)->supervisor), list_feature,
			      &(struct feature_listing){ run->arena, list });
	vector_sort(list->features, list->n_features, sizeof(*list->features), compare_features);
	return &list->base;
}

/* Nothing here has a second instance, but parsers expect the column. */
static void print_features(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowFeatures *list = part;

	text_append(out, "Feature Name           Instance  State\n"
			 "---------------------  --------  --------\n");
	for (size_t i = 0; i < list->n_features; i++)
		text_printf(out, "%-22s 1         %s\n", list->features[i]->name,
			    list->features[i]->enabled ? "enabled" : "disabled");
}

#define PROCESS_STATE(name) WEFT__SHOW_PROCESSES__PROCESS__STATE__##name

static const ProtobufCMessage *build_processes(struct operation_run *run)
{
	static const Weft__ShowProcesses__Process__State states[] = {
		[WORKER_STOPPED] = PROCESS_STATE(STOPPED),
		[WORKER_RUNNING] = PROCESS_STATE(RUNNING),
		[WORKER_WAITING] = PROCESS_STATE(WAITING),
		[WORKER_STOPPING] = PROCESS_STATE(STOPPING),
	};
	Weft__ShowProcesses *list = message_new(run->arena, &weft__show_processes__descriptor);
	struct weftd *weftd = weftd_of(run);
	const struct worker *worker;

	for (size_t i = 0; (worker = supervisor_worker(weftd->supervisor, i)); i++) {
		Weft__ShowProcesses__Process *row =
			message_new(run->arena, &weft__show_processes__process__descriptor);

		row->name = (char *)worker->name;
		row->pid = worker->child.pid;
		row->state = states[worker->state];
		row->restarts = worker->restarts;
		row->uptime_seconds = row->pid ? seconds_since(weftd, worker->started_at) : 0;
		row->debug = worker->debug;
		MESSAGE_APPEND(run->arena, list, processes, row);
	}
	return &list->base;
}

static void print_processes(struct text *out, const void *part, UNUSED const void *previous)
{
	static const char *const states[] = {
		[PROCESS_STATE(STOPPED)] = "stopped",
		[PROCESS_STATE(RUNNING)] = "running",
		[PROCESS_STATE(WAITING)] = "waiting",
		[PROCESS_STATE(STOPPING)] = "stopping",
	};
	const Weft__ShowProcesses *list = part;

	text_append(out, "Daemon   PID      State     Uptime    Restarts  Debug\n");
	for (size_t i = 0; i < list->n_processes; i++) {
		const Weft__ShowProcesses__Process *row = list->processes[i];

		text_printf(out, "%-8s %-8u %-9s %-9s %-9u %s\n", row->name, row->pid,
			    states[row->state], uptime_format(row->uptime_seconds).text,
			    row->restarts, row->debug ? "on" : "off");
	}
}

struct fault_listing {
	struct arena *arena;
	Weft__ShowFaults *list;
};

static void list_fault(void *context, const struct bus_change *change)
{
	struct fault_listing *listing = context;
	struct arena *arena = listing->arena;
	const Weft__Fault *fault = change->object->fault;
	Weft__ShowFaults__Fault *row = message_new(arena, &weft__show_faults__fault__descriptor);

	row->daemon = arena_string(arena, change->publisher);
	row->code = arena_string(arena, fault->key->code);
	row->subject = arena_string(arena, fault->key->subject);
	row->text = arena_string(arena, fault->text);
	MESSAGE_APPEND(arena, listing->list, faults, row);
}

static int compare_faults(const void *left_pointer, const void *right_pointer)
{
	const Weft__ShowFaults__Fault *left = *(Weft__ShowFaults__Fault *const *)left_pointer;
	const Weft__ShowFaults__Fault *right = *(Weft__ShowFaults__Fault *const *)right_pointer;

	return strcmp(left->daemon, right->daemon) ?:
		       strcmp(left->code, right->code) ?: strverscmp(left->subject, right->subject);
}

static const ProtobufCMessage *build_faults(struct operation_run *run)
{
	Weft__ShowFaults *list = message_new(run->arena, &weft__show_faults__descriptor);

	bus_visit(weftd_of(run)->bus, BUS_KIND(FAULT), list_fault,
		  &(struct fault_listing){ run->arena, list });
	vector_sort(list->faults, list->n_faults, sizeof(*list->faults), compare_faults);
	return &list->base;
}

static void print_faults(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowFaults *list = part;
	struct text line = { 0 };

	text_append(out, list->n_faults ? "Daemon   Fault                  Subject: what is wrong\n"
					: "No faults.\n");
	for (size_t i = 0; i < list->n_faults; i++) {
		const Weft__ShowFaults__Fault *row = list->faults[i];

		text_printf(&line, "%-8s %-22s %s: %s", row->daemon, row->code, row->subject,
			    row->text);
		text_append_printable(out, text_string(&line));
		text_append(out, "\n");
		text_truncate(&line, 0);
	}
	text_free(&line);
}

static const ProtobufCMessage *build_checkpoints(struct operation_run *run)
{
	return &store_list_checkpoints(&weftd_of(run)->options, run->arena)->base;
}

static void print_checkpoints(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowCheckpoints *list = part;

	text_append(out, "Created               Bytes     Checkpoint\n");
	for (size_t i = 0; i < list->n_checkpoints; i++)
		text_printf(out, "%-21s %-9" PRIu64 " %s\n", list->checkpoints[i]->created,
			    list->checkpoints[i]->bytes, list->checkpoints[i]->name);
}

static const ProtobufCMessage *build_sessions(struct operation_run *run)
{
	Weft__ShowSessions *list = message_new(run->arena, &weft__show_sessions__descriptor);
	struct weftd *weftd = weftd_of(run);
	const struct session *session;

	list->unconfirmed = (char *)(trial_name(weftd->trial) ?: "");
	list->seconds_to_confirm = howmany(trial_remaining(weftd->trial), SECONDS(1));
	TAILQ_FOREACH(session, weftd->sessions, link) {
		Weft__ShowSessions__Session *row =
			message_new(run->arena, &weft__show_sessions__session__descriptor);

		row->name = session->name;
		row->lines = session->lines.count;
		row->open = session->is_open;
		MESSAGE_APPEND(run->arena, list, sessions, row);
	}
	return &list->base;
}

static void print_sessions(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowSessions *list = part;

	if (*list->unconfirmed)
		text_printf(out, "Session %s is undone in %u seconds unless it is confirmed.\n\n",
			    list->unconfirmed, list->seconds_to_confirm);
	text_append(out, "Lines   State  Session\n");
	for (size_t i = 0; i < list->n_sessions; i++)
		text_printf(out, "%-7u %-6s %s\n", list->sessions[i]->lines,
			    list->sessions[i]->open ? "open" : "kept", list->sessions[i]->name);
}

const struct operation show_operations[] = {
	{ .name = "show version", .build = build_version, .print = print_version },
	{ .name = "show hostname", .build = build_hostname, .print = print_hostname },
	{ .name = "show clock", .build = build_clock, .print = print_clock },
	{ .name = "show feature", .build = build_features, .print = print_features },
	{ .name = "show processes", .build = build_processes, .print = print_processes },
	{ .name = "show faults", .build = build_faults, .print = print_faults },
	{ .name = "show checkpoints", .build = build_checkpoints, .print = print_checkpoints },
	{ .name = "show configuration session", .build = build_sessions, .print = print_sessions },
	{ 0 },
};
