/*
 * weft/lab/mounts.c - binds, and the mount points that they need.
 *
 * A mount point must exist, and /etc/weft may not. So a directory of the machine that lacks one
 * is first covered with a mirror: a tmpfs into which each of its entries is bound.
 */
#include "weft/lab/mounts.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "weft/lab/report.h"

/* Where a mirror is put together. */
#define WORKBENCH "/run/.mirror"
/* The source of every tmpfs that is ours. */
#define TMPFS_NAME "weft-lab"

/* The file systems that only this node has. */
typedef VECTOR(dev_t) device_list;

static bool mount_tmpfs(device_list *own, const char *path, mode_t mode)
{
	struct stat status;

	if (mount(TMPFS_NAME, path, "tmpfs", 0, NULL) < 0 || chmod(path, mode & ALLPERMS) < 0 ||
	    stat(path, &status) < 0)
		return false;
	VECTOR_APPEND(own, status.st_dev);
	return true;
}

static bool is_own(const device_list *own, const char *path, const struct stat *status)
{
	VECTOR_FOR_EACH(device, own)
		if (*device == status->st_dev)
			return true;
	return strcmp(path, "/run") == 0 || strncmp(path, "/run/", strlen("/run/")) == 0;
}

static bool create(const char *path, bool as_directory)
{
	return (as_directory ? mkdir(path, 0755) : mknod(path, S_IFREG | 0644, 0)) == 0;
}

static bool mirror_entry(const char *directory, const char *name)
{
	char source[PATH_MAX + NAME_MAX + 1];
	char copy[PATH_MAX];
	char destination[PATH_MAX] = { 0 };
	struct stat status;

	snprintf(source, sizeof(source), "%s/%s", directory, name);
	snprintf(copy, sizeof(copy), WORKBENCH "/%s", name);
	if (lstat(source, &status) < 0)
		return errno == ENOENT;
	if (S_ISLNK(status.st_mode))
		return readlink(source, destination, sizeof(destination) - 1) > 0 &&
		       symlink(destination, copy) == 0;
	return create(copy, S_ISDIR(status.st_mode)) &&
	       (mount(source, copy, NULL, MS_BIND | MS_REC, NULL) == 0 || errno == ENOENT);
}

static bool mirror_entries(const char *directory)
{
	DIR *entries = opendir(directory);
	bool mirrored = true;

	if (!entries)
		return false;
	for (const struct dirent *entry; mirrored && (entry = readdir(entries));)
		if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
			mirrored = mirror_entry(directory, entry->d_name);
	closedir(entries);
	return mirrored;
}

static bool mirror(device_list *own, const char *directory, mode_t mode)
{
	/* Unbindable, or a mirror of / would hold itself. */
	if (!create(WORKBENCH, true) || !mount_tmpfs(own, WORKBENCH, mode) ||
	    mount(NULL, WORKBENCH, NULL, MS_UNBINDABLE, NULL) < 0 || !mirror_entries(directory))
		return false;
	if (chdir(WORKBENCH) < 0 || mount(".", directory, NULL, MS_MOVE, NULL) < 0 ||
	    mount(NULL, ".", NULL, MS_PRIVATE, NULL) < 0)
		return false;
	/* A mount over the root is seen only by those who come later. */
	if (strcmp(directory, "/") == 0 && chroot(".") < 0)
		return false;
	return rmdir(WORKBENCH) == 0;
}

static bool ensure_exists(device_list *own, const char *path, bool as_directory)
{
	char resolved[PATH_MAX];
	struct stat status;

	if (access(path, F_OK) == 0)
		return true;
	char *copy = xstrdup(path);
	const char *parent = dirname(copy);
	bool has_parent = ensure_exists(own, parent, true) && realpath(parent, resolved) &&
			  stat(resolved, &status) == 0;

	free(copy);
	return has_parent &&
	       (is_own(own, resolved, &status) || mirror(own, resolved, status.st_mode)) &&
	       create(path, as_directory);
}

/* `tree` is a detached copy of the source. */
static bool attach(device_list *own, int tree, const struct bind *bind)
{
	struct mount_attr attributes = { .attr_set = bind->read_only ? MOUNT_ATTR_RDONLY : 0 };
	struct stat status;

	return fstat(tree, &status) == 0 &&
	       mount_setattr(tree, "", AT_EMPTY_PATH, &attributes, sizeof(attributes)) == 0 &&
	       ensure_exists(own, bind->target, S_ISDIR(status.st_mode)) &&
	       move_mount(tree, "", AT_FDCWD, bind->target,
			  MOVE_MOUNT_F_EMPTY_PATH | MOVE_MOUNT_T_SYMLINKS) == 0;
}

static bool arrange(device_list *own, const struct node *node, const char *run_directory,
		    int *trees)
{
	const char *const *path;

	/* Take hold of the sources first: later mounts may hide them. */
	for (size_t i = 0; i < node->binds.count; i++) {
		trees[i] = open_tree(AT_FDCWD, node->binds.items[i].source,
				     OPEN_TREE_CLONE | AT_RECURSIVE);
		if (trees[i] < 0)
			return fail_errno("cannot bind %s", node->binds.items[i].source);
	}
	if (mount(run_directory, "/run", NULL, MS_BIND, NULL) < 0 ||
	    mount("sysfs", "/sys", "sysfs", 0, NULL) < 0)
		return fail_errno("%s: cannot mount /run and /sys", node->name);
	for (path = node->role->private_directories; path && *path; path++)
		if (!ensure_exists(own, *path, true) || !mount_tmpfs(own, *path, 01777))
			return fail_errno("%s: cannot make a private %s", node->name, *path);
	for (size_t i = 0; i < node->binds.count; i++)
		if (!attach(own, trees[i], &node->binds.items[i]))
			return fail_errno("%s: cannot bind %s to %s", node->name,
					  node->binds.items[i].source, node->binds.items[i].target);
	for (path = node->role->default_files; path && *path; path++)
		if (!ensure_exists(own, *path, false))
			return fail_errno("%s: cannot create %s", node->name, *path);
	return true;
}

bool mounts_arrange(const struct node *node, const char *run_directory)
{
	device_list own = { 0 };

	if (mount(NULL, "/", NULL, MS_REC | MS_SLAVE, NULL) < 0)
		return fail_errno("%s: cannot keep its mounts to itself", node->name);
	int *trees = xcalloc(node->binds.count + 1, sizeof(*trees));
	bool arranged = arrange(&own, node, run_directory, trees);

	free(trees);
	VECTOR_FREE(&own);
	return arranged;
}
