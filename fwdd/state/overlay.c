#include "fwdd/state/overlay.h"

#include <string.h>

#include "lib/message.h"

static int compare_remote_macs(const struct remote_mac *left, const struct remote_mac *right)
{
	return memcmp(&left->mac, &right->mac, sizeof(left->mac))
		       ?: strcmp(left->publisher, right->publisher);
}

RB_GENERATE(remote_macs, remote_mac, node, compare_remote_macs)

void overlay_init(struct overlay *overlay)
{
	overlay->vnis = HASH_TABLE(struct vni, node, number);
	overlay->peers = HASH_TABLE(struct vni_peer, node, key);
	overlay->tunnels = HASH_TABLE(struct tunnel, node, vtep);
}

void overlay_mark_dirty(struct overlay *overlay, struct vni *vni)
{
	if (!vni->dirty)
		VECTOR_APPEND(&overlay->dirty, vni);
	vni->dirty = true;
}

struct vni *overlay_vni(struct overlay *overlay, uint32_t number)
{
	struct vni *vni = hash_find(&overlay->vnis, &number);

	if (!vni) {
		vni = NEW(struct vni);
		vni->number = number;
		hash_insert(&overlay->vnis, vni);
		overlay_mark_dirty(overlay, vni);
	}
	return vni;
}

static struct tunnel *find_or_add_tunnel(struct overlay *overlay, const struct ip_address *vtep)
{
	struct tunnel *tunnel = hash_find(&overlay->tunnels, vtep);

	if (!tunnel) {
		tunnel = NEW(struct tunnel);
		tunnel->vtep = *vtep;
		hash_insert(&overlay->tunnels, tunnel);
		overlay->tunnels_changed = true;
	}
	return tunnel;
}

void overlay_count_hop(struct overlay *overlay, const struct ip_address *vtep, int step)
{
	struct tunnel *tunnel = find_or_add_tunnel(overlay, vtep);

	tunnel->hop_count += step;
	overlay->tunnels_changed |= tunnel_is_idle(tunnel);
}

void overlay_set_in_fabric(struct overlay *overlay, const struct ip_address *vtep, bool in_fabric)
{
	find_or_add_tunnel(overlay, vtep)->in_fabric = in_fabric;
	overlay->tunnels_changed = true;
}

bool tunnel_is_group(const struct tunnel *tunnel)
{
	return ip_is_multicast(&tunnel->vtep);
}

bool tunnel_is_idle(const struct tunnel *tunnel)
{
	return tunnel->peer_count == 0 && tunnel->hop_count == 0 && !tunnel->in_fabric;
}

static struct vni_peer *find_or_add_peer(struct overlay *overlay, struct vni *vni,
					 const struct ip_address *vtep)
{
	struct vni_peer_key key = { vni, find_or_add_tunnel(overlay, vtep) };
	struct vni_peer *peer = hash_find(&overlay->peers, &key);

	if (!peer) {
		peer = NEW(struct vni_peer);
		peer->key = key;
		key.tunnel->peer_count++;
		hash_insert(&overlay->peers, peer);
		LIST_INSERT_HEAD(&vni->peers, peer, link);
		overlay_mark_dirty(overlay, vni);
	}
	return peer;
}

void overlay_request_floods(struct overlay *overlay, struct vni *vni, const struct ip_address *vtep,
			    int step)
{
	find_or_add_peer(overlay, vni, vtep)->flood_requests += step;
	overlay_mark_dirty(overlay, vni);
}

static void set_static(struct overlay *overlay, struct vni_peer *peer, bool is_static)
{
	if (peer->is_static == is_static)
		return;
	peer->is_static = is_static;
	peer->flood_requests += is_static ? 1 : -1;
	peer->key.tunnel->static_peer_count += is_static ? 1 : -1;
	overlay_mark_dirty(overlay, peer->key.vni);
}

void overlay_set_discovered(struct overlay *overlay, struct vni_peer *peer, bool is_discovered)
{
	if (peer->is_discovered == is_discovered)
		return;
	peer->is_discovered = is_discovered;
	peer->key.tunnel->discovered_peer_count += is_discovered ? 1 : -1;
	overlay_mark_dirty(overlay, peer->key.vni);
}

void overlay_discover_peer(struct overlay *overlay, struct vni *vni, const struct ip_address *vtep)
{
	overlay_set_discovered(overlay, find_or_add_peer(overlay, vni, vtep), true);
}

static void add_static(struct overlay *overlay, uint32_t vni, ProtobufCBinaryData address)
{
	struct ip_address vtep = ip_from_field(address);

	set_static(overlay, find_or_add_peer(overlay, overlay_vni(overlay, vni), &vtep), true);
}

void overlay_configure_peers(struct overlay *overlay, const Weft__NveConfig *nve)
{
	HASH_FOR_EACH(struct vni_peer, peer, &overlay->peers)
		set_static(overlay, peer, false);
	for (size_t i = 0; nve && i < nve->n_members; i++) {
		const Weft__NveConfig__StaticReplication *list =
			nve->members[i]->static_replication;

		for (size_t j = 0; list && j < list->n_peers; j++)
			add_static(overlay, nve->members[i]->vni, list->peers[j]);
		if (nve->members[i]->has_group)
			add_static(overlay, nve->members[i]->vni, nve->members[i]->group);
	}
}

static void leave_peer(struct overlay *overlay, struct vni_peer *peer)
{
	peer->mac_count--;
	if (vni_peer_is_idle(peer))
		overlay_mark_dirty(overlay, peer->key.vni);
}

void overlay_claim_mac(struct overlay *overlay, struct vni *vni, const struct ip_address *vtep,
		       const struct remote_mac *claim)
{
	struct remote_mac *added = xmemdup(claim, sizeof(*claim));
	struct remote_mac *stored = RB_INSERT(remote_macs, &vni->macs, added);

	if (stored) {
		free(added);
		leave_peer(overlay, stored->peer);
		stored->sequence = claim->sequence;
		stored->sticky = claim->sticky;
		stored->class = claim->class;
	} else {
		stored = added;
		stored->publisher = name_hold(&overlay->publishers, claim->publisher);
	}
	stored->peer = find_or_add_peer(overlay, vni, vtep);
	stored->peer->mac_count++;
}

static void remove_claim(struct overlay *overlay, struct vni *vni, struct remote_mac *stored)
{
	RB_REMOVE(remote_macs, &vni->macs, stored);
	leave_peer(overlay, stored->peer);
	name_release(&overlay->publishers, stored->publisher);
	free(stored);
}

void overlay_release_mac(struct overlay *overlay, struct vni *vni, const struct remote_mac *claim)
{
	struct remote_mac *stored = RB_FIND(remote_macs, &vni->macs, (struct remote_mac *)claim);

	if (stored)
		remove_claim(overlay, vni, stored);
}

struct remote_mac *vni_claim_from(struct vni *vni, const struct mac_address *mac)
{
	struct remote_mac lowest = { .mac = *mac, .publisher = "" };

	return RB_NFIND(remote_macs, &vni->macs, &lowest);
}

/* RFC 7432, section 15. */
static bool outranks(const struct remote_mac *left, const struct remote_mac *right)
{
	if (left->sticky != right->sticky)
		return left->sticky;
	if (left->sequence != right->sequence)
		return left->sequence > right->sequence;
	return ip_compare(&left->peer->key.tunnel->vtep, &right->peer->key.tunnel->vtep) < 0;
}

const struct remote_mac *vni_best_claim(struct vni *vni, const struct mac_address *mac)
{
	const struct remote_mac *best = NULL;

	for (struct remote_mac *claim = vni_claim_from(vni, mac);
	     claim && mac_equal(&claim->mac, mac); claim = RB_NEXT(remote_macs, &vni->macs, claim))
		if (!best || outranks(claim, best))
			best = claim;
	return best;
}

bool vni_floods_to(const struct vni *vni, const struct vni_peer *peer)
{
	return peer->flood_requests && (!vni->group.family || tunnel_is_group(peer->key.tunnel));
}

bool vni_peer_is_idle(const struct vni_peer *peer)
{
	return peer->flood_requests == 0 && peer->mac_count == 0 && !peer->is_discovered;
}

void overlay_free_peer(struct overlay *overlay, struct vni_peer *peer)
{
	overlay->tunnels_changed |= --peer->key.tunnel->peer_count == 0;
	LIST_REMOVE(peer, link);
	hash_remove(&overlay->peers, peer);
	free(peer);
}

void overlay_free_vni(struct overlay *overlay, struct vni *vni)
{
	hash_remove(&overlay->vnis, vni);
	free(vni);
}

void overlay_free_tunnel(struct overlay *overlay, struct tunnel *tunnel)
{
	path_set_release(tunnel->underlay);
	hash_remove(&overlay->tunnels, tunnel);
	free(tunnel);
}

void overlay_free(struct overlay *overlay)
{
	HASH_FOR_EACH(struct vni, vni, &overlay->vnis)
		while (!RB_EMPTY(&vni->macs))
			remove_claim(overlay, vni, RB_ROOT(&vni->macs));
	HASH_FOR_EACH(struct vni_peer, peer, &overlay->peers)
		overlay_free_peer(overlay, peer);
	HASH_FOR_EACH(struct vni, vni, &overlay->vnis)
		overlay_free_vni(overlay, vni);
	HASH_FOR_EACH(struct tunnel, tunnel, &overlay->tunnels)
		overlay_free_tunnel(overlay, tunnel);
	VECTOR_FREE(&overlay->dirty);
}
