#include "lib/lasting_memory.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/log.h"
#include "lib/memory.h"

struct mapped_file {
	struct lasting_memory memory;
	char *path;
	int descriptor;
};

static bool grow(struct lasting_memory *memory, size_t size)
{
	const struct mapped_file *file = CONTAINER_OF(memory, struct mapped_file, memory);

	/* Reserved now, since a full file system would later be a signal and not an error. */
	errno = posix_fallocate(file->descriptor, memory->size, size - memory->size);
	if (errno != 0)
		return false;

	void *bytes = memory->bytes ? mremap(memory->bytes, memory->size, size, MREMAP_MAYMOVE)
				    : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED,
					   file->descriptor, 0);

	if (bytes == MAP_FAILED)
		return false;
	memory->bytes = bytes;
	memory->size = size;
	return true;
}

struct lasting_memory *lasting_memory_open(const char *directory, const char *name, size_t size,
					   bool keep)
{
	struct mapped_file *file = NEW(struct mapped_file);
	struct stat status;

	file->memory.grow = grow;
	file->path = xasprintf("%s/%s", directory, name);
	file->descriptor = open(
		file->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW | (keep ? 0 : O_TRUNC), 0600);
	if (file->descriptor >= 0 && fstat(file->descriptor, &status) == 0 &&
	    grow(&file->memory, MAX(size, (size_t)status.st_size)))
		return &file->memory;
	log_error("checkpoint-failed", "cannot map %s: %s", file->path, strerror(errno));
	lasting_memory_remove(&file->memory);
	return NULL;
}

void lasting_memory_remove(struct lasting_memory *memory)
{
	if (!memory)
		return;

	struct mapped_file *file = CONTAINER_OF(memory, struct mapped_file, memory);

	if (memory->bytes)
		munmap(memory->bytes, memory->size);
	if (file->descriptor >= 0) {
		close(file->descriptor);
		unlink(file->path);
	}
	free(file->path);
	free(file);
}
