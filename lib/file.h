/*
 * lib/file.h - whole files, read with a limit and written all or nothing.
 *
 * These return false with errno set. What they write may hold secrets, so its mode is 0600.
 */
#pragma once

#include "lib/text.h"

/* Append the file to *contents. EFBIG if it is longer than `limit` bytes. */
bool file_read(const char *path, size_t limit, struct text *contents);

/*
 * Give the file new contents by renaming another over it, so that a kill, a power cut or a full
 * disk leaves the old or the new. A symbolic link is followed and the owner is kept. EBUSY if
 * the file is a mount point, and EINVAL if it is not a regular file.
 */
bool file_replace(const char *path, const void *bytes, size_t size);

/*
 * The same for a file that cannot be renamed. A full disk leaves the old contents, but a kill
 * may leave the start of the new ones followed by the end of the old.
 */
bool file_overwrite(const char *path, const void *bytes, size_t size);
