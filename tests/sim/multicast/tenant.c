#include "tests/sim/multicast/tenant.h"

#include "tests/support/command.h"

#define OUTSIDE_PORT 40

struct tenant_fabric blue;

const char *tenant_expand(const char *text)
{
	/* clang-format off */
	static const char *const words[][3] = {
		{ "$ipv", "ipv4", "ipv6" }, { "$ip", "ip", "ipv6" }, { "$igmp", "ip igmp", "ipv6 mld" },
		{ "$H", "32", "128" }, { "$R", "10.51.0.254", "fd51::254" },
		{ "$O", "172.16.0.1", "fd16::1" }, { "$outside", "172.16.0.0/16", "fd16::/16" },
		{ "$inside", "0.0.0.0/0", "::/0" }, { "$far", "172.16.6.1/24", "fd16:6::1/64" },
		{ "$link", "172.17.0.", "fd17::" }, { "$L", "24", "64" },
		{ "$ten", "192.168.10.1/24", "fd10::1/64" }, { "$twenty", "192.168.20.1/24", "fd20::1/64" },
		{ "$", "10.51.0.", "fd51::" },
	};
	/* clang-format on */
	struct text out = { 0 };

	while (*text) {
		size_t i = 0;

		if (*text != '$') {
			text_append_bytes(&out, text++, 1);
			continue;
		}
		while (strncmp(text, words[i][0], strlen(words[i][0])) != 0)
			i++;
		text_append(&out, words[i][1 + blue.ipv6]);
		text += strlen(words[i][0]);
	}

	const char *result = routers_expand(blue.net, text_string(&out));

	text_free(&out);
	return result;
}

void tenant_begin(int variant)
{
	bool ipv6 = variant & 1;

	blue = (struct tenant_fabric){ routers_new(variant == 3, 6, "12 13 14 15"),
				       ipv6,
				       variant & 2,
				       ipv6 ? "ff05::9" : "226.1.1.100",
				       ipv6 ? "ff05::8" : "226.1.1.8",
				       ipv6 ? "ff3e::8000:9" : "232.1.1.9" };
	sim_add_cable(blue.net->network, blue.net->at[BORDER], OUTSIDE_PORT, blue.net->at[OUTSIDE],
		      OUTSIDE_PORT);
}

void tenant_end(void)
{
	routers_free(blue.net);
}

struct multicast_host *tenant_add_host(size_t router, unsigned int port, uint8_t number)
{
	struct multicast_host *host =
		multicast_host_new(blue.net->network, blue.net->at[router], port);
	unsigned int vlan = port < 30 ? 10 : 20;
	struct arena *arena = &blue.net->arena;

	VECTOR_APPEND(&blue.net->hosts, host);
	if (router == OUTSIDE) {
		host->ipv4 = address_of(arena_printf(arena, "172.16.6.%u", number));
		host->ipv6 = address_of(arena_printf(arena, "fd16:6::%u", number));
		text_printf(
			&blue.net->interfaces[router], "interface Ethernet1/%u\n%s", port,
			tenant_expand(
				" no switchport\n vrf member blue\n $ip address $far\n $ip pim sparse-mode\n"));
		return host;
	}
	host->ipv4 = address_of(arena_printf(arena, "192.168.%u.%u", vlan, number));
	host->ipv6 = address_of(arena_printf(arena, "fd%u::%u", vlan, number));
	text_printf(&blue.net->interfaces[router],
		    "interface Ethernet1/%u\n switchport access vlan %u\n", port, vlan);
	return host;
}

const char *tenant_address(const struct multicast_host *host)
{
	return arena_string(&blue.net->arena,
			    ip_format(blue.ipv6 ? &host->ipv6 : &host->ipv4).text);
}

static void write_neighbor(struct text *out, size_t router, bool has_mvpn, const char *line)
{
	static const char *const families[] = { "l2vpn evpn", "$ipv mvpn" };

	text_printf(out, " neighbor %%%zu\n  remote-as 65000\n  update-source loopback0\n", router);
	for (size_t i = 0; i <= has_mvpn; i++)
		text_printf(out, "  address-family %s\n   send-community both\n%s", families[i],
			    line);
}

static void write_outside_link(struct text *out, size_t router)
{
	text_printf(
		out,
		"interface Ethernet1/%u\n no switchport\n vrf member blue\n $ip address $link%zu/$L\n"
		" $ip pim sparse-mode\nvrf context blue\n $ip route %s $link%zu\n",
		OUTSIDE_PORT, router, router == BORDER ? "$outside" : "$inside",
		BORDER + OUTSIDE - router);
}

static void write_routing(struct text *out, size_t leaf)
{
	static const char *const gateways[] = { "10\n $ip address $ten",
						"20\n $ip address $twenty" };

	text_printf(
		out,
		" vrf blue\n  address-family $ipv unicast\n   redistribute direct route-map ALL\n"
		"   redistribute static route-map ALL\nroute-map ALL permit 10\nfeature ngmvpn\n"
		"fabric forwarding anycast-gateway-mac 0000.2222.3333\n"
		"vrf context blue\n vni 50001 l3\n $ip pim register-source loopback1\n"
		" address-family $ipv unicast\n  route-target both auto mvpn\n"
		"interface loopback1\n vrf member blue\n $ip address $%zu/$H\n"
		"interface nve1\n member vni 50001 associate-vrf\n",
		leaf);
	if (blue.has_default_tree)
		text_printf(out, "  mcast-group %s\n", blue.net->group);
	for (size_t i = 0; i < ARRAY_SIZE(gateways); i++)
		text_printf(out,
			    "interface Vlan%s\n vrf member blue\n $ip pim sparse-mode\n"
			    " fabric forwarding mode anycast-gateway\n",
			    gateways[i]);
	if (leaf == BORDER)
		write_outside_link(out, leaf);
}

static void write_router(struct text *out, size_t router, bool routes)
{
	if (router == OUTSIDE) {
		write_outside_link(out, router);
		text_append(out, "interface loopback1\n vrf member blue\n $ip address $O/$H\n");
		return;
	}
	text_append(out, "%ip pim rp-address %1\n");
	if (router > 1)
		text_append(
			out,
			"vlan 10\n vn-segment 10010\nvlan 20\n vn-segment 10020\ninterface nve1\n"
			" source-interface loopback0\n host-reachability protocol bgp\n"
			" global ingress-replication protocol bgp\n member vni 10010\n member vni 10020\n");
	text_printf(out, "router bgp 65000\n router-id 10.0.0.%zu\n", router);
	for (size_t leaf = 2; router == 1 && leaf < OUTSIDE; leaf++)
		write_neighbor(out, leaf, true, "   route-reflector-client\n");
	if (router > 1)
		write_neighbor(out, 1, routes, "");
	if (router > 1 && routes)
		write_routing(out, router);
}

void tenant_configure(size_t router, bool routes, const char *lines)
{
	for (size_t each = router ?: 2; each <= (router ?: OUTSIDE - 1); each++) {
		struct text out = { 0 };

		write_router(&out, each, routes);
		text_append(&out, lines);
		routers_configure(blue.net, each, tenant_expand(text_string(&out)));
		text_free(&out);
	}
}

void tenant_start(const char *lines)
{
	tenant_configure(1, false, "");
	tenant_configure(OUTSIDE, false, "");
	tenant_configure(0, true, arena_printf(&blue.net->arena, "%s%s", RP_ON_EVERY_LEAF, lines));
	routers_run(blue.net, SETTLING_TIME);
}

const char *tenant_show(size_t router, const char *command)
{
	struct sim_switch *at = blue.net->at[router];
	const char *line = arena_printf(&blue.net->arena, "show %s", tenant_expand(command));

	return strncmp(command, "bgp", strlen("bgp")) == 0
		       ? command_output(bgp_operations, at->bgp, line)
		       : command_output(pim_operations, at->multicast->router, line);
}

void tenant_prime(struct multicast_host *source, const char *group)
{
	routers_run(blue.net, MILLISECONDS(50));
	routers_stream(blue.net, source, group, 10, MILLISECONDS(200));
}

unsigned int tenant_load(struct multicast_host *source, const char *group, size_t leaf)
{
	return routers_load(blue.net, source, group, 1, leaf);
}
