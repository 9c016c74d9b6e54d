/*
 * tests/sim/bgp/histories.c - after any history, a fabric knows what a fresh one would.
 */
#include "tests/sim/bgp/mesh.h"

#define SPINES	   2
#define LEAVES	   3
#define FIRST_LEAF 11
#define VNIS	   2
#define FIRST_VNI  10010
#define HOSTS	   40
#define EVENTS	   120

struct host_plan {
	bool present;
	bool sticky;
	uint32_t sequence;
};

struct vni_plan {
	bool absent;
	uint32_t vlan;
	size_t style;
	struct host_plan hosts[HOSTS];
};

/* All that a fresh start needs to know of a router. */
struct plan {
	bool isolated;
	bool lone_client; /* A spine has only its first leaf as a client. */
	struct vni_plan vnis[VNIS];
};

static const char *const styles[] = {
	"rd auto",
	"route-target both auto\nroute-target both 1:1",
	"route-target both 1:1",
	"route-target export 2:2",
};

static void configure(struct router *router, const struct plan *plan)
{
	text_truncate(&router->config, 0);
	for (unsigned int leaf = 0; router->number <= SPINES && leaf < LEAVES; leaf++)
		router_peer(router, FIRST_LEAF + leaf, MESH_AS,
			    plan->lone_client && leaf > 0 ? PLAIN : CLIENT);
	for (unsigned int spine = 1; router->number > SPINES && spine <= SPINES; spine++)
		router_peer(router, spine, MESH_AS, PLAIN);
	for (uint32_t i = 0; router->number > SPINES && i < VNIS; i++) {
		if (!plan->vnis[i].absent)
			router_join(router, FIRST_VNI + i);
		router_say(router, "evpn\nvni %u l2\n%s", FIRST_VNI + i,
			   styles[plan->vnis[i].style]);
	}
	router_apply(router);
}

static void publish_vni(struct router *router, const struct plan *plan, uint32_t index)
{
	const struct vni_plan *vni = &plan->vnis[index];

	router_set_vni(router, FIRST_VNI + index, vni->vlan);
	for (uint32_t i = 0; i < HOSTS; i++) {
		const struct host_plan *host = &vni->hosts[i];

		if (host->present)
			router_learn(router, FIRST_VNI + index, i + 1, host->sequence,
				     host->sticky);
		else
			router_forget(router, FIRST_VNI + index, i + 1);
	}
}

static unsigned int number_of(size_t index)
{
	return index < SPINES ? 1 + index : FIRST_LEAF + index - SPINES;
}

static struct mesh *start(const struct plan *plans, uint64_t seed)
{
	struct mesh *mesh = mesh_new(seed);

	for (size_t i = 0; i < SPINES + LEAVES; i++) {
		struct router *router = router_new(mesh, number_of(i), MESH_AS);

		mesh->isolated[router->number] = plans[i].isolated;
		for (uint32_t vni = 0; i >= SPINES && vni < VNIS; vni++)
			publish_vni(router, &plans[i], vni);
		configure(router, &plans[i]);
	}
	return mesh;
}

static void change_vni(struct router *router, struct plan *plan, struct random *dice)
{
	uint32_t index = random_below(dice, VNIS);
	struct vni_plan *vni = &plan->vnis[index];

	switch (random_below(dice, 6)) {
	case 0:
		vni->absent = random_below(dice, 4) == 0;
		vni->style = random_below(dice, ARRAY_SIZE(styles));
		configure(router, plan);
		break;
	case 1:
		vni->vlan =
			random_below(dice, 4) == 0 ? 0 : 10 * (index + 1) + random_below(dice, 2);
		break;
	default:
		for (size_t count = random_below(dice, HOSTS); count > 0; count--)
			vni->hosts[random_below(dice, HOSTS)] =
				(struct host_plan){ random_below(dice, 2),
						    random_below(dice, 9) == 0,
						    random_below(dice, 3) };
	}
	publish_vni(router, plan, index);
}

static void make_history(struct mesh *mesh, struct plan *plans, struct random *dice)
{
	static const microseconds pauses[] = { 0, 100, 300, MILLISECONDS(30), SECONDS(20) };
	size_t index = random_below(dice, SPINES + LEAVES);
	struct router *router = mesh->routers[number_of(index)];
	struct plan *plan = &plans[index];

	switch (random_below(dice, 10)) {
	case 0:
		router_kill(router, random_below(dice, 2));
		configure(router, plan);
		break;
	case 1:
		plan->isolated = random_below(dice, 5) == 0;
		mesh_isolate(mesh, router->number, plan->isolated);
		break;
	case 2:
		router->host->deaf = !router->host->deaf;
		break;
	default:
		if (index >= SPINES) {
			change_vni(router, plan, dice);
		} else {
			plan->lone_client = random_below(dice, 3) == 0;
			configure(router, plan);
		}
	}
	mesh_run(mesh, pauses[random_below(dice, ARRAY_SIZE(pauses))]);
}

static void assert_alike(struct router *aged, struct router *fresh)
{
	const struct rib *tables[] = { router_table(aged), router_table(fresh) };

	ck_assert_msg(strcmp(router_remotes(aged), router_remotes(fresh)) == 0,
		      "router %u has\n%.1500s\nand not\n%.1500s", aged->number,
		      router_remotes(aged), router_remotes(fresh));
	ck_assert(strcmp(router_show(aged, "show bgp l2vpn evpn detail", false),
			 router_show(fresh, "show bgp l2vpn evpn detail", false)) == 0);
	ck_assert_uint_eq(tables[0]->destinations.count, tables[1]->destinations.count);
	ck_assert_uint_eq(tables[0]->attributes.sets.count, tables[1]->attributes.sets.count);
	ck_assert_uint_eq(aged->bgp->next_hops.entries.count, fresh->bgp->next_hops.entries.count);
}

TEST_LOOP(any_history_ends_like_a_fresh_start, 12)
{
	struct plan plans[SPINES + LEAVES] = { 0 };
	struct random dice = { _i };

	for (size_t i = SPINES; i < SPINES + LEAVES; i++)
		for (uint32_t vni = 0; vni < VNIS; vni++)
			plans[i].vnis[vni].vlan = 10 * (vni + 1);

	struct mesh *aged = start(plans, _i);

	aged->network->window = _i % 2 ? 300 : 64 << 10;
	for (int i = 0; i < EVENTS; i++)
		make_history(aged, plans, &dice);
	for (size_t i = 0; i < SPINES + LEAVES; i++)
		aged->routers[number_of(i)]->host->deaf = false;
	mesh_run(aged, SECONDS(300));

	struct mesh *fresh = start(plans, _i + 1000);

	mesh_run(fresh, SECONDS(5));
	for (size_t i = 0; i < SPINES + LEAVES; i++)
		assert_alike(aged->routers[number_of(i)], fresh->routers[number_of(i)]);
	mesh_free(aged);
	mesh_free(fresh);
}
