/*
 * tests/sim/bgp/vrf_histories.c - tenants after any history, and in numbers.
 */
#include <stdio.h>

#include "tests/sim/bgp/tenants.h"

#define FIRST_LEAF 11
#define LEAVES	   3
#define VRFS	   2
#define SUBNETS	   3
#define HOSTS	   4
#define EVENTS	   70

static const char *const names[VRFS] = { "RED", "BLUE" };

/* Lines for `vrf context`, and for the VRF's IPv4 family under `router bgp`. */
static const struct style {
	const char *context;
	const char *family;
	bool has_distinguisher;
} styles[] = {
	{ "", "", false },
	{ "", "", true },
	{ "address-family ipv4 unicast\nroute-target import 65000:50001 evpn\n"
	  "route-target import 65000:50002 evpn",
	  "", false },
	{ "address-family ipv4 unicast\nroute-target both 1:1", "", false },
	{ "", "maximum-paths ibgp 4", false },
	{ "", "aggregate-address 10.1.0.0/23 summary-only\nredistribute hmm route-map ALL", false },
	{ NULL, NULL, false }, /* The VRF is not configured. */
};

struct leaf_plan {
	size_t svi_vrf;
	size_t styles[VRFS];
	bool vni_down[VRFS];
	bool subnets[VRFS][SUBNETS];
	uint32_t macs[HOSTS]; /* Of each address; zero while it is absent. */
	uint32_t sequences[HOSTS];
};

static void configure(struct router *leaf, const struct leaf_plan *plan)
{
	text_truncate(&leaf->config, 0);
	router_peer(leaf, 1, MESH_AS, PLAIN);
	router_join(leaf, 10010);
	for (unsigned int i = 0; i < VRFS; i++) {
		const struct style *style = &styles[plan->styles[i]];

		if (!style->context)
			continue;
		router_add_tenant(leaf, names[i], 50001 + i);
		router_say(leaf, "address-family ipv4 unicast\n%s\nvrf context %s\n%s",
			   style->family, names[i], style->context);
		if (style->has_distinguisher)
			router_say(leaf, "rd %u:%u", leaf->number, i);
	}
	router_apply(leaf);
}

static void publish(struct router *leaf, const struct leaf_plan *plan)
{
	char text[32];

	router_set_svi(leaf, names[plan->svi_vrf], 10010);
	for (unsigned int i = 0; i < VRFS; i++) {
		router_set_l3_vni(leaf, names[i], 50001 + i, !plan->vni_down[i]);
		for (unsigned int subnet = 0; subnet < SUBNETS; subnet++) {
			const char *svi = i == 0 ? "Vlan10" : "Vlan20";

			snprintf(text, sizeof(text), "10.1.%u.0/24", subnet);
			router_select(leaf, names[i], text, plan->subnets[i][subnet] ? svi : NULL,
				      NULL);
		}
	}
	for (unsigned int host = 0; host < HOSTS; host++) {
		snprintf(text, sizeof(text), "10.1.0.%u", host + 1);
		for (uint32_t mac = 1; mac <= 2; mac++)
			if (mac == plan->macs[host])
				router_bind(leaf, 10010, mac, text, plan->sequences[host]);
			else
				router_unbind(leaf, 10010, mac, text);
	}
}

static struct mesh *start(const struct leaf_plan *plans, uint64_t seed)
{
	struct mesh *mesh = mesh_new(seed);

	mesh_build_fabric(mesh, 1, LEAVES);
	for (unsigned int i = 0; i < LEAVES; i++) {
		publish(mesh->routers[FIRST_LEAF + i], &plans[i]);
		configure(mesh->routers[FIRST_LEAF + i], &plans[i]);
	}
	return mesh;
}

static void upset(struct router *leaf, struct leaf_plan *plan, struct random *dice)
{
	size_t vrf = random_next(dice) % VRFS;
	size_t host = random_next(dice) % HOSTS;

	switch (random_next(dice) % 10) {
	case 0:
	case 1:
		plan->styles[vrf] = random_next(dice) % ARRAY_SIZE(styles);
		configure(leaf, plan);
		break;
	case 2:
		plan->vni_down[vrf] = random_next(dice) % 3 == 0;
		break;
	case 3:
		plan->svi_vrf = vrf;
		break;
	case 4:
		router_crash(leaf);
		router_apply(leaf);
		break;
	case 5:
	case 6:
		plan->macs[host] = random_next(dice) % 3;
		plan->sequences[host] = random_next(dice) % 3;
		break;
	default:
		plan->subnets[vrf][random_next(dice) % SUBNETS] ^= true;
	}
	publish(leaf, plan);
}

TEST_LOOP(any_history_of_tenants_ends_like_a_fresh_start, 8)
{
	struct leaf_plan plans[LEAVES] = { 0 };
	struct random dice = { .state = _i + 1 };
	struct mesh *aged = start(plans, _i);
	size_t routes = 0;

	for (size_t i = 0; i < EVENTS; i++) {
		size_t leaf = random_next(&dice) % LEAVES;

		upset(aged->routers[FIRST_LEAF + leaf], &plans[leaf], &dice);
		mesh_run(aged, random_next(&dice) % 2 * MILLISECONDS(50));
	}

	struct mesh *fresh = start(plans, _i);

	mesh_run(aged, SECONDS(130));
	mesh_run(fresh, SECONDS(130));
	for (unsigned int leaf = FIRST_LEAF; leaf < FIRST_LEAF + LEAVES; leaf++) {
		ck_assert_str_eq(router_tenant_state(aged->routers[leaf]),
				 router_tenant_state(fresh->routers[leaf]));
		ck_assert_str_eq(router_remotes(aged->routers[leaf]),
				 router_remotes(fresh->routers[leaf]));
		routes += router_count(fresh->routers[leaf], BUS_KIND(ROUTE));
	}
	ck_assert_uint_gt(routes, 0);
	mesh_free(aged);
	mesh_free(fresh);
}

#define MANY_VRFS  100
#define MANY_HOSTS 3000

/* One MAC has all the addresses of a VNI, as a firewall's does. */
static void bind_many(struct router *leaf, bool present)
{
	for (uint32_t i = 0; i < MANY_HOSTS; i++) {
		struct ip_address address = ip_from_number(0x0a010000 + i);

		if (present)
			router_bind(leaf, 10010 + i % MANY_VRFS, 1, ip_format(&address).text, 0);
		else
			router_unbind(leaf, 10010 + i % MANY_VRFS, 1, ip_format(&address).text);
	}
	mesh_run(leaf->mesh, SECONDS(5));
}

TEST(many_tenants_share_attributes_and_give_everything_back)
{
	struct mesh *mesh = mesh_new(1);

	mesh_build_fabric(mesh, 1, 2);
	for (unsigned int leaf = FIRST_LEAF; leaf <= FIRST_LEAF + 1; leaf++) {
		for (uint32_t i = 0; i < MANY_VRFS; i++) {
			char name[16];

			snprintf(name, sizeof(name), "T%u", i);
			router_add_tenant(mesh->routers[leaf], name, 50001 + i);
			router_join(mesh->routers[leaf], 10010 + i);
			router_set_l3_vni(mesh->routers[leaf], name, 50001 + i, true);
			router_set_svi(mesh->routers[leaf], name, 10010 + i);
		}
	}
	mesh_apply(mesh);

	struct router *listener = mesh->routers[FIRST_LEAF + 1];
	size_t sets = router_table(listener)->attributes.sets.count;

	bind_many(mesh->routers[FIRST_LEAF], true);
	ck_assert_uint_eq(router_count(listener, BUS_KIND(ROUTE)), MANY_HOSTS);
	ck_assert_uint_eq(router_count(listener, BUS_KIND(REMOTE_MAC_IP)), MANY_HOSTS);
	ck_assert_uint_eq(router_count(listener, BUS_KIND(REMOTE_MAC)), MANY_VRFS);
	ASSERT_CONTAINS(router_show(listener, "show ip bgp summary vrf T7", false),
			"30 network entries and 30 paths");
	ASSERT_CONTAINS(router_show(listener, "show ip bgp summary vrf T7", false),
			"BGP attribute entries [1/");
	bind_many(mesh->routers[FIRST_LEAF], false);
	ck_assert_uint_eq(router_count(listener, BUS_KIND(ROUTE) | BUS_KIND(REMOTE_MAC_IP) |
							 BUS_KIND(REMOTE_MAC)),
			  0);
	ck_assert_uint_eq(router_table(listener)->attributes.sets.count, sets);
	mesh_free(mesh);
}
