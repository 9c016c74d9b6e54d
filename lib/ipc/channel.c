#include "lib/ipc/channel.h"

#include <errno.h>
#include <event2/buffer.h>
#include <poll.h>
#include <unistd.h>

#include "lib/cursor.h"
#include "lib/message.h"
#include "lib/vector.h"
#include "lib/writer.h"

#define LENGTH_SIZE 4
#define READ_SIZE   65536
/* A stranger is held to this until it has shown that it speaks the protocol. */
#define HELLO_LIMIT 4096

struct channel {
	const struct channel_class *class;
	void *context;
	struct clock *clock;
	int descriptor;
	struct event *readable;
	struct event *writable;
	/* Not an evbuffer, which reads only 4 KB at a time. */
	VECTOR(uint8_t) input;
	struct evbuffer *output;
	bool greeted;
	bool paused;
	bool closed;
	bool delivering; /* A handler is running, so freeing has to wait. */
	bool abandoned;	 /* It was asked for meanwhile. */
};

static void stop_events(struct channel *channel)
{
	channel->closed = true;
	event_del(channel->readable);
	event_del(channel->writable);
}

static void close_with(struct channel *channel, const char *reason)
{
	stop_events(channel);
	channel->class->closed(channel->context, reason);
}

static void deliver(struct channel *channel, struct cursor frame, struct arena *arena)
{
	const struct channel_class *class = channel->class;
	const void *message =
		message_unpack(arena, channel->greeted ? class->receives : &weft__hello__descriptor,
			       frame.at, frame.left);
	const Weft__Hello *hello = message;

	if (!message) {
		close_with(channel, "malformed message");
	} else if (channel->greeted) {
		class->received(channel->context, message);
	} else if (hello->version != CHANNEL_VERSION) {
		close_with(channel, arena_printf(arena, "the peer speaks version %u, not %u",
						 hello->version, CHANNEL_VERSION));
	} else {
		channel->greeted = true;
		if (class->greeted)
			class->greeted(channel->context, hello);
	}
}

/* Deliver the whole frames in the input, and keep the rest. */
static void deliver_frames(struct channel *channel)
{
	struct cursor unread = cursor_over(channel->input.items, channel->input.count);
	struct arena arena = { 0 };

	while (!channel->closed && !channel->paused) {
		struct cursor rest = unread;
		size_t length = cursor_uint(&rest, LENGTH_SIZE);
		struct cursor frame = cursor_take(&rest, length);

		if (length > (channel->greeted ? CHANNEL_FRAME_LIMIT : HELLO_LIMIT))
			close_with(channel, "frame too long");
		if (frame.failed || channel->closed)
			break;
		unread = rest;
		deliver(channel, frame, &arena);
		arena_reset(&arena);
	}
	arena_free(&arena);
	channel->input.count = unread.left;
	if (unread.left == 0)
		VECTOR_FREE(&channel->input);
	else if (unread.at != channel->input.items)
		memmove(channel->input.items, unread.at, unread.left);
}

static void read_frames(struct channel *channel)
{
	channel->input.items = vector_reserve(channel->input.items, &channel->input.capacity,
					      channel->input.count + READ_SIZE, 1);
	ssize_t size =
		read(channel->descriptor, channel->input.items + channel->input.count, READ_SIZE);
	int error = size < 0 ? errno : 0;
	bool ended = size == 0 || (error && error != EAGAIN && error != EINTR);

	channel->input.count += MAX(size, 0);
	deliver_frames(channel);
	/* Frames held back by a pause come before the news of the end. */
	if (ended && !channel->closed && !channel->paused)
		close_with(channel, error ? strerror(error) : "closed by the peer");
}

static void on_readable(evutil_socket_t descriptor UNUSED, short what UNUSED, void *context)
{
	struct channel *channel = context;

	channel->delivering = true;
	read_frames(channel);
	channel->delivering = false;
	if (channel->abandoned)
		channel_free(channel);
}

/* False if the peer is gone. Reading reports that, after the peer's last messages. */
static bool write_some(struct channel *channel)
{
	if (evbuffer_get_length(channel->output) == 0 ||
	    evbuffer_write(channel->output, channel->descriptor) >= 0 || errno == EAGAIN ||
	    errno == EINTR)
		return true;
	evbuffer_drain(channel->output, evbuffer_get_length(channel->output));
	return false;
}

static void on_writable(evutil_socket_t descriptor UNUSED, short what UNUSED, void *context)
{
	struct channel *channel = context;

	if (!write_some(channel)) {
		/* Or a paused channel would never learn of its end. */
		channel_pause(channel, false);
		return;
	}
	if (evbuffer_get_length(channel->output) > 0)
		event_add(channel->writable, NULL);
	else if (channel->class->drained)
		channel->class->drained(channel->context);
}

struct channel *channel_new(struct loop *loop, int descriptor, const Weft__Hello *hello,
			    const struct channel_class *class, void *context)
{
	struct channel *channel = NEW(struct channel);
	Weft__Hello greeting = *hello;

	channel->class = class;
	channel->context = context;
	channel->clock = loop_clock(loop);
	channel->descriptor = descriptor;
	evutil_make_socket_nonblocking(descriptor);
	evutil_make_socket_closeonexec(descriptor);
	channel->readable = loop_watch(loop, descriptor, on_readable, channel);
	channel->writable = must_allocate(
		event_new(loop_base(loop), descriptor, EV_WRITE, on_writable, channel));
	channel->output = must_allocate(evbuffer_new());
	greeting.version = CHANNEL_VERSION;
	channel_send(channel, &greeting.base);
	return channel;
}

void channel_free(struct channel *channel)
{
	if (!channel)
		return;
	stop_events(channel);
	if (channel->delivering) {
		channel->abandoned = true;
		return;
	}
	event_free(channel->readable);
	event_free(channel->writable);
	evbuffer_free(channel->output);
	VECTOR_FREE(&channel->input);
	close(channel->descriptor);
	free(channel);
}

void channel_send(struct channel *channel, const ProtobufCMessage *message)
{
	if (channel->closed)
		return;
	size_t length = protobuf_c_message_get_packed_size(message);
	struct evbuffer_iovec space = { 0 };

	evbuffer_reserve_space(channel->output, (ev_ssize_t)(LENGTH_SIZE + length), &space, 1);
	struct writer frame = writer_over(must_allocate(space.iov_base), space.iov_len);

	writer_uint(&frame, LENGTH_SIZE, length);
	protobuf_c_message_pack(message, writer_claim(&frame, length));
	space.iov_len = frame.length;
	evbuffer_commit_space(channel->output, &space, 1);
	event_add(channel->writable, NULL);
}

bool channel_congested(const struct channel *channel)
{
	return evbuffer_get_length(channel->output) > CHANNEL_CONGESTION;
}

void channel_pause(struct channel *channel, bool paused)
{
	if (channel->closed || channel->paused == paused)
		return;
	channel->paused = paused;
	if (paused) {
		event_del(channel->readable);
		return;
	}
	event_add(channel->readable, NULL);
	/* Whole frames may be waiting in our buffer, with nothing new in the socket. */
	event_active(channel->readable, EV_READ, 0);
}

void channel_flush(struct channel *channel, microseconds patience)
{
	microseconds deadline = clock_now(channel->clock) + patience;
	struct pollfd room = { .fd = channel->descriptor, .events = POLLOUT };

	while (write_some(channel) && evbuffer_get_length(channel->output) > 0) {
		microseconds left = deadline - clock_now(channel->clock);

		if (left <= 0)
			return;
		poll(&room, 1, (int)(left / MILLISECONDS(1)) + 1);
	}
}
