#include "lib/vrf_socket.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define OWN_NAMESPACE "/proc/thread-self/ns/net"
/* Before each file's name, so that ".." is a name like any other. */
#define MARK '@'
/* Stands for '/' in a file's name. No VRF's name has one. */
#define SLASH ' '

struct namespace_path {
	char text[PATH_MAX];
};

static void replace(char *string, char from, char to)
{
	while ((string = strchr(string, from)))
		*string = to;
}

/* With no VRF, the directory. */
static struct namespace_path path_of(const char *run_directory, const char *vrf)
{
	struct namespace_path path;
	size_t length =
		snprintf(path.text, sizeof(path.text), "%s/" VRF_NAMESPACES "/", run_directory);

	if (vrf && length < sizeof(path.text)) {
		snprintf(path.text + length, sizeof(path.text) - length, "%c%s", MARK, vrf);
		replace(path.text + length, '/', SLASH);
	}
	return path;
}

static void close_keeping_errno(int descriptor)
{
	int error = errno;

	close(descriptor);
	errno = error;
}

static bool join(const char *path)
{
	int namespace = open(path, O_RDONLY | O_CLOEXEC);

	if (namespace < 0)
		return false;
	bool joined = setns(namespace, CLONE_NEWNET) == 0;

	close_keeping_errno(namespace);
	return joined;
}

/* A file with no mount, as a reboot may leave it, is used again. Closing it tells fwdd. */
static bool create_and_join(const char *path)
{
	int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);

	if (file < 0)
		return false;
	bool created =
		unshare(CLONE_NEWNET) == 0 && mount(OWN_NAMESPACE, path, NULL, MS_BIND, NULL) == 0;

	if (!created)
		unlink(path);
	close_keeping_errno(file);
	return created;
}

/* Under a lock, since two daemons may ask at once. */
static bool join_or_create(const char *run_directory, const char *vrf)
{
	struct namespace_path directory = path_of(run_directory, NULL);
	struct namespace_path path = path_of(run_directory, vrf);

	mkdir(directory.text, 0700);
	int lock = open(directory.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (lock < 0)
		return false;
	bool joined = flock(lock, LOCK_EX) == 0 && (join(path.text) || create_and_join(path.text));

	close_keeping_errno(lock);
	return joined;
}

int vrf_enter(const char *run_directory, const char *vrf)
{
	int home = open(OWN_NAMESPACE, O_RDONLY | O_CLOEXEC);

	if (home < 0 || join(path_of(run_directory, vrf).text) ||
	    join_or_create(run_directory, vrf))
		return home;
	vrf_leave(home);
	return -1;
}

static bool is_at(int namespace)
{
	struct stat wanted, own;

	return fstat(namespace, &wanted) == 0 && stat(OWN_NAMESPACE, &own) == 0 &&
	       wanted.st_ino == own.st_ino;
}

void vrf_leave(int home)
{
	int error = errno;

	/* To go on would put the switch's own sockets into a tenant's network. */
	if (setns(home, CLONE_NEWNET) < 0 && !is_at(home))
		abort();
	close(home);
	errno = error;
}

int vrf_socket(const char *run_directory, const char *vrf, int domain, int type, int protocol)
{
	if (!vrf || !*vrf || strcmp(vrf, "default") == 0)
		return socket(domain, type, protocol);
	int home = vrf_enter(run_directory, vrf);

	if (home < 0)
		return -1;
	int descriptor = socket(domain, type, protocol);

	vrf_leave(home);
	return descriptor;
}

/* The loopback is the last thing that fwdd brings up. */
bool vrf_is_furnished(const char *run_directory, const char *vrf)
{
	int descriptor = vrf_socket(run_directory, vrf, AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq loopback = { .ifr_name = "lo" };

	if (descriptor < 0)
		return false;
	ioctl(descriptor, SIOCGIFFLAGS, &loopback);
	close(descriptor);
	return loopback.ifr_flags & IFF_UP;
}

void vrf_namespace_remove(const char *run_directory, const char *vrf)
{
	struct namespace_path path = path_of(run_directory, vrf);

	umount2(path.text, MNT_DETACH);
	unlink(path.text);
}

void vrf_namespaces_visit(const char *run_directory, void (*visit)(void *context, const char *vrf),
			  void *context)
{
	DIR *entries = opendir(path_of(run_directory, NULL).text);
	char name[NAME_MAX + 1];

	if (!entries)
		return;
	for (const struct dirent *entry; (entry = readdir(entries));) {
		snprintf(name, sizeof(name), "%s", entry->d_name);
		replace(name, SLASH, '/');
		if (name[0] == MARK)
			visit(context, name + 1);
	}
	closedir(entries);
}
