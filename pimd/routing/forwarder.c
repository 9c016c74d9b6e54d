#include "pimd/routing/forwarder.h"

#include "pimd/routing/router.h"

#define OFFER_PERIOD   MILLISECONDS(100)
#define BACKOFF_PERIOD SECONDS(1)
#define ROBUSTNESS     3
/* For a better router to finish its offers. */
#define OFFERS_TIME (ROBUSTNESS * OFFER_PERIOD)

static struct forwarder *find(const struct pim_interface *interface,
			      const struct ip_address *rendezvous_point)
{
	struct forwarder *forwarder;

	LIST_FOREACH(forwarder, &interface->forwarders, link)
		if (ip_equal(&forwarder->rendezvous_point->address, rendezvous_point))
			break;
	return forwarder;
}

static bool acts(const struct forwarder *forwarder)
{
	return forwarder->state == FORWARDER_WIN || forwarder->state == FORWARDER_BACKOFF;
}

bool forwarder_is_ours(const struct pim_interface *interface, const struct rpf *rendezvous_point)
{
	const struct forwarder *forwarder = find(interface, &rendezvous_point->address);

	return forwarder && acts(forwarder);
}

static struct way unicast_way(const struct rpf *rendezvous_point)
{
	return rpf_choose(rendezvous_point, &rendezvous_point->address);
}

struct way forwarder_way(const struct rpf *rendezvous_point)
{
	struct way way = unicast_way(rendezvous_point);
	const struct forwarder *forwarder =
		way.interface ? find(way.interface, &rendezvous_point->address) : NULL;

	way.neighbor = forwarder && !acts(forwarder) ? forwarder->winner.address
						     : (struct ip_address){ 0 };
	return way;
}

static void send_step(struct forwarder *forwarder, enum pim_election_step step)
{
	struct pim_election election = { step, forwarder->rendezvous_point->address, forwarder->own,
					 forwarder->successor, BACKOFF_PERIOD };

	pim_interface_send(forwarder->interface,
			   &(struct pim_message){ PIM_ELECTION, .election = election });
}

static microseconds soon(const struct forwarder *forwarder)
{
	return OFFER_PERIOD / 2 +
	       random_below(&forwarder->interface->instance->router->dice, OFFER_PERIOD / 2);
}

/* The only writer of the state. A wait of 0 stops the timer. */
static void enter(struct forwarder *forwarder, enum forwarder_state state, struct pim_metric winner,
		  microseconds wait)
{
	bool acted = acts(forwarder);

	forwarder->state = state;
	if (acted != acts(forwarder) || !ip_equal(&winner.address, &forwarder->winner.address))
		instance_touch(forwarder->interface->instance);
	forwarder->winner = winner;
	forwarder->messages_sent = 0;
	if (wait)
		timer_start(&forwarder->timer, wait);
	else
		timer_stop(&forwarder->timer);
}

/* An offer that is already due is not put off, or a worse router's offers could keep it back. */
static void contend(struct forwarder *forwarder, struct pim_metric winner)
{
	microseconds wait = soon(forwarder);

	if (forwarder->state == FORWARDER_OFFER && timer_running(&forwarder->timer))
		wait = MAX(1, MIN(wait, timer_remaining(&forwarder->timer)));
	enter(forwarder, FORWARDER_OFFER, winner, wait);
}

static void win(struct forwarder *forwarder)
{
	enter(forwarder, FORWARDER_WIN, forwarder->own, 0);
	send_step(forwarder, ELECTION_WINNER);
}

static void timer_fired(struct timer *timer)
{
	struct forwarder *forwarder = CONTAINER_OF(timer, struct forwarder, timer);

	if (forwarder->state == FORWARDER_BACKOFF) {
		enter(forwarder, FORWARDER_LOSE, forwarder->successor, 0);
		send_step(forwarder, ELECTION_PASS);
	} else if (forwarder->messages_sent++ < ROBUSTNESS) {
		send_step(forwarder, acts(forwarder) ? ELECTION_WINNER : ELECTION_OFFER);
		timer_start(timer, soon(forwarder));
	} else if (pim_metric_is_infinite(&forwarder->own)) {
		enter(forwarder, FORWARDER_LOSE, (struct pim_metric){ 0 }, 0);
	} else if (!acts(forwarder)) {
		win(forwarder);
	}
}

static void hear_offer(struct forwarder *forwarder, const struct pim_metric *offer)
{
	bool is_better = !pim_metric_is_infinite(offer) && pim_metric_beats(offer, &forwarder->own);
	struct pim_metric winner = forwarder->winner;

	/* A winner that offers has resigned. */
	if (ip_equal(&offer->address, &winner.address))
		winner = (struct pim_metric){ 0 };
	if (acts(forwarder) && is_better) {
		if (forwarder->state == FORWARDER_WIN ||
		    pim_metric_beats(offer, &forwarder->successor)) {
			forwarder->successor = *offer;
			enter(forwarder, FORWARDER_BACKOFF, forwarder->own, BACKOFF_PERIOD);
		}
		send_step(forwarder, ELECTION_BACKOFF);
	} else if (acts(forwarder)) {
		win(forwarder);
	} else if (is_better) {
		enter(forwarder, FORWARDER_OFFER, winner, OFFERS_TIME);
	} else if (!pim_metric_is_infinite(&forwarder->own)) {
		contend(forwarder, winner);
	} else if (forwarder->state == FORWARDER_LOSE) {
		/* Two routers without a route would otherwise answer each other for ever. */
		enter(forwarder, FORWARDER_LOSE, winner, 0);
	}
}

/* A Winner, a Backoff or a Pass. */
static void hear_verdict(struct forwarder *forwarder, const struct pim_election *message)
{
	const struct pim_metric *best =
		message->step == ELECTION_WINNER ? &message->sender : &message->successor;
	struct pim_metric acting =
		message->step == ELECTION_PASS ? message->successor : message->sender;
	bool names_us = ip_equal(&best->address, &forwarder->own.address);
	bool is_better = !names_us && pim_metric_beats(best, &forwarder->own);
	bool is_offering = forwarder->state == FORWARDER_OFFER;

	if (is_offering && message->step == ELECTION_BACKOFF && (names_us || is_better))
		enter(forwarder, FORWARDER_OFFER, acting, message->backoff + soon(forwarder));
	else if (is_offering && names_us && !pim_metric_is_infinite(&forwarder->own))
		win(forwarder);
	else if (is_better)
		enter(forwarder, FORWARDER_LOSE, acting, 0);
	else
		contend(forwarder, names_us ? (struct pim_metric){ 0 } : acting);
}

enum multicast_drop forwarder_receive(struct pim_interface *interface,
				      const struct pim_election *message)
{
	struct forwarder *forwarder = find(interface, &message->rendezvous_point);

	if (!forwarder)
		return MULTICAST_DROP_WRONG_RP;
	if (message->step == ELECTION_OFFER)
		hear_offer(forwarder, &message->sender);
	else
		hear_verdict(forwarder, message);
	return MULTICAST_ACCEPTED;
}

/* Without a winner we ask again, in case the newcomer dropped what we said as a stranger's. */
void forwarders_greet(struct pim_interface *interface)
{
	struct forwarder *forwarder;

	LIST_FOREACH(forwarder, &interface->forwarders, link)
		if (forwarder->state == FORWARDER_WIN)
			enter(forwarder, FORWARDER_WIN, forwarder->own, soon(forwarder));
		else if (!forwarder->winner.address.family)
			contend(forwarder, forwarder->winner);
}

void forwarders_lose_neighbor(struct pim_interface *interface, const struct ip_address *neighbor)
{
	struct forwarder *forwarder;

	LIST_FOREACH(forwarder, &interface->forwarders, link)
		if (ip_equal(&forwarder->winner.address, neighbor))
			contend(forwarder, (struct pim_metric){ 0 });
		else if (forwarder->state == FORWARDER_BACKOFF &&
			 ip_equal(&forwarder->successor.address, neighbor))
			win(forwarder);
}

static void change_metric(struct forwarder *forwarder, struct pim_metric own)
{
	if (!pim_metric_beats(&own, &forwarder->own) && !pim_metric_beats(&forwarder->own, &own))
		return;
	forwarder->own = own;
	if (!acts(forwarder)) {
		if (!forwarder->winner.address.family || pim_metric_beats(&own, &forwarder->winner))
			contend(forwarder, forwarder->winner);
	} else if (pim_metric_is_infinite(&own)) {
		contend(forwarder, (struct pim_metric){ 0 });
	} else if (forwarder->state == FORWARDER_WIN ||
		   pim_metric_beats(&own, &forwarder->successor)) {
		enter(forwarder, FORWARDER_WIN, own, soon(forwarder));
	}
}

static void free_forwarder(struct forwarder *forwarder)
{
	timer_stop(&forwarder->timer);
	rpf_release(forwarder->rendezvous_point);
	LIST_REMOVE(forwarder, link);
	free(forwarder);
}

void forwarders_free(struct pim_interface *interface)
{
	struct forwarder *forwarder, *next;

	LIST_FOREACH_SAFE(forwarder, &interface->forwarders, link, next)
		free_forwarder(forwarder);
}

/* The first offer waits for the first hello, so that the neighbours heed it. */
static void take_part(struct pim_interface *interface, struct rpf *rendezvous_point)
{
	struct forwarder *forwarder = find(interface, &rendezvous_point->address);
	struct way way = unicast_way(rendezvous_point);
	struct pim_metric own = rpf_metric(rendezvous_point, interface);

	if (way.interface == interface || !(way.interface || rendezvous_point->is_own))
		own = pim_infinite_metric(&interface->address);
	if (forwarder) {
		change_metric(forwarder, own);
		return;
	}
	forwarder = NEW(struct forwarder);
	forwarder->interface = interface;
	forwarder->rendezvous_point = rpf_hold(interface->instance, &rendezvous_point->address);
	forwarder->own = own;
	timer_init(&forwarder->timer, interface->lan.clock, timer_fired);
	timer_start(&forwarder->timer, LAN_SETTLING_TIME + soon(forwarder));
	LIST_INSERT_HEAD(&interface->forwarders, forwarder, link);
}

static bool holds_election(const struct pim_interface *interface,
			   const struct rpf *rendezvous_point)
{
	const struct pim_instance *instance = interface->instance;
	struct way way = unicast_way(rendezvous_point);

	if (interface->role < ROLE_PASSIVE || (way.interface == interface && way.is_connected))
		return false;
	for (size_t i = 0; i < instance->rendezvous_points.count; i++)
		if (instance->rendezvous_points.items[i] == rendezvous_point &&
		    instance->config->rendezvous_points[i]->bidirectional)
			return true;
	return false;
}

void forwarders_review(struct pim_instance *instance)
{
	struct forwarder *forwarder, *next;
	struct pim_interface *interface;

	TAILQ_FOREACH(interface, &instance->interfaces, link) {
		LIST_FOREACH_SAFE(forwarder, &interface->forwarders, link, next)
			if (!holds_election(interface, forwarder->rendezvous_point))
				free_forwarder(forwarder);
		VECTOR_FOR_EACH(each, &instance->rendezvous_points)
			if (holds_election(interface, *each))
				take_part(interface, *each);
	}
}
