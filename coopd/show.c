/*
 * coopd/show.c - the results of `show coop`, and `clear coop`.
 */
#include <string.h>

#include "coopd/leaf/dampening.h"
#include "coopd/oracle/oracle.h"
#include "coopd/show_text.h"
#include "proto/show/coop.pb-c.h"

/* However few claims match, a part looks at no more slices than this. */
#define SLICES_PER_PART 1024

static char *address_string(struct arena *arena, const struct ip_address *address)
{
	return arena_string(arena, ip_format(address).text);
}

static Weft__ShowCoopOracles__Oracle *describe_oracle(const struct coop *coop, struct arena *arena,
						      const struct coop_listed_oracle *listed)
{
	Weft__ShowCoopOracles__Oracle *row =
		message_new(arena, &weft__show_coop_oracles__oracle__descriptor);
	const struct coop_session *session = coop_session_with(coop, &listed->address);

	row->address = address_string(arena, &listed->address);
	row->last_error = arena_string(arena, listed->last_error);
	row->state = hash_find(&coop->sessions, &listed->address) ? "connecting" : "down";
	if (coop->oracle && ip_equal(&listed->address, &coop->identity.address)) {
		row->state = "local";
		row->in_sync = coop->oracle->in_sync;
	}
	if (!session)
		return row;
	row->state = "up";
	row->in_sync = session->in_sync;
	row->up_seconds = (clock_now(coop->clock) - session->established_at) / SECONDS(1);
	for (unsigned int shard = 0; coop->leaf && shard < COOP_SHARDS; shard++)
		row->shards += coop_shard_owner(coop, shard) == session;
	return row;
}

static const ProtobufCMessage *build_oracles(struct operation_run *run)
{
	static char *const roles[] = {
		[COOP_NO_ROLE] = "none", [COOP_LEAF] = "leaf", [COOP_ORACLE] = "oracle"
	};
	const struct coop *coop = run->subject;
	Weft__ShowCoopOracles *result =
		message_new(run->arena, &weft__show_coop_oracles__descriptor);
	const char *obstacle =
		coop->oracle ? coop_sync_obstacle(coop->oracle) : coop->identity.lacks;
	struct ip_address proxy = { 0 };

	if (coop->config)
		proxy = ip_from_field(coop->config->proxy_address);
	result->role = roles[coop->identity.role];
	result->address = address_string(run->arena, &coop->identity.address);
	result->proxy_address = address_string(run->arena, &proxy);
	result->waiting_for = obstacle ? (char *)obstacle : "";
	result->claims = coop->directory.claim_count;
	VECTOR_FOR_EACH(listed, &coop->oracles)
		MESSAGE_APPEND(run->arena, result, oracles,
			       describe_oracle(coop, run->arena, listed));
	return &result->base;
}

static int by_address(const void *left, const void *right)
{
	return ip_compare(&(*(struct coop_member *const *)left)->address,
			  &(*(struct coop_member *const *)right)->address);
}

static Weft__ShowCoopLeaves__Leaf *describe_leaf(struct arena *arena,
						 const struct coop_member *member)
{
	Weft__ShowCoopLeaves__Leaf *row =
		message_new(arena, &weft__show_coop_leaves__leaf__descriptor);

	row->address = address_string(arena, &member->address);
	row->vtep = address_string(arena, &member->vtep);
	row->connected = coop_session_with(member->coop, &member->address) != NULL;
	row->lease_seconds = timer_remaining(&member->lease) / SECONDS(1);
	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++)
		row->claims += member->holdings[shard].count;
	return row;
}

static const ProtobufCMessage *build_leaves(struct operation_run *run)
{
	const struct coop *coop = run->subject;
	Weft__ShowCoopLeaves *result = message_new(run->arena, &weft__show_coop_leaves__descriptor);
	VECTOR(struct coop_member *) members = { 0 };

	if (!coop->oracle)
		return operation_fail(run, "this switch is not an oracle");
	HASH_FOR_EACH(struct coop_member, member, &coop->directory.members)
		VECTOR_APPEND(&members, member);
	VECTOR_SORT(&members, by_address);
	VECTOR_FOR_EACH(member, &members)
		MESSAGE_APPEND(run->arena, result, leaves, describe_leaf(run->arena, *member));
	VECTOR_FREE(&members);
	return &result->base;
}

struct filter {
	uint64_t vni;
	bool has_mac;
	struct mac_address mac;
	struct ip_address address;
};

static struct filter filter_of(const struct operation_run *run)
{
	const char *vni = operation_argument(run, "vni"), *mac = operation_argument(run, "mac");
	const char *address = operation_argument(run, "address");
	struct filter filter = { 0 };

	if (vni)
		number_parse(vni, UINT32_MAX, &filter.vni);
	if (address)
		ip_parse(address, &filter.address);
	filter.has_mac = mac && mac_parse(mac, &filter.mac);
	return filter;
}

static struct mac_address mac_of(const struct coop_claim *claim)
{
	return coop_key_is_mac(&claim->key) ? mac_from_field(coop_key_address(&claim->key))
					    : claim->mac;
}

static bool passes(const struct filter *filter, const struct coop_claim *claim)
{
	struct ip_address address = ip_from_field(coop_key_address(&claim->key));
	struct mac_address mac = mac_of(claim);

	return (!filter->vni || filter->vni == coop_key_vni(&claim->key)) &&
	       (!filter->has_mac || mac_equal(&filter->mac, &mac)) &&
	       (filter->address.family == IP_NONE || ip_equal(&filter->address, &address));
}

static Weft__ShowCoopDatabase__Claim *describe_claim(struct arena *arena,
						     const struct coop_directory *directory,
						     const struct coop_slice *slice,
						     const struct coop_claim *claim)
{
	Weft__ShowCoopDatabase__Claim *row =
		message_new(arena, &weft__show_coop_database__claim__descriptor);
	struct ip_address address = ip_from_field(coop_key_address(&claim->key));
	struct mac_address mac = mac_of(claim);

	row->vni = coop_key_vni(&claim->key);
	row->address = address_string(arena, &address);
	row->mac = arena_string(arena, mac_format(&mac).text);
	row->vtep = address_string(arena, &coop_directory_owner(directory, claim)->vtep);
	row->class_id = claim->class_id;
	row->version = claim->version;
	row->shard = coop_key_shard(&claim->key);
	row->sticky = claim->sticky;
	row->dampened = claim->version == COOP_DAMPENED_VERSION;
	row->superseded = coop_directory_winner(directory, slice, claim) != claim;
	return row;
}

static const ProtobufCMessage *build_database(struct operation_run *run)
{
	const struct coop *coop = run->subject;
	unsigned int *next = run->state;
	unsigned int end = coop->role ? MIN(*next + SLICES_PER_PART, COOP_SLICES) : 0;
	struct filter filter = filter_of(run);
	Weft__ShowCoopDatabase *result =
		message_new(run->arena, &weft__show_coop_database__descriptor);

	while (*next < end && result->n_claims < OPERATION_PART_ROWS) {
		const struct coop_slice *slice = &coop->directory.slices[(*next)++];

		SLICE_FOR_EACH(claim, slice)
			if (passes(&filter, claim))
				MESSAGE_APPEND(
					run->arena, result, claims,
					describe_claim(run->arena, &coop->directory, slice, claim));
	}
	run->more = coop->role && *next < COOP_SLICES;
	return &result->base;
}

struct flap_listing {
	struct arena *arena;
	Weft__ShowCoopDampening *result;
};

static void describe_flap(void *item, void *context)
{
	const struct coop_flap *flap = item;
	struct flap_listing *listing = context;
	Weft__ShowCoopDampening__Endpoint *row =
		message_new(listing->arena, &weft__show_coop_dampening__endpoint__descriptor);

	row->vni = coop_key_vni(&flap->key);
	row->address = arena_string(listing->arena, coop_key_format(&flap->key).text);
	row->moves = flap->moves;
	row->frozen = flap->frozen;
	row->remaining_seconds = timer_remaining(&flap->timer) / SECONDS(1);
	MESSAGE_APPEND(listing->arena, listing->result, endpoints, row);
}

static const ProtobufCMessage *build_dampening(struct operation_run *run)
{
	const struct coop *coop = run->subject;
	struct flap_listing listing = {
		run->arena, message_new(run->arena, &weft__show_coop_dampening__descriptor)
	};

	if (!coop->leaf)
		return operation_fail(run, "only a leaf dampens endpoints");
	run->more = hash_scan(&coop->leaf->flaps, run->state, OPERATION_PART_ROWS, describe_flap,
			      &listing);
	return &listing.result->base;
}

static const ProtobufCMessage *build_statistics(struct operation_run *run)
{
	const struct coop *coop = run->subject;
	Weft__ShowCoopStatistics *result =
		message_new(run->arena, &weft__show_coop_statistics__descriptor);

	for (enum coop_counter counter = 0; counter < COOP_COUNTER_COUNT; counter++) {
		Weft__ShowCoopStatistics__Counter *row =
			message_new(run->arena, &weft__show_coop_statistics__counter__descriptor);

		row->name = (char *)coop_counter_name(counter);
		row->count = coop->counters[counter];
		MESSAGE_APPEND(run->arena, result, counters, row);
	}
	return &result->base;
}

static const ProtobufCMessage *clear_dampening(struct operation_run *run)
{
	struct coop *coop = run->subject;

	if (!coop->leaf)
		return operation_fail(run, "only a leaf dampens endpoints");
	coop_dampening_release_all(coop->leaf);
	return NULL;
}

static const ProtobufCMessage *clear_sessions(struct operation_run *run)
{
	struct coop *coop = run->subject;

	HASH_FOR_EACH(struct coop_session, session, &coop->sessions)
		coop_closed(session, "cleared by command");
	return NULL;
}

static const ProtobufCMessage *clear_statistics(struct operation_run *run)
{
	struct coop *coop = run->subject;

	memset(coop->counters, 0, sizeof(coop->counters));
	return NULL;
}

const struct operation coop_operations[] = {
	{ "show coop oracles", build_oracles, .print = coop_print_oracles },
	{ "show coop leaves", build_leaves, .print = coop_print_leaves },
	{ "show coop database", build_database, coop_print_database,
	  .state_size = sizeof(unsigned int) },
	{ "show coop dampening", build_dampening, coop_print_dampening,
	  .state_size = sizeof(uint64_t) },
	{ "show coop statistics", build_statistics, .print = coop_print_statistics },
	{ "clear coop dampening", .build = clear_dampening },
	{ "clear coop sessions", .build = clear_sessions },
	{ "clear coop statistics", .build = clear_statistics },
	{ 0 },
};
