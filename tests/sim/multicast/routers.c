#include "tests/sim/multicast/routers.h"

#include "tests/support/command.h"
#include "tests/support/test.h"

#define FIRST_HOST_PORT 21
#define ROUTED		" %ip router isis CORE\n %ip pim sparse-mode\n"

const char *routers_expand(struct routers *net, const char *text)
{
	bool ipv6 = net->family == IP_V6;
	const char *const words[][2] = { { "%ip", ipv6 ? "ipv6" : "ip" },
					 { "%igmp", ipv6 ? "ipv6 mld" : "ip igmp" },
					 { "%R", ipv6 ? "fd99::1" : "10.99.0.1" },
					 { "%H", ipv6 ? "128" : "32" } };
	struct text out = { 0 };

	while (*text) {
		size_t i = 0;

		while (i < ARRAY_SIZE(words) &&
		       strncmp(text, words[i][0], strlen(words[i][0])) != 0)
			i++;
		if (i < ARRAY_SIZE(words))
			text_append(&out, words[i][1]);
		else if (*text == '%')
			text_printf(&out, ipv6 ? "fd00::%c" : "10.0.0.%c", *++text);
		else
			text_append_bytes(&out, text, 1);
		text += i < ARRAY_SIZE(words) ? strlen(words[i][0]) : 1;
	}
	const char *result = arena_string(&net->arena, text_string(&out));

	text_free(&out);
	return result;
}

static void add_link(struct routers *net, size_t router, size_t other)
{
	text_printf(&net->interfaces[router],
		    "interface Ethernet1/%zu\n no switchport\n mtu 1600\n medium p2p\n %s\n%s",
		    other,
		    net->family == IP_V6 ? "ipv6 address use-link-local-only"
					 : "ip unnumbered loopback0",
		    ROUTED);
}

struct routers *routers_new(int seed, size_t count, const char *cables)
{
	struct routers *net = NEW(struct routers);
	bool ipv6 = seed % 2;

	*net = (struct routers){ sim_network_new(seed),
				 ipv6 ? IP_V6 : IP_V4,
				 ipv6 ? "ff05::1" : "239.1.1.1",
				 ipv6 ? "ff0e::2" : "225.2.2.2",
				 ipv6 ? "ff3e::8000:1" : "232.1.1.1",
				 .count = count };
	for (size_t i = 1; i <= count; i++)
		net->at[i] = sim_add_switch(net->network);
	for (; *cables; cables += cables[2] ? 3 : 2) {
		size_t one = cables[0] - '0', other = cables[1] - '0';

		sim_add_cable(net->network, net->at[one], other, net->at[other], one);
		add_link(net, one, other);
		add_link(net, other, one);
	}
	return net;
}

void routers_free(struct routers *net)
{
	VECTOR_FOR_EACH(host, &net->hosts)
		multicast_host_free(*host);
	VECTOR_FREE(&net->hosts);
	sim_network_free(net->network);
	for (size_t i = 1; i <= net->count; i++)
		text_free(&net->interfaces[i]);
	arena_free(&net->arena);
	free(net);
}

void routers_run(struct routers *net, microseconds time)
{
	clock_advance(net->network->clock, time);
}

static void add_lan(struct routers *net, const struct multicast_host *host, size_t router)
{
	struct ip_prefix own = net->family == IP_V6 ? (struct ip_prefix){ host->ipv6, 64 }
						    : (struct ip_prefix){ host->ipv4, 24 };

	own.address.bytes[ip_size(&own.address) - 1] = router;
	text_printf(
		&net->interfaces[router],
		"interface Ethernet1/%u\n no switchport\n %%ip address %s\n isis passive-interface level-1-2\n%s",
		host->mac.bytes[5], prefix_format(&own).text, ROUTED);
}

struct multicast_host *routers_add_host(struct routers *net, size_t router)
{
	struct multicast_host *host = multicast_host_new(net->network, net->at[router],
							 FIRST_HOST_PORT + net->hosts.count);

	VECTOR_APPEND(&net->hosts, host);
	add_lan(net, host, router);
	return host;
}

void routers_share_lan(struct routers *net, const struct multicast_host *host, size_t router)
{
	sim_switch_add_port(net->at[router], host->mac.bytes[5], host->wire);
	add_lan(net, host, router);
}

struct sim_port *routers_cable(const struct routers *net, size_t router, size_t other)
{
	VECTOR_FOR_EACH(port, &net->at[router]->ports)
		if ((*port)->far_end && (*port)->far_end->owner == net->at[other])
			return *port;
	ck_abort_msg("no cable joins %zu and %zu", router, other);
}

const char *routers_address(struct routers *net, const struct multicast_host *host)
{
	return arena_string(&net->arena,
			    ip_format(net->family == IP_V6 ? &host->ipv6 : &host->ipv4).text);
}

void routers_configure(struct routers *net, size_t router, const char *lines)
{
	for (size_t i = 1; i <= net->count; i++) {
		if (router && i != router)
			continue;
		const char *text = arena_printf(
			&net->arena,
			"feature isis\nfeature pim\nfeature pim6\n"
			"router isis CORE\n net 49.0001.0000.0000.000%zu.00\n is-type level-2\n address-family %s unicast\n"
			"interface loopback0\n %%ip address %%%zu/%%H\n%s%s%s\n",
			i, net->family == IP_V6 ? "ipv6" : "ipv4", i, ROUTED,
			text_string(&net->interfaces[i]), lines);

		sim_switch_configure(net->at[i], routers_expand(net, text));
	}
}

const char *routers_show(struct routers *net, size_t router, const char *what)
{
	return command_output(pim_operations, net->at[router]->multicast->router,
			      routers_expand(net, arena_printf(&net->arena, "show %s", what)));
}

void routers_assert_shows(struct routers *net, size_t router, const char *what,
			  const char *expected)
{
	const char *output = routers_show(net, router, what);

	expected = routers_expand(net, expected);
	ck_assert_msg(strstr(output, expected), "no \"%s\" on router %zu in:\n%.2000s", expected,
		      router, output);
}

bool routers_have_no_routes(struct routers *net)
{
	size_t total = 0;

	for (size_t i = 1; i <= net->count; i++)
		total += net->at[i]->multicast->router->route_count +
			 tables_usage(net->at[i]->tables, TABLE_MROUTE).used;
	return total == 0;
}

void routers_stream(struct routers *net, struct multicast_host *source, const char *group,
		    size_t count, microseconds duration)
{
	VECTOR_FOR_EACH(host, &net->hosts)
		(*host)->received = (*host)->duplicates = 0;
	for (size_t i = 0; i < count; i++) {
		host_send_data(source, group);
		routers_run(net, duration / count);
	}
}

unsigned int routers_load(struct routers *net, struct multicast_host *source, const char *group,
			  size_t router, size_t other)
{
	const struct wire *wire = routers_cable(net, router, other)->wire;
	uint64_t before = wire->frames_sent;

	routers_stream(net, source, group, 100, MILLISECONDS(300));
	return (wire->frames_sent - before) / 10 * 10;
}
