#include "pimd/msdp/speaker.h"

struct pim_instance *speaker_instance(const struct msdp_speaker *speaker)
{
	return instance_find(speaker->msdp->router, speaker->vrf.text, IP_V4);
}

static struct msdp_speaker *find_speaker(const struct msdp *msdp, const char *vrf)
{
	struct msdp_speaker *speaker;

	TAILQ_FOREACH(speaker, &msdp->speakers, link)
		if (strcmp(speaker->vrf.text, vrf) == 0)
			break;
	return speaker;
}

static struct msdp_peer *find_peer(const struct msdp_speaker *speaker,
				   const struct ip_address *address)
{
	struct msdp_peer *peer = NULL;

	if (speaker)
		TAILQ_FOREACH(peer, &speaker->peers, link)
			if (ip_equal(&peer->address, address))
				break;
	return peer;
}

static void route_changed(void *msdp, const struct mroute *route)
{
	struct msdp_speaker *speaker = find_speaker(msdp, route->instance->vrf.text);

	if (speaker && route->instance->family == IP_V4)
		sources_follow_route(speaker, route);
}

static void addresses_changed(void *context)
{
	const struct msdp *msdp = context;
	struct msdp_speaker *speaker;
	struct msdp_peer *peer;

	TAILQ_FOREACH(speaker, &msdp->speakers, link)
		TAILQ_FOREACH(peer, &speaker->peers, link)
			msdp_peer_review(peer);
}

struct msdp *msdp_new(struct pim_router *router)
{
	struct msdp *msdp = NEW(struct msdp);

	msdp->router = router;
	TAILQ_INIT(&msdp->speakers);
	router->observer = (struct route_observer){ route_changed, addresses_changed, msdp };
	return msdp;
}

void speaker_release_routes(struct msdp_speaker *speaker)
{
	VECTOR_FOR_EACH(path, &speaker->routes)
		rpf_release(*path);
	VECTOR_FREE(&speaker->routes);
}

void msdp_release_routes(struct msdp *msdp)
{
	struct msdp_speaker *speaker;

	TAILQ_FOREACH(speaker, &msdp->speakers, link)
		speaker_release_routes(speaker);
}

static void listen_in(const struct msdp_speaker *speaker, bool wanted)
{
	const struct msdp_transport *transport = &speaker->msdp->router->setup.host.msdp;

	transport->listen(transport->context, speaker->vrf.text, wanted);
}

static void free_speaker(struct msdp_speaker *speaker)
{
	struct msdp_peer *peer, *next;

	TAILQ_FOREACH_SAFE(peer, &speaker->peers, link, next)
		msdp_peer_free(peer);
	sources_forget(speaker, NULL);
	speaker_release_routes(speaker);
	timer_stop(&speaker->news);
	timer_stop(&speaker->period);
	listen_in(speaker, false);
	TAILQ_REMOVE(&speaker->msdp->speakers, speaker, link);
	free(speaker);
}

static void configure_peers(struct msdp_speaker *speaker)
{
	struct msdp_peer *peer, *next;

	TAILQ_FOREACH(peer, &speaker->peers, link)
		peer->config = NULL;
	for (size_t i = 0; i < speaker->config->n_peers; i++) {
		const Weft__MsdpConfig__Peer *config = speaker->config->peers[i];
		struct ip_address address = ip_from_field(config->address);

		if (!config->connect_source)
			continue;
		peer = find_peer(speaker, &address) ?: msdp_peer_new(speaker, &address);
		peer->config = config;
	}
	TAILQ_FOREACH_SAFE(peer, &speaker->peers, link, next)
		(peer->config ? msdp_peer_review : msdp_peer_free)(peer);
}

static void configure_speaker(struct msdp *msdp, const char *vrf, const Weft__MsdpConfig *config)
{
	struct msdp_speaker *speaker = find_speaker(msdp, vrf);

	if (!config || config->n_peers == 0 || !instance_find(msdp->router, vrf, IP_V4))
		return;
	if (!speaker) {
		speaker = NEW(struct msdp_speaker);
		speaker->msdp = msdp;
		speaker->vrf = vrf_name(vrf);
		TAILQ_INIT(&speaker->peers);
		sources_init(speaker);
		TAILQ_INSERT_TAIL(&msdp->speakers, speaker, link);
		listen_in(speaker, true);
	}
	speaker->config = config;
	configure_peers(speaker);
	sources_review(speaker);
}

void msdp_configure(struct msdp *msdp)
{
	const Weft__Config *config = msdp->router->config;
	struct msdp_speaker *speaker, *next;

	TAILQ_FOREACH(speaker, &msdp->speakers, link)
		speaker->config = NULL;
	configure_speaker(msdp, "", config->msdp);
	for (size_t i = 0; i < config->n_vrfs; i++)
		configure_speaker(msdp, config->vrfs[i]->name, config->vrfs[i]->msdp);
	TAILQ_FOREACH_SAFE(speaker, &msdp->speakers, link, next)
		if (!speaker->config)
			free_speaker(speaker);
}

void msdp_free(struct msdp *msdp)
{
	struct msdp_speaker *speaker, *next;

	TAILQ_FOREACH_SAFE(speaker, &msdp->speakers, link, next)
		free_speaker(speaker);
	msdp->router->observer = (struct route_observer){ 0 };
	free(msdp);
}

/* A peer that calls again has lost the old session, whether or not we have noticed. */
struct msdp_peer *msdp_accept(struct msdp *msdp, const char *vrf, void *socket,
			      const struct ip_address *remote)
{
	struct msdp_peer *peer = find_peer(find_speaker(msdp, vrf), remote);

	if (peer && peer->state == PEER_ESTABLISHED && ip_compare(&peer->local, remote) > 0)
		msdp_peer_reset(peer, "it called again");
	if (!peer || peer->state != PEER_LISTENING)
		return NULL;
	peer->socket = socket;
	return peer;
}
