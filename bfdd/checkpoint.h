/*
 * bfdd/checkpoint.h - the sessions, in memory that outlives the process.
 *
 * BFD has no graceful restart: a neighbour that misses a few packets takes its routes away. So
 * each session copies its variables here whenever they change, at the cost of no system call, and
 * a successor that starts within the detection time carries on before the neighbour can tell.
 */
#pragma once

#include "bfdd/session.h"

struct bfd_record {
	struct bfd_session_key key;
	struct bfd_path path;
	struct bfd_variables variables;
	/* Of the above. It exposes a record that is empty, half written, or in another layout. */
	uint32_t checksum;
};

struct bfd_checkpoint {
	/* Records from here on have never been written, so their pages need not be touched. */
	uint32_t extent;
	struct bfd_record records[BFD_SESSION_LIMIT];
};

void bfd_checkpoint_save(const struct bfd_session *session);
void bfd_checkpoint_erase(const struct bfd_session *session);
/* Resume every recorded session. The instance must have its configuration, and no sessions. */
void bfd_checkpoint_restore(struct bfd *bfd);
