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
#include "lib/log.h"

#define FIRST_RETRY   MILLISECONDS(20)
#define LONGEST_RETRY SECONDS(30)
/* A session that lasted this long was sound, so its successor is sought without delay. */
#define STABLE_SESSION SECONDS(10)
/* Without End-of-RIB, this long a pause means that all routes have come. */
#define QUIET_TIME SECONDS(5)

const char *neighbor_obstacle(const struct neighbor *neighbor)
{
	if (neighbor->settings.shutdown)
		return "shut down";
	if (neighbor->settings.remote_as == 0)
		return "no remote-as";
	if (neighbor->bgp->identity.router_id == 0)
		return "no router ID";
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
		return !neighbor_obstacle(neighbor);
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

struct bgp_open neighbor_offer(const struct neighbor *neighbor)
{
	const struct bgp *bgp = neighbor->bgp;
	struct bgp_open open = {
		.as_number = neighbor->settings.local_as,
		.router_id = bgp->identity.router_id,
		.hold_seconds = neighbor->settings.hold_seconds,
		.four_byte_as = true,
		.route_refresh = true,
		.marks_end_of_rib = true,
	};

	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (neighbor->settings.families[i].enabled)
			bgp_open_add_family(&open, bgp->tables[i].family->codec->family);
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

static void retry(struct timer *timer)
{
	struct neighbor *neighbor = CONTAINER_OF(timer, struct neighbor, retry);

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
	if (!neighbor->session->open.marks_end_of_rib && !neighbor->bgp->converged)
		timer_start(&neighbor->quiet, QUIET_TIME);
}

static void begin_peering(struct neighbor *neighbor, size_t family)
{
	struct peering *peering = &neighbor->peerings[family];

	peering->table = &neighbor->bgp->tables[family];
	peering->source = source_new((struct bgp_source){
		.kind = neighbor_is_external(neighbor) ? SOURCE_EXTERNAL : SOURCE_INTERNAL,
		.address = neighbor->address,
		.router_id = neighbor->session->open.router_id,
		.reflector_client = neighbor->settings.families[family].reflector_client,
		.can_refresh = neighbor->session->open.route_refresh,
	});
	peering_adopt_source(neighbor, family);
	peering->feed = (struct feed){ .profile = peering_profile(neighbor, family),
				       .stream = &neighbor->session->stream,
				       .source = peering->source };
	advertiser_add(&peering->table->advertiser, &peering->feed);
}

void neighbor_established(struct neighbor *neighbor, struct bgp_connection *connection)
{
	struct bgp *bgp = neighbor->bgp;

	log_info("neighbor-up", "%s", ip_format(&neighbor->address).text);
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
	neighbor_sent_routes(neighbor);
	bgp_check_convergence(bgp);
}

static void end_session(struct neighbor *neighbor, const char *reason)
{
	microseconds now = clock_now(neighbor->bgp->clock);

	log_warning("neighbor-down", "%s: %s", ip_format(&neighbor->address).text, reason);
	snprintf(neighbor->last_reset, sizeof(neighbor->last_reset), "%s", reason);
	if (now - neighbor->changed_at >= STABLE_SESSION)
		neighbor->retry_delay = FIRST_RETRY;
	neighbor->changed_at = now;
	neighbor->session = NULL;
	timer_stop(&neighbor->quiet);
	for (size_t i = 0; i < FAMILY_COUNT; i++) {
		struct peering *peering = &neighbor->peerings[i];

		if (!peering->table)
			continue;
		advertiser_remove(&peering->table->advertiser, &peering->feed);
		rib_retire(&peering->table->rib, peering->source);
		*peering = (struct peering){ 0 };
	}
}

static void note_error(struct neighbor *neighbor, enum bgp_state state, const char *reason)
{
	bool is_news = strcmp(neighbor->last_error, reason) != 0;

	/* Calls that go unanswered are usual while a fabric starts. */
	log_write(is_news && state > STATE_CONNECT ? LEVEL_INFO : LEVEL_DEBUG, "connection-failed",
		  "%s: %s", ip_format(&neighbor->address).text, reason);
	snprintf(neighbor->last_error, sizeof(neighbor->last_error), "%s", reason);
}

void neighbor_lost_connection(struct neighbor *neighbor, const struct bgp_connection *connection,
			      const char *reason)
{
	if (connection == neighbor->session)
		end_session(neighbor, reason);
	else if (reason && !neighbor->session)
		note_error(neighbor, connection->state, reason);
	if (!neighbor->session && !timer_running(&neighbor->retry))
		schedule_retry(neighbor);
}

void neighbor_reset(struct neighbor *neighbor, enum bgp_error_code farewell)
{
	for (size_t i = 0; i < DIRECTION_COUNT; i++)
		if (neighbor->connections[i])
			connection_fail(neighbor->connections[i], BGP_ERROR(farewell));
	call_at_once(neighbor);
}

struct neighbor *neighbor_new(struct bgp *bgp, const struct ip_address *address)
{
	struct neighbor *neighbor = NEW(struct neighbor);

	neighbor->address = *address;
	neighbor->bgp = bgp;
	neighbor->watch = next_hop_hold(&bgp->next_hops, address);
	neighbor->changed_at = clock_now(bgp->clock);
	timer_init(&neighbor->retry, bgp->clock, retry);
	timer_init(&neighbor->quiet, bgp->clock, fell_quiet);
	hash_insert(&bgp->neighbors, neighbor);
	return neighbor;
}

void neighbor_free(struct neighbor *neighbor, enum bgp_error_code farewell)
{
	neighbor_reset(neighbor, farewell);
	timer_stop(&neighbor->retry);
	next_hop_release(neighbor->watch);
	hash_remove(&neighbor->bgp->neighbors, neighbor);
	free(neighbor->description);
	free(neighbor);
}
