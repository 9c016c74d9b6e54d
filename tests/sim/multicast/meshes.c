/*
 * Seeded histories of joins, leaves, failures and restarts on random meshes with shared LANs.
 * Whatever has happened, each listener must then get each datagram once, and nobody else any.
 */
#include "tests/sim/multicast/routers.h"
#include "tests/support/test.h"

#define ROUTERS 6
#define HOSTS	5

struct history {
	struct routers *net;
	struct random dice;
	const char *group;
	const char *source; /* For a source-specific group. */
};

/* A ring, so that any one cable may fail, with some chords. */
static struct routers *draw_mesh(int seed, struct random *dice)
{
	struct text cables = { 0 };

	text_append(&cables, "12 23 34 45 56 61");
	for (int one = 1; one < ROUTERS; one++)
		for (int other = one + 2; other < ROUTERS + (one > 1); other++)
			if (random_below(dice, 4) == 0)
				text_printf(&cables, " %d%d", one, other);
	struct routers *net = routers_new(seed, ROUTERS, text_string(&cables));

	for (size_t i = 0; i < HOSTS; i++) {
		size_t router = random_below(dice, ROUTERS);
		struct multicast_host *host = routers_add_host(net, 1 + router);

		if (random_below(dice, 2))
			routers_share_lan(net, host,
					  1 + (router + 1 + random_below(dice, ROUTERS - 1)) %
							  ROUTERS);
	}
	text_free(&cables);
	return net;
}

static void draw_event(struct history *history)
{
	struct routers *net = history->net;
	struct multicast_host *host = net->hosts.items[1 + random_below(&history->dice, HOSTS - 1)];
	size_t failed = random_below(&history->dice, net->network->cables.count);
	unsigned int kind = random_below(&history->dice, 6);

	if (kind == 0)
		sim_switch_crash_pimd(net->at[1 + random_below(&history->dice, ROUTERS)]);
	else if (kind == 1)
		for (size_t i = 0; i < net->network->cables.count; i++)
			sim_set_carrier(net->network->cables.items[i], i != failed);
	else
		(host->wishes.count ? host_leave : host_join)(host, history->group,
							      history->source);
}

TEST_LOOP(listeners_get_each_datagram_once, 12)
{
	struct history history = { .dice = { _i } };
	struct routers *net = history.net = draw_mesh(_i, &history.dice);
	struct multicast_host *sender = net->hosts.items[0];
	int mode = _i / 2 % 3;

	history.group = mode == MODE_SOURCE_SPECIFIC ? net->ssm_group : net->group;
	history.source = mode == MODE_SOURCE_SPECIFIC ? routers_address(net, sender) : NULL;
	routers_configure(net, 0,
			  mode == MODE_BIDIRECTIONAL ? "%ip pim rp-address %1 bidir"
						     : "%ip pim rp-address %1");
	routers_run(net, SECONDS(30));
	for (int round = 0; round < 5; round++) {
		for (int i = 0; i < 4; i++) {
			draw_event(&history);
			routers_stream(net, sender, history.group, 3,
				       SECONDS(1) + random_below(&history.dice, SECONDS(3)));
		}
		routers_stream(net, sender, history.group, 20, SECONDS(20));
		routers_stream(net, sender, history.group, 10, SECONDS(10));
		for (size_t i = 1; i < HOSTS; i++) {
			const struct multicast_host *host = net->hosts.items[i];

			ck_assert_msg(
				host->received == 10 * host->wishes.count && host->duplicates == 0,
				"round %d: host %zu, with %zu wishes, got %zu and %zu duplicates",
				round, i, host->wishes.count, host->received, host->duplicates);
		}
	}
	routers_free(net);
}
