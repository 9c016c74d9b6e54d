/*
 * tests/unit/weftd/outlet.c - the log's way out, when nobody reads it.
 */
#include "weftd/outlet.h"

#include <fcntl.h>
#include <pty.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/log.h"
#include "lib/text.h"
#include "tests/support/test.h"

enum { PIPE, SOCKET, TERMINAL, KINDS };

static int open_ends(int kind, int ends[2])
{
	if (kind == TERMINAL)
		return openpty(&ends[0], &ends[1], NULL, NULL, NULL);
	return kind == PIPE ? pipe(ends) : socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
}

static void pass_on(void *context, const char *line, size_t size)
{
	outlet_write(context, line, size);
}

TEST_LOOP(an_unread_log_never_blocks_and_owns_up_to_its_loss, KINDS)
{
	struct loop *loop = loop_new();
	struct text received = { 0 };
	char block[4096];
	int ends[2];

	ck_assert_int_eq(open_ends(_i, ends), 0);
	struct outlet *outlet = outlet_new(loop, ends[1]);

	log_open("test", LEVEL_INFO);
	log_divert(pass_on, outlet);
	for (size_t i = 0; i < 2 * OUTLET_BYTES / 1000; i++)
		log_info("filler", "%01000zu", i);
	ck_assert(!(fcntl(ends[1], F_GETFL) & O_NONBLOCK));

	fcntl(ends[0], F_SETFL, O_NONBLOCK);
	while (received.length < OUTLET_BYTES ||
	       !strstr(received.bytes + OUTLET_BYTES - 1, "log-lost: ")) {
		loop_turn(loop, MILLISECONDS(1));
		for (ssize_t size; (size = read(ends[0], block, sizeof(block))) > 0;)
			text_append_bytes(&received, block, size);
	}
	ck_assert_uint_lt(received.length, 2 * OUTLET_BYTES);
	log_divert(NULL, NULL);
	log_set_level(LEVEL_SILENT);
	outlet_free(outlet);
	loop_free(loop);
	text_free(&received);
}
