#include "tests/sim/endpoints/site.h"

#include "tests/support/command.h"

#define SVI(vlan)                                                             \
	"interface Vlan" vlan "\n vrf member blue\n ip address 192.168." vlan \
	".254/24\n ipv6 address fd00:" vlan "::254/64\n fabric forwarding mode anycast-gateway\n"
#define TARGETS(family) " address-family " family " unicast\n  route-target both auto evpn\n"

const char GATEWAYS[] =
	"fabric forwarding anycast-gateway-mac 0000.2222.3333\n"
	"vrf context blue\n vni 50001 l3\n rd auto\n" TARGETS("ipv4")
		TARGETS("ipv6") "interface nve1\n member vni 50001 associate-vrf\n" SVI("10")
			SVI("20");
const char SUPPRESSION[] = "interface nve1\n global suppress-arp\n";
const struct mac_address anycast_mac = { { 0, 0, 0x22, 0x22, 0x33, 0x33 } };

#define COOP "coop\n source-interface loopback0\n oracle 10.0.0.4\n proxy-address 10.0.0.100\n"

static void write_underlay(struct text *out, unsigned int number, unsigned int ports)
{
	text_printf(out,
		    "router isis CORE\n net 49.0001.0000.0000.000%u.00\n is-type level-2\n"
		    "interface loopback0\n ip address 10.0.0.%u/32\n ip router isis CORE\n"
		    "interface Ethernet1/1-%u\n medium p2p\n mtu 1600\n ip unnumbered loopback0\n"
		    " ip router isis CORE\n",
		    number, number, ports);
}

static void write_evpn(struct text *out, unsigned int leaf)
{
	text_append(out, "interface nve1\n host-reachability protocol bgp\n"
			 " global ingress-replication protocol bgp\nrouter bgp 65000\n");
	for (unsigned int peer = 1; peer <= LEAVES; peer++)
		if (peer != leaf)
			text_printf(
				out,
				" neighbor 10.0.0.%u remote-as 65000\n  update-source loopback0\n"
				"  address-family l2vpn evpn\n   send-community extended\n",
				peer);
}

static struct site *build_triangle(enum ip_family family)
{
	struct site *site = NEW(struct site);
	struct sim_network *network = site->network = sim_network_new(1);

	site->family = family;
	for (unsigned int leaf = 0; leaf < LEAVES; leaf++)
		sim_add_switch(network);
	for (unsigned int leaf = 0; leaf < LEAVES; leaf++) {
		struct sim_switch *each = network->switches.items[leaf];

		sim_add_cable(network, each, 1, network->switches.items[(leaf + 1) % LEAVES], 2);
		for (unsigned int i = 0; i < HOST_PORTS; i++) {
			struct wire *wire = wire_new(network->clock, 1);

			VECTOR_APPEND(&network->wires, wire);
			site->ports[leaf][i] = sim_switch_add_port(each, FIRST_HOST_PORT + i, wire);
		}
		text_append(&site->configs[leaf],
			    "vlan 10\n vn-segment 10010\nvlan 20\n vn-segment 10020\n"
			    "interface Ethernet1/11-12\n switchport access vlan 10\n"
			    "interface Ethernet1/13\n switchport access vlan 20\n"
			    "interface nve1\n source-interface loopback0\n"
			    " member vni 10010\n member vni 10020\n");
	}
	return site;
}

struct site *site_new(enum ip_family family, const char *lines)
{
	struct site *site = build_triangle(family);

	for (unsigned int leaf = 1; leaf <= LEAVES; leaf++) {
		write_underlay(&site->configs[leaf - 1], leaf, 2);
		write_evpn(&site->configs[leaf - 1], leaf);
	}
	site_configure(site, 0, "%s", lines);
	site_wait(site, SECONDS(5));
	return site;
}

struct site *site_new_coop(enum ip_family family)
{
	struct site *site = build_triangle(family);
	struct sim_switch *oracle = sim_add_switch(site->network);

	for (unsigned int leaf = 1; leaf <= LEAVES; leaf++)
		sim_add_cable(site->network, site_switch(site, leaf), 3, oracle, leaf);
	for (unsigned int number = 1; number <= ORACLE; number++)
		write_underlay(&site->configs[number - 1], number, 3);
	site_configure(site, ORACLE, COOP);
	site_configure(site, 0, COOP "interface nve1\n host-reachability protocol coop\n%s",
		       GATEWAYS);
	site_wait(site, SECONDS(8));
	return site;
}

void site_free(struct site *site)
{
	sim_network_free(site->network);
	VECTOR_FOR_EACH(host, &site->hosts)
		free(*host);
	VECTOR_FREE(&site->hosts);
	for (size_t leaf = 0; leaf < ARRAY_SIZE(site->configs); leaf++)
		text_free(&site->configs[leaf]);
	arena_free(&site->arena);
	free(site);
}

void site_wait(struct site *site, microseconds duration)
{
	clock_advance(site->network->clock, duration);
}

void site_settle(struct site *site)
{
	site_wait(site, MILLISECONDS(25));
}

void site_configure(struct site *site, unsigned int leaf, const char *format, ...)
{
	for (unsigned int each = 0; each < (leaf ?: LEAVES); each++) {
		va_list arguments;

		if (leaf && leaf != each + 1)
			continue;
		va_start(arguments, format);
		text_vprintf(&site->configs[each], format, arguments);
		va_end(arguments);
		text_append(&site->configs[each], "\n");
		sim_switch_configure(site->network->switches.items[each],
				     site->configs[each].bytes);
	}
	site_settle(site);
}

struct sim_switch *site_switch(const struct site *site, unsigned int leaf)
{
	return site->network->switches.items[leaf - 1];
}

struct sim_port *site_port(const struct site *site, unsigned int leaf, unsigned int port)
{
	return site->ports[leaf - 1][port - FIRST_HOST_PORT];
}

static uint8_t as_hexadecimal(unsigned int number)
{
	return number / 10 % 10 << 4 | number % 10;
}

struct ip_address site_address(const struct site *site, unsigned int vlan, unsigned int number)
{
	if (site->family == IP_V4)
		return (struct ip_address){ IP_V4, { 192, 168, vlan, number } };
	return (struct ip_address){ IP_V6,
				    { 0xfd, 0, 0, as_hexadecimal(vlan), [14] = number / 100,
				      as_hexadecimal(number) } };
}

struct ip_host *site_add_host(struct site *site, unsigned int leaf, unsigned int port,
			      unsigned int number)
{
	struct ip_host *host = NEW(struct ip_host);

	host->mac = (struct mac_address){ { 0x02, [5] = as_hexadecimal(number) } };
	host->address = site_address(site, port == 13 ? 20 : 10, number);
	ip_host_plug(host, site_port(site, leaf, port)->wire);
	VECTOR_APPEND(&site->hosts, host);
	return host;
}

struct ip_host *site_add_known_host(struct site *site, unsigned int leaf, unsigned int port,
				    unsigned int number)
{
	struct ip_host *host = site_add_host(site, leaf, port, number);

	site_move(site, host, leaf, port);
	return host;
}

void site_move(struct site *site, struct ip_host *host, unsigned int leaf, unsigned int port)
{
	ip_host_plug(host, site_port(site, leaf, port)->wire);
	ip_host_announce(host);
	site_settle(site);
}

bool site_routes(struct site *site, struct ip_host *from, struct ip_host *to)
{
	size_t before = to->datagrams;

	ip_host_send_udp(from, &anycast_mac, to->address);
	site_wait(site, MILLISECONDS(100));
	return to->datagrams == before + 1;
}

static const char *keep(struct site *site, struct text *text)
{
	const char *kept = arena_string(&site->arena, text_string(text));

	text_free(text);
	return kept;
}

const char *site_show(struct site *site, unsigned int leaf, const char *format, ...)
{
	struct forwarding *core = site_switch(site, leaf)->forwarding;
	struct text command = { 0 };
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(&command, format, arguments);
	va_end(arguments);
	return arena_string(&site->arena,
			    command_output(forwarding_operations, core, keep(site, &command)));
}

static const char *json_string(struct site *site, const char *json, const char *name)
{
	const char *value = strstr(json, name) + strlen(name) + strlen("\":\"");

	return arena_printf(&site->arena, "%.*s", (int)strcspn(value, "\""), value);
}

const char *site_owner(struct site *site, unsigned int leaf, struct ip_address address)
{
	const char *json =
		site_show(site, leaf, "show endpoint ip %s json", ip_format(&address).text);
	const char *row = strstr(json, "\"mac\"");

	if (!row)
		return "none";
	if (strstr(row + 1, "\"mac\""))
		return json;

	const char *vtep = json_string(site, json, "vtep");

	return arena_printf(&site->arena, "%s %s", json_string(site, json, "mac"),
			    vtep[0] ? vtep : json_string(site, json, "interface"));
}

static void describe_fault(void *out, const struct bus_change *change)
{
	text_printf(out, "%s %s\n", change->object->fault->key->code,
		    change->object->fault->key->subject);
}

const char *site_faults(struct site *site, unsigned int leaf)
{
	struct text out = { 0 };

	bus_visit(site_switch(site, leaf)->hub, BUS_KIND(FAULT), describe_fault, &out);
	return keep(site, &out);
}
