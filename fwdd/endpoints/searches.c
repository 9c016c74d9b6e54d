/*
 * fwdd/endpoints/searches.c - gleaning: finding a host that has not spoken.
 *
 * The question floods the whole VLAN. An anycast gateway never hears the answer of a host at
 * another leaf, which that leaf takes for its own; it gets that leaf's route instead.
 */
#include "fwdd/endpoints/endpoints.h"

#include "fwdd/gateway/gateway.h"

/* Together they last as long as the software path holds the packet that asked. */
#define QUESTION_COUNT	  3
#define QUESTION_INTERVAL SECONDS(1)
/* So a scan of a subnet floods at most so many questions a second. */
#define SEARCH_LIMIT 1024

struct search {
	struct hash_node node;
	struct binding_key key;
	struct forwarding *core;
	struct timer timer;
	unsigned int questions;
};

static void end_search(struct search *search)
{
	timer_stop(&search->timer);
	hash_remove(&search->core->endpoints.searches, search);
	free(search);
}

static void ask(struct timer *timer)
{
	struct search *search = CONTAINER_OF(timer, struct search, timer);
	struct forwarding *core = search->core;

	if (search->questions++ == QUESTION_COUNT || !address_is_learnable(core, &search->key) ||
	    !routing_link(core, search->key.domain)) {
		end_search(search);
		return;
	}
	timer_start(timer, QUESTION_INTERVAL);
	gateway_count(core, COUNT_SEARCH_SENT);
	neighbors_ask(core, &search->key, &broadcast_mac);
}

void search_start(struct forwarding *core, const struct binding_key *key)
{
	struct hash_table *searches = &core->endpoints.searches;

	if (hash_find(searches, key))
		return;
	if (searches->count == SEARCH_LIMIT) {
		gateway_count(core, COUNT_SEARCH_REFUSED);
		return;
	}

	struct search *search = NEW(struct search);

	search->key = *key;
	search->core = core;
	timer_init(&search->timer, core->clock, ask);
	hash_insert(searches, search);
	ask(&search->timer);
}

/* Route by the L2 VNI to a host whose leaf gives no host route. False if there is no claim. */
static bool follow_claim(struct forwarding *core, const struct binding_key *key)
{
	struct address_claim claim;

	if (!claim_find(core, key, &claim))
		return false;
	if (!binding_find(&core->endpoints, key) && bindings_have_room(core)) {
		binding_set(&core->endpoints, key, &claim.mac, ORIGIN_CLAIM);
		core_changed(core, 0);
	}
	return true;
}

void search_glean(struct forwarding *core, const struct binding_key *key)
{
	/* Another link of the VRF may have taken a known address's host entry, and dropped it. */
	if (binding_find(&core->endpoints, key)) {
		binding_mark(&core->endpoints, key);
		core_changed(core, 0);
	} else if (address_is_learnable(core, key) && !follow_claim(core, key)) {
		search_start(core, key);
	}
}

static bool has_host_route(const struct forwarding *core, const struct binding_key *key)
{
	const struct link *link = routing_link(core, key->domain);
	struct ip_prefix host = prefix_of_host(&key->address);
	const struct rib_entry *entry =
		link ? prefix_tree_find(&link->vrf->rib.entries, &host) : NULL;

	return entry && rib_selected(entry);
}

void search_review(struct forwarding *core, const struct binding_key *key)
{
	struct search *search = hash_find(&core->endpoints.searches, key);

	if (search && (binding_find(&core->endpoints, key) || has_host_route(core, key) ||
		       follow_claim(core, key)))
		end_search(search);
}

void searches_init(struct forwarding *core)
{
	core->endpoints.searches = HASH_TABLE(struct search, node, key);
}

void searches_free(struct forwarding *core)
{
	HASH_FOR_EACH(struct search, search, &core->endpoints.searches)
		end_search(search);
}
