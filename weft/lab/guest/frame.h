/*
 * weft/lab/guest/frame.h - what crosses the service link: typed frames, on blocking TCP sockets.
 */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum frame_type {
	/* A request: any of these, then FRAME_RUN or FRAME_CONNECT. */
	FRAME_PART, /* Of a long string. The frame that ends it says what it is. */
	FRAME_WORD,
	FRAME_VARIABLE,
	FRAME_DIRECTORY,
	FRAME_TERMINAL, /* A struct winsize. */
	FRAME_RUN,
	FRAME_CONNECT, /* The path of a Unix socket. */
	/* To a command. Empty input is its end. */
	FRAME_INPUT,
	FRAME_SIGNAL,
	/* From it. */
	FRAME_OUTPUT,
	FRAME_ERROR,
	FRAME_EXIT,
	/* From the first process to the machine, with a device's name. */
	FRAME_PORT_UP,
	FRAME_PORT_DOWN,
};

/* A pipe or a socket that polls as writable takes this much without blocking. */
#define FRAME_LIMIT PIPE_BUF

struct guest_frame {
	uint16_t type;
	uint16_t size;
	char bytes[FRAME_LIMIT + 1]; /* A zero follows those that were received. */
};

/* Each side listens at its own address. -1 with errno set on failure. */
int frame_listen(const char *address);
int frame_connect(const char *address);

bool frame_send(int connection, enum frame_type type, const void *bytes, size_t size);
bool frame_send_string(int connection, enum frame_type type, const char *string);
/* Send what one read of `source` gives. False at its end, with nothing sent. */
bool frame_send_from(int connection, enum frame_type type, int source);
bool frame_receive(int connection, struct guest_frame *frame);
bool frame_write_to(int destination, const struct guest_frame *frame);
