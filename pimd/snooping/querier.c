#include "lib/log.h"
#include "pimd/snooping/instance.h"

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

static struct querier configured_querier(const struct snooped_vlan *vlan)
{
	const Weft__SnoopingConfig *config = vlan->config;
	struct querier querier = {
		.address = ip_from_field(config->querier),
		.version = config->has_version ? config->version + (vlan->family == IP_V6)
					       : IGMP_V3_MLD_V2,
		.robustness = config->robustness,
		.interval = SECONDS(config->query_seconds),
		.response_time = SECONDS(MIN(config->response_seconds, config->query_seconds)),
	};

	if (querier.version == IGMP_V1)
		querier.response_time = IGMP_V1_RESPONSE_TIME;
	return querier;
}

struct querier election_settings(const struct snooped_vlan *vlan)
{
	return election_has_querier(&vlan->election) ? vlan->election.querier
						     : configured_querier(vlan);
}

microseconds election_timeout(const struct snooped_vlan *vlan, const struct querier *querier)
{
	if (vlan->config->has_querier_timeout_seconds)
		return SECONDS(vlan->config->querier_timeout_seconds);
	return querier->robustness * querier->interval + querier->response_time / 2;
}

/* A membership must outlast the querier, and then the answers to its successor's first query. */
microseconds election_membership_interval(const struct snooped_vlan *vlan)
{
	struct querier querier = election_settings(vlan);
	microseconds silence =
		MAX(querier.robustness * querier.interval, election_timeout(vlan, &querier));
	microseconds response_time =
		MAX(querier.response_time, configured_querier(vlan).response_time);

	if (timer_running(&vlan->version_1_hosts))
		response_time = MAX(response_time, IGMP_V1_RESPONSE_TIME);
	return silence + response_time + SECONDS(1);
}

static bool send_query(struct snooped_vlan *vlan, Weft__InjectedFrame *way,
		       struct membership_query query)
{
	const struct querier *querier = &vlan->election.querier;
	uint8_t buffer[MEMBERSHIP_QUERY_LIMIT];
	struct writer out = writer_over(buffer, sizeof(buffer));

	query.robustness = querier->robustness;
	query.interval = querier->interval;
	membership_encode_query(&out, &vlan->snooping->mac,
				&(struct membership_message){
					.sender = election_is_won(&vlan->election)
							  ? querier->address
							  : proxy_address(vlan->family),
					.version = querier->version,
					.query = query,
				});
	bool sent = snooped_vlan_send(vlan, way, cursor_over(buffer, out.length));

	vlan->counters.queries_sent += sent;
	return sent;
}

/* Never toward the querier: some take any query, even a proxy's, as a reason to fall silent. */
void election_query_port(struct snooped_vlan *vlan, const char *port, struct membership_query query)
{
	Weft__InjectedFrame way = WEFT__INJECTED_FRAME__INIT;
	char *querier_port = vlan->election.querier.port.text;

	if (!election_has_querier(&vlan->election) || (port && strcmp(port, querier_port) == 0))
		return;
	way.all_edge_ports = !port;
	way.except_interface = querier_port;
	way.n_interfaces = port != NULL;
	way.interfaces = (char **)&port;
	send_query(vlan, &way, query);
}

static void send_general_query(struct snooped_vlan *vlan)
{
	struct election *election = &vlan->election;
	Weft__InjectedFrame way = WEFT__INJECTED_FRAME__INIT;
	microseconds wait = election->querier.interval;

	way.all_edge_ports = way.to_fabric = true;
	if (!send_query(
		    vlan, &way,
		    (struct membership_query){ .response_time = election->querier.response_time }))
		wait = SECONDS(1);
	else if (election->startup_queries_left > 0 && --election->startup_queries_left > 0)
		wait = vlan->config->has_startup_query_seconds
			       ? SECONDS(vlan->config->startup_query_seconds)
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
static void set_querier(struct snooped_vlan *vlan, const struct querier *querier,
			microseconds first_query)
{
	struct querier *current = &vlan->election.querier;
	bool had_querier = election_has_querier(&vlan->election);

	if (is_same_querier(current, querier))
		return;
	if (!ip_equal(&current->address, &querier->address))
		log_info("querier-changed", "VLAN %u: %s", vlan->id,
			 querier->address.family ? ip_format(&querier->address).text
						 : "none, so multicast floods");
	*current = *querier;
	if (!had_querier)
		snooped_vlan_await_reports(vlan, first_query + querier->response_time);
	snooped_vlan_publish(vlan);
	snooping_checkpoint_changed(vlan->snooping);
}

/* Take over if we are a candidate, and otherwise do without a querier. */
static void stand(struct snooped_vlan *vlan)
{
	struct election *election = &vlan->election;
	struct querier own = configured_querier(vlan);

	if (!own.address.family) {
		timer_stop(&election->timer);
		set_querier(vlan, &(struct querier){ 0 }, 0);
		return;
	}
	set_querier(vlan, &own, SNOOPED_SETTLING_TIME);
	election->startup_queries_left = vlan->config->has_startup_query_count
						 ? vlan->config->startup_query_count
						 : own.robustness;
	if (vlan->snooping->connected)
		timer_start(&election->timer, SNOOPED_SETTLING_TIME);
}

static void timer_fired(struct timer *timer)
{
	struct snooped_vlan *vlan = CONTAINER_OF(timer, struct snooped_vlan, election.timer);

	if (election_is_won(&vlan->election))
		send_general_query(vlan);
	else
		stand(vlan);
}

void election_init(struct election *election, struct clock *clock)
{
	timer_init(&election->timer, clock, timer_fired);
}

void election_configure(struct snooped_vlan *vlan)
{
	const struct querier *current = &vlan->election.querier;
	struct querier own = configured_querier(vlan);
	bool outranks = own.address.family && (!current->address.family ||
					       ip_compare(&own.address, &current->address) <= 0);

	if (election_is_won(&vlan->election) ? !is_same_querier(current, &own) : outranks)
		stand(vlan);
}

void election_connected(struct snooped_vlan *vlan)
{
	if (election_is_won(&vlan->election))
		stand(vlan);
}

bool election_read_querier(const struct snooped_vlan *vlan,
			   const struct membership_message *message, const char *port,
			   struct querier *querier)
{
	struct ip_address proxy = proxy_address(vlan->family);

	*querier = configured_querier(vlan);
	querier->address = message->sender;
	querier->port = interface_name_of(port);
	querier->version = message->version;
	querier->response_time = message->query.response_time;
	querier->robustness = message->query.robustness ?: querier->robustness;
	querier->interval = message->query.interval ?: querier->interval;
	return !ip_equal(&message->sender, &proxy);
}

void election_hear(struct snooped_vlan *vlan, const struct querier *rival)
{
	struct election *election = &vlan->election;

	if (election_has_querier(election)) {
		int order = ip_compare(&rival->address, &election->querier.address);

		if (order > 0 || (order == 0 && election_is_won(election)))
			return;
	}
	set_querier(vlan, rival, 0);
	timer_start(&election->timer, election_timeout(vlan, rival));
}
