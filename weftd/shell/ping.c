#include "weftd/shell/ping.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

struct ping {
	struct job job;
	struct child child;
	int output;
	struct event *readable;
};

/* Each argument of the command, and the option of ping(8) that takes it. */
static const struct {
	const char *argument;
	const char *option;
	const char *if_absent;
} settings[] = {
	{ "packets", "-c", "5" }, { "pause", "-i", "0.2" }, { "patience", "-W", "2" },
	{ "bytes", "-s", NULL },  { "from", "-I", NULL },
};

static void free_ping(struct job *job)
{
	struct ping *ping = CONTAINER_OF(job, struct ping, job);

	child_abandon(&ping->child);
	event_free(ping->readable);
	close(ping->output);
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
	event_add(CONTAINER_OF(job, struct ping, job)->readable, NULL);
}

/* It prints its totals and exits. */
static void interrupt(struct job *job)
{
	child_signal(&CONTAINER_OF(job, struct ping, job)->child, SIGINT);
}

static void exited(struct child *child, int status)
{
	struct ping *ping = CONTAINER_OF(child, struct ping, child);

	while (relay_block(ping))
		continue;
	shell_done(ping->job.shell, status == 0);
	free_ping(&ping->job);
}

static bool start_program(struct shell *shell, struct ping *ping, const Weft__Operation *operation,
			  int output)
{
	const char *argv[2 * ARRAY_SIZE(settings) + 5] = { "ping", "-n" };
	size_t count = 2;

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const char *value =
			action_argument(operation, settings[i].argument) ?: settings[i].if_absent;

		if (value) {
			argv[count++] = settings[i].option;
			argv[count++] = value;
		}
	}
	if (action_argument(operation, "df-bit"))
		argv[count++] = "-Mdo";
	argv[count] = action_argument(operation, "address");
	ping->child.exited = exited;
	return child_start(shell->weftd->children, &ping->child, argv, output, -1);
}

static void run_ping(struct shell *shell, const Weft__Operation *operation)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) < 0) {
		shell_fail(shell, "Cannot run ping: %s", strerror(errno));
		return;
	}

	struct ping *ping = NEW(struct ping);

	ping->job = (struct job){ .abandon = free_ping, .interrupt = interrupt, .resume = resume };
	ping->output = ends[0];
	evutil_make_socket_nonblocking(ping->output);
	ping->readable = loop_watch(shell->weftd->loop, ping->output, readable, ping);
	if (start_program(shell, ping, operation, ends[1])) {
		shell_wait_for(shell, &ping->job);
	} else {
		shell_fail(shell, "Cannot run ping, from the package iputils-ping: %s",
			   strerror(errno));
		free_ping(&ping->job);
	}
	close(ends[1]);
}

const struct action ping_actions[] = {
	{ "ping", run_ping },
	{ 0 },
};
