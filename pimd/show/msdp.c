/*
 * pimd/show/msdp.c - `show ip msdp summary` and `sa-cache`, and `clear ip msdp peer`.
 */
#include <inttypes.h>

#include "pimd/msdp/speaker.h"
#include "pimd/show/show.h"

struct sources_position {
	struct vrf_name vrf;
	struct source_key key;
	bool has_begun;
};

static bool is_selected(const struct operation_run *run, const struct msdp_speaker *speaker)
{
	const char *name = operation_argument(run, "vrf") ?: "default";

	return strcmp(name, "all") == 0 ||
	       strcmp(name, speaker->vrf.text[0] ? speaker->vrf.text : "default") == 0;
}

static Weft__ShowMsdpPeers__Peer *describe_peer(struct arena *arena, const struct msdp_peer *peer)
{
	static char *const states[] = { "shutdown", "inactive", "listening", "connecting",
					"established" };
	Weft__ShowMsdpPeers__Peer *row =
		message_new(arena, &weft__show_msdp_peers__peer__descriptor);
	const struct pim_instance *instance = speaker_instance(peer->speaker);

	row->vrf = show_vrf(arena, instance);
	row->address = show_address(arena, &peer->address);
	row->local_address = show_address(arena, &peer->local);
	row->remote_as = peer->config->remote_as;
	row->description = arena_string(arena, peer->config->description ?: "");
	row->mesh_group = arena_string(arena, peer->config->mesh_group ?: "");
	row->state = states[peer->state];
	row->state_seconds = show_seconds_since(instance, peer->since);
	row->last_reset = arena_string(arena, peer->last_reset ?: "");
	row->sources = peer->source_count;
	row->announcements_received = peer->received;
	row->announcements_sent = peer->sent;
	row->rpf_failures = peer->rpf_failures;
	row->policy_drops = peer->policy_drops;
	row->limit_drops = peer->limit_drops;
	return row;
}

static const ProtobufCMessage *build_peers(struct operation_run *run)
{
	Weft__ShowMsdpPeers *result = message_new(run->arena, &weft__show_msdp_peers__descriptor);
	const struct msdp *msdp = run->subject;
	const struct msdp_speaker *speaker;
	const struct msdp_peer *peer;

	TAILQ_FOREACH(speaker, &msdp->speakers, link)
		if (is_selected(run, speaker))
			TAILQ_FOREACH(peer, &speaker->peers, link)
				MESSAGE_APPEND(run->arena, result, peers,
					       describe_peer(run->arena, peer));
	return &result->base;
}

static void print_peers(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowMsdpPeers *result = part;
	const char *vrf = "";

	for (size_t i = 0; i < result->n_peers; i++) {
		const Weft__ShowMsdpPeers__Peer *row = result->peers[i];

		print_vrf_heading(
			out, &vrf, row->vrf, "MSDP Peer Status Summary",
			"Peer Address    ASN        State        Up/Down   Sources  Dropped  Last Reset\n");
		text_printf(out, "%-15s %-10u %-12s %-9s %-8" PRIu64 " %-8" PRIu64 " %s\n",
			    row->address, row->remote_as, row->state,
			    uptime_format(row->state_seconds).text, row->sources,
			    row->rpf_failures + row->policy_drops + row->limit_drops,
			    *row->last_reset ? row->last_reset : "-");
	}
}

static Weft__ShowMsdpSources__Source *describe_source(struct arena *arena,
						      const struct msdp_speaker *speaker,
						      const struct active_source *source)
{
	Weft__ShowMsdpSources__Source *row =
		message_new(arena, &weft__show_msdp_sources__source__descriptor);
	struct ip_address rendezvous_point = announced_rendezvous_point(speaker, source);

	row->vrf = show_vrf(arena, speaker_instance(speaker));
	row->source = show_address(arena, &source->key.entry.source);
	row->group = show_address(arena, &source->key.entry.group);
	row->rendezvous_point = show_address(arena, &rendezvous_point);
	if (source->peer)
		row->peer = show_address(arena, &source->peer->address);
	row->uptime_seconds = show_seconds_since(speaker_instance(speaker), source->since);
	return row;
}

static const ProtobufCMessage *build_sources(struct operation_run *run)
{
	Weft__ShowMsdpSources *result =
		message_new(run->arena, &weft__show_msdp_sources__descriptor);
	struct sources_position *position = run->state;
	const struct msdp *msdp = run->subject;
	struct msdp_speaker *speaker = TAILQ_FIRST(&msdp->speakers);

	while (speaker && position->has_begun && strcmp(speaker->vrf.text, position->vrf.text) != 0)
		speaker = TAILQ_NEXT(speaker, link);
	for (; speaker && !run->more; speaker = TAILQ_NEXT(speaker, link)) {
		struct active_source *source =
			RB_NFIND(active_sources, &speaker->sources,
				 &(struct active_source){ .key = position->key });

		*position = (struct sources_position){ 0 };
		for (; source && is_selected(run, speaker) && !run->more;
		     source = RB_NEXT(active_sources, NULL, source)) {
			run->more = result->n_sources == OPERATION_PART_ROWS;
			if (run->more)
				*position = (struct sources_position){ speaker->vrf, source->key,
								       true };
			else
				MESSAGE_APPEND(run->arena, result, sources,
					       describe_source(run->arena, speaker, source));
		}
	}
	return &result->base;
}

static void print_sources(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowMsdpSources *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, sources);

	for (size_t i = 0; i < result->n_sources; i++) {
		const Weft__ShowMsdpSources__Source *row = result->sources[i];

		print_vrf_heading(
			out, &vrf, row->vrf, "MSDP SA Route Cache",
			"Source          Group           RP              Peer            Uptime\n");
		text_printf(out, "%-15s %-15s %-15s %-15s %s\n", row->source, row->group,
			    row->rendezvous_point, *row->peer ? row->peer : "local",
			    uptime_format(row->uptime_seconds).text);
	}
}

static const ProtobufCMessage *clear_peer(struct operation_run *run)
{
	const struct msdp *msdp = run->subject;
	const char *address = operation_argument(run, "address");
	const struct msdp_speaker *speaker;
	struct msdp_peer *peer;
	bool found = false;

	TAILQ_FOREACH(speaker, &msdp->speakers, link) {
		TAILQ_FOREACH(peer, &speaker->peers, link) {
			if (!is_selected(run, speaker) ||
			    strcmp(ip_format(&peer->address).text, address) != 0)
				continue;
			msdp_peer_reset(peer, "it was cleared");
			found = true;
		}
	}
	return found ? NULL : operation_fail(run, "%s is no MSDP peer", address);
}

const struct operation msdp_operations[] = {
	{ "show ip msdp summary", build_peers, .print = print_peers },
	{ "show ip msdp sa-cache", build_sources, print_sources,
	  .state_size = sizeof(struct sources_position) },
	{ "clear ip msdp peer", .build = clear_peer },
	{ 0 },
};
