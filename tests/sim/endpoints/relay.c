/*
 * What the DHCP relay refuses, and where its replies go. The labs try it on real programs.
 */
#include "fwdd/gateway/wire/dhcp.h"
#include "tests/sim/endpoints/site.h"

#define MESSAGE_SIZE 300

struct exchange {
	struct site *site;
	struct ip_host *client;
	struct ip_host *server;
	uint8_t request[MESSAGE_SIZE];
};

/* A client at leaf 1 in VLAN 10, and a server at leaf 2 in VLAN 20. */
static struct exchange prepare(const char *lines)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct exchange exchange = { site,
				     site_add_host(site, 1, 11, 1),
				     site_add_known_host(site, 2, 13, 67),
				     { 1, 1, 6, [236] = 0x63, 0x82, 0x53, 0x63, 53, 1, 3, 255 } };

	site_configure(site, 0, "interface Vlan10\n ip dhcp relay address 192.168.20.67\n%s",
		       lines);
	memcpy(exchange.request + 28, &exchange.client->mac, sizeof(struct mac_address));
	return exchange;
}

static void request(struct exchange *exchange, size_t size)
{
	ip_host_send(exchange->client,
		     (struct host_datagram){ .to = broadcast_mac,
					     .source = ip_from_number(0),
					     .destination = ip_from_number(UINT32_MAX),
					     .is_udp = true,
					     .source_port = DHCP_CLIENT_PORT,
					     .destination_port = DHCP_SERVER_PORT,
					     .body = cursor_over(exchange->request, size) });
	site_settle(exchange->site);
}

/* The server turns the request that it last got into an acknowledgement. */
static void acknowledge(struct exchange *exchange, struct ip_host *from)
{
	struct ip_host *server = exchange->server;
	struct host_datagram reply = server->last;

	server->last_body[0] = 2;
	server->last_body[242] = 5;
	memcpy(server->last_body + 16, exchange->client->address.bytes, 4);
	reply.to = anycast_mac;
	reply.destination = reply.source;
	reply.source = from->address;
	ip_host_send(from, reply);
	site_settle(exchange->site);
}

static void expect_count(struct exchange *exchange, unsigned int leaf, const char *name, int count)
{
	assert_holds(site_show(exchange->site, leaf, "show ip dhcp relay statistics json"),
		     arena_printf(&exchange->site->arena, "\"%s\",\"count\":%d,", name, count));
}

TEST(a_reply_to_the_anycast_address_is_relayed_by_whichever_leaf_gets_it)
{
	struct exchange exchange = prepare("ip dhcp relay information option");
	struct dhcp_message message;

	request(&exchange, MESSAGE_SIZE);
	ck_assert_uint_eq(exchange.server->datagrams, 1);
	ck_assert(dhcp_decode(exchange.server->last.body, &message));
	ck_assert_str_eq(ip_format(&message.relay).text, "192.168.10.254");
	ck_assert_uint_eq(message.hops, 1);
	ck_assert_uint_eq(message.circuit, 10);

	acknowledge(&exchange, exchange.server);
	ck_assert_uint_eq(exchange.client->datagrams, 1);
	ck_assert(dhcp_decode(exchange.client->last.body, &message));
	ck_assert(message.is_acknowledgement && !message.has_relay_option);
	expect_count(&exchange, 2, "to-client", 1);
	ck_assert_str_eq(site_owner(exchange.site, 3, exchange.client->address),
			 "0200.0000.0001 10.0.0.1");
	site_free(exchange.site);
}

TEST(bad_requests_are_counted_and_go_no_further)
{
	struct exchange exchange = prepare("");

	request(&exchange, 242);
	expect_count(&exchange, 1, "malformed", 1);
	exchange.request[3] = 17;
	request(&exchange, MESSAGE_SIZE);
	expect_count(&exchange, 1, "too-many-hops", 1);
	exchange.request[3] = 0;
	memcpy(exchange.request + 243, "\x52\x06\x01\x04\x00\x00\x00\x14\xff", 9);
	request(&exchange, MESSAGE_SIZE);
	expect_count(&exchange, 1, "untrusted", 1);

	exchange.request[243] = 255;
	site_configure(exchange.site, 1, "no ip dhcp relay");
	request(&exchange, MESSAGE_SIZE);
	ck_assert_uint_eq(exchange.server->datagrams, 0);
	site_configure(exchange.site, 1, "ip dhcp relay");
	request(&exchange, MESSAGE_SIZE);
	ck_assert_uint_eq(exchange.server->datagrams, 1);
	site_free(exchange.site);
}

TEST(only_the_servers_vrf_can_reply_to_a_client_in_another)
{
	struct exchange exchange = prepare("");
	struct site *site = exchange.site;
	struct ip_host *outsider = site_add_host(site, 1, 12, 5);

	site_configure(site, 1,
		       "vrf context red\ninterface Vlan10\n vrf member red\n"
		       " no ip dhcp relay address 192.168.20.67\n"
		       " ip dhcp relay address 192.168.20.67 use-vrf blue\n"
		       " ip dhcp relay source-interface Vlan20\n"
		       "ip dhcp relay information option vpn");
	site_move(site, exchange.server, 1, 13);
	request(&exchange, MESSAGE_SIZE);
	ck_assert(memmem(exchange.server->last_body, MESSAGE_SIZE, "\x97\x04\0red", 6));
	acknowledge(&exchange, exchange.server);
	expect_count(&exchange, 1, "to-client", 1);

	exchange.server->last.source = site_address(site, 10, GATEWAY);
	acknowledge(&exchange, outsider);
	expect_count(&exchange, 1, "stray-reply", 1);
	ck_assert_uint_eq(exchange.client->datagrams, 1);
	site_free(site);
}
