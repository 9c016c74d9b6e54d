#include "weftd/run_directory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/daemon.h"
#include "lib/log.h"

#define PID_FILE "weftd.pid"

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
	/* Others may reach the sockets, whose own modes decide, but not open and lock this. */
	mkdir(path, 0711);
	umask(mask);
	free(partial);
}

/* Open as a descriptor that daemons inherit, above the one that they are given. */
static int open_inherited(const char *path)
{
	int first = open(path, O_RDONLY | O_DIRECTORY);

	if (first < 0)
		return -1;

	int moved = fcntl(first, F_DUPFD, DAEMON_CONTROL_DESCRIPTOR + 1);

	close(first);
	return moved;
}

static bool lock_pid_file(int directory)
{
	int file = openat(directory, PID_FILE, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0644);
	struct flock whole = { .l_type = F_WRLCK };

	return file >= 0 && fcntl(file, F_OFD_SETLK, &whole) == 0 && ftruncate(file, 0) == 0 &&
	       dprintf(file, "%d\n", getpid()) > 0;
}

bool run_directory_claim(const char *path)
{
	make_directories(path);

	int directory = open_inherited(path);

	if (directory < 0 || !lock_pid_file(directory)) {
		log_error("start-failed", "cannot use the run directory %s: %s", path,
			  errno == EAGAIN ? "another switch is running there" : strerror(errno));
		return false;
	}
	if (flock(directory, LOCK_EX | LOCK_NB) < 0) {
		log_info("start-delayed", "waiting for the daemons of an earlier run to stop");
		flock(directory, LOCK_EX);
	}
	return true;
}

void run_directory_leave(const char *path)
{
	char *pid_file = xasprintf("%s/" PID_FILE, path);

	unlink(pid_file);
	free(pid_file);
}
