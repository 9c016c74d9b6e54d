#include "tests/sim/endpoints/host.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "lib/memory.h"

#define DISCARD 9

static void send_discovery(struct ip_host *host, struct discovery message)
{
	struct frame_buffer buffer;
	struct writer frame = writer_over(&buffer, sizeof(buffer));

	message.from = message.sender_mac = host->mac;
	message.sender = host->address;
	message.router = host->router;
	message.overrides = true;
	discovery_encode(&frame, &message);
	wire_send(host->tap, frame.start, frame.length);
}

static void take_discovery(struct ip_host *host, const struct discovery *message)
{
	if (!message->is_question) {
		host->answers += message->target.family != IP_NONE;
		host->last_answer = *message;
	} else if (!ip_equal(&message->target, &host->address)) {
		host->other_questions++;
	} else {
		host->questions++;
		if (!host->mute && !ip_equal(&message->sender, &host->address))
			send_discovery(host, (struct discovery){ .to = message->sender_mac,
								 .target = message->sender });
	}
}

static void take_datagram(struct ip_host *host, const struct host_datagram *datagram)
{
	if (datagram->is_udp)
		host->datagrams++;
	else if (datagram->type == ND_ROUTER_ADVERT)
		host->advertisements++;
	else if (datagram->type == ICMP_ECHOREPLY || datagram->type == ICMP6_ECHO_REPLY)
		host->echoes++;
	else if (datagram->type == ICMP_DEST_UNREACH || datagram->type == ICMP6_DST_UNREACH)
		host->errors++;
	host->last = *datagram;
	host->last.body.left = MIN(datagram->body.left, sizeof(host->last_body));
	host->last.body.at = memcpy(host->last_body, datagram->body.at, host->last.body.left);
}

static void receive(void *context, const uint8_t *bytes, size_t size)
{
	struct ip_host *host = context;
	struct cursor packet = cursor_over(bytes, size);
	struct ethernet_header ethernet;
	struct discovery message;
	struct host_datagram datagram;

	cursor_copy(&packet, &ethernet, sizeof(ethernet));

	bool is_datagram = datagram_parse(&ethernet, packet, &datagram);

	if (mac_is_unicast(&ethernet.destination) && !mac_equal(&ethernet.destination, &host->mac))
		host->strays += is_datagram && datagram.is_udp;
	else if (is_datagram && datagram.type != ND_NEIGHBOR_SOLICIT &&
		 datagram.type != ND_NEIGHBOR_ADVERT)
		take_datagram(host, &datagram);
	else if (is_datagram ? neighbor_discovery_decode(&datagram, &message)
			     : arp_decode(&ethernet, packet, &message))
		take_discovery(host, &message);
}

void ip_host_plug(struct ip_host *host, struct wire *wire)
{
	if (host->tap)
		wire_detach(host->tap);
	host->tap = wire_attach(wire, receive, host);
}

void ip_host_announce(struct ip_host *host)
{
	if (host->address.family == IP_V4)
		ip_host_ask(host, host->address);
	else
		send_discovery(host, (struct discovery){ .to = broadcast_mac });
}

void ip_host_ask(struct ip_host *host, struct ip_address target)
{
	send_discovery(host, (struct discovery){
				     .to = broadcast_mac, .is_question = true, .target = target });
}

void ip_host_send(struct ip_host *host, struct host_datagram datagram)
{
	struct frame_buffer buffer;
	struct writer frame = writer_over(&buffer, sizeof(buffer));

	datagram.from = host->mac;
	datagram.ttl = datagram.ttl ?: INITIAL_TTL;
	if (datagram.source.family == IP_NONE)
		datagram.source = host->address;
	datagram_write(&frame, &datagram);
	wire_send(host->tap, frame.start, frame.length);
}

void ip_host_send_udp(struct ip_host *host, const struct mac_address *via, struct ip_address to)
{
	ip_host_send(host, (struct host_datagram){ .to = *via,
						   .destination = to,
						   .is_udp = true,
						   .source_port = DISCARD,
						   .destination_port = DISCARD });
}
