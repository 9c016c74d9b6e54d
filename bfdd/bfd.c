/*
 * bfdd/bfd.c - the table of sessions, and the way of a packet to its session.
 */
#include <stdio.h>

#include "bfdd/checkpoint.h"
#include "bfdd/instance.h"
#include "lib/log.h"

/* The order of `show`: by interface, then by address, and multihop sessions first. */
static int bfd_session_compare(const struct bfd_session *left, const struct bfd_session *right)
{
	int order = interface_name_compare(left->key.interface.text, right->key.interface.text);

	if (order == 0)
		order = ip_compare(&left->key.peer, &right->key.peer);
	return order ? order : ip_compare(&left->key.source, &right->key.source);
}

RB_GENERATE(bfd_sessions, bfd_session, link, bfd_session_compare)

struct bfd_session *bfd_find_session(struct bfd *bfd, const struct bfd_session_key *key)
{
	struct bfd_session wanted = { .key = *key };

	return RB_FIND(bfd_sessions, &bfd->sessions, &wanted);
}

struct bfd_session *bfd_add_session(struct bfd *bfd, const struct bfd_session_key *key, size_t slot)
{
	struct bfd_session *session = NEW(struct bfd_session);

	session->key = *key;
	session->bfd = bfd;
	session->slot = slot;
	session->settings = bfd_settings_for(bfd->config, key);
	bfd->slots[slot] = session;
	RB_INSERT(bfd_sessions, &bfd->sessions, session);
	return session;
}

static void free_session(struct bfd_session *session)
{
	struct bfd *bfd = session->bfd;

	timer_stop(&session->transmission);
	timer_stop(&session->detection);
	timer_stop(&session->retirement);
	bfd->io.release(bfd->io.context, session->slot);
	bfd->slots[session->slot] = NULL;
	RB_REMOVE(bfd_sessions, &bfd->sessions, session);
	VECTOR_FREE(&session->clients);
	free(session);
}

void bfd_remove_session(struct bfd_session *session)
{
	if (session->bfd->over_limit)
		timer_start(&session->bfd->reconciliation, 0);
	bfd_checkpoint_erase(session);
	free_session(session);
}

struct bfd *bfd_new(struct clock *clock, struct bus *bus, struct bfd_io io,
		    struct bfd_checkpoint *checkpoint, uint64_t seed)
{
	struct bfd *bfd = NEW(struct bfd);

	bfd->clock = clock;
	bfd->bus = bus;
	bfd->io = io;
	bfd->checkpoint = checkpoint;
	bfd->random.state = seed;
	bfd_serve_clients(bfd);
	return bfd;
}

void bfd_say_goodbye(struct bfd *bfd)
{
	struct bfd_session *session;

	RB_FOREACH(session, bfd_sessions, &bfd->sessions) {
		bfd_session_say_goodbye(session);
		bfd_checkpoint_erase(session);
	}
}

void bfd_free(struct bfd *bfd)
{
	while (!RB_EMPTY(&bfd->sessions))
		free_session(RB_ROOT(&bfd->sessions));
	timer_stop(&bfd->reconciliation);
	VECTOR_FREE(&bfd->interfaces);
	arena_free(&bfd->objects);
	free(bfd);
}

static struct bfd_session *find_multihop(struct bfd *bfd, const struct bfd_path *path)
{
	struct bfd_session_key exact = { .peer = path->peer, .source = path->local };
	struct bfd_session_key from_any = { .peer = path->peer };
	struct bfd_session *session = bfd_find_session(bfd, &exact);

	return session ? session : bfd_find_session(bfd, &from_any);
}

static struct bfd_session *find_single_hop(struct bfd *bfd, const struct bfd_path *path)
{
	struct bfd_session_key key = { .peer = path->peer };

	VECTOR_FOR_EACH(interface, &bfd->interfaces) {
		if ((*interface)->ifindex != path->ifindex)
			continue;
		snprintf(key.interface.text, sizeof(key.interface.text), "%s",
			 (*interface)->key->name);
		return bfd_find_session(bfd, &key);
	}
	return NULL;
}

static struct bfd_session *find_receiver(struct bfd *bfd, const struct bfd_path *path,
					 uint32_t discriminator)
{
	if (discriminator == 0)
		return path->multihop ? find_multihop(bfd, path) : find_single_hop(bfd, path);
	struct bfd_session *session = bfd->slots[discriminator % BFD_SESSION_LIMIT];

	return session && session->variables.discriminator == discriminator ? session : NULL;
}

/* A neighbour on a link may change its address (RFC 5881, section 6), but not its link. */
static bool came_by_path(const struct bfd_session *session, const struct bfd_path *path)
{
	if (session->obstacle || path->multihop != session->path.multihop)
		return false;
	return path->multihop ? ip_equal(&path->peer, &session->path.peer)
			      : path->ifindex == session->path.ifindex;
}

static enum bfd_drop deliver(struct bfd *bfd, const struct bfd_path *path, unsigned int ttl,
			     struct cursor bytes)
{
	struct bfd_packet packet;

	if (!path->multihop && ttl != BFD_TTL)
		return BFD_DROP_TTL;
	enum bfd_drop drop = bfd_packet_decode(bytes, &packet);

	if (drop)
		return drop;
	struct bfd_session *session = find_receiver(bfd, path, packet.your_discriminator);

	if (!session)
		return BFD_DROP_NO_SESSION;
	drop = came_by_path(session, path) ? bfd_session_receive(session, &packet, bytes)
					   : BFD_DROP_WRONG_PATH;
	if (drop) {
		session->counters.dropped++;
		session->counters.last_drop = drop;
	} else {
		session->counters.received++;
	}
	return drop;
}

void bfd_receive(struct bfd *bfd, const struct bfd_path *path, unsigned int ttl,
		 struct cursor bytes)
{
	enum bfd_drop drop = deliver(bfd, path, ttl, bytes);

	if (!drop) {
		bfd->counters.received++;
		return;
	}
	bfd->counters.drops[drop]++;
	log_debug("packet-dropped", "from %s: %s", ip_format(&path->peer).text,
		  bfd_drop_name(drop));
}
