/*
 * bgpd/stream.c - a message that arrives whole is read where it lies, without a copy.
 */
#include "bgpd/stream.h"

/* The next message's first `size` bytes, not yet consumed, or NULL if some are still to come. */
static const uint8_t *gather(struct stream *stream, struct cursor *input, size_t size)
{
	if (stream->partial_size == 0 && input->left >= size)
		return input->at;
	if (stream->partial_size < size) {
		size_t more = MIN(size - stream->partial_size, input->left);

		cursor_copy(input, stream->partial + stream->partial_size, more);
		stream->partial_size += more;
	}
	return stream->partial_size >= size ? stream->partial : NULL;
}

bool stream_next(struct stream *stream, struct cursor *input, struct stream_message *message)
{
	const uint8_t *bytes = gather(stream, input, BGP_HEADER_SIZE);
	struct bgp_header header;

	if (!bytes)
		return false;
	message->error = bgp_header_decode(cursor_over(bytes, BGP_HEADER_SIZE), &header);
	if (message->error.code)
		return true;
	bytes = gather(stream, input, header.size);
	if (!bytes)
		return false;
	if (stream->partial_size == 0)
		cursor_take(input, header.size);
	stream->partial_size = 0;
	message->type = header.type;
	message->body = cursor_over(bytes + BGP_HEADER_SIZE, header.size - BGP_HEADER_SIZE);
	return true;
}

void stream_queue(struct stream *stream, struct cursor message)
{
	text_append_bytes(&stream->output, message.at, message.left);
	(*stream->messages_sent)++;
}

void stream_flush(struct stream *stream)
{
	struct text *output = &stream->output;

	if (output->length == 0)
		return;
	stream->taken += stream->transport->send(stream->socket, output->bytes + stream->taken,
						 output->length - stream->taken);
	stream->blocked = stream->taken < output->length;
	if (!stream->blocked) {
		text_truncate(output, 0);
		stream->taken = 0;
	}
}

void stream_send(struct stream *stream, const struct writer *message)
{
	stream_queue(stream, cursor_over(message->start, message->length));
	stream_flush(stream);
}

void stream_trim(struct stream *stream)
{
	if (stream->output.length == 0)
		text_free(&stream->output);
}

void stream_close(struct stream *stream)
{
	stream->transport->close(stream->socket);
	text_free(&stream->output);
}
