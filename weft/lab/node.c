/*
 * weft/lab/node.c - making a node, and entering it.
 */
#include "weft/lab/node.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "weft/lab/guest/guest.h"
#include "weft/lab/mounts.h"
#include "weft/lab/report.h"

#define NAMESPACES (CLONE_NEWNET | CLONE_NEWNS | CLONE_NEWUTS)

/* As a shell reports them. */
#define STATUS_CANNOT_RUN 126
#define STATUS_NOT_FOUND  127

/* Leave the caller's terminal, descriptors and signal settings behind. */
static bool detach(const char *output_path)
{
	int input = open("/dev/null", O_RDONLY);
	int output = open(output_path, O_WRONLY | O_CREAT | O_APPEND, 0600);
	sigset_t none;

	if (input < 0 || output < 0 || setsid() < 0 || chdir("/") < 0)
		return fail_errno("cannot open %s", output_path);
	dup2(input, STDIN_FILENO);
	dup2(output, STDOUT_FILENO);
	dup2(output, STDERR_FILENO);
	closefrom(STDERR_FILENO + 1);
	for (int number = 1; number < NSIG; number++)
		signal(number, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	return true;
}

static bool set_sysctl(const char *name, const char *value)
{
	char *path = xasprintf("/proc/sys/%s", name);

	for (char *dot = path; (dot = strchr(dot, '.'));)
		*dot = '/';
	int descriptor = open(path, O_WRONLY | O_CLOEXEC);
	bool set = descriptor >= 0 && write(descriptor, value, strlen(value)) >= 0;

	if (descriptor >= 0)
		close(descriptor);
	free(path);
	return set;
}

static bool furnish(struct place place, const struct node *node)
{
	umask(022);
	if (unshare(NAMESPACES) < 0 || sethostname(node->name, strlen(node->name)) < 0)
		return fail_errno("%s: cannot make namespaces", node->name);
	if (!set_sysctl("net.ipv4.ip_forward", node->role->linux_forwards ? "1" : "0"))
		return fail_errno("%s: cannot set net.ipv4.ip_forward", node->name);
	VECTOR_FOR_EACH(sysctl, &node->sysctls)
		if (!set_sysctl(sysctl->name, sysctl->value))
			return fail_errno("%s: cannot set %s", node->name, sysctl->name);
	/* The outside of a guest must say nothing on its links. */
	if (node->is_guest && !set_sysctl("net.ipv6.conf.default.disable_ipv6", "1"))
		return fail_errno("%s: cannot turn IPv6 off", node->name);
	struct path run = record_path(place, "run");
	int original = open(run.text, O_PATH);
	struct stat wanted, seen;

	if (!mounts_arrange(node, run.text))
		return false;
	if (fstat(original, &wanted) < 0 || stat("/run", &seen) < 0 ||
	    wanted.st_dev != seen.st_dev || wanted.st_ino != seen.st_ino)
		return fail("%s: a bind cannot replace /run, by which its processes are known",
			    node->name);
	return true;
}

/* Writing to `ready` fails if `weft lab up` has died, and then the keeper ends too. */
static _Noreturn void keep(struct place place, const struct node *node, int ready)
{
	prctl(PR_SET_NAME, NODE_KEEPER_NAME);
	if (!furnish(place, node) || write(ready, "", 1) != 1 || !detach("/dev/null"))
		_exit(EXIT_FAILURE);
	for (;;)
		pause();
}

static pid_t start_keeper(struct place place, const struct node *node)
{
	int ready[2];
	char byte;

	if (pipe2(ready, O_CLOEXEC) < 0) {
		fail_errno("cannot make a pipe");
		return -1;
	}
	pid_t keeper = fork();

	if (keeper == 0) {
		close(ready[0]);
		keep(place, node, ready[1]);
	}
	if (keeper < 0)
		fail_errno("cannot fork");
	close(ready[1]);
	if (read(ready[0], &byte, 1) != 1)
		keeper = -1;
	close(ready[0]);
	return keeper;
}

static bool write_environment(struct place place, const struct node *node)
{
	struct text all = { 0 };

	text_printf(&all, "CLAB_INTFS=%u", node->port_count);
	VECTOR_FOR_EACH(variable, &node->environment) {
		text_append_bytes(&all, "", 1);
		text_printf(&all, "%s=%s", variable->name, variable->value);
	}
	bool written = record_write(place, "environment", &all);

	text_free(&all);
	return written;
}

static bool write_word(struct place place, const char *file, const char *word)
{
	struct text content = { 0 };

	text_append(&content, word);
	bool written = record_write(place, file, &content);

	text_free(&content);
	return written;
}

bool node_create(const char *lab, const struct node *node)
{
	struct place place = { lab, node->name };
	char number[16];

	if (!record_create_node(place) || !write_word(place, "role", node->role->name) ||
	    !write_word(place, "log", "") || !write_environment(place, node))
		return false;
	pid_t keeper = start_keeper(place, node);

	snprintf(number, sizeof(number), "%d", keeper);
	return keeper > 0 && write_word(place, "keeper", number);
}

int node_open(struct place place)
{
	struct text content = { 0 };
	uint64_t keeper;
	bool known = record_read(place, "keeper", &content) &&
		     number_parse(text_string(&content), INT_MAX, &keeper);
	int descriptor = known ? pidfd_open(keeper, 0) : -1;

	text_free(&content);
	if (descriptor < 0 || record_owns_process(place, keeper))
		return descriptor;
	close(descriptor);
	return -1;
}

const struct role *node_role(struct place place)
{
	struct text name = { 0 };

	record_read(place, "role", &name);
	const struct role *role = role_named(text_string(&name));

	text_free(&name);
	return role;
}

/* A node runs the Weft that made it, wherever that is installed. */
static void extend_path(void)
{
	char *self = realpath("/proc/self/exe", NULL);
	char *path = xasprintf("%s:%s:/usr/sbin:/sbin", self ? dirname(self) : "/usr/bin",
			       getenv("PATH") ?: "/usr/bin:/bin");

	setenv("PATH", path, true);
	free(path);
	free(self);
}

static void adopt_environment(struct place place)
{
	struct text all = { 0 };

	record_read(place, "environment", &all);
	for (size_t at = 0; at < all.length; at += strlen(all.bytes + at) + 1)
		putenv(xstrdup(all.bytes + at));
	text_free(&all);
}

static bool enter(struct place place)
{
	char directory[PATH_MAX];
	int keeper = node_open(place);

	if (keeper < 0)
		return fail("no node %s is running in lab %s", place.node, place.lab);
	extend_path();
	adopt_environment(place);
	bool has_directory = getcwd(directory, sizeof(directory));

	if (setns(keeper, NAMESPACES) < 0)
		return fail_errno("cannot enter %s", place.node);
	close(keeper);
	return (has_directory && chdir(directory) == 0) || chdir("/") == 0;
}

int node_replace_process(const char *const *words)
{
	execvp(words[0], (char *const *)words);
	int status = errno == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;

	fail_errno("cannot run %s", words[0]);
	return status;
}

int node_execute(struct place place, enum node_side side, const char *const *words)
{
	const struct role *role = node_role(place);

	if (!enter(place))
		return EXIT_FAILURE;
	/* Such a role's shell finds the daemons' sockets outside, where it starts far sooner. */
	if (role->guest_program && strcmp(words[0], role->shell[0]) == 0)
		side = NODE_OUTSIDE;
	return side == NODE_INSIDE && guest_is_here() ? guest_execute(words)
						      : node_replace_process(words);
}

pid_t node_spawn(struct place place, enum node_side side, const char *const *words)
{
	pid_t child = fork();

	if (child == 0) {
		umask(022);
		_exit(detach(record_path(place, "log").text) ? node_execute(place, side, words)
							     : EXIT_FAILURE);
	}
	if (child < 0)
		fail_errno("cannot fork");
	return child;
}
