#include "weft/lab/guest/frame.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stddef.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define SERVICE_PORT 1024
#define HEADER_SIZE  offsetof(struct guest_frame, bytes)

static int open_socket(const char *address, bool listens)
{
	struct sockaddr_in where = { .sin_family = AF_INET,
				     .sin_port = htons(SERVICE_PORT),
				     .sin_addr = { inet_addr(address) } };
	const struct sockaddr *name = (const struct sockaddr *)&where;
	int descriptor = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (descriptor < 0)
		return -1;
	setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	if (listens ? bind(descriptor, name, sizeof(where)) == 0 &&
			      listen(descriptor, SOMAXCONN) == 0
		    : connect(descriptor, name, sizeof(where)) == 0)
		return descriptor;
	close(descriptor);
	return -1;
}

int frame_listen(const char *address)
{
	return open_socket(address, true);
}

int frame_connect(const char *address)
{
	return open_socket(address, false);
}

bool frame_send(int connection, enum frame_type type, const void *bytes, size_t size)
{
	struct guest_frame frame = { .type = type, .size = size };
	/* Every packet costs an emulated interrupt, so a request leaves as one. */
	int more = type < FRAME_RUN ? MSG_MORE : 0;

	memcpy(frame.bytes, bytes, size);
	return send(connection, &frame, HEADER_SIZE + size, MSG_NOSIGNAL | more) ==
	       (ssize_t)(HEADER_SIZE + size);
}

bool frame_send_string(int connection, enum frame_type type, const char *string)
{
	size_t left = strlen(string);

	for (; left > FRAME_LIMIT; left -= FRAME_LIMIT, string += FRAME_LIMIT)
		if (!frame_send(connection, FRAME_PART, string, FRAME_LIMIT))
			return false;
	return frame_send(connection, type, string, left);
}

bool frame_send_from(int connection, enum frame_type type, int source)
{
	char block[FRAME_LIMIT];
	ssize_t size = read(source, block, sizeof(block));

	return size > 0 && frame_send(connection, type, block, size);
}

bool frame_receive(int connection, struct guest_frame *frame)
{
	if (recv(connection, frame, HEADER_SIZE, MSG_WAITALL) != HEADER_SIZE ||
	    frame->size > FRAME_LIMIT)
		return false;
	frame->bytes[frame->size] = '\0';
	return !frame->size ||
	       recv(connection, frame->bytes, frame->size, MSG_WAITALL) == frame->size;
}

bool frame_write_to(int destination, const struct guest_frame *frame)
{
	return write(destination, frame->bytes, frame->size) == frame->size;
}
