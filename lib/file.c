#include "lib/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define PRIVATE_MODE 0600

/* Pass on an outcome, and with it errno. */
static bool close_with(int descriptor, bool outcome)
{
	int cause = errno;

	close(descriptor);
	errno = cause;
	return outcome;
}

static bool fail_with(int cause)
{
	errno = cause;
	return false;
}

static bool read_all(int descriptor, size_t limit, struct text *contents)
{
	char block[16384];
	struct stat status;
	size_t total = 0;
	ssize_t size;

	if (fstat(descriptor, &status) == 0 && (size_t)status.st_size > limit)
		return fail_with(EFBIG);
	/* A pipe has no size to ask for. */
	while ((size = read(descriptor, block, sizeof(block))) > 0) {
		total += size;
		if (total > limit)
			return fail_with(EFBIG);
		text_append_bytes(contents, block, size);
	}
	return size == 0;
}

bool file_read(const char *path, size_t limit, struct text *contents)
{
	int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

	return descriptor >= 0 && close_with(descriptor, read_all(descriptor, limit, contents));
}

static bool write_all(int descriptor, const char *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t written = write(descriptor, bytes + done, size - done);

		if (written < 0)
			return false;
		done += written;
	}
	return true;
}

/* A rename is on the disk only when its directory is. */
static void synchronize_directory_of(const char *path)
{
	char *copy = xstrdup(path);
	int directory = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (directory >= 0) {
		fsync(directory);
		close(directory);
	}
	free(copy);
}

static bool write_draft(const char *draft, const struct stat *old, const void *bytes, size_t size)
{
	/* A kill may have left a draft. Making it anew means that it cannot be a link. */
	unlink(draft);
	int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE_MODE);

	if (descriptor < 0)
		return false;
	/* Only root can give a file away; anyone else gets a file of their own. */
	if (old && fchown(descriptor, old->st_uid, old->st_gid) < 0 && errno != EPERM &&
	    errno != EINVAL)
		return close_with(descriptor, false);
	return close_with(descriptor, write_all(descriptor, bytes, size) && fsync(descriptor) == 0);
}

bool file_replace(const char *path, const void *bytes, size_t size)
{
	char target[PATH_MAX];
	struct stat old;
	bool exists = stat(path, &old) == 0;

	if (exists && !S_ISREG(old.st_mode))
		return fail_with(EINVAL);
	if (exists && realpath(path, target))
		path = target;

	char *draft = xasprintf("%s~draft", path);
	bool done =
		write_draft(draft, exists ? &old : NULL, bytes, size) && rename(draft, path) == 0;
	int cause = errno;

	if (done)
		synchronize_directory_of(path);
	else
		unlink(draft);
	free(draft);
	return done || fail_with(cause);
}

/* Lengthen with blank lines, which claims the space while the old contents still hold. */
static bool reserve(int descriptor, size_t size)
{
	off_t old_size = lseek(descriptor, 0, SEEK_END);
	struct text padding = { 0 };

	if (old_size < 0)
		return false;
	while (old_size + padding.length < size)
		text_append(&padding, "\n");

	bool done = write_all(descriptor, padding.bytes, padding.length);
	int cause = errno;

	text_free(&padding);
	if (!done && ftruncate(descriptor, old_size) < 0)
		return false;
	return done || fail_with(cause);
}

bool file_overwrite(const char *path, const void *bytes, size_t size)
{
	int descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);

	if (descriptor < 0)
		return false;
	/* This fails on someone else's file, which then keeps the mode that its owner chose. */
	fchmod(descriptor, PRIVATE_MODE);
	return close_with(descriptor,
			  reserve(descriptor, size) && lseek(descriptor, 0, SEEK_SET) == 0 &&
				  write_all(descriptor, bytes, size) &&
				  ftruncate(descriptor, size) == 0 && fsync(descriptor) == 0);
}
