/*
 * pimd/msdp/sources.c - the cache of active sources, and its ties to PIM's routes.
 *
 * New sources are passed on at once, and all of them again in each period. So what a peer repeats
 * never makes us send.
 */
#include "lib/snooping.h"
#include "pimd/msdp/speaker.h"
#include "pimd/routing/policy.h"

#define PERIOD SECONDS(60)
/* Checked once in a period. */
#define LIFETIME SECONDS(90)
/* News that comes up meanwhile shares its messages. */
#define NEWS_DELAY   MILLISECONDS(10)
#define ROUTES_LIMIT 1024

static int active_source_compare(const struct active_source *left,
				 const struct active_source *right)
{
	return memcmp(&left->key, &right->key, sizeof(left->key));
}

RB_GENERATE(active_sources, active_source, link, active_source_compare)

static struct active_source *source_from(struct msdp_speaker *speaker, struct source_key key)
{
	return RB_NFIND(active_sources, &speaker->sources, &(struct active_source){ .key = key });
}

static struct active_source *find_source(struct msdp_speaker *speaker, struct source_key key)
{
	return RB_FIND(active_sources, &speaker->sources, &(struct active_source){ .key = key });
}

static bool is_announced(struct msdp_speaker *speaker, const struct msdp_entry *entry)
{
	const struct active_source *foreign =
		source_from(speaker, (struct source_key){ *entry, { .family = IP_V4 } });

	return foreign && memcmp(&foreign->key.entry, entry, sizeof(*entry)) == 0;
}

/* While we are the group's RP, and have listeners. A border leaf cannot know the fabric's. */
static bool wants_sources(struct pim_instance *instance, const struct ip_address *group)
{
	struct group_mapping mapping = instance_map_group(instance, group);
	const struct mroute *shared = route_find(instance, &(struct tree_key){ .group = *group });

	return mapping.mode == MODE_SPARSE && mapping.rendezvous_point &&
	       mapping.rendezvous_point->is_own &&
	       ((shared && shared->joined) || instance->overlay.is_border);
}

static void tell_pim(struct msdp_speaker *speaker, const struct msdp_entry *entry)
{
	struct pim_instance *instance = speaker_instance(speaker);
	struct tree_key key = { entry->group, entry->source };

	if (!instance)
		return;
	bool wanted = wants_sources(instance, &key.group) && is_announced(speaker, entry);
	struct mroute *route = wanted ? route_need(instance, &key) : route_find(instance, &key);

	if (!route || route->announced == wanted)
		return;
	route->announced = wanted;
	route_touch(route);
}

static void set_peer(struct active_source *source, struct msdp_peer *peer)
{
	if (source->peer) {
		source->peer->source_count--;
		source->peer->speaker->foreign_count--;
	}
	source->peer = peer;
	if (peer) {
		peer->source_count++;
		peer->speaker->foreign_count++;
	}
}

static struct active_source *add_source(struct msdp_speaker *speaker, struct source_key key)
{
	struct active_source *source = NEW(struct active_source);

	source->key = key;
	source->since = clock_now(speaker->news.clock);
	source->is_news = true;
	RB_INSERT(active_sources, &speaker->sources, source);
	timer_start_within(&speaker->news, NEWS_DELAY);
	tell_pim(speaker, &key.entry);
	return source;
}

static void remove_source(struct msdp_speaker *speaker, struct active_source *source)
{
	set_peer(source, NULL);
	RB_REMOVE(active_sources, &speaker->sources, source);
	tell_pim(speaker, &source->key.entry);
	free(source);
}

void sources_forget(struct msdp_speaker *speaker, const struct msdp_peer *peer)
{
	struct active_source *source, *next;

	RB_FOREACH_SAFE(source, active_sources, &speaker->sources, next)
		if (source->peer == peer)
			remove_source(speaker, source);
}

static bool is_ours(const struct mroute *route)
{
	return route && route->source_active && route_is_at_rendezvous(route);
}

void sources_follow_route(struct msdp_speaker *speaker, const struct mroute *route)
{
	struct source_key key = { .entry = { route->key.group, route->key.source } };
	struct active_source *source =
		(route_is_shared(route) ? source_from : find_source)(speaker, key);

	if (route_is_shared(route))
		for (; source && ip_equal(&source->key.entry.group, &key.entry.group);
		     source = RB_NEXT(active_sources, NULL, source))
			tell_pim(speaker, &source->key.entry);
	else if (is_ours(route) && !source)
		add_source(speaker, key);
	else if (!is_ours(route) && source)
		remove_source(speaker, source);
}

static bool has_lapsed(struct msdp_speaker *speaker, const struct active_source *source)
{
	const struct msdp_entry *entry = &source->key.entry;

	if (source->peer)
		return clock_now(speaker->period.clock) - source->last_heard > LIFETIME;
	return !is_ours(route_find(speaker_instance(speaker),
				   &(struct tree_key){ entry->group, entry->source }));
}

void sources_review(struct msdp_speaker *speaker)
{
	struct active_source *source, *next;
	struct mroute *route;

	RB_FOREACH_SAFE(source, active_sources, &speaker->sources, next)
		if (has_lapsed(speaker, source))
			remove_source(speaker, source);
		else
			tell_pim(speaker, &source->key.entry);
	RB_FOREACH(route, mroutes, &speaker_instance(speaker)->routes)
		if (is_ours(route))
			sources_follow_route(speaker, route);
}

static void tell_peers(struct msdp_speaker *speaker, bool only_news)
{
	struct active_source *source;
	struct msdp_peer *peer;

	TAILQ_FOREACH(peer, &speaker->peers, link)
		announce_sources(peer, only_news);
	RB_FOREACH(source, active_sources, &speaker->sources)
		source->is_news = false;
}

static void news_is_due(struct timer *timer)
{
	tell_peers(CONTAINER_OF(timer, struct msdp_speaker, news), true);
}

static void period_ended(struct timer *timer)
{
	struct msdp_speaker *speaker = CONTAINER_OF(timer, struct msdp_speaker, period);

	speaker_release_routes(speaker);
	sources_review(speaker);
	tell_peers(speaker, false);
	timer_start(timer, PERIOD);
}

void sources_init(struct msdp_speaker *speaker)
{
	struct clock *clock = speaker->msdp->router->setup.clock;

	timer_init(&speaker->news, clock, news_is_due);
	timer_init(&speaker->period, clock, period_ended);
	timer_start(&speaker->period, PERIOD);
}

/* NULL if too many RPs have been heard of. */
static const struct rpf *route_to(struct msdp_speaker *speaker,
				  const struct ip_address *rendezvous_point)
{
	VECTOR_FOR_EACH(path, &speaker->routes)
		if (ip_equal(&(*path)->address, rendezvous_point))
			return *path;
	if (speaker->routes.count == ROUTES_LIMIT)
		return NULL;
	VECTOR_APPEND(&speaker->routes, rpf_hold(speaker_instance(speaker), rendezvous_point));
	return speaker->routes.items[speaker->routes.count - 1];
}

enum rpf_verdict { RPF_PASSES, RPF_FAILS, RPF_UNKNOWN };

/* RFC 3618, sections 10.1.3 and 10.2, without the rules that need BGP's paths. */
static enum rpf_verdict check_way(struct msdp_peer *peer, const struct ip_address *rendezvous_point)
{
	struct msdp_speaker *speaker = peer->speaker;
	bool is_sole = TAILQ_FIRST(&speaker->peers) == peer && !TAILQ_NEXT(peer, link);

	if (is_sole || peer->config->mesh_group || ip_equal(&peer->address, rendezvous_point))
		return RPF_PASSES;
	const struct msdp_peer *other;

	TAILQ_FOREACH(other, &speaker->peers, link)
		if (other->state == PEER_ESTABLISHED && ip_equal(&other->address, rendezvous_point))
			return RPF_FAILS;
	const struct rpf *path = route_to(speaker, rendezvous_point);

	if (!path)
		return RPF_FAILS;
	VECTOR_FOR_EACH(hop, &path->hops)
		if (ip_equal(&hop->neighbor, &peer->address))
			return RPF_PASSES;
	return path->answered ? RPF_FAILS : RPF_UNKNOWN;
}

static bool has_room(const struct msdp_peer *peer)
{
	return peer->speaker->foreign_count < MSDP_SOURCE_LIMIT &&
	       (!peer->config->has_source_limit || peer->source_count < peer->config->source_limit);
}

static void hear_entry(struct msdp_peer *peer, struct source_key key)
{
	struct msdp_speaker *speaker = peer->speaker;
	struct active_source *source = find_source(speaker, key);
	struct tree_name tree = { key.entry.group, key.entry.source, key.rendezvous_point };

	if (snooping_exempts(&tree.group) ||
	    !map_permits(speaker->msdp->router->policy, peer->config->inbound_map, tree)) {
		peer->policy_drops++;
	} else if (!source && !has_room(peer)) {
		peer->limit_drops++;
	} else {
		source = source ? source : add_source(speaker, key);
		source->last_heard = clock_now(speaker->news.clock);
		set_peer(source, peer);
	}
}

bool sources_hear(struct msdp_peer *peer, struct msdp_announcement announcement, bool may_wait)
{
	struct source_key key = { .rendezvous_point = announcement.rendezvous_point };
	/* A mesh of anycast RPs may all name the address that they share. */
	bool is_echo = !peer->config->mesh_group &&
		       instance_owns(speaker_instance(peer->speaker), &key.rendezvous_point);
	enum rpf_verdict verdict = is_echo ? RPF_FAILS : check_way(peer, &key.rendezvous_point);

	if (verdict == RPF_UNKNOWN && may_wait)
		return false;
	peer->rpf_failures += verdict != RPF_PASSES;
	while (verdict == RPF_PASSES && msdp_next_entry(&announcement, &key.entry))
		hear_entry(peer, key);
	return true;
}
