#include "bgpd/outbox.h"

void outbox_add(struct outbox *outbox, struct cursor message, uint64_t seats)
{
	text_append_bytes(&outbox->bytes, message.at, message.left);
	VECTOR_APPEND(&outbox->messages, (struct outbox_message){ message.left, seats });
	outbox->left_out |= ~seats;
}

void outbox_deliver(const struct outbox *outbox, uint64_t seat, struct stream *stream)
{
	struct cursor bytes = cursor_over(outbox->bytes.bytes, outbox->bytes.length);

	if (bytes.left > 0 && !(outbox->left_out & seat)) {
		stream_write(stream, bytes, outbox->messages.count);
		return;
	}
	VECTOR_FOR_EACH(message, &outbox->messages) {
		struct cursor part = cursor_take(&bytes, message->size);

		if (message->seats & seat)
			stream_queue(stream, part);
	}
	stream_flush(stream);
}

void outbox_empty(struct outbox *outbox)
{
	text_truncate(&outbox->bytes, 0);
	outbox->messages.count = 0;
	outbox->left_out = 0;
}

void outbox_free(struct outbox *outbox)
{
	text_free(&outbox->bytes);
	VECTOR_FREE(&outbox->messages);
}
