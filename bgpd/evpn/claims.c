/*
 * bgpd/evpn/claims.c - the firmest claim to each thing heads its list, and the rest are unordered.
 */
#include "bgpd/evpn/claims.h"

/* A claim is on a MAC or a VTEP, and perhaps on an address too. */
enum remote_kind { REMOTE_MAC, REMOTE_VTEP, REMOTE_ADDRESS };
enum stake_index { STAKE_MAIN, STAKE_ADDRESS, STAKE_COUNT };

struct remote_key {
	uint32_t vni;
	struct mac_address mac;
	struct ip_address address;
	uint8_t kind;
};

struct remote {
	struct hash_node node;
	struct remote_key key;
	LIST_HEAD(, claim) claims;
};

struct claim {
	struct hash_node node;
	const struct destination *destination;
	struct remote *remotes[STAKE_COUNT];
	LIST_ENTRY(claim) links[STAKE_COUNT];
	struct location location;
	bool has_address;
};

/* Being sticky pins a MAC to its place, but not an address to its MAC (RFC 9721). */
static int compare_for_address(const struct location *left, const struct location *right)
{
	int order = COMPARE(right->mobility.sequence, left->mobility.sequence);

	if (order == 0)
		order = ip_compare(&left->vtep, &right->vtep);
	if (order == 0)
		order = memcmp(&left->mac, &right->mac, sizeof(left->mac));
	if (order == 0)
		order = COMPARE(right->mobility.sticky, left->mobility.sticky);
	return order;
}

int location_compare(const struct location *left, const struct location *right)
{
	int order = COMPARE(right->mobility.sticky, left->mobility.sticky);

	return order != 0 ? order : compare_for_address(left, right);
}

static int compare_claims(enum stake_index stake, const struct claim *left,
			  const struct claim *right)
{
	/* An address may be in another EPG than its MAC, whose own route therefore comes first. */
	if (stake == STAKE_MAIN)
		return location_compare(&left->location, &right->location)
			       ?: COMPARE(left->has_address, right->has_address);

	int order = compare_for_address(&left->location, &right->location);

	return order != 0 ? order : COMPARE(right->location.is_router, left->location.is_router);
}

static void declare(struct bus *bus, const struct remote *remote, const ProtobufCMessage *object)
{
	if (LIST_EMPTY(&remote->claims))
		bus_withdraw(bus, object);
	else
		bus_publish(bus, object);
}

static void declare_vtep(struct bus *bus, const struct remote *remote)
{
	Weft__RemoteVtep__Key key = WEFT__REMOTE_VTEP__KEY__INIT;
	Weft__RemoteVtep object = WEFT__REMOTE_VTEP__INIT;

	key.vni = remote->key.vni;
	key.vtep = ip_to_field(&remote->key.address);
	object.key = &key;
	declare(bus, remote, &object.base);
}

static void declare_mac(struct bus *bus, const struct remote *remote, const struct location *best)
{
	Weft__MacKey key = WEFT__MAC_KEY__INIT;
	Weft__RemoteMac object = WEFT__REMOTE_MAC__INIT;

	key.vni = remote->key.vni;
	key.mac = mac_to_field(&remote->key.mac);
	object.key = &key;
	object.vtep = ip_to_field(&best->vtep);
	object.sequence = best->mobility.sequence;
	object.sticky = best->mobility.sticky;
	object.class_id = best->class;
	declare(bus, remote, &object.base);
}

static void declare_address(struct bus *bus, const struct remote *remote,
			    const struct location *best)
{
	Weft__RemoteMacIp__Key key = WEFT__REMOTE_MAC_IP__KEY__INIT;
	Weft__RemoteMacIp object = WEFT__REMOTE_MAC_IP__INIT;

	key.vni = remote->key.vni;
	key.address = ip_to_field(&remote->key.address);
	object.key = &key;
	object.mac = mac_to_field(&best->mac);
	object.vtep = ip_to_field(&best->vtep);
	object.sequence = best->mobility.sequence;
	object.sticky = best->mobility.sticky;
	object.router = best->is_router;
	declare(bus, remote, &object.base);
}

/* Publish what the firmest claim says. A remote that has none is freed. */
static void settle(struct claims *claims, struct remote *remote)
{
	static const struct location nowhere;
	const struct claim *firmest = LIST_FIRST(&remote->claims);
	const struct location *best = firmest ? &firmest->location : &nowhere;

	if (remote->key.kind == REMOTE_VTEP)
		declare_vtep(claims->bus, remote);
	else if (remote->key.kind == REMOTE_MAC)
		declare_mac(claims->bus, remote, best);
	else
		declare_address(claims->bus, remote, best);
	if (!firmest) {
		hash_remove(&claims->remotes, remote);
		slab_release(&claims->slab, remote);
	}
}

static void add_stake(struct claims *claims, struct claim *claim, enum stake_index stake,
		      struct remote_key key)
{
	struct remote *remote = hash_find(&claims->remotes, &key);

	if (!remote) {
		remote = slab_allocate(&claims->slab, sizeof(*remote));
		*remote = (struct remote){ .key = key };
		hash_insert(&claims->remotes, remote);
	}

	struct claim *firmest = LIST_FIRST(&remote->claims);

	claim->remotes[stake] = remote;
	if (firmest && compare_claims(stake, firmest, claim) <= 0) {
		LIST_INSERT_AFTER(firmest, claim, links[stake]);
		return;
	}
	LIST_INSERT_HEAD(&remote->claims, claim, links[stake]);
	settle(claims, remote);
}

/* None can beat the one that went, so an equal ends the search: a MAC may have many addresses. */
static void promote_successor(struct remote *remote, enum stake_index stake,
			      const struct claim *gone)
{
	struct claim *firmest = NULL, *claim;

	LIST_FOREACH(claim, &remote->claims, links[stake]) {
		if (!firmest || compare_claims(stake, claim, firmest) < 0)
			firmest = claim;
		if (compare_claims(stake, claim, gone) == 0)
			break;
	}
	if (!firmest)
		return;
	LIST_REMOVE(firmest, links[stake]);
	LIST_INSERT_HEAD(&remote->claims, firmest, links[stake]);
}

static void release_claim(struct claims *claims, struct claim *claim)
{
	for (enum stake_index stake = 0; stake < STAKE_COUNT && claim->remotes[stake]; stake++) {
		struct remote *remote = claim->remotes[stake];
		bool was_firmest = LIST_FIRST(&remote->claims) == claim;

		LIST_REMOVE(claim, links[stake]);
		if (!was_firmest)
			continue;
		promote_successor(remote, stake, claim);
		settle(claims, remote);
	}
	slab_release(&claims->slab, claim);
}

static struct claim *take_claim(struct claims *claims, const struct destination *destination)
{
	struct claim *claim = claims->by_destination.count > 0
				      ? hash_find(&claims->by_destination, &destination)
				      : NULL;

	if (claim)
		hash_remove(&claims->by_destination, claim);
	return claim;
}

/* The new claim is made first, so that an object which both support is never withdrawn. */
void claims_make(struct claims *claims, const struct destination *destination, uint32_t vni,
		 const struct evpn_route *route, const struct location *location)
{
	struct claim *old = take_claim(claims, destination);
	struct claim *claim = slab_allocate(&claims->slab, sizeof(*claim));

	*claim = (struct claim){ .destination = destination,
				 .location = *location,
				 .has_address =
					 route->type == EVPN_MAC_IP && route->address.family };
	hash_insert(&claims->by_destination, claim);
	if (route->type == EVPN_MAC_IP)
		add_stake(claims, claim, STAKE_MAIN,
			  (struct remote_key){ vni, route->mac, .kind = REMOTE_MAC });
	else
		add_stake(claims, claim, STAKE_MAIN,
			  (struct remote_key){ vni, .address = location->vtep, REMOTE_VTEP });
	if (route->type == EVPN_MAC_IP && ip_is_unicast(&route->address))
		add_stake(claims, claim, STAKE_ADDRESS,
			  (struct remote_key){ vni, .address = route->address, REMOTE_ADDRESS });
	if (old)
		release_claim(claims, old);
}

void claims_drop(struct claims *claims, const struct destination *destination)
{
	struct claim *claim = take_claim(claims, destination);

	if (claim)
		release_claim(claims, claim);
}

void claims_init(struct claims *claims, struct bus *bus)
{
	*claims = (struct claims){ .bus = bus,
				   .by_destination = HASH_TABLE(struct claim, node, destination),
				   .remotes = HASH_TABLE(struct remote, node, key) };
}

void claims_free(struct claims *claims)
{
	HASH_FOR_EACH(struct claim, claim, &claims->by_destination)
		slab_release(&claims->slab, take_claim(claims, claim->destination));
	HASH_FOR_EACH(struct remote, remote, &claims->remotes) {
		hash_remove(&claims->remotes, remote);
		slab_release(&claims->slab, remote);
	}
	slab_free(&claims->slab);
}
