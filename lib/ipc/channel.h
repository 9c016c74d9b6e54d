/*
 * lib/ipc/channel.h - protobuf messages over a Unix stream socket.
 *
 * A frame is a four-byte big-endian length and one message. The first frame in each direction
 * is a Hello (proto/ipc.proto), which the channel sends and checks itself.
 */
#pragma once

#include "lib/loop.h"
#include "proto/ipc.pb-c.h"

#define CHANNEL_VERSION 1
/* A longer frame closes the channel. The largest real one is a configuration. */
#define CHANNEL_FRAME_LIMIT (80U << 20)
/* With more than this unsent, a channel is congested and its writer should wait. */
#define CHANNEL_CONGESTION (256U << 10)

struct channel;

/* Any handler may free the channel. Messages last only for the call. */
struct channel_class {
	const ProtobufCMessageDescriptor *receives;
	void (*greeted)(void *context, const Weft__Hello *hello); /* Optional. */
	void (*received)(void *context, const void *message);
	void (*drained)(void *context); /* Optional: everything has been sent. */
	/* The peer left or broke the protocol. No handler is called again; free the channel. */
	void (*closed)(void *context, const char *reason);
};

/* Takes over the descriptor and sends `hello`, with the version filled in. */
struct channel *channel_new(struct loop *loop, int descriptor, const Weft__Hello *hello,
			    const struct channel_class *class, void *context);
/* Drops what is unsent. NULL is allowed. */
void channel_free(struct channel *channel);

void channel_send(struct channel *channel, const ProtobufCMessage *message);
bool channel_congested(const struct channel *channel);
/* Stop or resume delivering messages, to push back on the peer. */
void channel_pause(struct channel *channel, bool paused);
/* Before exit: block until everything is sent or `patience` has passed. */
void channel_flush(struct channel *channel, microseconds patience);
