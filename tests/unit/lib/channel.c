/* A channel against hand-written bytes. */
#include "lib/ipc/channel.h"

#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/memory.h"
#include "tests/support/test.h"

#define HELLO	     "\0\0\0\2\x08\x01"
#define EMPTY_FRAME  "\0\0\0\0"
#define BYTES(array) array, sizeof(array) - 1

static struct loop *loop;
static struct channel *channel;
static int peer;
static int received;
static bool pause_after_each;
static char closed_for[100];

static void on_message(void *context UNUSED, const void *message UNUSED)
{
	received++;
	channel_pause(channel, pause_after_each);
}

static void on_closed(void *context UNUSED, const char *reason)
{
	snprintf(closed_for, sizeof(closed_for), "%s", reason);
	channel_free(channel);
	loop_stop(loop);
}

static void open_channel(void)
{
	static const struct channel_class class = { .receives = &weft__batch__descriptor,
						    .received = on_message,
						    .closed = on_closed };
	int pair[2];

	ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, pair), 0);
	loop = loop_new();
	channel = channel_new(loop, pair[0], &(Weft__Hello)WEFT__HELLO__INIT, &class, NULL);
	peer = pair[1];
}

static const struct {
	const char *bytes;
	size_t size;
	int messages;
	const char *reason;
} streams[] = {
	{ BYTES(HELLO EMPTY_FRAME EMPTY_FRAME "\0\0"), 2, "closed by the peer" },
	{ BYTES("\0\0\0\2\x08\x09"), 0, "the peer speaks version 9, not 1" },
	{ BYTES("GET / HTTP/1.0\r\n"), 0, "frame too long" },
	{ BYTES(HELLO "\x05\0\0\1"), 0, "frame too long" },
	{ BYTES(HELLO EMPTY_FRAME "\0\0\0\1\x0a" EMPTY_FRAME), 1, "malformed message" },
};

TEST_LOOP(each_ending_has_its_reason, ARRAY_SIZE(streams))
{
	char greeting[6];

	open_channel();
	loop_turn(loop, 0);
	ck_assert_int_eq(read(peer, greeting, sizeof(greeting)), sizeof(greeting));
	ck_assert_mem_eq(greeting, HELLO, sizeof(greeting));
	for (size_t i = 0; i < streams[_i].size && !closed_for[0]; i++) {
		ck_assert_int_eq(write(peer, streams[_i].bytes + i, 1), 1);
		loop_turn(loop, 0);
	}
	close(peer);
	loop_run(loop);
	ck_assert_int_eq(received, streams[_i].messages);
	ck_assert_str_eq(closed_for, streams[_i].reason);
	loop_free(loop);
}

TEST(a_pause_loses_nothing_even_if_the_peer_leaves)
{
	open_channel();
	pause_after_each = true;
	ck_assert_int_gt(write(peer, BYTES(HELLO EMPTY_FRAME EMPTY_FRAME EMPTY_FRAME)), 0);
	close(peer);
	for (int expected = 1; expected <= 3; expected++) {
		loop_turn(loop, 0);
		loop_turn(loop, 0);
		ck_assert_int_eq(received, expected);
		channel_pause(channel, false);
	}
	loop_run(loop);
	ck_assert_str_ne(closed_for, "");
	loop_free(loop);
}

TEST(a_paused_channel_learns_by_writing_that_its_peer_has_gone)
{
	open_channel();
	loop_turn(loop, 0);
	channel_pause(channel, true);
	ck_assert_int_gt(write(peer, BYTES(HELLO EMPTY_FRAME)), 0);
	close(peer);
	loop_turn(loop, 0);
	ck_assert_int_eq(received, 0);

	channel_send(channel, &(Weft__Batch)WEFT__BATCH__INIT.base);
	for (int turn = 0; turn < 4; turn++)
		loop_turn(loop, 0);
	ck_assert_int_eq(received, 1);
	ck_assert_str_ne(closed_for, "");
	loop_free(loop);
}
