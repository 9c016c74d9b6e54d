/*
 * pimd/msdp/speaker.h - MSDP in one VRF: its peers, and the sources that it knows of.
 */
#pragma once

#include "pimd/msdp/msdp.h"
#include "pimd/wire/msdp.h"

/* Of other RPs' sources, in one VRF. */
#define MSDP_SOURCE_LIMIT 65536

enum peer_state { PEER_SHUTDOWN, PEER_INACTIVE, PEER_LISTENING, PEER_CONNECTING, PEER_ESTABLISHED };

struct msdp_peer {
	TAILQ_ENTRY(msdp_peer) link;
	struct msdp_speaker *speaker;
	struct ip_address address;
	struct ip_address local; /* None while the source interface has no address. */
	const Weft__MsdpConfig__Peer *config;

	enum peer_state state;
	microseconds since;
	char *last_reset;
	void *socket;
	struct text input;
	struct timer retry, keepalive, hold;
	/* Announcements that wait for the route to their RP. */
	struct text deferred;
	struct timer deferral;

	size_t source_count;
	uint64_t received, sent, rpf_failures, policy_drops, limit_drops;
};

struct source_key {
	struct msdp_entry entry;
	struct ip_address rendezvous_point; /* None for one of our own. */
};

struct active_source {
	RB_ENTRY(active_source) link;
	struct source_key key;
	struct msdp_peer *peer; /* NULL for one of our own. */
	microseconds since;
	microseconds last_heard;
	bool is_news;
};

/* By group, then by source. */
RB_HEAD(active_sources, active_source);
RB_PROTOTYPE(active_sources, active_source, link, active_source_compare)

struct msdp_speaker {
	TAILQ_ENTRY(msdp_speaker) link;
	struct msdp *msdp;
	struct vrf_name vrf;
	const Weft__MsdpConfig *config;
	TAILQ_HEAD(, msdp_peer) peers;
	struct active_sources sources;
	size_t foreign_count;
	/* Toward the RPs that have been heard of since the last period. */
	VECTOR(struct rpf *) routes;
	struct timer news;
	struct timer period;
};

struct msdp {
	struct pim_router *router;
	TAILQ_HEAD(, msdp_speaker) speakers;
};

/* NULL while the VRF has no IPv4 PIM. */
struct pim_instance *speaker_instance(const struct msdp_speaker *speaker);
void speaker_release_routes(struct msdp_speaker *speaker);

/* peer.c */
struct msdp_peer *msdp_peer_new(struct msdp_speaker *speaker, const struct ip_address *address);
/* After a change of its configuration or of our addresses. */
void msdp_peer_review(struct msdp_peer *peer);
void msdp_peer_reset(struct msdp_peer *peer, const char *reason);
/* Only on a session that is established, which this may end. */
void msdp_peer_send(struct msdp_peer *peer, const struct writer *message);
void msdp_peer_free(struct msdp_peer *peer);

/* sources.c */
void sources_init(struct msdp_speaker *speaker);
/* False if it must be offered again once the route to its RP is known. */
bool sources_hear(struct msdp_peer *peer, struct msdp_announcement announcement, bool may_wait);
void sources_follow_route(struct msdp_speaker *speaker, const struct mroute *route);
/* Bring PIM's routes and our own sources into step with each other. */
void sources_review(struct msdp_speaker *speaker);
/* With NULL, our own. */
void sources_forget(struct msdp_speaker *speaker, const struct msdp_peer *peer);

/* announce.c: tell a peer of all the sources that it should know, or only of the new ones. */
void announce_sources(struct msdp_peer *peer, bool only_news);
/* What we give as the RP of one of our own sources, or none. */
struct ip_address announced_rendezvous_point(const struct msdp_speaker *speaker,
					     const struct active_source *source);
