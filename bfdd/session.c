#include "bfdd/session.h"

#include "bfdd/checkpoint.h"
#include "bfdd/instance.h"
#include "lib/log.h"

#define UNKNOWN WEFT__BFD_STATE__STATUS__UNKNOWN
#define UP	WEFT__BFD_STATE__STATUS__UP
#define FAILED	WEFT__BFD_STATE__STATUS__FAILED

/* Section 6.2, by our state and the state that we hear. */
static const enum bfd_state next_state[BFD_STATE_COUNT][BFD_STATE_COUNT] = {
	/* clang-format off */
	/*                   AdminDown       Down            Init            Up */
	[BFD_ADMIN_DOWN] = { BFD_ADMIN_DOWN, BFD_ADMIN_DOWN, BFD_ADMIN_DOWN, BFD_ADMIN_DOWN },
	[BFD_DOWN]       = { BFD_DOWN,       BFD_INIT,       BFD_UP,         BFD_DOWN },
	[BFD_INIT]       = { BFD_DOWN,       BFD_INIT,       BFD_UP,         BFD_UP },
	[BFD_UP]         = { BFD_DOWN,       BFD_DOWN,       BFD_UP,         BFD_UP },
	/* clang-format on */
};

/* What is assumed of a neighbour that is not heard (section 6.8.1). */
static void forget_neighbor(struct bfd_packet *heard)
{
	heard->state = BFD_DOWN;
	heard->flags = 0;
	heard->my_discriminator = 0;
	heard->required_receive = 1;
}

microseconds bfd_session_transmit_interval(const struct bfd_session *session)
{
	const struct bfd_variables *our = &session->variables;
	bool on_demand = our->heard.flags & BFD_DEMAND && our->heard.state == BFD_UP &&
			 our->state == BFD_UP && our->poll != BFD_POLL_SENT;

	if (on_demand || our->heard.required_receive == 0)
		return 0;
	return MAX(our->in_force.transmit, our->heard.required_receive);
}

microseconds bfd_session_detection_time(const struct bfd_session *session)
{
	const struct bfd_variables *our = &session->variables;

	return (microseconds)our->heard.multiplier *
	       MAX(our->in_force.receive, our->heard.desired_transmit);
}

struct bfd_packet bfd_session_packet(const struct bfd_session *session)
{
	const struct bfd_variables *our = &session->variables;

	return (struct bfd_packet){
		.diagnostic = our->diagnostic,
		.state = our->state,
		.flags = our->poll == BFD_POLL_SENT ? BFD_POLL : 0,
		.multiplier = session->settings.multiplier,
		.my_discriminator = our->discriminator,
		.your_discriminator = our->heard.my_discriminator,
		.desired_transmit = our->advertised.transmit,
		.required_receive = our->advertised.receive,
	};
}

static void send_packet(struct bfd_session *session, bool is_final)
{
	struct bfd *bfd = session->bfd;
	uint8_t buffer[BFD_PACKET_LIMIT];
	struct writer out = writer_over(buffer, sizeof(buffer));
	struct bfd_packet packet = bfd_session_packet(session);

	if (is_final)
		packet.flags = BFD_FINAL;
	packet.sequence = ++session->variables.sequence;
	/* First, so that a successor never knows less than the neighbour was told. */
	bfd_checkpoint_save(session);
	if (session->obstacle)
		return;
	bfd_packet_encode(&out, &packet, &session->settings.key);
	if (bfd->io.send(bfd->io.context, session->slot, &session->path,
			 cursor_over(buffer, out.length))) {
		session->counters.sent++;
		bfd->counters.sent++;
	} else {
		session->counters.dropped++;
		session->counters.last_drop = BFD_DROP_SEND_FAILED;
		bfd->counters.drops[BFD_DROP_SEND_FAILED]++;
	}
}

/* Set the next periodic packet one jittered interval after the last (section 6.8.7). */
static void pace(struct bfd_session *session)
{
	struct bfd *bfd = session->bfd;
	microseconds interval = bfd_session_transmit_interval(session);

	session->paced_at = interval;
	if (interval == 0 || session->obstacle) {
		timer_stop(&session->transmission);
		return;
	}
	/* With a multiplier of one, a packet that took its whole interval would be too late. */
	microseconds least = interval * 3 / 4;
	microseconds most = session->settings.multiplier == 1 ? interval * 9 / 10 : interval;
	microseconds due = session->sent_at + least + random_below(&bfd->random, most - least + 1);

	timer_start(&session->transmission, MAX(due - clock_now(bfd->clock), 0));
}

static void transmit(struct bfd_session *session)
{
	send_packet(session, false);
	session->sent_at = clock_now(session->bfd->clock);
	pace(session);
}

static void on_transmission_due(struct timer *timer)
{
	transmit(CONTAINER_OF(timer, struct bfd_session, transmission));
}

/* Move toward the intervals that the settings and the state call for (section 6.8.3). */
static void negotiate(struct bfd_session *session)
{
	struct bfd_variables *our = &session->variables;
	struct bfd_intervals wanted = session->settings.intervals;

	if (our->state != BFD_UP) {
		wanted.transmit = MAX(wanted.transmit, session->settings.slow_transmit);
		our->poll = BFD_POLL_IDLE;
		our->advertised = wanted;
		/* AdminDown keeps its pace, to arrive within the time that the neighbour allows. */
		if (our->state != BFD_ADMIN_DOWN)
			our->in_force = wanted;
	} else if (our->poll == BFD_POLL_IDLE &&
		   memcmp(&wanted, &our->advertised, sizeof(wanted)) != 0) {
		our->poll = BFD_POLL_SENT;
		our->advertised = wanted;
		our->in_force.transmit = MIN(our->in_force.transmit, wanted.transmit);
		our->in_force.receive = MAX(our->in_force.receive, wanted.receive);
	}
}

static void set_verdict(struct bfd_session *session, Weft__BfdState__Status verdict)
{
	if (session->variables.verdict == verdict)
		return;
	session->variables.verdict = verdict;
	if (verdict == FAILED) {
		session->counters.failures++;
		session->counters.last_failure = session->variables.diagnostic;
	}
	if (session->variables.state != BFD_ADMIN_DOWN)
		bfd_publish_verdict(session);
}

static void log_change(const struct bfd_session *session, enum bfd_state state,
		       enum bfd_diagnostic diagnostic)
{
	struct address_text peer = ip_format(&session->key.peer);
	const char *place = *session->key.interface.text ? session->key.interface.text : "multihop";

	if (state == BFD_UP)
		log_info("session-up", "%s (%s)", peer.text, place);
	else if (session->variables.state == BFD_UP)
		log_info("session-down", "%s (%s): %s", peer.text, place,
			 bfd_diagnostic_name(diagnostic));
}

/*
 * Only a session that was up can fail, and not by anyone's choice (RFC 5882, section 3.2). Nor
 * has the path failed if the neighbour's first word to our successor is that it gave up waiting.
 */
static Weft__BfdState__Status verdict_for(const struct bfd_session *session)
{
	const struct bfd_variables *our = &session->variables;

	if (our->state == BFD_UP)
		return UP;
	if (our->state == BFD_ADMIN_DOWN || our->heard.state == BFD_ADMIN_DOWN)
		return UNKNOWN;
	if (our->verdict != UP)
		return our->verdict;
	return session->resuming && our->diagnostic == BFD_NEIGHBOR_SIGNALED_DOWN ? UNKNOWN
										  : FAILED;
}

/* The only writer of the state. The neighbour is told at once. */
static void change_state(struct bfd_session *session, enum bfd_state state,
			 enum bfd_diagnostic diagnostic)
{
	struct bfd_variables *our = &session->variables;

	log_change(session, state, diagnostic);
	our->state = state;
	our->diagnostic = diagnostic;
	our->changed_at = clock_now(session->bfd->clock);
	set_verdict(session, verdict_for(session));
	negotiate(session);
	transmit(session);
}

static bool is_init_or_up(const struct bfd_session *session)
{
	return session->variables.state >= BFD_INIT;
}

static void lose_neighbor(struct bfd_session *session, enum bfd_diagnostic diagnostic)
{
	timer_stop(&session->detection);
	forget_neighbor(&session->variables.heard);
	if (is_init_or_up(session))
		change_state(session, BFD_DOWN, diagnostic);
	else
		pace(session);
	bfd_checkpoint_save(session);
}

static void on_detection_expired(struct timer *timer)
{
	lose_neighbor(CONTAINER_OF(timer, struct bfd_session, detection), BFD_DETECTION_EXPIRED);
}

/* Section 6.7.4. After a long silence any number will do, since the neighbour may be new. */
static bool sequence_is_fresh(const struct bfd_session *session, const struct bfd_packet *packet)
{
	const struct bfd_variables *our = &session->variables;
	microseconds silence = clock_now(session->bfd->clock) - our->heard_at;

	if (!our->sequence_is_known || silence >= 2 * bfd_session_detection_time(session))
		return true;
	/* Packets came and went while no process was there to count them. */
	uint32_t window = session->resuming ? INT32_MAX : 3U * packet->multiplier;

	return packet->sequence - our->heard.sequence <= window;
}

static void follow_poll(struct bfd_variables *our, const struct bfd_packet *packet)
{
	if (our->poll == BFD_POLL_SENT && packet->flags & BFD_FINAL) {
		our->poll = BFD_POLL_ANSWERED;
		our->in_force = our->advertised;
	} else if (our->poll == BFD_POLL_ANSWERED && !(packet->flags & BFD_FINAL)) {
		our->poll = BFD_POLL_IDLE;
	}
}

static void follow_state(struct bfd_session *session, enum bfd_state heard)
{
	const struct bfd_variables *our = &session->variables;
	enum bfd_state next = next_state[our->state][heard];

	if (next == our->state)
		set_verdict(session, verdict_for(session));
	else if (next == BFD_DOWN)
		change_state(session, next, BFD_NEIGHBOR_SIGNALED_DOWN);
	else
		change_state(session, next, next == BFD_UP ? BFD_NO_DIAGNOSTIC : our->diagnostic);
}

/* Section 6.8.6, from where the session is known. */
enum bfd_drop bfd_session_receive(struct bfd_session *session, struct bfd_packet *packet,
				  struct cursor bytes)
{
	struct bfd_variables *our = &session->variables;
	enum bfd_drop drop = bfd_packet_authenticate(bytes, &session->settings.key, packet);

	if (drop)
		return drop;
	if (session->settings.key.in_use && !sequence_is_fresh(session, packet))
		return BFD_DROP_AUTHENTICATION_SEQUENCE;
	our->heard = *packet;
	our->heard_at = clock_now(session->bfd->clock);
	our->sequence_is_known = session->settings.key.in_use;

	follow_poll(our, packet);
	follow_state(session, packet->state);
	negotiate(session);
	session->resuming = false;
	if (packet->flags & BFD_POLL && our->state != BFD_ADMIN_DOWN)
		send_packet(session, true);
	if (session->paced_at != bfd_session_transmit_interval(session))
		pace(session);
	timer_start(&session->detection, bfd_session_detection_time(session));
	bfd_checkpoint_save(session);
	return BFD_ACCEPTED;
}

void bfd_session_configure(struct bfd_session *session, const struct bfd_settings *settings)
{
	struct bfd_intervals advertised = session->variables.advertised;

	session->settings = *settings;
	negotiate(session);
	if (memcmp(&advertised, &session->variables.advertised, sizeof(advertised)) != 0)
		transmit(session);
}

void bfd_session_set_path(struct bfd_session *session, const struct bfd_path *path)
{
	struct bfd *bfd = session->bfd;

	if (!session->obstacle && session->path.ifindex == path->ifindex &&
	    ip_equal(&session->path.local, &path->local))
		return;
	bfd->io.release(bfd->io.context, session->slot);
	session->path = *path;
	session->obstacle = NULL;
	transmit(session);
}

void bfd_session_lose_path(struct bfd_session *session, const char *obstacle)
{
	session->obstacle = obstacle;
	session->path.local = (struct ip_address){ 0 };
	lose_neighbor(session, BFD_PATH_DOWN);
}

static void on_retired(struct timer *timer)
{
	bfd_remove_session(CONTAINER_OF(timer, struct bfd_session, retirement));
}

/* Section 6.8.16: say AdminDown for as long as the neighbour would wait for a packet. */
void bfd_session_retire(struct bfd_session *session)
{
	if (is_init_or_up(session)) {
		timer_start(&session->retirement,
			    session->settings.multiplier * bfd_session_transmit_interval(session));
		change_state(session, BFD_ADMIN_DOWN, BFD_ADMINISTRATIVELY_DOWN);
	} else if (!timer_running(&session->retirement)) {
		/* AdminDown would tell a neighbour that has yet to see a failure to overlook it. */
		bfd_remove_session(session);
	}
}

void bfd_session_revive(struct bfd_session *session)
{
	timer_stop(&session->retirement);
	if (session->variables.state == BFD_ADMIN_DOWN)
		change_state(session, BFD_DOWN, BFD_NO_DIAGNOSTIC);
}

void bfd_session_say_goodbye(struct bfd_session *session)
{
	if (!is_init_or_up(session))
		return;
	change_state(session, BFD_ADMIN_DOWN, BFD_ADMINISTRATIVELY_DOWN);
	/* As many packets as the neighbour may lose. */
	for (unsigned int i = 1; i < session->settings.multiplier; i++)
		transmit(session);
}

static void init_timers(struct bfd_session *session)
{
	struct clock *clock = session->bfd->clock;

	timer_init(&session->transmission, clock, on_transmission_due);
	timer_init(&session->detection, clock, on_detection_expired);
	timer_init(&session->retirement, clock, on_retired);
}

void bfd_session_start(struct bfd_session *session)
{
	struct bfd *bfd = session->bfd;
	uint32_t random_part = 1 + random_below(&bfd->random, UINT32_MAX / BFD_SESSION_LIMIT);

	init_timers(session);
	session->obstacle = "waiting for the interface";
	session->variables = (struct bfd_variables){
		.state = BFD_DOWN,
		/* The slot is part of it, so a packet finds its session without a search. */
		.discriminator = random_part * BFD_SESSION_LIMIT + session->slot,
		.sequence = random_next(&bfd->random),
		.changed_at = clock_now(bfd->clock),
	};
	forget_neighbor(&session->variables.heard);
	negotiate(session);
}

void bfd_session_resume(struct bfd_session *session, const struct bfd_variables *variables,
			const struct bfd_path *path)
{
	init_timers(session);
	session->variables = *variables;
	session->path = *path;
	session->resuming = true;
	if (!path->multihop && path->local.family == IP_NONE)
		session->obstacle = "waiting for the interface";
	negotiate(session);
	/* A poll is answered at once, even by a neighbour that has given up and slowed down. */
	if (variables->state == BFD_UP)
		session->variables.poll = BFD_POLL_SENT;
	if (variables->heard.my_discriminator != 0)
		timer_start(&session->detection, bfd_session_detection_time(session));
	transmit(session);
}
