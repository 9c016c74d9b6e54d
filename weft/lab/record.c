/*
 * weft/lab/record.c - a lab's files, and the processes that they identify.
 */
#include "weft/lab/record.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/pidfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "weft/lab/report.h"

#define RECORDS "/run/weft-lab"

/* A process may fork while it is being killed, so killing repeats until none is left. */
#define KILL_ROUNDS	  1000
#define KILL_MILLISECONDS 10

struct path record_path(struct place place, const char *file)
{
	struct path path;

	snprintf(path.text, sizeof(path.text), RECORDS "/%s/%s/%s", place.lab, place.node, file);
	return path;
}

static struct path lab_path(const char *lab)
{
	struct path path;

	snprintf(path.text, sizeof(path.text), RECORDS "/%s", lab);
	return path;
}

bool record_write(struct place place, const char *file, const struct text *content)
{
	struct path path = record_path(place, file);
	int descriptor = open(path.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	bool written = descriptor >= 0 && write(descriptor, text_string(content),
						content->length) == (ssize_t)content->length;

	if (!written)
		fail_errno("cannot write %s", path.text);
	if (descriptor >= 0)
		close(descriptor);
	return written;
}

bool record_read(struct place place, const char *file, struct text *content)
{
	int descriptor = open(record_path(place, file).text, O_RDONLY | O_CLOEXEC);
	char block[4096];
	ssize_t size;

	if (descriptor < 0)
		return false;
	while ((size = read(descriptor, block, sizeof(block))) > 0)
		text_append_bytes(content, block, size);
	close(descriptor);
	return size == 0;
}

bool record_create_node(struct place place)
{
	struct path run = record_path(place, "run");

	/* Whatever the umask, daemons that give up root must reach their part of /run. */
	if (mkdir(record_path(place, "").text, 0700) < 0 || mkdir(run.text, 0755) < 0 ||
	    chmod(run.text, 0755) < 0)
		return fail_errno("cannot create %s", run.text);
	return true;
}

bool record_exists(const char *lab)
{
	return access(lab_path(lab).text, F_OK) == 0;
}

bool record_for_each_node(const char *lab, bool (*visit)(struct place place, void *context),
			  void *context)
{
	struct dirent **entries;
	int count = scandir(lab_path(lab).text, &entries, NULL, versionsort);
	bool all = true;

	if (count < 0)
		return fail_errno("cannot read %s", lab_path(lab).text);
	for (int i = 0; i < count; i++) {
		if (entries[i]->d_name[0] != '.')
			all &= visit((struct place){ lab, entries[i]->d_name }, context);
		free(entries[i]);
	}
	free(entries);
	return all;
}

static bool has_run_directory(pid_t process, const struct stat *run)
{
	char path[64];
	struct stat seen;

	snprintf(path, sizeof(path), "/proc/%d/root/run", process);
	return lstat(path, &seen) == 0 && seen.st_dev == run->st_dev && seen.st_ino == run->st_ino;
}

bool record_owns_process(struct place place, pid_t process)
{
	struct stat run;

	return stat(record_path(place, "run").text, &run) == 0 && has_run_directory(process, &run);
}

void record_list_processes(struct place place, process_list *processes)
{
	struct stat run;
	uint64_t process;

	if (stat(record_path(place, "run").text, &run) < 0)
		return;
	DIR *all = must_allocate(opendir("/proc"));

	for (const struct dirent *entry; (entry = readdir(all));)
		if (number_parse(entry->d_name, INT_MAX, &process) &&
		    has_run_directory(process, &run))
			VECTOR_APPEND(processes, process);
	closedir(all);
}

bool record_lock(const char *lab)
{
	struct path path = lab_path(lab);
	struct stat status;

	if (mkdir(RECORDS, 0755) < 0 && errno != EEXIST)
		return fail_errno("cannot create " RECORDS);
	for (;;) {
		if (mkdir(path.text, 0755) < 0 && errno != EEXIST)
			return fail_errno("cannot create %s", path.text);
		/* It stays open, and so locked, until this process ends. */
		int lock = open(path.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

		if (lock < 0 || flock(lock, LOCK_EX) < 0 || fstat(lock, &status) < 0)
			return fail_errno("cannot lock %s", path.text);
		if (status.st_nlink > 0)
			return true;
		close(lock); /* Whoever held it took the lab down. */
	}
}

/* The descriptor pins the process, so the ID cannot change hands between check and signal. */
static void kill_process(struct place place, pid_t process)
{
	int descriptor = pidfd_open(process, 0);

	if (descriptor < 0)
		return;
	if (record_owns_process(place, process))
		pidfd_send_signal(descriptor, SIGKILL, NULL, 0);
	close(descriptor);
}

/* Returns whether there was nothing to kill. */
static bool kill_node(struct place place, void *context UNUSED)
{
	process_list processes = { 0 };

	record_list_processes(place, &processes);
	VECTOR_FOR_EACH(process, &processes)
		kill_process(place, *process);
	bool was_empty = processes.count == 0;

	VECTOR_FREE(&processes);
	return was_empty;
}

static int remove_entry(const char *path, const struct stat *status UNUSED, int type UNUSED,
			struct FTW *position UNUSED)
{
	return remove(path);
}

static bool remove_node(struct place place, void *context UNUSED)
{
	struct path path = record_path(place, "");

	if (nftw(path.text, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT) < 0)
		return fail_errno("cannot remove %s", path.text);
	return true;
}

bool record_clear(const char *lab)
{
	for (unsigned round = 0; !record_for_each_node(lab, kill_node, NULL); round++) {
		if (round == KILL_ROUNDS)
			return fail("some processes of lab %s do not end", lab);
		poll(NULL, 0, KILL_MILLISECONDS);
	}
	return record_for_each_node(lab, remove_node, NULL);
}

bool record_destroy(const char *lab)
{
	if (!record_clear(lab))
		return false;
	if (rmdir(lab_path(lab).text) < 0)
		return fail_errno("cannot remove %s", lab_path(lab).text);
	return true;
}
