/*
 * bgpd/neighbor.c - a configured neighbour.
 *
 * We call a neighbour at once, and again the moment that its address becomes reachable. Further
 * calls come quickly and then ever more slowly. An unanswered call is given up when the next is
 * due: in a fabric that is starting, the way back often opens just after our SYN has gone, and
 * TCP would wait a second to repeat it.
 */
#include "bgpd/neighbor.h"

#include <stdio.h>

#include "bgpd/policy/peering.h"
#include "bgpd/session/admission.h"
#include "lib/log.h"

#define FIRST_RETRY   MILLISECONDS(20)
#define LONGEST_RETRY SECONDS(30)
/* A session that lasted this long was sound, so its successor is sought without delay. */
#define STABLE_SESSION SECONDS(10)
/* Without End-of-RIB, this long a pause means that all routes have come. */
#define QUIET_TIME SECONDS(5)

struct neighbor *neighbor_find(const struct bgp *bgp, const struct ip_address *address)
{
	return hash_find(&bgp->neighbors, &(struct neighbor_key){ .address = *address });
}

struct address_text neighbor_name(const struct neighbor *neighbor)
{
	struct address_text name = ip_format(&neighbor->key.address);

	if (neighbor->key.address.family == IP_NONE)
		snprintf(name.text, sizeof(name.text), "%s", neighbor->key.interface.text);
	return name;
}

static void replace_string(char **place, const char *string)
{
	free(*place);
	*place = xstrdup(string ? string : "");
}

void neighbor_describe(struct neighbor *neighbor, const char *description)
{
	replace_string(&neighbor->description, description);
}

const char *neighbor_obstacle(const struct neighbor *neighbor)
{
	if (neighbor->settings.shutdown)
		return "shut down";
	if (neighbor->over_limit)
		return "too many prefixes";
	if (neighbor->settings.remote_as == 0 && !neighbor->settings.session.any_external_as)
		return "no remote-as";
	if (neighbor->bgp->identity.router_id == 0)
		return "no router ID";
	if (neighbor->key.address.family == IP_NONE && neighbor->link.ifindex == 0)
		return "the port is down, or has no IPv6 link-local address";
	if (neighbor->settings.source_missing)
		return "the update-source has no address";
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (neighbor->settings.families[i].enabled)
			return NULL;
	return "no address family";
}

enum bgp_state neighbor_state(const struct neighbor *neighbor)
{
	enum bgp_state state = neighbor_obstacle(neighbor) ? STATE_IDLE : STATE_ACTIVE;

	for (size_t i = 0; i < DIRECTION_COUNT; i++)
		if (neighbor->connections[i])
			state = MAX(state, neighbor->connections[i]->state);
	return state;
}

bool neighbor_is_external(const struct neighbor *neighbor)
{
	return neighbor->settings.remote_as != neighbor->bgp->identity.as_number;
}

bool neighbor_owes_routes(const struct neighbor *neighbor)
{
	if (!neighbor->session)
		return !neighbor->range && !neighbor_obstacle(neighbor);
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (neighbor->peerings[i].table && !neighbor->peerings[i].complete)
			return true;
	return false;
}

struct peering *neighbor_peering(struct neighbor *neighbor, uint32_t family_code)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct peering *peering = &neighbor->peerings[i];

		if (peering->table && peering->table->family->codec->family == family_code)
			return peering;
	}
	return NULL;
}

size_t neighbor_path_count(const struct neighbor *neighbor, size_t family)
{
	const struct bgp_source *present = neighbor->peerings[family].source;
	const struct bgp_source *stale = neighbor->stale[family].source;

	return (present ? present->path_count : 0) + (stale ? stale->path_count : 0);
}

static unsigned int family_offers(const struct neighbor *neighbor, size_t family)
{
	/* Only a switch that has just started has forgotten the neighbour's traffic. */
	bool forwards = neighbor->bgp->restarted || neighbor->sessions_established > 0;
	unsigned int offers = OFFER_ROUTES | neighbor->settings.session.path_offers[family];

	if (neighbor->settings.session.restart_seconds > 0)
		offers |= OFFER_RESTART | (forwards ? OFFER_FORWARDING_KEPT : 0);
	return offers;
}

struct bgp_open neighbor_offer(const struct neighbor *neighbor)
{
	const struct bgp *bgp = neighbor->bgp;
	struct bgp_open open = {
		.as_number = neighbor->settings.local_as,
		.router_id = bgp->identity.router_id,
		.hold_seconds = neighbor->settings.hold_seconds,
		.four_byte_as = true,
		.route_refresh = true,
		.enhanced_refresh = true,
		.extended_messages = true,
		.marks_end_of_rib = neighbor->settings.session.helps_restart,
		.restarting = bgp->restarted && !bgp->converged,
		.restart_seconds = neighbor->settings.session.restart_seconds,
	};

	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (neighbor->settings.families[i].enabled)
			bgp_open_add_offers(&open, bgp->tables[i].family->codec->family,
					    family_offers(neighbor, i));
	if (neighbor->settings.session.constrains_targets &&
	    neighbor->settings.families[FAMILY_EVPN].enabled)
		bgp_open_add_offers(&open, BGP_TARGET_MEMBERSHIP, OFFER_ROUTES);
	open.extended_next_hop =
		neighbor->address.family == IP_V6 && bgp_open_has_family(&open, BGP_IPV4_UNICAST);
	return open;
}

static void schedule_retry(struct neighbor *neighbor)
{
	timer_start(&neighbor->retry, random_jitter(&neighbor->bgp->random, neighbor->retry_delay));
	neighbor->retry_delay = MIN(neighbor->retry_delay * 3 / 2, LONGEST_RETRY);
}

static void abandon_unanswered_call(struct neighbor *neighbor, const char *reason)
{
	struct bgp_connection *call = neighbor->connections[OUTGOING];

	if (call && call->state == STATE_CONNECT)
		connection_drop(call, reason);
}

/* A dynamic neighbour lasts as long as its connection, its routes, or its punishment. */
static void forget_if_gone(struct neighbor *neighbor)
{
	bool stays = neighbor->over_limit;

	for (size_t i = 0; i < FAMILY_COUNT; i++)
		stays |= neighbor->stale[i].source != NULL;
	if (stays)
		schedule_retry(neighbor);
	else
		neighbor_free(neighbor, BGP_CEASE_DECONFIGURED);
}

static void retry(struct timer *timer)
{
	struct neighbor *neighbor = CONTAINER_OF(timer, struct neighbor, retry);

	if (neighbor->range && !neighbor->connections[INCOMING]) {
		forget_if_gone(neighbor);
		return;
	}
	if (neighbor->range || neighbor->settings.session.passive ||
	    neighbor->address.family == IP_NONE)
		return;
	/* While OPENs are being exchanged, their outcome decides what happens next. */
	if (neighbor_obstacle(neighbor) || neighbor_state(neighbor) > STATE_CONNECT)
		return;
	schedule_retry(neighbor);
	abandon_unanswered_call(neighbor, "no answer");
	connection_dial(neighbor);
}

static void call_at_once(struct neighbor *neighbor)
{
	neighbor->retry_delay = FIRST_RETRY;
	timer_start(&neighbor->retry, 0);
}

void neighbor_became_reachable(struct neighbor *neighbor)
{
	call_at_once(neighbor);
}

static void fell_quiet(struct timer *timer)
{
	struct neighbor *neighbor = CONTAINER_OF(timer, struct neighbor, quiet);

	for (size_t i = 0; i < FAMILY_COUNT; i++)
		neighbor->peerings[i].complete = neighbor->peerings[i].table != NULL;
	bgp_check_convergence(neighbor->bgp);
}

void neighbor_sent_routes(struct neighbor *neighbor)
{
	const struct bgp_open *open = &neighbor->session->open;
	/* Two that restart together would each wait for the other's End-of-RIB. */
	bool may_wait_for_us = open->restarting && neighbor->bgp->restarted;
	bool is_promised = open->marks_end_of_rib && neighbor->settings.session.helps_restart;

	if ((!is_promised || may_wait_for_us) && !neighbor->bgp->converged)
		timer_start(&neighbor->quiet, QUIET_TIME);
}

void neighbor_sent_end_of_rib(struct neighbor *neighbor, uint32_t family_code)
{
	struct peering *peering = neighbor_peering(neighbor, family_code);

	if (!peering)
		return;
	peering->complete = true;
	stale_drop(&neighbor->stale[peering - neighbor->peerings]);
	bgp_check_convergence(neighbor->bgp);
}

static bool agree_on_paths(const struct neighbor *neighbor, size_t family, enum family_offer ours,
			   enum family_offer theirs)
{
	return neighbor->settings.session.path_offers[family] & ours &&
	       bgp_open_offers(&neighbor->session->open,
			       neighbor->bgp->tables[family].family->codec->family, theirs);
}

static void begin_peering(struct neighbor *neighbor, size_t family)
{
	struct peering *peering = &neighbor->peerings[family];

	peering->table = &neighbor->bgp->tables[family];
	peering->source = source_new((struct bgp_source){
		.kind = neighbor_is_external(neighbor) ? SOURCE_EXTERNAL : SOURCE_INTERNAL,
		.speaker = neighbor->speaker,
		.address = neighbor->address,
		.router_id = neighbor->session->open.router_id,
		.reflector_client = neighbor->settings.families[family].reflector_client,
		.can_refresh = neighbor->session->open.route_refresh,
	});
	strcpy(peering->source->interface, neighbor->key.interface.text);
	peering_adopt_source(neighbor, family);
	peering->feed = (struct feed){ .profile = peering_profile(neighbor, family),
				       .stream = &neighbor->session->stream,
				       .source = peering->source };
	peering->feed.sends_paths =
		agree_on_paths(neighbor, family, OFFER_TO_SEND_PATHS, OFFER_TO_RECEIVE_PATHS);
	peering->receives_paths =
		agree_on_paths(neighbor, family, OFFER_TO_RECEIVE_PATHS, OFFER_TO_SEND_PATHS);
	advertiser_add(&peering->table->advertiser, &peering->feed);
}

void neighbor_established(struct neighbor *neighbor, struct bgp_connection *connection)
{
	struct bgp *bgp = neighbor->bgp;

	log_info("neighbor-up", "%s", neighbor_name(neighbor).text);
	neighbor->session = connection;
	neighbor->changed_at = clock_now(bgp->clock);
	neighbor->sessions_established++;
	neighbor->last_error[0] = '\0';
	timer_stop(&neighbor->retry);
	abandon_unanswered_call(neighbor, NULL);
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (neighbor->settings.families[i].enabled &&
		    bgp_open_has_family(&connection->open, bgp->tables[i].family->codec->family))
			begin_peering(neighbor, i);
	constraint_session_began(neighbor);
	stale_session_began(neighbor);
	neighbor_sent_routes(neighbor);
	bgp_check_convergence(bgp);
}

static void end_session(struct neighbor *neighbor, const char *reason)
{
	microseconds now = clock_now(neighbor->bgp->clock);

	log_warning("neighbor-down", "%s: %s", neighbor_name(neighbor).text, reason);
	replace_string(&neighbor->last_reset, reason);
	if (now - neighbor->changed_at >= STABLE_SESSION)
		neighbor->retry_delay = FIRST_RETRY;
	neighbor->changed_at = now;
	neighbor->reset_at = now;
	constraint_session_ended(neighbor);
	timer_stop(&neighbor->quiet);
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct peering *peering = &neighbor->peerings[i];

		if (!peering->table)
			continue;
		advertiser_remove(&peering->table->advertiser, &peering->feed);
		stale_session_ended(neighbor, i);
		*peering = (struct peering){ 0 };
	}
	neighbor->session = NULL;
}

void neighbor_note_error(struct neighbor *neighbor, enum bgp_state state, const char *reason)
{
	bool is_news = strcmp(neighbor->last_error, reason) != 0;

	/* Calls that go unanswered are usual while a fabric starts. */
	log_write(is_news && state > STATE_CONNECT ? LEVEL_INFO : LEVEL_DEBUG, "connection-failed",
		  "%s: %s", neighbor_name(neighbor).text, reason);
	replace_string(&neighbor->last_error, reason);
}

void neighbor_lost_connection(struct neighbor *neighbor, const struct bgp_connection *connection,
			      const char *reason)
{
	if (connection == neighbor->session)
		end_session(neighbor, reason);
	else if (reason && !neighbor->session)
		neighbor_note_error(neighbor, connection->state, reason);
	if (!neighbor->session && !timer_running(&neighbor->retry))
		schedule_retry(neighbor);
}

void neighbor_reset(struct neighbor *neighbor, enum bgp_error_code farewell)
{
	for (size_t i = 0; i < DIRECTION_COUNT; i++)
		if (neighbor->connections[i])
			connection_fail(neighbor->connections[i], BGP_ERROR(farewell));
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		stale_drop(&neighbor->stale[i]);
	neighbor->over_limit = false;
	timer_stop(&neighbor->pardon);
	call_at_once(neighbor);
}

static void pardon(struct timer *timer)
{
	neighbor_reset(CONTAINER_OF(timer, struct neighbor, pardon), BGP_CEASE_RESET);
}

struct neighbor *neighbor_new(struct bgp *bgp, const struct neighbor_key *key)
{
	struct neighbor *neighbor = NEW(struct neighbor);

	neighbor->key = *key;
	neighbor->address = key->address;
	neighbor->speaker = ++bgp->last_speaker;
	neighbor->bgp = bgp;
	if (key->address.family != IP_NONE)
		neighbor->watch = next_hop_hold(&bgp->next_hops, &key->address);
	neighbor->last_reset = xstrdup("");
	neighbor->last_error = xstrdup("");
	neighbor->changed_at = clock_now(bgp->clock);
	timer_init(&neighbor->retry, bgp->clock, retry);
	timer_init(&neighbor->quiet, bgp->clock, fell_quiet);
	timer_init(&neighbor->pardon, bgp->clock, pardon);
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		stale_init(&neighbor->stale[i], bgp->clock, &bgp->tables[i].rib);
	hash_insert(&bgp->neighbors, neighbor);
	constraint_init(neighbor);
	unnumbered_init(neighbor);
	bgp_bfd_review(bgp);
	return neighbor;
}

void neighbor_free(struct neighbor *neighbor, enum bgp_error_code farewell)
{
	neighbor_reset(neighbor, farewell);
	timer_stop(&neighbor->retry);
	timer_stop(&neighbor->link.introduction);
	if (neighbor->range)
		neighbor->range->members--;
	bgp_bfd_withdraw(neighbor);
	next_hop_release(neighbor->watch);
	hash_remove(&neighbor->bgp->neighbors, neighbor);
	free(neighbor->description);
	free(neighbor->last_reset);
	free(neighbor->last_error);
	free(neighbor);
}
