/*
 * tests/unit/policy/route_map.c - what route maps decide and change, and how they are edited.
 */
#include "lib/policy/clause.h"
#include "tests/support/test.h"
#include "tests/unit/policy/load.h"

#define LISTS                                          \
	"ip prefix-list TEN permit 10.0.0.0/8 le 32\n" \
	"ip prefix-list NONE deny 0.0.0.0/0 le 32\n"   \
	"ipv6 prefix-list ALL permit ::/0 le 128\n"
#define FIRST  LISTS "route-map M permit 10\n"
#define DENIED (-1)

static bool apply(const char *text, const struct clause *own_clauses, struct policy_route *route)
{
	Weft__Config *config = must_load(text);
	struct policy *policy = policy_new(config, own_clauses);
	bool permitted = route_map_apply(policy_route_map(policy, "M"), route);

	policy_free(policy);
	config_free(config);
	return permitted;
}

/* What becomes of the metric of 10.1.0.0/16, with tag 7 and metric 40, through two ports. */
static const struct {
	const char *config;
	int metric;
} cases[] = {
	{ "route-map OTHER permit 10", DENIED },
	{ FIRST, 40 },
	{ FIRST "match ip address prefix-list TEN\n set metric 1", 1 },
	{ FIRST "match ip address prefix-list NONE", DENIED },
	{ FIRST "match ip address prefix-list NONE TEN", 40 },
	{ FIRST "match ip address prefix-list UNDEFINED", 40 },
	{ FIRST "match ipv6 address prefix-list ALL", DENIED },
	{ FIRST "match ipv6 address prefix-list ALL\n match ip address prefix-list TEN", 40 },
	{ FIRST "match tag 6 7 8", 40 },
	{ FIRST "match tag 7\n match metric 41", DENIED },
	{ FIRST "match tag 7\n match metric 40", 40 },
	{ FIRST "match interface lo0 e1/2", 40 },
	{ FIRST "match interface Ethernet 1/3", DENIED },
	{ FIRST "set metric 1\nroute-map M deny 9", DENIED },
	{ FIRST "set metric 1\nroute-map M permit 100\n set metric 2", 1 },
	{ FIRST "match ip address prefix-list NONE\nroute-map M permit 20\n set metric 2", 2 },
	{ FIRST "set metric 1\n continue 20", 1 },
	{ FIRST "set metric 1\n continue 20\nroute-map M deny 20", DENIED },
	{ FIRST "set metric 1\n continue 20\nroute-map M deny 20\n match tag 8", 1 },
	{ FIRST "set metric 1\n continue 25\nroute-map M deny 20\nroute-map M 30\n set metric 3",
	  3 },
	{ FIRST "set tag 8\n continue 20\nroute-map M deny 20\n match tag 8", 40 },
	{ FIRST "match tag 8\n continue 30\nroute-map M deny 20\nroute-map M 30", DENIED },
};

TEST_LOOP(the_verdict_and_the_metric, ARRAY_SIZE(cases))
{
	struct policy_route route = {
		.prefix = prefix_of("10.1.0.0/16"),
		.interfaces = (const char *[]){ "Ethernet1/1", "Ethernet1/2" },
		.interface_count = 2,
		.tag = 7,
		.metric = 40,
	};

	ck_assert_int_eq(apply(cases[_i].config, NULL, &route), cases[_i].metric != DENIED);
	ck_assert_int_eq(route.metric, cases[_i].metric == DENIED ? 40 : cases[_i].metric);
	ck_assert_int_eq(route.metric_is_set, route.metric != 40);
}

TEST(every_set_takes_effect)
{
	struct policy_route route = { .prefix = prefix_of("2001:db8::/32"), .metric = 9 };

	ck_assert(apply(FIRST "match ipv6 address prefix-list ALL\n set tag 4294967295\n"
			      "set metric 0\n set metric-type external\n set level level-1",
			NULL, &route));
	ck_assert_uint_eq(route.tag, UINT32_MAX);
	ck_assert(route.metric == 0 && route.metric_is_set);
	ck_assert_int_eq(route.metric_type, WEFT__ROUTE_MAP_SET__METRIC_TYPE__EXTERNAL);
	ck_assert_int_eq(route.level, WEFT__ROUTE_MAP_SET__LEVEL__LEVEL_1);
}

struct weighted_route {
	uint32_t weight;
	struct policy_route common;
};

static void set_weight(const void *operand, struct policy_route *route)
{
	CONTAINER_OF(route, struct weighted_route, common)->weight =
		((const Weft__RouteMapSet *)operand)->tag;
}

TEST(a_daemon_adds_clauses_for_its_own_routes)
{
	static const struct clause own[] = { { "tag", .set = set_weight }, { 0 } };
	struct weighted_route route = { 0 };

	ck_assert(apply(FIRST "set tag 5\n set metric 6", own, &route.common));
	ck_assert(route.weight == 5 && route.common.tag == 0 && route.common.metric == 6);
}

TEST(maps_are_edited_by_entry_or_whole)
{
	assert_prints_as("route-map M\n match tag 3 1 2\n no match tag 2\n"
			 "route-map M deny\n"
			 "route-map M 20\n"
			 "route-map GONE 1\nroute-map GONE 2\n"
			 "no route-map GONE\n"
			 "no route-map M permit 20\n",
			 "route-map M deny 10\n  match tag 1\n  match tag 3\n");
}

TEST(a_map_cannot_loop)
{
	assert_refuses("route-map M permit 10\n continue 10", 2, "later entry");
}
