/*
 * tests/sim/bgp/add_path.c - several paths to one route (RFC 7911), and long messages (RFC 8654).
 */
#include "tests/sim/bgp/puppet.h"

#define SENDS_PATHS "45 04 0019 46 02"
#define TAKES_PATHS "45 04 0019 46 01"
#define ROUTE(id)   "0000000" #id MAC_ROUTE
#define WITHDRAWN   "02 21" ROUTE_START "00 000000"
#define SENDERS	    4

static struct mesh *mesh;
static struct router *reflector;
static struct line *senders[SENDERS];

/* Router 5 reflects among everyone who calls. Puppets 20 to 23 do. */
static void set_up(uint64_t seed, const char *capabilities)
{
	mesh = mesh_new(seed);
	reflector = router_new(mesh, 5, MESH_AS);
	router_say(reflector,
		   "address-family l2vpn evpn\nadditional-paths send\nadditional-paths receive\n"
		   "neighbor 10.0.0.0/24\nremote-as 65000\ntimers 0 0\n" CLIENT);
	router_apply(reflector);
	for (size_t i = 0; i < SENDERS; i++)
		senders[i] = puppet_establish(puppet_new(mesh, 20 + i), 5, capabilities);
}

static void tear_down(void)
{
	for (size_t i = 0; i < SENDERS; i++)
		puppet_free(senders[i]->puppet);
	mesh_free(mesh);
}

TEST(a_path_keeps_its_identifier_whichever_is_the_best)
{
	set_up(1, USUAL_CAPABILITIES TAKES_PATHS);
	line_announce(senders[2], MAC_ROUTE, USUAL_ATTRIBUTES);
	line_announce(senders[1], MAC_ROUTE, USUAL_ATTRIBUTES);
	ck_assert(line_heard(senders[3], "0a000016 00" ROUTE(1)));
	ck_assert(line_heard(senders[3], "0a000015 00" ROUTE(2)));
	ck_assert(!line_heard(senders[1], ROUTE(2)));
	line_withdraw(senders[2], WITHDRAWN);
	ck_assert(line_heard(senders[3], "00000001" WITHDRAWN));
	ck_assert(!line_heard(senders[3], "00000002" WITHDRAWN));
	line_withdraw(senders[1], WITHDRAWN);
	ck_assert(line_heard(senders[3], "00000002" WITHDRAWN));
	ck_assert_uint_eq(router_table(reflector)->destinations.count, 0);
	tear_down();
}

TEST(paths_of_one_neighbor_are_told_apart_up_to_a_limit)
{
	set_up(1, USUAL_CAPABILITIES SENDS_PATHS);
	line_announce(senders[0], ROUTE(1) ROUTE(2) ROUTE(1), USUAL_ATTRIBUTES);
	ck_assert_uint_eq(router_table(reflector)->path_count, 2);
	line_withdraw(senders[0], ROUTE(2) ROUTE(3));
	ck_assert_uint_eq(router_table(reflector)->path_count, 1);
	ck_assert(line_heard(senders[1], "0a000014 00" MAC_ROUTE));
	ck_assert(!line_heard(senders[1], WITHDRAWN));
	for (int id = 1; id <= ADD_PATH_LIMIT + 3; id++)
		line_announce(senders[0],
			      arena_printf(&senders[0]->puppet->arena, "%08x" MAC_ROUTE, id),
			      USUAL_ATTRIBUTES);
	ck_assert_uint_eq(router_table(reflector)->path_count, ADD_PATH_LIMIT);
	ck_assert_uint_eq(router_neighbor(reflector, 20)->rejected[REJECT_TOO_MANY_PATHS], 3);
	line_withdraw(senders[0], "000000");
	ASSERT_CONTAINS(senders[0]->last[BGP_NOTIFICATION], "030a");
	tear_down();
}

TEST(a_neighbor_can_be_left_out_of_add_path)
{
	set_up(1, USUAL_CAPABILITIES TAKES_PATHS);
	ASSERT_CONTAINS(senders[0]->last[BGP_OPEN], "450400194603");
	router_say(reflector, "capability additional-paths send disable");
	router_apply(reflector);
	puppet_establish(senders[0]->puppet, 5, USUAL_CAPABILITIES TAKES_PATHS);
	ASSERT_CONTAINS(senders[0]->last[BGP_OPEN], "450400194601");
	ck_assert(!router_neighbor(reflector, 20)->peerings[FAMILY_EVPN].feed.sends_paths);
	tear_down();
}

static struct router *add_listener(unsigned int number, const char *lines)
{
	struct router *listener = router_new(mesh, number, MESH_AS);

	router_say(listener, "address-family l2vpn evpn\nretain route-target all\n%s", lines);
	router_peer(listener, 5, MESH_AS, "timers 0 0\n" PLAIN);
	router_apply(listener);
	return listener;
}

/* A sum over the paths, which depends on neither their order nor their identifiers. */
static uint64_t digest(const struct router *router, bool only_usable, bool only_best)
{
	const struct journal *journal = &router_table(router)->journal;
	uint64_t sum = 0;

	for (size_t row = 0; row < journal->count; row++) {
		const struct destination *route = journal->rows[row];

		for (struct path *path = route ? route->paths : NULL; path;
		     path = only_best ? NULL : path->next)
			if (!only_usable || path_is_usable(path->set))
				sum += hash_bytes(route->key, route->key_size,
						  path->set->med << 8 |
							  path->set->next_hop.bytes[3]);
	}
	return sum;
}

static void change_something(struct router *listener)
{
	uint64_t dice = random_next(&mesh->dice);
	size_t sender = dice % SENDERS;
	struct line *line = senders[sender];
	struct arena *arena = &line->puppet->arena;
	unsigned int event = dice / 4 % 16;
	const char *route =
		arena_printf(arena, "%08x 03 11 0001 0a000009 %04x 00000000 20 0a000009",
			     (int)(dice / 64 % 2), (int)(dice / 128 % 5));

	if (event == 0 || mesh->isolated[20 + sender])
		mesh_isolate(mesh, 20 + sender, !mesh->isolated[20 + sender]);
	else if (event == 1)
		listener->host->deaf ^= true;
	else if (event == 2)
		router_show(listener, "clear bgp all *", false);
	else if (event == 3 || !line->socket)
		puppet_establish(line->puppet, 5, USUAL_CAPABILITIES SENDS_PATHS);
	else if (event < 8)
		line_withdraw(line, route);
	else
		line_announce(line, route,
			      arena_printf(arena, USUAL_ATTRIBUTES "80 04 04 %08x", event % 3));
}

TEST_LOOP(after_any_history_a_listener_has_exactly_the_usable_paths, 6)
{
	set_up(_i, USUAL_CAPABILITIES SENDS_PATHS);
	mesh->network->window = 300;

	struct router *steady = add_listener(11, "additional-paths receive");
	struct router *fickle = add_listener(12, "additional-paths receive");
	struct router *plain = add_listener(13, "");

	for (int round = 0; round < 20; round++) {
		for (int i = 0; i < 12; i++)
			change_something(fickle);
		fickle->host->deaf = false;
		mesh_run(mesh, SECONDS(1));
		ck_assert_uint_eq(digest(steady, false, false), digest(reflector, true, false));
		ck_assert_uint_eq(digest(fickle, false, false), digest(reflector, true, false));
		ck_assert_uint_eq(digest(plain, false, false), digest(reflector, true, true));
	}
	tear_down();
}

TEST(a_long_message_goes_only_to_those_that_take_one)
{
	set_up(1, USUAL_CAPABILITIES "06 00");
	puppet_establish(senders[2]->puppet, 5, USUAL_CAPABILITIES);

	const char *attributes = arena_printf(&senders[0]->puppet->arena,
					      USUAL_ATTRIBUTES "d0 63 1388 %09996dbeef", 0);

	line_announce(senders[0], MAC_ROUTE, attributes);
	ck_assert(line_heard(senders[1], "0000beef"));
	ck_assert(!line_heard(senders[2], MAC_ROUTE));
	ck_assert_uint_eq(router_neighbor(reflector, 22)->peerings[FAMILY_EVPN].feed.oversized, 1);
	line_announce(senders[2], MAC_ROUTE, attributes);
	ASSERT_CONTAINS(senders[2]->last[BGP_NOTIFICATION], "0102");
	tear_down();
}
