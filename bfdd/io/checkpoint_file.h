/*
 * bfdd/io/checkpoint_file.h - the checkpoint, mapped from a file in the run directory.
 */
#pragma once

#include "bfdd/checkpoint.h"

/* Zeroed, unless `keep` and an earlier run left one. NULL, after logging why, on failure. */
struct bfd_checkpoint *bfd_checkpoint_map(const char *run_directory, bool keep);
/* Also removes the file. */
void bfd_checkpoint_unmap(struct bfd_checkpoint *checkpoint, const char *run_directory);
