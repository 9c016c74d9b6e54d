/*
 * lib/operation.h - commands that run in a daemon: `show` and `clear`.
 *
 * An operation builds one result, a message from proto/show/. Its JSON form comes from the
 * message's descriptor and its text form from print(), so the two cannot disagree.
 *
 * A long result is built in parts of about OPERATION_PART_ROWS rows, with the loop running in
 * between. The parts have the same type, and differ only in the message's last field, which is
 * repeated. The state that an operation keeps between parts must not point at anything that
 * can be freed meanwhile: keep a key, or a hash_scan() position.
 */
#pragma once

#include "lib/message.h"
#include "lib/text.h"
#include "proto/control.pb-c.h"

#define OPERATION_PART_ROWS 512

struct operation_run {
	void *subject;	     /* What the table was registered with, usually the protocol core. */
	void *state;	     /* state_size bytes, zero at first and kept between parts. */
	struct arena *arena; /* For the part being built. */
	bool more;	     /* Set by build() to be called again. */
	const Weft__Operation *request;
	struct text error;
};

/* Tables of these end with a row that has no name. */
struct operation {
	/* As in the grammar's row: the command's keywords, such as "show isis adjacency". */
	const char *name;
	/* The next part. NULL if there is nothing to show this time, or after operation_fail(). */
	const ProtobufCMessage *(*build)(struct operation_run *run);
	/* `previous` is the part before this one, or NULL if the headings are due. */
	void (*print)(struct text *out, const void *part, const void *previous);
	size_t state_size;
	/* Optional: release what the state owns, also when the reader went away early. */
	void (*release)(void *state);
};

/* A named argument in its canonical spelling, "" for a keyword that was given, or NULL. */
const char *operation_argument(const struct operation_run *run, const char *name);
/* Refuse with a reason for the user. Returns NULL, for build() to return. */
const ProtobufCMessage *operation_fail(struct operation_run *run, const char *format, ...)
	PRINTF_LIKE(2, 3);

const struct operation *operation_find(const struct operation *table, const char *name);
struct operation_run *operation_start(const struct operation *operation, void *subject,
				      const Weft__Operation *request);
/* Append the next part's text or JSON. False after the last; then look at run->error. */
bool operation_step(struct operation_run *run, struct text *out);
void operation_end(struct operation_run *run);
