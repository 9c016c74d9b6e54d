/*
 * weft/lab/up.c - the steps that bring a lab up.
 *
 * Nodes are made and wired before any program starts. The programs then start side by side, and
 * a node's `exec` commands run once its own is ready. The signals that end a command are held
 * back and looked for between steps, so that an interruption is undone like any failure.
 */
#include "weft/lab/up.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "weft/lab/guest/guest.h"
#include "weft/lab/node.h"
#include "weft/lab/report.h"
#include "weft/lab/wiring.h"

#define WAIT_SECONDS	 120 /* For one program to be ready, or one command to end. */
#define POLL_NANOSECONDS 5000000
#define LOG_LINES_SHOWN	 20

static sigset_t interruptions(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGHUP);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGPIPE);
	sigaddset(&set, SIGTERM);
	return set;
}

/* Let some time pass. False on an interruption. */
static bool carry_on_after(long nanoseconds)
{
	sigset_t set = interruptions();

	if (sigtimedwait(&set, NULL, &(struct timespec){ .tv_nsec = nanoseconds }) > 0)
		return fail("interrupted");
	return true;
}

static void show_log(struct place place, const struct node *node)
{
	struct text log = { 0 };
	unsigned lines = 0;

	record_read(place, "log", &log);
	size_t start = log.length;

	while (start > 0 && (log.bytes[start - 1] != '\n' || ++lines <= LOG_LINES_SHOWN))
		start--;
	fputs(text_string(&log) + start, stderr);
	VECTOR_FOR_EACH(bind, &node->binds)
		if (strstr(text_string(&log) + start, bind->target))
			fprintf(stderr, "(%s is %s)\n", bind->target, bind->source);
	text_free(&log);
}

/* Wait for `ready_path` to appear or, if it is NULL, for the process to succeed. */
static const char *await(pid_t process, const char *ready_path)
{
	int status;

	for (long polls = WAIT_SECONDS * (1000000000L / POLL_NANOSECONDS); polls > 0; polls--) {
		if (ready_path && access(ready_path, F_OK) == 0)
			return NULL;
		if (waitpid(process, &status, WNOHANG) == process)
			return status == 0 && !ready_path ? NULL : "failed";
		if (!carry_on_after(POLL_NANOSECONDS))
			return "was stopped";
	}
	return "took too long";
}

/* Take a step's outcome: NULL, or what went wrong with the program that `line` asks for. */
static bool succeeded(const struct topology *topology, const struct node *node, unsigned line,
		      const char *program, const char *problem)
{
	if (!problem)
		return true;
	fprintf(stderr, "%s:%u: error: %s %s on %s\n", topology->path, line, program, problem,
		node->name);
	show_log((struct place){ topology->name, node->name }, node);
	return false;
}

/* Returns 0 for a node that runs nothing. */
static pid_t start_program(const char *lab, const struct node *node, const char *backend)
{
	const char *const *program = (const char *const *)node->program ?: node->role->program;
	VECTOR(const char *) words = { 0 };

	if (!program)
		return 0;
	if (node->is_guest && !node->program && node->role->guest_program)
		return node_spawn((struct place){ lab, node->name }, NODE_OUTSIDE,
				  node->role->guest_program);
	while (*program)
		VECTOR_APPEND(&words, *program++);
	if (backend && node->role == &role_weft && !node->program) {
		VECTOR_APPEND(&words, "--backend");
		VECTOR_APPEND(&words, backend);
	}
	VECTOR_APPEND(&words, NULL);
	pid_t process = node_spawn((struct place){ lab, node->name }, NODE_INSIDE, words.items);

	VECTOR_FREE(&words);
	return process;
}

/* `file` is below the node's /run. */
static const char *await_file(pid_t process, struct place place, const char *file)
{
	char *path = xasprintf("%s/%s", record_path(place, "run").text, file);
	const char *problem = await(process, path);

	free(path);
	return problem;
}

/* A guest's /run is hidden from us, so a command inside looks out for the file. */
static const char *await_guest_file(pid_t process, struct place place, const char *file)
{
	static const char script[] =
		"until [ -e /run/$0 ]; do sleep 0.2; done; : >" GUEST_SHARED "/started";

	node_spawn(place, NODE_INSIDE, (const char *[]){ "sh", "-c", script, file, NULL });
	return await_file(process, place, GUEST_SHARED_NAME "/started");
}

/* Of a node's own `cmd` nothing is known, so there is nothing to wait for. */
static bool await_program(const struct topology *topology, const struct node *node, pid_t process)
{
	const struct role *role = node->role;
	struct place place = { topology->name, node->name };
	const char *problem;

	if (!process || node->program)
		return true;
	if (!role->ready_file)
		problem = await(process, NULL);
	else if (node->is_guest)
		problem = await_guest_file(process, place, role->ready_file);
	else
		problem = await_file(process, place, role->ready_file);
	return succeeded(topology, node, node->line, role->name, problem);
}

static bool run_commands(const struct topology *topology, const struct node *node)
{
	VECTOR_FOR_EACH(command, &node->commands) {
		pid_t process = node_spawn((struct place){ topology->name, node->name },
					   NODE_INSIDE, (const char *const *)command->words);

		if (process < 0 || !succeeded(topology, node, command->line, command->words[0],
					      await(process, NULL)))
			return false;
	}
	return true;
}

static bool await_boot(const struct topology *topology, const struct node *node, pid_t machine)
{
	struct place place = { topology->name, node->name };

	return succeeded(topology, node, node->line, "the guest's boot",
			 await_file(machine, place, GUEST_SHARED_NAME "/ready"));
}

static bool start_nodes(const struct topology *topology, const char *backend)
{
	const struct node *nodes = topology->nodes.items;
	pid_t *programs = xcalloc(topology->nodes.count, sizeof(*programs));
	bool started = true;

	for (size_t i = 0; started && i < topology->nodes.count; i++) {
		programs[i] = nodes[i].is_guest ? guest_start(topology, &nodes[i])
						: start_program(topology->name, &nodes[i], backend);
		started = programs[i] >= 0;
	}
	for (size_t i = 0; started && i < topology->nodes.count; i++)
		if (nodes[i].is_guest)
			started = await_boot(topology, &nodes[i], programs[i]) &&
				  (programs[i] =
					   start_program(topology->name, &nodes[i], backend)) >= 0;
	for (size_t i = 0; started && i < topology->nodes.count; i++) {
		started = await_program(topology, &nodes[i], programs[i]) &&
			  run_commands(topology, &nodes[i]);
		if (started)
			printf("  %-16s %-6s ready\n", nodes[i].name, nodes[i].role->name);
	}
	free(programs);
	return started;
}

static bool build(const struct topology *topology, const char *backend)
{
	printf("Making %zu nodes and %zu links\n", topology->nodes.count, topology->links.count);
	VECTOR_FOR_EACH(node, &topology->nodes)
		if (!node_create(topology->name, node) || !carry_on_after(0))
			return false;
	return wiring_connect(topology) && start_nodes(topology, backend) && carry_on_after(0);
}

static bool has_requirements(const struct topology *topology)
{
	VECTOR_FOR_EACH(node, &topology->nodes) {
		const struct role *role = node->role;

		if (role->requirement && access(role->requirement, X_OK) < 0)
			return fail("%s needs %s; on Debian, install %s", node->name,
				    role->requirement, role->package);
		if (node->is_guest && access(GUEST_QEMU, X_OK) < 0)
			return fail("%s needs " GUEST_QEMU "; on Debian, install qemu-system-x86",
				    node->name);
		if (node->is_guest && access(GUEST_KERNEL "/vmlinux", R_OK) < 0)
			return fail("%s needs a kernel; run install-guest-kernel, which is in etc/ "
				    "of the sources and in " WEFT_LIBEXECDIR,
				    node->name);
	}
	return true;
}

static bool is_lifeless(struct place place, void *context UNUSED)
{
	process_list processes = { 0 };

	record_list_processes(place, &processes);
	bool lifeless = processes.count == 0;

	VECTOR_FREE(&processes);
	return lifeless;
}

/* A record with no process is a leftover, such as a reboot leaves where /run is on disk. */
static bool claim(const char *lab)
{
	if (!record_lock(lab))
		return false;
	if (!record_for_each_node(lab, is_lifeless, NULL))
		return fail("lab %s is already up", lab);
	return record_clear(lab);
}

/* Wiring holds two descriptors for each node. */
static void raise_descriptor_limit(size_t node_count)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) < 0)
		return;
	limit.rlim_cur = MIN(limit.rlim_max, MAX(limit.rlim_cur, 2 * node_count + 64));
	setrlimit(RLIMIT_NOFILE, &limit);
}

bool lab_up(const struct topology *topology, const char *backend)
{
	sigset_t held = interruptions();

	if (!has_requirements(topology) || !claim(topology->name))
		return false;
	sigprocmask(SIG_BLOCK, &held, NULL);
	signal(SIGCHLD, SIG_DFL); /* A caller that ignores it would hide every exit status. */
	raise_descriptor_limit(topology->nodes.count);
	if (!build(topology, backend)) {
		if (record_destroy(topology->name))
			fail("lab %s did not come up, and nothing of it is left", topology->name);
		return false;
	}
	printf("Lab %s is up\n", topology->name);
	return true;
}
