#include "tests/sim/multicast/host.h"

#include "tests/support/test.h"

#define PROTOCOL_DATA 253 /* For experiments (RFC 3692). */
#define LARGEST_FRAME 1514

struct ip_address address_of(const char *text)
{
	struct ip_address address = { 0 };

	ck_assert(!text || ip_parse(text, &address));
	return address;
}

static void send_datagram(struct multicast_host *host, const struct datagram *datagram)
{
	uint8_t bytes[LARGEST_FRAME];
	struct writer frame = writer_over(bytes, sizeof(bytes));

	datagram_encode(&frame, &host->mac, datagram);
	wire_send(host->tap, bytes, frame.length);
}

static struct ip_address link_address(const struct multicast_host *host, enum ip_family family)
{
	struct ip_address address = { IP_V6, { 0xfe, 0x80 } };

	memcpy(address.bytes + 10, host->mac.bytes, sizeof(host->mac.bytes));
	return family == IP_V6 ? address : host->ipv4;
}

void host_send_message(struct multicast_host *host, const struct ip_address *to, uint8_t protocol,
		       struct cursor payload)
{
	send_datagram(host, &(struct datagram){ link_address(host, to->family), *to, protocol, 1,
						.payload = payload });
}

void host_send_data(struct multicast_host *host, const char *group)
{
	struct ip_address to = address_of(group);
	uint8_t bytes[32] = { 0 };
	struct writer payload = writer_over(bytes, sizeof(bytes));

	writer_zeros(&payload, 4);
	writer_uint(&payload, 8, clock_now(host->network->clock));
	send_datagram(host, &(struct datagram){ to.family == IP_V6 ? host->ipv6 : host->ipv4, to,
						PROTOCOL_DATA, 64,
						.payload = cursor_over(bytes, sizeof(bytes)) });
}

void host_send_query(struct multicast_host *host, enum ip_family family)
{
	uint8_t bytes[MEMBERSHIP_QUERY_LIMIT];
	struct writer frame = writer_over(bytes, sizeof(bytes));

	membership_encode_query(&frame, &host->mac,
				&(struct membership_message){
					.sender = link_address(host, family),
					.version = host->version,
					.query = { .response_time = SECONDS(10),
						   .interval = SECONDS(125),
						   .robustness = 2 },
				});
	wire_send(host->tap, bytes, frame.length);
}

static void report(struct multicast_host *host, const struct host_wish *wish, bool joins)
{
	bool ipv6 = wish->group.family == IP_V6;
	struct ip_address to = wish->group;
	uint8_t bytes[64];
	struct writer out = writer_over(bytes, sizeof(bytes));

	if (host->version == IGMP_V3_MLD_V2) {
		to = address_of(ipv6 ? "ff02::16" : "224.0.0.22");
		writer_uint(&out, 1, ipv6 ? 143 : 0x22);
		writer_uint(&out, 7, 1);
		if (wish->source.family)
			writer_uint(&out, 1, joins ? RECORD_ALLOW : RECORD_BLOCK);
		else
			writer_uint(&out, 1, joins ? RECORD_IS_EXCLUDE : RECORD_TO_INCLUDE);
		writer_uint(&out, 3, wish->source.family != IP_NONE);
	} else {
		writer_uint(&out, 1, (ipv6 ? 131 : 0x16) + !joins);
		writer_zeros(&out, ipv6 ? 7 : 3);
	}
	writer_bytes(&out, wish->group.bytes, ip_size(&wish->group));
	writer_bytes(&out, wish->source.bytes, ip_size(&wish->source));
	host_send_message(host, &to, ipv6 ? IPPROTO_ICMPV6 : IPPROTO_IGMP,
			  cursor_over(bytes, out.length));
}

void host_join(struct multicast_host *host, const char *group, const char *source)
{
	struct host_wish wish = { address_of(group), .source = address_of(source) };

	VECTOR_APPEND(&host->wishes, wish);
	report(host, &wish, true);
}

void host_leave(struct multicast_host *host, const char *group, const char *source)
{
	struct host_wish gone = { address_of(group), .source = address_of(source) };

	VECTOR_FOR_EACH(wish, &host->wishes)
		if (ip_equal(&wish->group, &gone.group) && ip_equal(&wish->source, &gone.source))
			*wish = host->wishes.items[--host->wishes.count];
	report(host, &gone, false);
}

static void send_due_reports(struct timer *timer)
{
	struct multicast_host *host = CONTAINER_OF(timer, struct multicast_host, reporting);

	VECTOR_FOR_EACH(wish, &host->wishes) {
		if (wish->report_due)
			report(host, wish, true);
		wish->report_due = false;
	}
}

static void hear_query(struct multicast_host *host, const struct membership_message *message)
{
	const struct membership_query *query = &message->query;

	host->queries_heard++;
	VECTOR_FOR_EACH(wish, &host->wishes)
		wish->report_due |= query->group.family
					    ? ip_equal(&query->group, &wish->group)
					    : wish->group.family == message->sender.family;
	timer_start_within(&host->reporting,
			   random_below(&host->network->dice, query->response_time));
}

static void hear_report(struct multicast_host *host, struct membership_message *message)
{
	struct group_record record;

	host->reports_heard++;
	if (host->version == IGMP_V3_MLD_V2 || message->kind != MEMBERSHIP_REPORT ||
	    !membership_next_record(message, &record))
		return;
	VECTOR_FOR_EACH(wish, &host->wishes)
		wish->report_due &= !ip_equal(&wish->group, &record.group);
}

static void hear_data(struct multicast_host *host, struct datagram *datagram)
{
	cursor_take(&datagram->payload, 4);
	uint64_t number = cursor_uint(&datagram->payload, 8);

	host->duplicates += number == host->newest;
	host->received += number != host->newest;
	host->newest = number;
	host->last_hop_limit = datagram->hop_limit;
}

static void receive(void *context, const uint8_t *bytes, size_t size)
{
	struct multicast_host *host = context;
	struct membership_message message;
	struct datagram datagram;

	if (datagram_decode(cursor_over(bytes, size), &datagram))
		return;
	if (datagram.protocol == PROTOCOL_DATA)
		hear_data(host, &datagram);
	else if (membership_decode(&datagram, &message))
		return;
	else if (message.kind == MEMBERSHIP_QUERY)
		hear_query(host, &message);
	else
		hear_report(host, &message);
}

struct multicast_host *multicast_host_new(struct sim_network *network, struct sim_switch *leaf,
					  unsigned int port)
{
	struct multicast_host *host = NEW(struct multicast_host);

	host->network = network;
	host->wire = wire_new(network->clock, random_next(&network->dice));
	VECTOR_APPEND(&network->wires, host->wire);
	sim_switch_add_port(leaf, port, host->wire);
	host->tap = wire_attach(host->wire, receive, host);
	host->mac = (struct mac_address){ { 0x02, 0xcc, 0, 0, leaf->number, port } };
	host->ipv4 = (struct ip_address){ IP_V4, { 10, leaf->number, port, 10 } };
	host->ipv6 =
		(struct ip_address){ IP_V6, { 0xfd, 0, 0, leaf->number, 0, port, [15] = 0x10 } };
	host->version = IGMP_V3_MLD_V2;
	timer_init(&host->reporting, network->clock, send_due_reports);
	return host;
}

void multicast_host_free(struct multicast_host *host)
{
	timer_stop(&host->reporting);
	VECTOR_FREE(&host->wishes);
	free(host);
}
