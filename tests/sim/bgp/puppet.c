/*
 * tests/sim/bgp/puppet.c - a scripted neighbour.
 */
#include "tests/sim/bgp/puppet.h"

#include "tests/support/hex.h"

#define PAUSE MILLISECONDS(5)

static void close_line(void *owner, UNUSED const char *reason)
{
	struct line *line = owner;

	if (line->socket)
		tcp_close(line->socket);
	line->socket = NULL;
}

static void clear_line(struct puppet *puppet, struct line *line)
{
	close_line(line, NULL);
	text_free(&line->input);
	text_free(&line->updates);
	*line = (struct line){ .puppet = puppet };
}

static void *answer(void *context, struct tcp_socket *socket, UNUSED const struct ip_address *from)
{
	struct puppet *puppet = context;

	puppet->calls++;
	if (!puppet->answers)
		return NULL;
	clear_line(puppet, &puppet->answered);
	puppet->answered.socket = socket;
	return &puppet->answered;
}

static void do_nothing(UNUSED void *owner)
{
}

static void hear(void *owner, const void *bytes, size_t size)
{
	struct line *line = owner;

	text_append_bytes(&line->input, bytes, size);
	for (;;) {
		struct cursor input = cursor_over(line->input.bytes, line->input.length);

		cursor_take(&input, 16);

		size_t length = cursor_uint(&input, 2);
		size_t type = cursor_uint(&input, 1);
		struct cursor body = cursor_take(&input, length - BGP_HEADER_SIZE);

		if (input.failed)
			return;
		line->heard[type]++;
		line->last[type] = hex_format(&line->puppet->arena, body);
		if (type == BGP_UPDATE)
			text_printf(&line->updates, "%s ", line->last[type]);
		memmove(line->input.bytes, input.at, input.left);
		text_truncate(&line->input, input.left);
	}
}

struct puppet *puppet_new(struct mesh *mesh, unsigned int number)
{
	static const struct tcp_handlers handlers = { answer, do_nothing, hear, do_nothing,
						      close_line };
	struct puppet *puppet = NEW(struct puppet);
	struct ip_address address = mesh_address(number);

	puppet->mesh = mesh;
	puppet->host = tcp_host_new(mesh->network, &address);
	tcp_listen(puppet->host, &handlers, puppet);
	return puppet;
}

void puppet_free(struct puppet *puppet)
{
	clear_line(puppet, &puppet->made);
	clear_line(puppet, &puppet->answered);
	tcp_listen(puppet->host, NULL, NULL);
	arena_free(&puppet->arena);
	free(puppet);
}

struct line *puppet_call(struct puppet *puppet, unsigned int number)
{
	struct ip_address address = mesh_address(number);

	clear_line(puppet, &puppet->made);
	puppet->made.socket = tcp_connect(puppet->host, &address, &puppet->made);
	mesh_run(puppet->mesh, PAUSE);
	return &puppet->made;
}

struct line *puppet_establish(struct puppet *puppet, unsigned int number, const char *capabilities)
{
	struct line *line = puppet_call(puppet, number);

	line_open(line, MESH_AS, 90, capabilities);
	line_send(line, BGP_KEEPALIVE, "");
	return line;
}

static size_t size_of(struct line *line, const char *hex)
{
	return hex_parse(&line->puppet->arena, hex).left;
}

void line_send_raw(struct line *line, const char *bytes)
{
	struct cursor parsed = hex_parse(&line->puppet->arena, bytes);

	ck_assert_msg(line->socket, "the speaker has closed the connection");
	ck_assert_uint_eq(tcp_send(line->socket, parsed.at, parsed.left), parsed.left);
	mesh_run(line->puppet->mesh, PAUSE);
}

void line_send(struct line *line, enum bgp_message_type type, const char *body)
{
	line_send_raw(line, arena_printf(&line->puppet->arena,
					 "ffffffffffffffffffffffffffffffff %04zx %02x %s",
					 BGP_HEADER_SIZE + size_of(line, body), type, body));
}

void line_open(struct line *line, uint16_t as_number, uint16_t hold, const char *capabilities)
{
	size_t size = size_of(line, capabilities);

	line_send(line, BGP_OPEN,
		  arena_printf(&line->puppet->arena, "04 %04x %04x %08x %02zx 02 %02zx %s",
			       as_number, hold, ip_to_number(&line->puppet->host->address),
			       size + 2, size, capabilities));
}

void line_update(struct line *line, const char *attributes)
{
	line_send(line, BGP_UPDATE,
		  arena_printf(&line->puppet->arena, "0000 %04zx %s", size_of(line, attributes),
			       attributes));
}

void line_announce(struct line *line, const char *routes, const char *attributes)
{
	line_update(line,
		    arena_printf(&line->puppet->arena, "90 0e %04zx 0019 46 04 %08x 00 %s %s",
				 9 + size_of(line, routes),
				 ip_to_number(&line->puppet->host->address), routes, attributes));
}

void line_withdraw(struct line *line, const char *routes)
{
	line_update(line, arena_printf(&line->puppet->arena, "90 0f %04zx 0019 46 %s",
				       3 + size_of(line, routes), routes));
}

bool line_heard(struct line *line, const char *bytes)
{
	return strstr(text_string(&line->updates), hex_tidy(&line->puppet->arena, bytes));
}
