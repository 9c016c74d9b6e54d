#include "bfdd/io/checkpoint_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/log.h"

static char *path_in(const char *run_directory)
{
	return xasprintf("%s/bfdd.checkpoint", run_directory);
}

static void *map_file(int descriptor)
{
	/* Reserved now, since a full file system would later be a signal and not an error. */
	errno = posix_fallocate(descriptor, 0, sizeof(struct bfd_checkpoint));
	if (errno != 0)
		return MAP_FAILED;
	return mmap(NULL, sizeof(struct bfd_checkpoint), PROT_READ | PROT_WRITE, MAP_SHARED,
		    descriptor, 0);
}

struct bfd_checkpoint *bfd_checkpoint_map(const char *run_directory, bool keep)
{
	char *path = path_in(run_directory);
	int descriptor =
		open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW | (keep ? 0 : O_TRUNC), 0600);
	void *memory = descriptor >= 0 ? map_file(descriptor) : MAP_FAILED;

	if (memory == MAP_FAILED)
		log_error("checkpoint-failed", "cannot map %s: %s", path, strerror(errno));
	if (descriptor >= 0)
		close(descriptor);
	free(path);
	return memory == MAP_FAILED ? NULL : memory;
}

void bfd_checkpoint_unmap(struct bfd_checkpoint *checkpoint, const char *run_directory)
{
	char *path = path_in(run_directory);

	munmap(checkpoint, sizeof(*checkpoint));
	unlink(path);
	free(path);
}
