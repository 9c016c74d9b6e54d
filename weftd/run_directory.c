#include "weftd/run_directory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/daemon.h"
#include "lib/ipc/bus_socket.h"
#include "lib/log.h"

#define PID_FILE    "weftd.pid"
#define DAEMON_LOCK "daemons.lock"

/* Whoever opens the directory next reports what went wrong. */
static void make_directories(const char *path)
{
	char *partial = xstrdup(path);
	mode_t mask = umask(0);

	for (char *slash = strchr(partial, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		mkdir(partial, 0755);
		*slash = '/';
	}
	mkdir(path, 0755);
	umask(mask);
	free(partial);
}

static int open_in(const char *directory, const char *name, mode_t mode)
{
	char *path = xasprintf("%s/%s", directory, name);
	int file = open(path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, mode);

	free(path);
	return file;
}

static void remove_from(const char *directory, const char *name)
{
	char *path = xasprintf("%s/%s", directory, name);

	unlink(path);
	free(path);
}

static bool lock_pid_file(const char *directory)
{
	int file = open_in(directory, PID_FILE, 0644);
	struct stat status;

	if (file < 0 || flock(file, LOCK_EX | LOCK_NB) < 0 || fstat(file, &status) < 0)
		return false;
	/* Its last holder removed it between our opening and our locking. */
	if (status.st_nlink == 0) {
		close(file);
		return lock_pid_file(directory);
	}
	return ftruncate(file, 0) == 0 && dprintf(file, "%d\n", getpid()) > 0;
}

static bool lock_for_daemons(const char *directory)
{
	int file = open_in(directory, DAEMON_LOCK, 0600);

	/* The copy is what daemons inherit, clear of the descriptor that they are given. */
	if (file < 0 || fcntl(file, F_DUPFD, DAEMON_CONTROL_DESCRIPTOR + 1) < 0)
		return false;
	if (flock(file, LOCK_EX | LOCK_NB) == 0)
		return true;
	log_info("start-delayed", "waiting for the daemons of an earlier run to stop");
	return flock(file, LOCK_EX) == 0;
}

bool run_directory_claim(const char *path)
{
	make_directories(path);
	if (lock_pid_file(path) && lock_for_daemons(path))
		return true;
	log_error("start-failed", "cannot use the run directory %s: %s", path,
		  errno == EWOULDBLOCK ? "another switch is running there" : strerror(errno));
	return false;
}

void run_directory_leave(const char *path)
{
	remove_from(path, BUS_SOCKET_NAME); /* If fwdd was killed. */
	remove_from(path, DAEMON_LOCK);
	remove_from(path, PID_FILE);
}
