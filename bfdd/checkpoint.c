#include "bfdd/checkpoint.h"

#include "bfdd/instance.h"
#include "lib/hash.h"

/* Change this with the meaning of any field of a record. */
#define LAYOUT_VERSION 1

static uint32_t checksum(const struct bfd_record *record)
{
	return hash_bytes(record, offsetof(struct bfd_record, checksum), LAYOUT_VERSION);
}

void bfd_checkpoint_save(const struct bfd_session *session)
{
	struct bfd_checkpoint *checkpoint = session->bfd->checkpoint;
	struct bfd_record *record = &checkpoint->records[session->slot];

	checkpoint->extent = MAX(checkpoint->extent, session->slot + 1);
	record->key = session->key;
	record->path = session->path;
	record->variables = session->variables;
	record->checksum = checksum(record);
}

void bfd_checkpoint_erase(const struct bfd_session *session)
{
	session->bfd->checkpoint->records[session->slot] = (struct bfd_record){ 0 };
}

void bfd_checkpoint_restore(struct bfd *bfd)
{
	for (size_t slot = 0; slot < MIN(bfd->checkpoint->extent, BFD_SESSION_LIMIT); slot++) {
		struct bfd_record *saved = &bfd->checkpoint->records[slot];
		struct bfd_record record = *saved;

		if (saved->checksum != checksum(saved) ||
		    record.variables.state == BFD_ADMIN_DOWN) {
			*saved = (struct bfd_record){ 0 };
			continue;
		}
		bfd_session_resume(bfd_add_session(bfd, &record.key, slot), &record.variables,
				   &record.path);
	}
}
