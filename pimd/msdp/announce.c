/*
 * pimd/msdp/announce.c - which sources a peer is told of, packed by their RPs.
 */
#include "pimd/msdp/speaker.h"
#include "pimd/routing/policy.h"

struct ip_address announced_rendezvous_point(const struct msdp_speaker *speaker,
					     const struct active_source *source)
{
	if (source->peer)
		return source->key.rendezvous_point;
	if (speaker->config->originator)
		return pim_port_address(speaker->msdp->router, speaker->config->originator, IP_V4);
	const struct rpf *own =
		instance_map_group(speaker_instance(speaker), &source->key.entry.group)
			.rendezvous_point;

	return own ? own->address : (struct ip_address){ 0 };
}

/* The members of a mesh group have heard each other's sources for themselves. */
static bool knows_already(const struct msdp_peer *peer, const struct msdp_peer *teller)
{
	const char *mesh = peer->config->mesh_group;

	return teller && (teller == peer || (mesh && teller->config->mesh_group &&
					     strcmp(mesh, teller->config->mesh_group) == 0));
}

static int compare_by_rendezvous_point(const void *one, const void *other)
{
	const struct source_key *left = one, *right = other;

	return ip_compare(&left->rendezvous_point, &right->rendezvous_point)
		       ?: memcmp(left, right, sizeof(*left));
}

/* Of those at the start that share an RP. Returns how many went. */
static size_t send_message(struct msdp_peer *peer, const struct source_key *keys, size_t count)
{
	struct msdp_entry entries[MSDP_ENTRY_LIMIT];
	uint8_t bytes[MSDP_ANNOUNCEMENT_SIZE];
	struct writer out = writer_over(bytes, sizeof(bytes));
	size_t taken = 0;

	for (; taken < MIN(count, MSDP_ENTRY_LIMIT) &&
	       ip_equal(&keys[taken].rendezvous_point, &keys->rendezvous_point);
	     taken++)
		entries[taken] = keys[taken].entry;
	msdp_write_announcement(&out, &keys->rendezvous_point, entries, taken);
	peer->sent++;
	msdp_peer_send(peer, &out);
	return taken;
}

void announce_sources(struct msdp_peer *peer, bool only_news)
{
	struct msdp_speaker *speaker = peer->speaker;
	VECTOR(struct source_key) keys = { 0 };
	struct active_source *source;

	if (peer->state != PEER_ESTABLISHED)
		return;
	RB_FOREACH(source, active_sources, &speaker->sources) {
		if ((only_news && !source->is_news) || knows_already(peer, source->peer))
			continue;
		struct source_key key = { source->key.entry,
					  announced_rendezvous_point(speaker, source) };
		struct tree_name tree = { key.entry.group, key.entry.source, key.rendezvous_point };

		if (key.rendezvous_point.family &&
		    map_permits(speaker->msdp->router->policy, peer->config->outbound_map, tree))
			VECTOR_APPEND(&keys, key);
	}
	VECTOR_SORT(&keys, compare_by_rendezvous_point);
	for (size_t done = 0; done < keys.count && peer->state == PEER_ESTABLISHED;)
		done += send_message(peer, keys.items + done, keys.count - done);
	VECTOR_FREE(&keys);
}
