/*
 * lib/json.h - any protobuf message as JSON, whole or in parts.
 *
 * Members have the names of the fields. Every field is written, except a message that is absent
 * and the members of a oneof that are not set. An enumeration is its value's name in lower
 * case, bytes are hexadecimal, and invalid UTF-8 becomes U+FFFD.
 */
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "lib/text.h"

void json_write_string(struct text *out, const char *string);
void json_write_message(struct text *out, const ProtobufCMessage *message);

/* One object made from several parts, which continue each other's last, repeated field. */
struct json_stream {
	bool opened;
	bool has_rows;
};

void json_write_part(struct text *out, struct json_stream *stream, const ProtobufCMessage *part,
		     bool last);
