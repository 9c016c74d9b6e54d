/*
 * bfdd/instance.h - what the parts of one switch's BFD share. Private to the core.
 */
#pragma once

#include "bfdd/bfd.h"
#include "bfdd/session.h"
#include "lib/random.h"

struct bfd_counters {
	uint64_t sent;
	uint64_t received;
	uint64_t drops[BFD_DROP_COUNT];
};

struct bfd {
	struct clock *clock;
	struct bus *bus;
	struct bfd_io io;
	struct random random;
	struct bfd_checkpoint *checkpoint;
	const Weft__Config *config;

	RB_HEAD(bfd_sessions, bfd_session) sessions;
	struct bfd_session *slots[BFD_SESSION_LIMIT];

	/* Copies of the bus's objects, made afresh by each reconciliation. */
	struct arena objects;
	VECTOR(const Weft__Interface *) interfaces;
	struct timer reconciliation;
	/* The bus has told all, so what it has not mentioned does not exist. */
	bool synchronized;
	/* Some request waits for a free slot. */
	bool over_limit;

	struct bfd_counters counters;
};

RB_PROTOTYPE(bfd_sessions, bfd_session, link, bfd_session_compare)

/* bfd.c */
struct bfd_session *bfd_find_session(struct bfd *bfd, const struct bfd_session_key *key);
/* The slot must be free. */
struct bfd_session *bfd_add_session(struct bfd *bfd, const struct bfd_session_key *key,
				    size_t slot);
void bfd_remove_session(struct bfd_session *session);

/* clients.c */
void bfd_serve_clients(struct bfd *bfd);
void bfd_publish_verdict(const struct bfd_session *session);

/* configure.c */
struct bfd_settings bfd_settings_for(const Weft__Config *config, const struct bfd_session_key *key);
