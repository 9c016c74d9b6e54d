/*
 * coopd/leaf/claims.c - fwdd's endpoints become claims, and a claim that loses goes back to fwdd.
 *
 * A claim's version is the fabric time at which the endpoint arrived. A leaf can give that without
 * knowing where the endpoint was, and the later arrival wins in whatever order the reports come.
 */
#include "coopd/leaf/dampening.h"
#include "coopd/leaf/leaf.h"

void coop_leaf_claim(struct coop_leaf *leaf, const struct coop_claim *claim)
{
	if (coop_directory_put(&leaf->coop->directory, leaf->self, *claim))
		coop_leaf_note_change(leaf, &claim->key);
}

static bool key_of(const Weft__LocalEndpoint *endpoint, struct coop_key *key)
{
	return coop_key_make(endpoint->key->vni, endpoint->key->address, key);
}

static void claim_endpoint(void *context, const struct bus_change *change)
{
	struct coop_leaf *leaf = context;
	struct coop *coop = leaf->coop;
	const Weft__LocalEndpoint *endpoint = change->after->local_endpoint;
	microseconds arrival = MIN(endpoint->arrived_at_us, (uint64_t)clock_now(coop->clock));
	struct coop_claim claim = { .class_id = endpoint->class_id,
				    .mac = mac_from_field(endpoint->mac),
				    .sticky = endpoint->sticky };

	if (!key_of(endpoint, &claim.key) || endpoint->class_id > UINT16_MAX) {
		coop->counters[COOP_DROP_BAD_ENDPOINT]++;
		return;
	}
	claim.version = coop_dampen(leaf, &claim.key, coop_fabric_ms(coop, arrival));
	coop_leaf_claim(leaf, &claim);
}

void coop_leaf_claim_all(struct coop_leaf *leaf)
{
	bus_visit(leaf->coop->bus, BUS_KIND(LOCAL_ENDPOINT), claim_endpoint, leaf);
}

void coop_leaf_endpoint_changed(struct coop_leaf *leaf, const struct bus_change *change)
{
	Weft__MovedEndpoint moved = WEFT__MOVED_ENDPOINT__INIT;
	struct coop_key key;

	moved.key = change->object->local_endpoint->key;
	if (change->before)
		bus_withdraw(leaf->coop->bus, &moved.base);
	if (change->after)
		claim_endpoint(leaf, change);
	else if (key_of(change->before->local_endpoint, &key) &&
		 coop_directory_remove(&leaf->coop->directory, leaf->self, &key))
		coop_leaf_note_change(leaf, &key);
}

bool coop_leaf_receive_moved(struct coop_leaf *leaf, const Weft__CoopMoved *notice)
{
	struct ip_address vtep = ip_from_field(notice->vtep);
	Weft__EndpointKey key = WEFT__ENDPOINT_KEY__INIT;
	Weft__MovedEndpoint moved = WEFT__MOVED_ENDPOINT__INIT;
	struct coop_claim lost;

	if (!notice->claim || !coop_claim_decode(notice->claim, &lost) || !ip_is_unicast(&vtep) ||
	    notice->class_id > UINT16_MAX)
		return false;

	const struct coop_claim *ours =
		coop_directory_find(&leaf->coop->directory, leaf->self, &lost.key);

	/* The endpoint has gone, has come back since, or is not being followed. */
	if (!ours || ours->version != lost.version || ours->version == COOP_DAMPENED_VERSION)
		return true;
	key.vni = notice->claim->vni;
	key.address = notice->claim->address;
	moved.key = &key;
	moved.vtep = notice->vtep;
	moved.class_id = notice->class_id;
	/* Every oracle sends the notice, and only the first is news. */
	if (bus_publish(leaf->coop->bus, &moved.base)) {
		leaf->coop->counters[COOP_MOVES]++;
		coop_dampening_count_move(leaf, ours);
	}
	return true;
}
