/*
 * bfdd/bfd.h - BFD for one switch (RFC 5880, 5881 and 5883), without I/O.
 *
 * Its sessions are a function of the BfdRequest and Interface objects on the bus, and it answers
 * with BfdState objects. Each session has a slot, a small number that lasts as long as it does.
 */
#pragma once

#include "lib/cursor.h"
#include "lib/ipc/bus.h"
#include "lib/operation.h"
#include "proto/config/config.pb-c.h"

#define BFD_SESSION_LIMIT 2048

struct bfd;
struct bfd_checkpoint;

/* The way that a session's packets take. */
struct bfd_path {
	struct ip_address local; /* None if Linux is to choose. */
	struct ip_address peer;
	bool multihop;
	uint32_t ifindex; /* Zero in sending a multihop packet. */
};

struct bfd_io {
	/* False if the packet did not leave. */
	bool (*send)(void *context, size_t slot, const struct bfd_path *path, struct cursor packet);
	/* The slot's session has ended, or its next packet will take another path. */
	void (*release)(void *context, size_t slot);
	void *context;
};

/* The checkpoint is zeroed, or is what a killed run left: see bfdd/checkpoint.h. */
struct bfd *bfd_new(struct clock *clock, struct bus *bus, struct bfd_io io,
		    struct bfd_checkpoint *checkpoint, uint64_t seed);
/* Tell the neighbours that their sessions end on purpose. Only bfd_free() may follow. */
void bfd_say_goodbye(struct bfd *bfd);
void bfd_free(struct bfd *bfd);

void bfd_configure(struct bfd *bfd, const Weft__Config *config);
void bfd_receive(struct bfd *bfd, const struct bfd_path *path, unsigned int ttl,
		 struct cursor bytes);

/* Their subject is the struct bfd. */
extern const struct operation bfd_operations[];
