#include "bgpd/evpn/group_peers.h"

#include "bgpd/wire/community.h"

struct group_peer {
	struct hash_node node;
	struct ip_address vtep;
	size_t routes;
};

struct witness {
	struct hash_node node;
	const struct destination *destination;
	struct group_peer *peer;
};

static void declare(struct bus *bus, const struct group_peer *peer)
{
	Weft__GroupPolicyPeer__Key key = WEFT__GROUP_POLICY_PEER__KEY__INIT;
	Weft__GroupPolicyPeer object = WEFT__GROUP_POLICY_PEER__INIT;

	key.vtep = ip_to_field(&peer->vtep);
	object.key = &key;
	if (peer->routes)
		bus_publish(bus, &object.base);
	else
		bus_withdraw(bus, &object.base);
}

static struct group_peer *hold_peer(struct group_peers *peers, const struct ip_address *vtep)
{
	struct group_peer *peer = hash_find(&peers->by_vtep, vtep);

	if (!peer) {
		peer = NEW(struct group_peer);
		peer->vtep = *vtep;
		hash_insert(&peers->by_vtep, peer);
	}
	if (peer->routes++ == 0)
		declare(peers->bus, peer);
	return peer;
}

static void release_peer(struct group_peers *peers, struct group_peer *peer)
{
	if (--peer->routes > 0)
		return;
	declare(peers->bus, peer);
	hash_remove(&peers->by_vtep, peer);
	free(peer);
}

void group_peers_follow(struct group_peers *peers, const struct destination *destination,
			const struct attribute_set *best)
{
	struct witness *old =
		peers->witnesses.count ? hash_find(&peers->witnesses, &destination) : NULL;

	if (old)
		hash_remove(&peers->witnesses, old);
	if (best && best->source->kind != SOURCE_LOCAL &&
	    communities_have_class(attribute_set_communities(best))) {
		struct witness *witness = NEW(struct witness);

		witness->destination = destination;
		witness->peer = hold_peer(peers, &best->next_hop);
		hash_insert(&peers->witnesses, witness);
	}
	if (old)
		release_peer(peers, old->peer);
	free(old);
}

void group_peers_init(struct group_peers *peers, struct bus *bus)
{
	*peers = (struct group_peers){ bus, HASH_TABLE(struct group_peer, node, vtep),
				       HASH_TABLE(struct witness, node, destination) };
}

void group_peers_free(struct group_peers *peers)
{
	HASH_FOR_EACH(struct witness, witness, &peers->witnesses) {
		hash_remove(&peers->witnesses, witness);
		free(witness);
	}
	HASH_FOR_EACH(struct group_peer, peer, &peers->by_vtep) {
		hash_remove(&peers->by_vtep, peer);
		free(peer);
	}
}
