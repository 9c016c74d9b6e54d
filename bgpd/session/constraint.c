#include "bgpd/session/constraint.h"

#include "bgpd/evpn/import.h"
#include "bgpd/neighbor.h"
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/unicast.h"
#include "lib/log.h"

/* RFC 4684, section 6. */
#define LONGEST_WAIT SECONDS(60)

/* Memberships on their way into UPDATEs. */
struct request {
	struct neighbor *neighbor;
	struct cursor attributes; /* None for withdrawals. */
	size_t count;		  /* In the present message. */
	struct update_builder update;
};

void constraint_complete(struct neighbor *neighbor)
{
	if (!neighbor->constraint.active)
		return;
	timer_stop(&neighbor->constraint.patience);
	neighbor->peerings[FAMILY_EVPN].feed.awaits_targets = false;
	advertiser_wake(&neighbor->peerings[FAMILY_EVPN].table->advertiser);
}

static void lose_patience(struct timer *timer)
{
	constraint_complete(CONTAINER_OF(timer, struct neighbor, constraint.patience));
}

void constraint_init(struct neighbor *neighbor)
{
	target_filter_init(&neighbor->constraint.wanted);
	timer_init(&neighbor->constraint.patience, neighbor->bgp->clock, lose_patience);
}

void constraint_session_began(struct neighbor *neighbor)
{
	struct constraint *constraint = &neighbor->constraint;
	struct peering *peering = &neighbor->peerings[FAMILY_EVPN];

	if (!neighbor->settings.session.constrains_targets || !peering->table ||
	    !bgp_open_has_family(&neighbor->session->open, BGP_TARGET_MEMBERSHIP))
		return;
	constraint->active = true;
	constraint->owes_end_of_rib = true;
	peering->feed.wanted = &constraint->wanted;
	peering->feed.awaits_targets = true;
	timer_start(&constraint->patience, LONGEST_WAIT);
	constraint_review(neighbor);
}

void constraint_session_ended(struct neighbor *neighbor)
{
	struct constraint *constraint = &neighbor->constraint;

	timer_stop(&constraint->patience);
	target_filter_clear(&constraint->wanted);
	VECTOR_FREE(&constraint->asked);
	*constraint = (struct constraint){ 0 };
	constraint_init(neighbor);
}

bool constraint_receive(struct neighbor *neighbor, struct cursor memberships, bool announced)
{
	struct target_filter *wanted = &neighbor->constraint.wanted;
	struct peering *peering = &neighbor->peerings[FAMILY_EVPN];
	bool had_overflowed = wanted->overflowed;
	bool changed = false;
	struct nlri nlri;

	while (memberships.left > 0) {
		if (membership_codec.decode(&memberships, &nlri) != NLRI_GOOD)
			return false;
		changed |= announced ? target_filter_add(wanted, nlri_key(&nlri))
				     : target_filter_remove(wanted, nlri_key(&nlri));
	}
	if (wanted->overflowed && !had_overflowed)
		log_warning("too-many-targets", "%s asks for more than %d, so it gets every route",
			    neighbor_name(neighbor).text, TARGET_FILTER_LIMIT);
	if (changed)
		advertiser_reconsider(&peering->table->advertiser, &peering->feed);
	return true;
}

static struct cursor own_attributes(const struct neighbor *neighbor, struct arena *arena)
{
	struct bgp_attributes attributes = { 0 };
	struct cursor path = { 0 };

	if (neighbor_is_external(neighbor))
		path = as_path_prepend(arena, path, neighbor->settings.local_as);
	else
		attribute_prepend(&attributes, ATTRIBUTE_LOCAL_PREFERENCE, DEFAULT_LOCAL_PREFERENCE,
				  arena);
	attribute_put_origin(&attributes, ORIGIN_IGP);
	attribute_put(&attributes, ATTRIBUTE_AS_PATH, path);
	if (!neighbor->session->open.four_byte_as)
		attributes_narrow(&attributes, arena);
	return attributes_pack(&attributes, arena);
}

static void end_message(struct request *request)
{
	if (request->count > 0)
		stream_queue(&request->neighbor->session->stream, update_end(&request->update));
	request->count = 0;
}

static void add_membership(struct request *request, const struct nlri *membership)
{
	struct update_builder *update = &request->update;

	if (request->count == 0 && request->attributes.left > 0)
		update_begin_announcement(update, BGP_TARGET_MEMBERSHIP,
					  &request->neighbor->session->local_address,
					  request->attributes);
	else if (request->count == 0)
		update_begin_withdrawal(update, BGP_TARGET_MEMBERSHIP);
	membership_codec.encode(&update->writer, membership->key, membership->key_size, NULL);
	request->count++;
	if (writer_room(&update->writer) < membership->key_size)
		end_message(request);
}

/* Both lists are sorted. */
static void send_difference(struct request *request, bool with_default,
			    const struct target_list *targets, const struct target_list *except)
{
	uint32_t origin = request->neighbor->bgp->identity.as_number;
	size_t next = 0;

	if (with_default)
		add_membership(request, &(struct nlri){ .key_size = MEMBERSHIP_SIZE + 1 });
	VECTOR_FOR_EACH(target, targets) {
		struct nlri membership = membership_route(origin, *target);

		while (next < except->count && except->items[next] < *target)
			next++;
		if (next == except->count || except->items[next] != *target)
			add_membership(request, &membership);
	}
	end_message(request);
}

/* False if every route is wanted. Rules that change targets make any route a candidate. */
static bool list_wanted(const struct neighbor *neighbor, struct target_list *targets)
{
	const struct inbound_rules *rules =
		&neighbor->settings.families[FAMILY_EVPN].routing.inbound;

	return !rules->keeps_all && !rules->rewrites_target_as && !rules->filter.route_map &&
	       import_list_targets(neighbor->bgp->tables[FAMILY_EVPN].rib.family, targets);
}

/* New memberships go first, so that no route that is still wanted is withdrawn in between. */
static void send_changes(struct neighbor *neighbor)
{
	struct constraint *constraint = &neighbor->constraint;
	bool repeats = constraint->owes_repetition;
	struct target_list targets = { 0 };
	bool all = !list_wanted(neighbor, &targets);
	uint8_t bytes[BGP_MESSAGE_LIMIT];
	struct arena arena = { 0 };
	struct request request = { neighbor, own_attributes(neighbor, &arena),
				   .update.space = writer_over(bytes, sizeof(bytes)) };

	send_difference(&request, all && (repeats || !constraint->asked_for_all), &targets,
			repeats ? &(struct target_list){ 0 } : &constraint->asked);
	request.attributes = (struct cursor){ 0 };
	send_difference(&request, !all && constraint->asked_for_all, &constraint->asked, &targets);
	VECTOR_FREE(&constraint->asked);
	constraint->asked = targets;
	constraint->asked_for_all = all;
	arena_free(&arena);
}

void constraint_send(struct neighbor *neighbor)
{
	struct constraint *constraint = &neighbor->constraint;

	if (!constraint->owes_changes || neighbor->session->stream.blocked)
		return;
	send_changes(neighbor);
	if (constraint->owes_end_of_rib)
		stream_send_end_of_rib(&neighbor->session->stream, BGP_TARGET_MEMBERSHIP);
	stream_flush(&neighbor->session->stream);
	constraint->owes_changes = false;
	constraint->owes_repetition = false;
	constraint->owes_end_of_rib = false;
}

void constraint_review(struct neighbor *neighbor)
{
	neighbor->constraint.owes_changes = neighbor->constraint.active;
	constraint_send(neighbor);
}

void constraint_repeat(struct neighbor *neighbor)
{
	neighbor->constraint.owes_repetition = neighbor->constraint.active;
	constraint_review(neighbor);
}
