/* A publisher and a subscriber on either side of a hub. */
#include "lib/ipc/bus_private.h"

#include "lib/ipc/bus_link.h"
#include "lib/random.h"
#include "tests/support/bus_pair.h"
#include "tests/support/test.h"
#include "tests/unit/lib/watcher.h"

static struct clock *time_source;
static struct bus *hub, *publisher, *subscriber;
static struct bus_pair *publisher_pair, *subscriber_pair;
static struct watcher watcher;

static void settle(void)
{
	clock_advance(time_source, 0);
}

static void start_publisher(void)
{
	publisher = bus_new(time_source, "publisher");
	publisher_pair = bus_pair_new(time_source, hub, publisher);
}

static void kill_publisher(void)
{
	bus_pair_free(publisher_pair);
	bus_free(publisher);
}

static void start_star(void)
{
	time_source = clock_new_virtual();
	hub = bus_new(time_source, "hub");
	bus_converged(hub);
	subscriber = bus_new(time_source, "subscriber");
	watcher_subscribe(&watcher, subscriber);
	subscriber_pair = bus_pair_new(time_source, hub, subscriber);
	start_publisher();
}

static void stop_star(void)
{
	kill_publisher();
	bus_pair_free(subscriber_pair);
	bus_free(subscriber);
	bus_free(hub);
	clock_free(time_source);
}

TEST(a_newer_change_replaces_an_unsent_one)
{
	start_star();
	for (uint32_t vlan = 1; vlan <= 100; vlan++)
		declare_vni(publisher, 7, vlan);
	declare_vni(publisher, 8, 1);
	declare_vni(publisher, 8, 0);
	settle();
	declare_vni(publisher, 7, 100);
	settle();
	ck_assert_uint_eq(watcher.vlans[7], 100);
	ck_assert_uint_eq(watcher.changes, 1);
	ck_assert_uint_eq(watcher.snapshots, 1);
	stop_star();
}

TEST(a_dead_publishers_objects_stay_until_it_converges_again)
{
	start_star();
	declare_vni(publisher, 1, 10);
	declare_vni(publisher, 2, 20);
	settle();
	kill_publisher();
	start_publisher();
	declare_vni(publisher, 1, 10);
	clock_advance(time_source, BUS_STALE_HOLD - 1);
	ck_assert_uint_eq(watcher.objects, 2);

	bus_converged(publisher);
	clock_advance(time_source, 2 * BUS_STALE_HOLD);
	ck_assert_uint_eq(watcher.vlans[1], 10);
	ck_assert_uint_eq(watcher.vlans[2], 0);
	ck_assert_uint_eq(watcher.changes, 3);
	stop_star();
}

TEST(stale_objects_go_when_the_hold_ends)
{
	start_star();
	declare_vni(publisher, 1, 10);
	settle();
	kill_publisher();
	start_publisher();
	declare_vni(publisher, 2, 20);
	clock_advance(time_source, BUS_STALE_HOLD);
	ck_assert_uint_eq(watcher.vlans[1], 0);
	ck_assert_uint_eq(watcher.vlans[2], 20);
	stop_star();
}

TEST(a_refresh_withdraws_what_it_leaves_out)
{
	start_star();
	declare_vni(publisher, 1, 10);
	declare_vni(publisher, 2, 20);
	settle();
	bus_begin_refresh(publisher, BUS_KIND(LOCAL_VNI));
	declare_vni(publisher, 2, 20);
	bus_end_refresh(publisher, BUS_KIND(LOCAL_VNI));
	settle();
	ck_assert_uint_eq(watcher.vlans[1], 0);
	ck_assert_uint_eq(watcher.changes, 3);
	stop_star();
}

static void reconnect(struct bus_pair **pair, struct bus *client)
{
	bus_pair_free(*pair);
	*pair = bus_pair_new(time_source, hub, client);
}

TEST_LOOP(any_history_ends_in_what_was_declared, 20)
{
	struct random random = { _i };
	uint32_t declared[32] = { 0 };

	start_star();
	for (int step = 0; step < 1000; step++) {
		uint32_t vni = random_below(&random, ARRAY_SIZE(declared));
		uint64_t event = random_below(&random, 100);

		declared[vni] = random_below(&random, 3);
		declare_vni(publisher, vni, declared[vni]);
		if (event < 20) {
			settle();
		} else if (event < 23) {
			reconnect(&subscriber_pair, subscriber);
		} else if (event < 26) {
			reconnect(&publisher_pair, publisher);
		} else if (event < 27) {
			kill_publisher();
			start_publisher();
			memset(declared, 0, sizeof(declared));
		}
	}
	bus_converged(publisher);
	settle();
	ck_assert_mem_eq(watcher.vlans, declared, sizeof(declared));
	ck_assert_uint_eq(hub->store.index.count, watcher.objects);
	ck_assert_uint_eq(publisher->store.index.count, watcher.objects);
	stop_star();
}

static void never_pull(void *context UNUSED)
{
}

static struct bus_link *link_stranger(struct bus *bus)
{
	Weft__Hello hello = WEFT__HELLO__INIT;

	hello.name = "stranger";
	hello.kinds = BUS_ALL_KINDS;
	return bus_link_new(bus, BUS_HUB, &hello, (struct bus_transport){ never_pull, NULL });
}

TEST(a_stalled_reader_holds_a_bounded_number_of_removals)
{
	struct clock *clock = clock_new_virtual();
	struct bus *bus = bus_new(clock, "hub");
	struct bus_link *stalled = link_stranger(bus);

	/* As if the limit were one away; reaching it for real takes long under the sanitizers. */
	bus->store.tombstones += STORE_TOMBSTONE_LIMIT - 1;
	for (uint32_t vni = 1; vni <= 2; vni++) {
		ck_assert(!bus_link_overrun(stalled));
		declare_vni(bus, vni, 1);
		declare_vni(bus, vni, 0);
	}
	ck_assert(bus_link_overrun(stalled));
	bus_link_free(stalled);
	ck_assert_uint_eq(bus->store.index.count, 0);
	bus_free(bus);
	clock_free(clock);
}

static bool offer(struct bus_link *link, const char *bytes, size_t size, bool removed)
{
	Weft__Change change = WEFT__CHANGE__INIT, *changes = &change;
	Weft__Batch batch = WEFT__BATCH__INIT;

	change.object = (ProtobufCBinaryData){ size, (uint8_t *)bytes };
	change.removed = removed;
	batch.changes = &changes;
	batch.n_changes = 1;
	return bus_link_receive(link, &batch);
}

TEST(objects_from_other_encoders_are_checked)
{
	start_star();
	struct bus_link *link = link_stranger(hub);

	ck_assert_msg(!offer(link, "\x32\x05\x10", 3, false), "cut short");
	ck_assert_msg(!offer(link, "\x32\x02\x10\x0a", 4, false), "no key");
	ck_assert_msg(offer(link, "\xfa\x03\x00", 3, false), "a kind from a later release");
	ck_assert_msg(offer(link, "\x32\x06\x10\x0a\x0a\x02\x08\x07", 8, false), "key last");
	settle();
	ck_assert_uint_eq(watcher.vlans[7], 10);
	ck_assert(offer(link, "\x32\x04\x0a\x02\x08\x07", 6, true));
	settle();
	ck_assert_uint_eq(watcher.objects, 0);
	bus_link_free(link);
	stop_star();
}

static void count_event(void *context, const struct bus_change *change)
{
	uint32_t *count = context;

	if (change->after->injected_frame->vlan != (*count)++)
		ck_abort_msg("events are out of order");
}

TEST(events_arrive_once_and_in_order_up_to_a_limit)
{
	static uint8_t frame[1024];
	Weft__InjectedFrame event = WEFT__INJECTED_FRAME__INIT;
	uint32_t received = 0;

	start_star();
	bus_subscribe(hub, (struct bus_subscriber){ BUS_KIND(INJECTED_FRAME), count_event,
						    .context = &received });
	event.frame = (ProtobufCBinaryData){ sizeof(frame), frame };
	ck_assert(!bus_send(hub, &event.base));
	while (bus_send(publisher, &event.base))
		event.vlan++;
	settle();
	ck_assert_uint_gt(received, BUS_EVENT_LIMIT / sizeof(frame) * 9 / 10);
	ck_assert(bus_send(publisher, &event.base));
	settle();
	ck_assert_uint_eq(received, event.vlan + 1);
	stop_star();
}

static void note_text_length(void *length, const struct bus_change *change)
{
	const char *text = change->object->fault->text;

	ck_assert_uint_eq(strspn(text, "x"), strlen(text));
	*(size_t *)length = strlen(text);
}

TEST(an_object_is_found_by_its_key_whether_or_not_it_fits_in_the_slab)
{
	struct clock *clock = clock_new_virtual();
	struct bus *bus = bus_new(clock, "test");
	Weft__Fault__Key key = WEFT__FAULT__KEY__INIT;
	Weft__Fault fault = WEFT__FAULT__INIT;
	char text[300] = "";
	size_t found = SIZE_MAX;

	fault.key = &key;
	fault.text = text;
	for (size_t length = 0; length < sizeof(text) - 1; text[length++] = 'x') {
		ck_assert(bus_publish(bus, &fault.base));
		ck_assert(!bus_publish(bus, &fault.base));
		bus_visit_key(bus, &fault.base, note_text_length, &found);
		ck_assert_uint_eq(found, length);
	}
	ck_assert_uint_eq(bus->store.index.count, 1);
	bus_free(bus);
	clock_free(clock);
}
