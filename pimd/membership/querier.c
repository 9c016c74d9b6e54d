#include "lib/log.h"
#include "pimd/membership/lan.h"

/*
 * The sender of a query on another's behalf, which must win no election (RFC 4541, section 2.1.1).
 * Hosts ignore MLD from the unspecified address, so there it is the highest link-local one.
 */
static struct ip_address proxy_address(enum ip_family family)
{
	struct ip_address address = { .family = family };

	if (family == IP_V6)
		ip_parse("fe80::ffff:ffff:ffff:ffff", &address);
	return address;
}

static struct querier configured_querier(const struct lan *lan)
{
	const Weft__MembershipConfig *config = lan->config;
	struct querier querier = {
		.address = lan->candidate,
		.version = config->has_version ? config->version + (lan->family == IP_V6)
					       : IGMP_V3_MLD_V2,
		.robustness = config->robustness,
		.interval = SECONDS(config->query_seconds),
		.response_time = SECONDS(MIN(config->response_seconds, config->query_seconds)),
	};

	if (querier.version == IGMP_V1)
		querier.response_time = IGMP_V1_RESPONSE_TIME;
	return querier;
}

struct querier election_settings(const struct lan *lan)
{
	return election_has_querier(&lan->election) ? lan->election.querier
						    : configured_querier(lan);
}

microseconds election_timeout(const struct lan *lan, const struct querier *querier)
{
	if (lan->config->has_querier_timeout_seconds)
		return SECONDS(lan->config->querier_timeout_seconds);
	return querier->robustness * querier->interval + querier->response_time / 2;
}

/* A membership must outlast the querier, and then the answers to its successor's first query. */
microseconds election_membership_interval(const struct lan *lan)
{
	struct querier querier = election_settings(lan);
	microseconds silence =
		MAX(querier.robustness * querier.interval, election_timeout(lan, &querier));
	microseconds response_time =
		MAX(querier.response_time, configured_querier(lan).response_time);

	if (timer_running(&lan->version_1_hosts))
		response_time = MAX(response_time, IGMP_V1_RESPONSE_TIME);
	return silence + response_time + SECONDS(1);
}

static bool send_query(struct lan *lan, struct lan_audience audience, struct membership_query query)
{
	const struct querier *querier = &lan->election.querier;
	uint8_t buffer[MEMBERSHIP_QUERY_LIMIT];
	struct writer out = writer_over(buffer, sizeof(buffer));

	query.robustness = querier->robustness;
	query.interval = querier->interval;
	membership_encode_query(&out, &lan->mac,
				&(struct membership_message){
					.sender = election_is_won(&lan->election)
							  ? querier->address
							  : proxy_address(lan->family),
					.version = querier->version,
					.query = query,
				});
	return lan->class->send_query(lan, audience, cursor_over(buffer, out.length));
}

/* Never toward the querier: some take any query, even a proxy's, as a reason to fall silent. */
void election_query_port(struct lan *lan, const char *port, struct membership_query query)
{
	const char *querier_port = lan->election.querier.port.text;

	if (!election_has_querier(&lan->election) || (port && strcmp(port, querier_port) == 0))
		return;
	send_query(lan, (struct lan_audience){ port, .except = querier_port }, query);
}

static void send_general_query(struct lan *lan)
{
	struct election *election = &lan->election;
	microseconds wait = election->querier.interval;

	if (!send_query(
		    lan, (struct lan_audience){ .except = "", .beyond = true },
		    (struct membership_query){ .response_time = election->querier.response_time }))
		wait = SECONDS(1);
	else if (election->startup_queries_left > 0 && --election->startup_queries_left > 0)
		wait = lan->config->has_startup_query_seconds
			       ? SECONDS(lan->config->startup_query_seconds)
			       : wait / 4;
	/* Others give us up after the interval that we announce, whatever the start-up one is. */
	timer_start(&election->timer, MIN(wait, election->querier.interval));
}

static bool is_same_querier(const struct querier *left, const struct querier *right)
{
	return ip_equal(&left->address, &right->address) && left->version == right->version &&
	       strcmp(left->port.text, right->port.text) == 0 &&
	       left->robustness == right->robustness && left->interval == right->interval &&
	       left->response_time == right->response_time;
}

/* The only writer of the querier. `first_query` is how soon a new one's first query is due. */
static void set_querier(struct lan *lan, const struct querier *querier, microseconds first_query)
{
	struct querier *current = &lan->election.querier;
	bool had_querier = election_has_querier(&lan->election);

	if (is_same_querier(current, querier))
		return;
	if (!ip_equal(&current->address, &querier->address))
		log_info("querier-changed", "%s: %s", lan->name.text,
			 querier->address.family ? ip_format(&querier->address).text : "none");
	*current = *querier;
	lan->class->querier_changed(lan, had_querier ? 0 : first_query + querier->response_time);
}

/* Take over if we are a candidate, and otherwise do without a querier. */
static void stand(struct lan *lan)
{
	struct election *election = &lan->election;
	struct querier own = configured_querier(lan);

	if (!own.address.family) {
		timer_stop(&election->timer);
		set_querier(lan, &(struct querier){ 0 }, 0);
		return;
	}
	set_querier(lan, &own, LAN_SETTLING_TIME);
	election->startup_queries_left = lan->config->has_startup_query_count
						 ? lan->config->startup_query_count
						 : own.robustness;
	if (lan->shared->connected)
		timer_start(&election->timer, LAN_SETTLING_TIME);
}

static void timer_fired(struct timer *timer)
{
	struct lan *lan = CONTAINER_OF(timer, struct lan, election.timer);

	if (election_is_won(&lan->election))
		send_general_query(lan);
	else
		stand(lan);
}

void election_init(struct election *election, struct clock *clock)
{
	timer_init(&election->timer, clock, timer_fired);
}

void election_configure(struct lan *lan)
{
	const struct querier *current = &lan->election.querier;
	struct querier own = configured_querier(lan);
	bool outranks = own.address.family && (!current->address.family ||
					       ip_compare(&own.address, &current->address) <= 0);

	if (election_is_won(&lan->election) ? !is_same_querier(current, &own) : outranks)
		stand(lan);
}

void election_connected(struct lan *lan)
{
	if (election_is_won(&lan->election))
		stand(lan);
}

bool election_read_querier(const struct lan *lan, const struct membership_message *message,
			   const char *port, struct querier *querier)
{
	struct ip_address proxy = proxy_address(lan->family);

	*querier = configured_querier(lan);
	querier->address = message->sender;
	querier->port = interface_name_of(port);
	querier->version = message->version;
	querier->response_time = message->query.response_time;
	querier->robustness = message->query.robustness ?: querier->robustness;
	querier->interval = message->query.interval ?: querier->interval;
	return !ip_equal(&message->sender, &proxy);
}

void election_hear(struct lan *lan, const struct querier *rival)
{
	struct election *election = &lan->election;

	if (election_has_querier(election)) {
		int order = ip_compare(&rival->address, &election->querier.address);

		if (order > 0 || (order == 0 && election_is_won(election)))
			return;
	}
	set_querier(lan, rival, 0);
	timer_start(&election->timer, election_timeout(lan, rival));
}
