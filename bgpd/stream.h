/*
 * bgpd/stream.h - whole messages over a transport's stream of bytes.
 *
 * Input holds at most one partial message. Output is bounded by its writers, who add nothing
 * but a last NOTIFICATION or a ROUTE-REFRESH while the stream is blocked.
 */
#pragma once

#include "bgpd/bgp.h"
#include "bgpd/wire/message.h"

struct stream {
	const struct bgp_transport *transport;
	void *socket;
	uint64_t *messages_sent; /* The owner's counter. */

	struct text output;
	size_t taken; /* The part of the output that the transport has accepted. */
	bool blocked;

	bool extended; /* Messages may be long, in both directions. */
	struct text partial;
};

struct stream_message {
	enum bgp_message_type type;
	struct cursor body;	/* Valid until the next call. */
	struct bgp_error error; /* If set, the header was bad and the stream is of no more use. */
};

/* Take the next message. False once the input is used up; a partial message is kept. */
bool stream_next(struct stream *stream, struct cursor *input, struct stream_message *message);

void stream_queue(struct stream *stream, struct cursor message);
/* Offer what is queued to the transport, and note whether that leaves the stream blocked. */
void stream_flush(struct stream *stream);
/* The same as queueing these messages and flushing, but copies only what is not taken. */
void stream_write(struct stream *stream, struct cursor messages, size_t count);
/* Queue a finished message, and flush. */
void stream_send(struct stream *stream, const struct writer *message);
void stream_send_refresh(struct stream *stream, uint32_t family, enum refresh_kind kind);
void stream_send_end_of_rib(struct stream *stream, uint32_t family);
/* Give back the memory of whichever of input and output is empty. */
void stream_trim(struct stream *stream);
void stream_close(struct stream *stream);

static inline size_t stream_message_limit(const struct stream *stream)
{
	return stream->extended ? BGP_EXTENDED_MESSAGE_LIMIT : BGP_MESSAGE_LIMIT;
}
