#include "lib/ipc/bus_socket.h"

#include <unistd.h>

#include "tests/support/test.h"
#include "tests/unit/lib/watcher.h"

/* Each end has its own loop, so that a test can stall one of them. */
struct end {
	struct loop *loop;
	struct bus *bus;
};

static char directory[] = "/tmp/weft-bus-XXXXXX";
static struct end hub, client;
static struct bus_server *server;
static struct watcher watcher;

static struct end end_new(const char *name)
{
	struct loop *loop = loop_new();

	return (struct end){ loop, bus_new(loop_clock(loop), name) };
}

static void end_free(struct end end)
{
	bus_free(end.bus);
	loop_free(end.loop);
}

static void start_ends(void)
{
	ck_assert_ptr_nonnull(mkdtemp(directory));
	hub = end_new("hub");
	client = end_new("client");
}

static void stop_ends(void)
{
	bus_server_free(server);
	end_free(hub);
	end_free(client);
	ck_assert_int_eq(rmdir(directory), 0);
}

/* A count that never gets there ends in the test's time-out. */
static void run_until(const size_t *count, size_t wanted)
{
	while (*count != wanted) {
		loop_turn(hub.loop, 0);
		loop_turn(client.loop, 0);
	}
}

TEST(a_client_outlasts_its_hub_and_says_goodbye)
{
	start_ends();
	struct bus_client *connection = bus_client_new(client.loop, client.bus, directory);

	declare_vni(client.bus, 1, 10);
	bus_converged(client.bus);
	for (int life = 0; life < 2; life++) {
		bus_server_free(server);
		end_free(hub);
		hub = end_new("hub");
		watcher_subscribe(&watcher, hub.bus);
		server = bus_server_new(hub.loop, hub.bus, directory);
		run_until(&watcher.snapshots, 1);
		ck_assert_uint_eq(watcher.vlans[1], 10);
	}
	bus_client_free(connection);
	run_until(&watcher.objects, 0);
	stop_ends();
}

TEST(a_stalled_subscriber_is_sent_only_the_latest)
{
	const uint32_t rounds = 10, count = 20000;

	start_ends();
	watcher_subscribe(&watcher, client.bus);
	server = bus_server_new(hub.loop, hub.bus, directory);
	bus_converged(hub.bus);
	struct bus_client *connection = bus_client_new(client.loop, client.bus, directory);

	run_until(&watcher.snapshots, 1);
	for (uint32_t vlan = 1; vlan <= rounds; vlan++) {
		for (uint32_t vni = 1; vni <= count; vni++)
			declare_vni(hub.bus, vni, vlan);
		for (int turn = 0; turn < 10; turn++)
			loop_turn(hub.loop, 0);
	}
	declare_vni(hub.bus, 0, 1);
	run_until(&watcher.objects, count + 1);
	for (uint32_t vni = 1; vni <= count; vni++)
		if (watcher.vlans[vni] != rounds)
			ck_abort_msg("VNI %u has VLAN %u", vni, watcher.vlans[vni]);
	ck_assert_uint_lt(watcher.changes, rounds * count / 2);
	bus_client_free(connection);
	stop_ends();
}
