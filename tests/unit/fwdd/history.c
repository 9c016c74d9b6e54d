/*
 * Any history of events, configurations and crashes ends in the state of a fresh start.
 *
 * Everything is drawn from a few names and addresses, so that routes cover, hide and lean on
 * each other, and VNIs and devices change hands.
 */
#include "tests/unit/fwdd/rig.h"

#include "fwdd/core.h"
#include "fwdd/state/neighbors.h"
#include "lib/random.h"

#define SEEDS		 30
#define CHECKS_PER_SEED	 8
#define EVENTS_PER_CHECK 25

static const char *const networks[] = {
	"0.0.0.0/0",   "10.0.0.0/8",  "10.0.1.0/24", "10.0.1.2/32",
	"10.0.1.3/32", "10.1.1.0/24", "10.1.1.0/28", "10.1.2.2/32"
};
static const char *const addresses[] = { "10.0.1.2", "10.0.1.3", "10.0.1.5",  "10.1.1.1",
					 "10.1.2.2", "10.1.3.3", "10.1.1.99", "9.9.9.9" };
static const char *const device_names[] = { "eth1", "eth2", "eth3", "eth4", "spare" };
static const char *const vrfs[] = { "red", "blue" };
static const char *const links[] = { "Vlan1", "Vlan2", "Ethernet1/1.5", "Ethernet1/2",
				     "loopback1" };

struct history {
	struct rig *rig;
	struct random dice;
	struct text config;
};

static unsigned int roll(struct history *history, unsigned int sides)
{
	return random_below(&history->dice, sides);
}

#define PICK(history, list) list[roll(history, ARRAY_SIZE(list))]

static void draw_link(struct history *history, unsigned int host, bool is_tenants)
{
	if (is_tenants)
		text_printf(&history->config, " vrf member %s\n", PICK(history, vrfs));
	text_printf(&history->config, " ip address 10.1.%u.%u/24\n", 1 + roll(history, 3), host);
}

/* A tag may stand for one VLAN and be the number of another. */
static void draw_mappings(struct history *history)
{
	unsigned int tag = 1 + roll(history, 3);

	if (roll(history, 2))
		text_printf(&history->config, " switchport vlan mapping %u %u\n", tag,
			    1 + roll(history, 2));
	if (roll(history, 2))
		text_printf(&history->config,
			    " switchport tunnel destination 10.1.1.9 vlan 2\n"
			    " switchport %s mapping 5000 3\n",
			    roll(history, 2) ? "vxlan" : "nvgre");
}

static void draw_port(struct history *history, unsigned int port)
{
	struct text *out = &history->config;
	unsigned int vlan = 1 + roll(history, 3);

	text_printf(out, "interface Ethernet1/%u\n%s", port, roll(history, 8) ? "" : " shutdown\n");
	switch (roll(history, 8)) {
	case 0:
		text_printf(out, " switchport access vlan %u\n", vlan);
		break;
	case 1:
		text_printf(out, " switchport mode trunk\n switchport trunk native vlan %u\n%s",
			    vlan, roll(history, 2) ? "" : " switchport trunk allowed vlan 2-3\n");
		draw_mappings(history);
		break;
	case 2:
		text_append(out, " ip unnumbered loopback0\n mtu 9000\n");
		break;
	case 3:
		text_append(out, " switchport mode fabricpath\n");
		break;
	case 4:
		draw_link(history, 250 + port, true);
		break;
	default:
		text_printf(out, " ip address 10.1.%u.%u/24\n%s", 1 + roll(history, 3), 250 + port,
			    roll(history, 2) ? "" : " ipv6 address use-link-local-only\n");
	}
}

/* An SVI names its MAC, because the switch's own is an election that does not pre-empt. */
static void draw_tenants(struct history *history)
{
	struct text *out = &history->config;

	for (unsigned int vlan = 1; vlan <= 3; vlan++) {
		if (roll(history, 3) == 0)
			continue;
		text_printf(out, "interface Vlan%u\n mac-address 0200.0000.00a%u\n ip forward\n",
			    vlan, roll(history, 2));
		draw_link(history, 240 + vlan, roll(history, 4));
	}
	if (roll(history, 4)) {
		text_printf(out, "interface Ethernet1/1.5\n encapsulation dot1q %u\n",
			    1 + roll(history, 2));
		draw_link(history, 245, roll(history, 4));
	}
	text_append(out, "interface loopback1\n");
	draw_link(history, 246, true);
	if (roll(history, 4))
		text_printf(out, "vrf context red\n vni %s\n ip route %s %s\n",
			    roll(history, 2) ? "102" : "103 l3", PICK(history, networks),
			    PICK(history, addresses));
	if (roll(history, 4))
		text_printf(out, "vrf context blue\n vni 104 l3\n%s",
			    roll(history, 6) ? "" : " shutdown\n");
}

static void draw_config(struct history *history)
{
	struct text *out = &history->config;
	unsigned int shift = roll(history, 3), last_bridged = 101 + roll(history, 2);

	text_truncate(out, 0);
	text_append(out, "feature-set fabricpath\n");
	text_printf(out, "interface loopback0\n ip address 10.0.1.%u/32\n%s",
		    roll(history, 4) ? 5 : 3, roll(history, 10) ? "" : " shutdown\n");
	for (unsigned int port = 1; port <= RIG_DEVICES; port++)
		if (roll(history, 8))
			draw_port(history, port);
	for (unsigned int vlan = 1; vlan <= 3; vlan++)
		if (roll(history, 4) == 0)
			text_printf(out, "vlan %u\n mode fabricpath\n", vlan);
		else if (roll(history, 5))
			text_printf(out, "vlan %u\n vn-segment %u\n", vlan,
				    100 + (vlan + shift) % 3);
	if (roll(history, 8))
		text_printf(out,
			    "interface nve1\n source-interface loopback0\n"
			    " member vni %u-104 associate-vrf\n member vni 100-%u\n%s",
			    last_bridged + 1, last_bridged,
			    roll(history, 4) ? "  ingress-replication protocol bgp\n" : "");
	for (unsigned int i = roll(history, 4); i > 0; i--)
		text_printf(out, "ip route %s %s %u\n", PICK(history, networks),
			    roll(history, 5) ? PICK(history, addresses) : "Null0",
			    1 + 149 * roll(history, 2));
	if (roll(history, 2))
		text_append(out, "ip route static bfd Ethernet1/1 10.1.1.1\n");
	draw_tenants(history);
}

static void change_config(struct history *history)
{
	draw_config(history);
	rig_replace(history->rig, history->config.bytes);
}

static const char *draw_hop(struct history *history)
{
	const char *address = PICK(history, addresses);

	if (roll(history, 4) == 0)
		return address;
	return arena_printf(&history->rig->arena, "%sEthernet1/%u=%s", roll(history, 5) ? "" : "+",
			    1 + roll(history, RIG_DEVICES), roll(history, 8) ? address : "");
}

static void change_route(struct history *history)
{
	const char *hops = draw_hop(history);

	while (roll(history, 2))
		hops = arena_printf(&history->rig->arena, "%s %s", hops, draw_hop(history));
	rig_route(history->rig, roll(history, 2), PICK(history, networks),
		  roll(history, 3) ? hops : NULL);
}

static const char *draw_tenant_hop(struct history *history)
{
	struct arena *arena = &history->rig->arena;
	const char *address = PICK(history, addresses);

	if (roll(history, 2))
		return arena_printf(arena, "%u@%s", 103 + roll(history, 2), address);
	if (roll(history, 2))
		return address;
	return arena_printf(arena, "%s=%s", PICK(history, links), roll(history, 2) ? address : "");
}

static void change_tenant_route(struct history *history)
{
	const char *hops = draw_tenant_hop(history);

	while (roll(history, 2))
		hops = arena_printf(&history->rig->arena, "%s %s", hops, draw_tenant_hop(history));
	rig_route_in(history->rig, PICK(history, vrfs), PICK(history, networks),
		     roll(history, 3) ? hops : NULL);
}

static void change_kernel_route(struct history *history)
{
	struct path path = { .device = 2 + roll(history, RIG_DEVICES),
			     .address = ip(PICK(history, addresses)) };
	struct kernel_route route = { prefix(PICK(history, networks)),
				      &path,
				      1,
				      .ours = roll(history, 2),
				      .origin = "ospf",
				      .distance = 110 };

	if (roll(history, 3))
		fake_kernel_remove_route(history->rig->kernel, &route.prefix, route.ours);
	else
		fake_kernel_put_route(history->rig->kernel, &route);
}

static void change_request(struct history *history)
{
	struct rig *rig = history->rig;

	rig_watch(rig, roll(history, 2), PICK(history, addresses), roll(history, 2));
	rig_redistribute(rig, roll(history, PROTOCOL_COUNT), roll(history, 2));
	rig_bfd(rig, "Ethernet1/1", "10.1.1.1", roll(history, 3));
}

static void change_vtep(struct history *history)
{
	rig_vtep(history->rig, 100 + roll(history, 3), PICK(history, addresses), roll(history, 2));
}

static void change_claim(struct history *history)
{
	rig_claim(history->rig,
		  (struct claim){ roll(history, 2), 100 + roll(history, 3), roll(history, 3),
				  roll(history, 3) ? PICK(history, addresses) : NULL,
				  roll(history, 3), roll(history, 6) == 0 });
}

static void hear_host(struct history *history)
{
	for (int i = 0; i < 4; i++)
		rig_hear(history->rig, 1 + roll(history, 3), roll(history, 3),
			 PICK(history, device_names));
}

static void change_fabric(struct history *history)
{
	static const char *const ports[] = { NULL, "", "1", "23", "1234" };
	static const char *const branches[] = { NULL, "1", "2", "3" };
	static const char *const groups[] = { NULL, "239.1.1.1", "ff0e::1" };
	struct rig *rig = history->rig;
	uint32_t topology = roll(history, 2), vlan = 1 + roll(history, 3);

	rig_identity(rig, roll(history, 8), roll(history, 8) == 0);
	rig_topology(rig, topology, topology ? 3 : 1 + roll(history, 2), PICK(history, ports));
	rig_switch(rig, roll(history, 2), 1 + roll(history, 2), roll(history, 2),
		   PICK(history, ports));
	rig_tree(rig, 1 + roll(history, 4), 1 + roll(history, 2), PICK(history, branches));
	rig_group(rig, vlan, roll(history, 3), PICK(history, groups), PICK(history, ports));
	rig_hear_far(rig, vlan, roll(history, 3), 1 + roll(history, 2));
}

static void change_device(struct history *history)
{
	struct fake_kernel *kernel = history->rig->kernel;
	const char *name = PICK(history, device_names), *other = PICK(history, device_names);
	struct device *device = fake_kernel_device(kernel, name);

	if (!device)
		fake_kernel_add_device(kernel, name,
				       (struct mac_address){ { 6, kernel->last_index } });
	else if (!fake_kernel_device(kernel, other))
		fake_kernel_rename(kernel, device, other);
	else if (roll(history, 8))
		fake_kernel_set_carrier(kernel, device, roll(history, 4));
	else
		fake_kernel_remove_device(kernel, device);
}

static void crash_rarely(struct history *history)
{
	if (roll(history, 8))
		return;
	rig_crash(history->rig);
	rig_connect(history->rig, BGPD);
	rig_connect(history->rig, ISISD);
	rig_connect(history->rig, BFDD);
	rig_connect(history->rig, PIMD);
}

static void (*const events[])(struct history *history) = {
	change_config,	     change_route,   change_route,	  change_route,
	change_kernel_route, change_request, change_vtep,	  change_claim,
	change_claim,	     hear_host,	     change_device,	  crash_rarely,
	change_fabric,	     change_fabric,  change_tenant_route, change_tenant_route,
};

static void copy_object(void *context, const struct bus_change *change)
{
	struct rig *fresh = context;

	/* Every member of the union is a pointer to a message. */
	for (int i = 0; i < PUBLISHER_COUNT; i++)
		if (strcmp(change->publisher, publisher_names[i]) == 0)
			bus_publish(fresh->buses[i], &change->object->fault->base);
}

static void copy_foreign_route(void *context, const struct kernel_route *route)
{
	if (!route->ours)
		fake_kernel_put_route(context, route);
}

static void copy_kernel(struct rig *from, struct fake_kernel *to)
{
	struct device *device;

	while ((device = TAILQ_FIRST(&to->kernel.devices)))
		fake_kernel_remove_device(to, device);
	TAILQ_FOREACH(device, &from->kernel->kernel.devices, link) {
		to->last_index = device->index - 1;
		fake_kernel_set_carrier(to, fake_kernel_add_device(to, device->name, device->mac),
					device->running);
	}
	from->kernel->kernel.list_routes(&from->kernel->kernel, copy_foreign_route, to);
}

/* The neighbours that Linux has come to know are a cache, and may differ. */
static void share_neighbors(const struct rig *from, struct rig *to)
{
	struct kernel *kernel = &to->kernel->kernel;

	HASH_FOR_EACH(struct neighbor, neighbor, &from->core->neighbors)
		if (neighbor->has_mac)
			kernel->solicit_neighbor(kernel, &neighbor->path);
	rig_run(to);
}

static struct rig *start_afresh(const struct history *history)
{
	struct rig *fresh = rig_new("");

	copy_kernel(history->rig, fresh->kernel);
	bus_visit(history->rig->hub, BUS_ALL_KINDS, copy_object, fresh);
	rig_replace(fresh, history->config.bytes);
	share_neighbors(history->rig, fresh);
	share_neighbors(fresh, history->rig);
	return fresh;
}

static void compare_with_fresh_start(struct history *history, int seed)
{
	rig_run(history->rig);
	rig_show(history->rig, "clear mac address-table dynamic");

	struct rig *fresh = start_afresh(history);
	const char *lived = whole_text(history->rig), *started = whole_text(fresh);
	size_t line = 0;

	for (size_t at = 0; lived[at] && lived[at] == started[at]; at++)
		if (lived[at] == '\n')
			line = at + 1;
	if (strcmp(lived, started) != 0)
		ck_abort_msg("seed %d, after its history:\n%.400s\nafresh:\n%.400s", seed,
			     lived + line, started + line);
	ck_assert_msg(!strstr(lived, "DANGLING"), "seed %d refers to an absent entry", seed);
	rig_free(fresh);
}

TEST_LOOP(any_history_ends_as_a_fresh_start_does, SEEDS)
{
	struct history history = { .rig = rig_new(""), .dice = { _i } };

	change_config(&history);
	for (int check = 0; check < CHECKS_PER_SEED; check++) {
		for (int i = 0; i < EVENTS_PER_CHECK; i++) {
			history.rig->held = roll(&history, 2);
			PICK(&history, events)(&history);
		}
		compare_with_fresh_start(&history, _i);
	}
	text_free(&history.config);
	rig_free(history.rig);
}

TEST(the_same_configuration_again_writes_nothing)
{
	struct rig *rig = rig_new(leaf_config);
	const size_t none[TABLE_COUNT] = { 0 };

	rig_route(rig, ISISD, "10.0.1.0/24", "Ethernet1/1=10.1.1.1");
	rig_vtep(rig, 10010, "10.0.1.2", true);
	rig_hear(rig, 10, 1, "eth3");
	memset(rig->writes, 0, sizeof(rig->writes));
	rig->kernel->route_writes = 0;
	rig_replace(rig, leaf_config);
	ck_assert_mem_eq(rig->writes, none, sizeof(none));
	ck_assert_uint_eq(rig->kernel->route_writes, 0);
	rig_free(rig);
}
