/*
 * bgpd/stream.c - a message that arrives whole is read where it lies, without a copy.
 */
#include "bgpd/stream.h"

#include "bgpd/wire/update.h"

/* The next message's first `size` bytes, not yet consumed, or NULL if some are still to come. */
static const uint8_t *gather(struct stream *stream, struct cursor *input, size_t size)
{
	struct text *partial = &stream->partial;

	if (partial->length == 0 && input->left >= size)
		return input->at;
	if (partial->length < size && input->left > 0) {
		struct cursor more = cursor_take(input, MIN(size - partial->length, input->left));

		text_append_bytes(partial, more.at, more.left);
	}
	return partial->length >= size ? (const uint8_t *)partial->bytes : NULL;
}

bool stream_next(struct stream *stream, struct cursor *input, struct stream_message *message)
{
	const uint8_t *bytes = gather(stream, input, BGP_HEADER_SIZE);
	struct bgp_header header;

	if (!bytes)
		return false;
	message->error =
		bgp_header_decode(cursor_over(bytes, BGP_HEADER_SIZE), stream->extended, &header);
	if (message->error.code)
		return true;
	bytes = gather(stream, input, header.size);
	if (!bytes)
		return false;
	if (stream->partial.length == 0)
		cursor_take(input, header.size);
	stream->partial.length = 0;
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

void stream_write(struct stream *stream, struct cursor messages, size_t count)
{
	*stream->messages_sent += count;
	if (stream->output.length > 0) {
		text_append_bytes(&stream->output, messages.at, messages.left);
		stream_flush(stream);
		return;
	}
	cursor_take(&messages, stream->transport->send(stream->socket, messages.at, messages.left));
	stream->blocked = messages.left > 0;
	if (stream->blocked)
		text_append_bytes(&stream->output, messages.at, messages.left);
}

void stream_send(struct stream *stream, const struct writer *message)
{
	stream_write(stream, cursor_over(message->start, message->length), 1);
}

void stream_send_refresh(struct stream *stream, uint32_t family, enum refresh_kind kind)
{
	uint8_t bytes[BGP_HEADER_SIZE + 4];
	struct writer message = writer_over(bytes, sizeof(bytes));

	bgp_refresh_encode(&message, (struct bgp_refresh){ family, kind });
	stream_send(stream, &message);
}

void stream_send_end_of_rib(struct stream *stream, uint32_t family)
{
	uint8_t bytes[2 * BGP_HEADER_SIZE];
	struct update_builder marker = { .space = writer_over(bytes, sizeof(bytes)) };

	update_begin_withdrawal(&marker, family);
	stream_write(stream, update_end(&marker), 1);
}

void stream_trim(struct stream *stream)
{
	if (stream->partial.length == 0)
		text_free(&stream->partial);
	if (stream->output.length == 0)
		text_free(&stream->output);
}

void stream_close(struct stream *stream)
{
	stream->transport->close(stream->socket);
	text_free(&stream->partial);
	text_free(&stream->output);
}
