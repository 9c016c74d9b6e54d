#include "weftd/shell/ping.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "lib/interface.h"
#include "lib/vrf_socket.h"

#define SETTING_LIMIT 6
#define LOOK_INTERVAL MILLISECONDS(10)
#define LOOK_LIMIT    1000

struct program {
	const char *name;
	const char *package;
	/* Each argument of the command, and the option that takes it. Ends with an empty row. */
	struct setting {
		const char *argument;
		const char *option;
		const char *if_absent;
	} settings[SETTING_LIMIT];
};

static const struct program ping_program = {
	"ping",
	"iputils-ping",
	{ { "packets", "-c", "5" },
	  { "pause", "-i", "0.2" },
	  { "patience", "-W", "2" },
	  { "bytes", "-s", NULL },
	  { "from", "-I", NULL } },
};

/* One probe at a time, since routers limit the rate of their errors. */
static const struct program traceroute_program = {
	"traceroute",
	"traceroute",
	{ { "at-once", "-N", "1" }, { "port", "-p", NULL }, { "from", "-s", NULL } },
};

/* A run of either program. */
struct ping {
	struct job job;
	const struct program *program;
	struct arena arena;
	const char *words[2 * SETTING_LIMIT + 3];
	const char *vrf; /* NULL for the switch's own network. */
	struct timer start_timer;
	unsigned int looks; /* At whether the VRF is ready. */

	struct child child;
	int output;
	struct event *readable; /* NULL until the program starts. */
};

static void free_ping(struct job *job)
{
	struct ping *ping = CONTAINER_OF(job, struct ping, job);

	child_abandon(&ping->child);
	timer_stop(&ping->start_timer);
	if (ping->readable) {
		event_free(ping->readable);
		close(ping->output);
	}
	arena_free(&ping->arena);
	free(ping);
}

static bool relay_block(struct ping *ping)
{
	char block[4096];
	ssize_t size = read(ping->output, block, sizeof(block));

	if (size > 0)
		shell_output(ping->job.shell, block, size);
	return size > 0;
}

static void readable(UNUSED evutil_socket_t descriptor, UNUSED short events, void *context)
{
	struct ping *ping = context;

	if (!relay_block(ping) || channel_congested(ping->job.shell->channel))
		event_del(ping->readable);
}

static void resume(struct job *job)
{
	struct ping *ping = CONTAINER_OF(job, struct ping, job);

	if (ping->readable)
		event_add(ping->readable, NULL);
}

/* Once it runs, ping prints its totals and exits. */
static void interrupt(struct job *job)
{
	struct ping *ping = CONTAINER_OF(job, struct ping, job);

	if (ping->readable) {
		child_signal(&ping->child, SIGINT);
	} else {
		shell_done(job->shell, false);
		free_ping(job);
	}
}

static void exited(struct child *child, int status)
{
	struct ping *ping = CONTAINER_OF(child, struct ping, child);

	while (relay_block(ping))
		continue;
	shell_done(ping->job.shell, status == 0);
	free_ping(&ping->job);
}

static void choose_words(struct ping *ping, const Weft__Operation *operation)
{
	size_t count = 0;

	ping->words[count++] = ping->program->name;
	ping->words[count++] = "-n";
	for (const struct setting *each = ping->program->settings; each->argument; each++) {
		const char *value = action_argument(operation, each->argument) ?: each->if_absent;

		if (value) {
			ping->words[count++] = each->option;
			ping->words[count++] = arena_string(&ping->arena, value);
		}
	}
	if (action_argument(operation, "df-bit"))
		ping->words[count++] = "-Mdo";
	ping->words[count] = arena_string(&ping->arena, action_argument(operation, "address"));
}

/* False with errno set on failure. */
static bool start_program(struct ping *ping)
{
	struct weftd *weftd = ping->job.shell->weftd;
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) < 0)
		return false;
	ping->output = ends[0];
	evutil_make_socket_nonblocking(ping->output);
	ping->readable = loop_watch(weftd->loop, ping->output, readable, ping);
	bool started = child_start(weftd->children, &ping->child, ping->words, ends[1], -1);

	close(ends[1]);
	return started;
}

/* A VRF's namespace may be new, and then fwdd needs a moment to give it its addresses. */
static void start_when_ready(struct timer *timer)
{
	struct ping *ping = CONTAINER_OF(timer, struct ping, start_timer);
	struct shell *shell = ping->job.shell;
	const char *directory = shell->weftd->options.run_directory;
	bool ready = !ping->vrf || vrf_is_furnished(directory, ping->vrf);
	int home = ping->vrf ? vrf_enter(directory, ping->vrf) : -1;
	bool failed = true;

	if (ping->vrf && home < 0) {
		shell_fail(shell, "Cannot enter the VRF: %s", strerror(errno));
	} else if (!ready && ++ping->looks == LOOK_LIMIT) {
		shell_fail(shell, "The VRF has no stack to send from; see \"show faults\"");
	} else if (ready && !start_program(ping)) {
		shell_fail(shell, "Cannot run %s, from the package %s: %s", ping->program->name,
			   ping->program->package, strerror(errno));
	} else {
		failed = false;
	}
	if (home >= 0)
		vrf_leave(home);
	if (failed)
		free_ping(&ping->job);
	else if (!ready)
		timer_start(timer, LOOK_INTERVAL);
}

static void run(struct shell *shell, const Weft__Operation *operation,
		const struct program *program)
{
	const char *vrf = action_argument(operation, "vrf") ?: "default";
	/* The management port is Linux's, like the default VRF's own ports. */
	bool is_tenant = strcmp(vrf, "default") != 0 && strcmp(vrf, "management") != 0;

	if (is_tenant && !vrf_find(supervisor_running(shell->weftd->supervisor), vrf)) {
		shell_fail(shell, "No such VRF is configured");
		return;
	}

	struct ping *ping = NEW(struct ping);

	ping->job = (struct job){ .abandon = free_ping, .interrupt = interrupt, .resume = resume };
	ping->program = program;
	ping->vrf = is_tenant ? arena_string(&ping->arena, vrf) : NULL;
	ping->child.exited = exited;
	choose_words(ping, operation);
	timer_init(&ping->start_timer, loop_clock(shell->weftd->loop), start_when_ready);
	timer_start(&ping->start_timer, 0);
	shell_wait_for(shell, &ping->job);
}

static void run_ping(struct shell *shell, const Weft__Operation *operation)
{
	run(shell, operation, &ping_program);
}

static void run_traceroute(struct shell *shell, const Weft__Operation *operation)
{
	run(shell, operation, &traceroute_program);
}

const struct action ping_actions[] = {
	{ "ping", run_ping },
	{ "traceroute", run_traceroute },
	{ 0 },
};
